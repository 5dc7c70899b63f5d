// The routes as a table that sorts, a page at a time.

import { fill, h, table } from "../dom.js";
import { amount, count, counted, QUANTITIES } from "../format.js";
import { airportLabel } from "../scenario/picker.js";
import { routeLabel, STATES } from "./routes.js";

/** @import { Routes } from "./routes.js" */

const PAGE = 12;

/** A route's state, with a sign and in words. @param {Routes} routes @param {number} route */
export function stateOf(routes, route) {
  const state = routes.state(route);
  const noun = routes.traffic.monthly ? "months" : "days";
  const text =
    state === "partly" ? `Closed ${routes.closed[route]} of ${routes.dates[route]} ${noun}` : STATES[state].title;
  return h(`span.state.${state}`, null, h("span", { "aria-hidden": true }, `${STATES[state].sign} `), text);
}

/** What a column sorts by, as a number for each route. @param {Routes} routes @param {string} column */
function orderOf(routes, column) {
  const { airports, routes: ends } = routes.traffic;
  const ranks = (/** @type {string[]} */ names) => {
    const ranked = new Map([...new Set(names)].sort(new Intl.Collator("en").compare).map((name, at) => [name, at]));
    return names.map((name) => ranked.get(name) ?? 0);
  };
  const quantity = routes.quantities.find((it) => it === column);
  if (quantity) return routes.all[quantity];
  if (column === "state") return ends.map((_, route) => routes.closed[route] / routes.dates[route]);
  const rank = ranks(airports.map((it) => (column === "country" ? it.country_name : airportLabel(it))));
  return ends.map(([from, to]) => rank[from] * airports.length + (column === "route" ? rank[to] : 0));
}

/** @param {(route: number) => void} choose */
export function routeTable(choose) {
  const root = h("div.routes");
  /** @type {Routes} */
  let routes;
  /** @type {number[][]} */
  let [shown, sorted] = [[], []];
  /** @type {number | null} */
  let selected = null;
  let [column, isFalling, page] = ["infections", true, 0];

  function sort() {
    const order = orderOf(routes, column);
    sorted = shown.toSorted((a, b) => (isFalling ? order[b] - order[a] : order[a] - order[b]));
    draw();
  }

  /** @param {string[]} heading a column and its title */
  function header([own, title]) {
    const onclick = () => {
      [column, isFalling, page] = [own, own === column ? !isFalling : !["route", "country"].includes(own), 0];
      sort();
    };
    const way = own === column && (isFalling ? "descending" : "ascending");
    const arrow = way && h("span", { "aria-hidden": true }, isFalling ? " ↓" : " ↑");
    return h(
      "th",
      { scope: "col", "aria-sort": way || null, "data-column": own },
      h("button", { onclick }, title, arrow),
    );
  }

  function draw() {
    const { airports, routes: ends } = routes.traffic;
    const pages = Math.max(1, Math.ceil(sorted.length / PAGE));
    page = Math.min(page, pages - 1);
    const hasCountries = airports.some((it) => it.country);
    const row = (/** @type {number} */ route) =>
      h(
        "tr",
        { "data-selected": route === selected },
        h(
          "th",
          { scope: "row" },
          h("button.link", { onclick: () => choose(route) }, routeLabel(routes.traffic, route)),
        ),
        h("td.text", null, stateOf(routes, route)),
        hasCountries && h("td.text", { "data-column": "country" }, airports[ends[route][0]].country_name),
        routes.quantities.map((quantity) => h("td", null, amount(quantity, routes.all[quantity][route]))),
      );
    const turn = (/** @type {string} */ text, /** @type {number} */ to) => {
      const exists = to >= 0 && to < pages;
      const onclick = () => {
        if (exists) page = to;
        draw();
      };
      return h("button", { "aria-disabled": !exists, onclick }, text);
    };
    const headings = [
      ["route", "Route"],
      ["state", "Decision"],
      ...(hasCountries ? [["country", "From"]] : []),
      ...routes.quantities.map((it) => [it, QUANTITIES[it].title]),
    ];
    const range = `${count(page * PAGE + 1)} to ${count(Math.min(sorted.length, (page + 1) * PAGE))} of ${counted(sorted.length, "route")}`;
    fill(
      root,
      table("Routes", headings.map(header), sorted.slice(page * PAGE, (page + 1) * PAGE).map(row)),
      h(
        "div.pager",
        null,
        h("span", { role: "status" }, sorted.length ? range : "No route fits the filter"),
        turn("Previous", page - 1),
        turn("Next", page + 1),
      ),
    );
  }

  return {
    root,
    /** @param {Routes} all @param {number[]} fitting @param {boolean} rewinds */
    show(all, fitting, rewinds) {
      [routes, shown, page] = [all, fitting, rewinds ? 0 : page];
      if (column in QUANTITIES && !routes.quantities.some((it) => it === column)) column = "infections";
      sort();
    },
    /** @param {number | null} route */
    select(route) {
      selected = route;
      draw();
    },
  };
}
