// Two plans side by side.

import { get, go, server } from "../api.js";
import { fill, h, select, table } from "../dom.js";
import { FlightMap, legend } from "../explore/map.js";
import { differences, Routes, routeLabel } from "../explore/routes.js";
import {
  amount,
  count,
  counted,
  gap,
  gapText,
  percent,
  planTitle,
  points,
  QUANTITIES,
  quantitiesOf,
  share,
  signed,
} from "../format.js";
import { periodText } from "../scenario/form.js";

/** @import { Project } from "../project.js" */
/** @import { Flights, Plan, Summary, Totals, Traffic } from "../types.js" */

/** @typedef {Plan & {totals: Totals}} Side */

const FIRST_ROUTES = 15;
const VERBS = { keep_open: "open", keep_closed: "closed", minimum_traffic: "keeps a share" };

/** @param {string} title @param {string[]} cells */
function row(title, cells) {
  return h(
    "tr",
    null,
    h("th", { scope: "row" }, title),
    cells.map((text) => h("td", null, text)),
  );
}

/** @param {number} value @param {string} unit */
function step(value, unit) {
  return points(Math.abs(value)) === "0.00"
    ? "no change"
    : `${value < 0 ? "−" : "+"}${points(Math.abs(value))} ${unit}`;
}

/** @param {Side[]} sides @param {boolean} isAlike whether their points mean the same @param {Flights} [flights] */
function figures(sides, isAlike, flights) {
  const [a, b] = sides.map((it) => it.totals);
  const amounts = quantitiesOf(a.amounts).map((quantity) => {
    const [first, second] = [a.amounts[quantity], b.amounts[quantity]];
    return (
      first &&
      second &&
      row(QUANTITIES[quantity].loss, [
        ...[first, second].map((part) => `${amount(quantity, part.lost)} (${percent(share(part))})`),
        signed(quantity, first, second),
      ])
    );
  });
  const others = server.objectives.filter(
    ({ name }) => /spread|connectivity/.test(name) && name in a.objectives && name in b.objectives,
  );
  const described = (/** @type {string} */ title, /** @type {(side: Side) => string} */ text) =>
    row(title, [...sides.map(text), ""]);
  return table(
    "Figures of the two plans",
    ["Figure", ...sides.map((it) => `Plan ${it.number}`), "Difference"],
    [
      ...amounts,
      ...others.map(({ name, title }) =>
        row(title, [
          percent(a.objectives[name]),
          percent(b.objectives[name]),
          step(b.objectives[name] - a.objectives[name], "pp"),
        ]),
      ),
      row("Overall cost, in points", [
        points(a.fitness),
        points(b.fitness),
        isAlike ? step(b.fitness - a.fitness, "points") : "not comparable",
      ]),
      described("Proved within", (side) => (gap(side) === null ? "no proof" : gapText(gap(side) ?? 1))),
      described(
        "Decided by",
        ({ scenario: { settings } }) =>
          `${settings.decide_by}, for ${periodText(settings.period_days, flights).toLowerCase()}`,
      ),
      described(
        "Rules and pins",
        (side) =>
          side.scenario.settings.rules.map((rule) => `${rule.label} ${VERBS[rule.effect]}`).join("; ") || "none",
      ),
    ],
  );
}

/** @param {Traffic} traffic @param {Side[]} sides @param {number} most @param {() => void} more */
function changedRoutes(traffic, sides, most, more) {
  const sum = (/** @type {number[]} */ connections) =>
    connections.reduce((total, at) => total + (traffic.connections.passengers?.[at] ?? 0), 0);
  const changed = [...differences(traffic, sides[0].timetable, sides[1].timetable)].map(([route, only]) => ({
    route,
    only,
    passengers: sum(only.flat()),
  }));
  changed.sort((a, b) => b.passengers - a.passengers);
  const dates = (/** @type {number[]} */ connections) =>
    connections.length ? counted(connections.length, traffic.monthly ? "month" : "day") : "–";
  const headings = ["Route", ...sides.map((it) => `Closed only by plan ${it.number}`), "Passengers"];
  return [
    h(
      "h2",
      null,
      changed.length ? `The plans differ on ${counted(changed.length, "route")}` : "The plans close the same flights",
    ),
    changed.length > 0 &&
      table(
        "Routes that differ",
        headings,
        changed
          .slice(0, most)
          .map((it) => row(routeLabel(traffic, it.route), [...it.only.map(dates), count(it.passengers)])),
      ),
    changed.length > most && h("p.buttons", null, h("button", { onclick: more }, "Show more")),
  ];
}

/** @param {Project} project @returns {import("../types.js").Page} */
export function comparePage(project) {
  const life = new AbortController();
  const maps = ["first", "second"].map((which) => new FlightMap(`Map of the ${which} plan`, life.signal));
  maps[0].join(maps[1]);
  const [heads, choice] = [[h("div"), h("div")], h("div")];
  const [numbers, routes, notice] = [h("section.card.sides", { "aria-label": "Figures" }), h("section.card"), h("div")];
  const pair = h(
    "section.card",
    { "aria-label": "Maps" },
    h(
      "div.charts",
      null,
      maps.map((map, at) => h("div.side", null, heads[at], map.root)),
    ),
    h("div.split", null, legend(), choice),
  );
  const body = h("div.stack", { hidden: true }, pair, numbers, routes);
  let turn = 0;

  /** @param {string[]} chosen the plans' numbers */
  async function visit(chosen) {
    const own = ++turn;
    const plans = /** @type {Summary[]} */ (await get(`${project.path}/plans`)).filter((it) => it.totals);
    const open = (/** @type {unknown[]} */ numbers, replace = false) =>
      go(`${project.path}/compare/${numbers.join("/")}`, replace);
    if (life.signal.aborted) return;
    if (chosen.length !== 2 || !chosen.every((number) => plans.some((it) => String(it.number) === number))) {
      if (chosen.length === 0 && plans.length > 1)
        return open(
          plans.slice(-2).map((it) => it.number),
          true,
        );
      const text = chosen.length
        ? "One of these plans has been deleted, or was never found."
        : "Find two plans, and they can be compared here.";
      body.hidden = true;
      return fill(
        notice,
        h(
          "div.card",
          null,
          h("h2", null, "Nothing to compare"),
          h("p", null, text),
          h("a", { href: project.path }, "Go to the scenario"),
        ),
      );
    }
    /** @type {Side[]} */
    const sides = await Promise.all(chosen.map((number) => get(`${project.path}/plans/${number}`)));
    const traffic = await Promise.all(sides.map((side) => project.traffic(side)));
    if (own !== turn) return;
    const hasSameFlights = traffic[0] === traffic[1];
    const rankings = sides.map((it) => it.scenario.settings.ranking.join());
    const caveat = hasSameFlights
      ? rankings[0] !== rankings[1] && "The plans have different priorities, so their points measure different things."
      : "The plans have different flights or dates, so compare their shares rather than their totals.";
    fill(notice, caveat && h("p.notice", null, caveat));
    [body.hidden, routes.hidden] = [false, !hasSameFlights];
    sides.forEach((side, at) => {
      const marks = {
        "aria-label": at ? "Second plan" : "First plan",
        onchange: (/** @type {any} */ event) => open(chosen.with(at, event.target.value)),
      };
      fill(
        heads[at],
        select(
          marks,
          chosen[at],
          plans.map((it) => [String(it.number), planTitle(it)]),
        ),
        h("h2.decision", null, side.figures?.decision),
      );
    });
    const changed = hasSameFlights ? differences(traffic[0], sides[0].timetable, sides[1].timetable) : new Map();
    const sums = sides.map((side, at) => new Routes(traffic[at], side.timetable, null));
    /** Two plans look alike until their common routes are taken away. @param {boolean} isNarrowed */
    const drawMaps = (isNarrowed) => {
      for (const [at, map] of maps.entries())
        map.show(
          sums[at],
          sums[at].filter().filter((route) => !isNarrowed || changed.has(route)),
        );
      const box = h("input", {
        type: "checkbox",
        checked: isNarrowed,
        onchange: (event) => drawMaps(event.target.checked),
      });
      fill(choice, changed.size > 0 && h("label.check", null, box, "Only the routes that differ"));
    };
    drawMaps(changed.size > 0);
    fill(numbers, figures(sides, !caveat, project.review.flights));
    const list = (/** @type {number} */ most) =>
      fill(
        routes,
        changedRoutes(traffic[0], sides, most, () => list(most + 100)),
      );
    if (hasSameFlights) list(FIRST_ROUTES);
  }

  return { root: h("div.page.wide", null, notice, body), visit, leave: () => life.abort() };
}
