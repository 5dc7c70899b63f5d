// The map and the table, with the day and the filters that they share.

import { byId, fill, h, select } from "../dom.js";
import { shortDay } from "../format.js";
import { detail } from "./detail.js";
import { FlightMap, legend } from "./map.js";
import { Routes } from "./routes.js";
import { routeTable } from "./table.js";

/** @import { Child } from "../dom.js" */
/** @import { Timetable, Traffic } from "../types.js" */
/** @import { Pins } from "./detail.js" */

/** @typedef {{traffic: Traffic, timetable: Timetable | null, pins: Pins | null, outcome: () => Child}} Subject */

const SHOWN = [
  ["all", "All routes"],
  ["closed", "Closed, or partly"],
  ["open", "Open throughout"],
];

/** @param {AbortSignal} signal ends its life */
export function explorer(signal) {
  /** @type {Subject | null} */
  let subject = null;
  /** @type {Routes | null} */
  let routes = null;
  /** @type {number | null} */
  let day = null;
  /** @type {number | null} */
  let selected = null;
  /** Where the focus came from, when a route was chosen in the table. @type {Element | null} */
  let opener = null;
  let [text, shown] = ["", "all"];

  const controls = h("div.controls");
  const panel = h("section.detail", {
    hidden: true,
    "aria-labelledby": "route",
    onkeydown: (event) => event.key === "Escape" && close(),
  });
  const map = new FlightMap("Map of the routes, which the table below lists too", signal, {
    route: (route) => choose(route),
    airport: (airport) => {
      const code = subject?.traffic.airports[airport].code ?? "";
      text = text === code ? "" : code;
      filter(true);
    },
  });
  const table = routeTable((route) => {
    opener = document.activeElement;
    choose(route, true);
    byId("route").focus({ preventScroll: true });
    panel.scrollIntoView({ block: "center" });
  });
  const root = h(
    "section.explorer.card",
    { hidden: true, "aria-label": "Map and table" },
    controls,
    h("div.stage", null, map.root, panel),
    legend(),
    table.root,
  );

  /** @param {number | null} route @param {boolean} [reveals] */
  function choose(route, reveals) {
    selected = route;
    map.select(route, reveals);
    table.select(route);
    drawDetail();
  }

  function close() {
    const next = opener instanceof HTMLElement && opener.isConnected ? opener : map.root.querySelector("canvas");
    opener = null;
    choose(null);
    next?.focus();
  }

  function drawDetail() {
    panel.hidden = selected === null;
    fill(
      panel,
      routes && subject && selected !== null && detail(routes, selected, subject.pins, subject.outcome(), close),
    );
  }

  /** @param {Traffic} traffic */
  function drawControls({ days, monthly }) {
    const when = day === null ? "Whole window" : shortDay(days[day], monthly);
    const setDay = (/** @type {{target: HTMLInputElement}} */ { target }) => {
      day = target.valueAsNumber < 0 ? null : target.valueAsNumber;
      sum();
    };
    const setText = (/** @type {{target: HTMLInputElement}} */ { target }) => {
      text = target.value;
      filter(true);
    };
    const setShown = (/** @type {{target: HTMLSelectElement}} */ { target }) => {
      shown = target.value;
      filter(true);
    };
    fill(
      controls,
      days.length > 1 &&
        h(
          "div.when",
          null,
          h("label", { for: "day" }, monthly ? "Month" : "Day"),
          h("input", {
            id: "day",
            type: "range",
            min: -1,
            max: days.length - 1,
            value: day ?? -1,
            "aria-valuetext": when,
            oninput: setDay,
          }),
          h("b", null, when),
        ),
      h("input", {
        id: "filter",
        type: "search",
        value: text,
        placeholder: "Place or airline",
        "aria-label": "Filter the routes by place or airline",
        oninput: setText,
      }),
      select({ id: "shown", "aria-label": "Routes to show", onchange: setShown }, shown, SHOWN),
    );
  }

  /** @param {boolean} rewinds */
  function filter(rewinds) {
    if (!routes) return;
    const fitting = routes.filter(text, (state) => shown === "all" || (shown === "open") === (state === "open"));
    drawControls(routes.traffic);
    map.show(routes, fitting);
    table.show(routes, fitting, rewinds);
  }

  function sum() {
    if (!subject) return;
    routes = new Routes(subject.traffic, subject.timetable, day);
    filter(false);
    drawDetail();
  }

  return {
    root,
    /** @param {Subject | null} next null for nothing */
    show(next) {
      const isSame = next?.traffic === subject?.traffic;
      const isRedrawn = !isSame || next?.timetable?.[1] !== subject?.timetable?.[1];
      subject = next;
      root.hidden = !next;
      if (!isSame) [day, selected] = [null, null];
      if (isRedrawn) sum();
      if (!isSame && next) table.select(null);
      if (next) drawDetail();
    },
  };
}
