// One route: its flights, risk and money, and the pins for it and its country.

import { keyOf } from "../api.js";
import { h, table, unseen } from "../dom.js";
import { amount, QUANTITIES, shortDay } from "../format.js";
import { countryTarget } from "../scenario/picker.js";
import { routeLabel, STATES } from "./routes.js";
import { stateOf } from "./table.js";

/** @import { Change, Effect, Rule, Target } from "../types.js" */
/** @import { Routes } from "./routes.js" */

/** @typedef {{rules: Rule[], change: (change: Change) => unknown}} Pins */

const MAX_AIRLINES = 6;

/** Pressing a pin that is in takes it out. @param {string} title @param {Target} target @param {Pins} pins */
function pinButtons(title, target, { rules, change }) {
  const pinned = rules.find((rule) => rule.pinned && keyOf(rule.names) === keyOf(target.names));
  const button = (/** @type {Effect} */ effect, /** @type {string} */ text) => {
    const isIn = pinned?.effect === effect;
    const onclick = () => change(isIn ? { unpin: pinned } : { pin: { ...target, effect } });
    return h("button", { "aria-pressed": isIn, onclick }, text, unseen(`: ${title}`));
  };
  return h(
    "div.pins",
    null,
    h("span", null, title),
    button("keep_open", "Pin open"),
    button("keep_closed", "Pin closed"),
  );
}

/** @param {Routes} routes @param {number} route */
function days(routes, route) {
  const { connections, days, monthly } = routes.traffic;
  const quantities = routes.quantities.filter((it) => it !== "fees" && it !== "spending");
  const rows = [];
  for (let at = connections.route.indexOf(route); at >= 0; at = connections.route.indexOf(route, at + 1)) {
    const state = routes.isOpen(at) ? "open" : "closed";
    rows.push(
      h(
        "tr",
        null,
        h(
          "th",
          { scope: "row" },
          h(`span.state.${state}`, { role: "img", "aria-label": STATES[state].title }, STATES[state].sign),
          ` ${shortDay(days[connections.day[at]], monthly)}`,
        ),
        quantities.map((quantity) => h("td", null, amount(quantity, connections[quantity]?.[at] ?? 0))),
      ),
    );
  }
  return table("The route on each date", ["Date", ...quantities.map((it) => QUANTITIES[it].title)], rows);
}

/**
 * @param {Routes} routes
 * @param {number} route
 * @param {Pins | null} pins null before there is a plan
 * @param {import("../dom.js").Child} outcome what the last pin did
 * @param {() => void} close
 */
export function detail(routes, route, pins, outcome, close) {
  const { airports, airlines, carriers, routes: ends } = routes.traffic;
  const [origin, destination] = ends[route].map((end) => airports[end]);
  const label = routeLabel(routes.traffic, route);
  const flown = carriers[route]
    .slice(0, MAX_AIRLINES)
    .map((it) => airlines[it])
    .join(", ");
  const more = carriers[route].length - MAX_AIRLINES;
  const row = (/** @type {import("../types.js").Quantity} */ quantity) =>
    h(
      "tr",
      null,
      h("th", { scope: "row" }, QUANTITIES[quantity].title),
      (pins ? [routes.all, routes.lost] : [routes.all]).map((sums) =>
        h("td", null, amount(quantity, sums[quantity][route])),
      ),
    );
  const scope =
    routes.day === null ? "Whole window" : shortDay(routes.traffic.days[routes.day], routes.traffic.monthly);
  const own = {
    label: [...label].slice(0, 200).join(""),
    names: { origins: [origin.code], destinations: [destination.code] },
  };
  return [
    h(
      "div.split",
      null,
      h("h3", { id: "route", tabindex: -1 }, label),
      h("button.icon", { "aria-label": "Close the route", onclick: close }, "×"),
    ),
    h(
      "p.hint",
      null,
      routes.dates[route] ? pins && [stateOf(routes, route), " · "] : "No flight on this date · ",
      `Flown by ${flown}${more > 0 ? ` and ${more} more` : ""}`,
    ),
    table("The route’s totals", [scope, "In all", ...(pins ? ["Stopped"] : [])], routes.quantities.map(row)),
    pins && [
      pinButtons("This route", own, pins),
      origin.country && pinButtons(origin.country_name, countryTarget(origin), pins),
    ],
    h("div.outcome", null, outcome),
    h("details", null, h("summary", null, "Date by date"), days(routes, route)),
  ];
}
