// The scenario's form, which ends in the button that finds a plan.

import { server } from "../api.js";
import { byId, fill, h, select } from "../dom.js";
import { counted } from "../format.js";
import { dates, field, input, problemOf, prose } from "./fields.js";
import { rankingEditor } from "./ranking.js";
import { rulesEditor } from "./rules.js";

/** @import { Project } from "../project.js" */

/** The fields that show their own problems. Any other is in the data. */
const OWN_FIELDS = /^(from|to|reduction|period_days|decide_by|even_cut|ranking|rules|rule-\d+|algorithm)$/;
const PERIODS = [
  ["1", "A day"],
  ["3", "3 days"],
  ["7", "A week"],
  ["14", "Two weeks"],
  ["28", "Four weeks"],
  ["366", "The whole window"],
];
const UNITS = [
  ["route", "Route"],
  ["origin", "Origin airport"],
  ["country", "Country"],
];

/** @param {number} days @param {import("../types.js").Flights | undefined} flights */
export function periodText(days, flights) {
  const span = flights ? (Date.parse(flights.last_day) - Date.parse(flights.first_day)) / 86_400_000 + 1 : 0;
  if (days === 366 && span > days) return "A year";
  return PERIODS.find(([value]) => value === String(days))?.[1] ?? `${days} days`;
}

/** @param {Project} project */
function target(project) {
  const { settings } = project;
  const range = { min: 0, max: 100, value: settings.reduction };
  const setReduction = (/** @type {number} */ reduction) => project.edit({ reduction });
  const showReduction = (/** @type {{target: HTMLInputElement}} */ { target }) => {
    /** @type {HTMLInputElement} */ (byId("reduction")).value = target.value;
  };
  const problem = problemOf(project, "reduction");
  const marks = problem ? { "aria-invalid": true, "aria-describedby": problem.id } : {};
  const period = String(settings.period_days);
  const periods = [...new Set([...PERIODS.map(([value]) => value), period])].map((value) => [
    value,
    periodText(Number(value), project.review.flights),
  ]);
  const isMonthly = project.review.flights?.monthly;
  return [
    h("legend", null, "The cut"),
    dates(project),
    h(
      "div.field",
      { id: "cut" },
      h("label", { for: "reduction" }, "Reduce imported infections by"),
      h(
        "div.inline",
        null,
        input(
          { type: "range", "aria-label": "Reduction, in per cent", ...range, oninput: showReduction },
          setReduction,
        ),
        input({ id: "reduction", type: "number", step: "any", required: true, ...range, ...marks }, setReduction),
        "%",
      ),
      problem,
    ),
    h(
      "div.pair",
      { id: "decisions" },
      field(
        project,
        "Decide for each",
        select(
          { id: "decide_by", onchange: (event) => project.edit({ decide_by: event.target.value }) },
          settings.decide_by,
          UNITS,
        ),
      ),
      field(
        project,
        "A decision holds for",
        select(
          { id: "period_days", onchange: (event) => project.edit({ period_days: Number(event.target.value) }) },
          period,
          isMonthly
            ? periods
                .filter(([value]) => ["1", "366", period].includes(value))
                .map(([value, text]) => [value, Number(value) <= 28 ? "A month" : text])
            : periods,
        ),
      ),
    ),
    field(
      project,
      "Reach the cut in each such period",
      input({ id: "even_cut", type: "checkbox", checked: settings.even_cut }, (even_cut) => project.edit({ even_cut })),
    ),
  ];
}

/** @param {Project} project */
function advanced(project) {
  const { algorithm, seconds } = project.settings;
  const others = (project.review.algorithms ?? []).filter(({ name }) => name !== "auto");
  const choices = [
    ["auto", "Volery’s own (recommended)"],
    ...others.map(({ name, title }) => [name, `${name.toUpperCase()}: ${title}`]),
  ];
  if (!choices.some(([name]) => name === algorithm)) choices.push([algorithm, algorithm.toUpperCase()]);
  return h(
    "details",
    { open: Boolean(problemOf(project, "algorithm")) },
    h("summary", null, "Advanced"),
    field(
      project,
      "Algorithm",
      select(
        { id: "algorithm", onchange: (event) => project.edit({ algorithm: event.target.value }) },
        algorithm,
        choices,
      ),
      "The papers’ algorithms run at their default settings. The proof shows how close they come.",
    ),
    field(
      project,
      "Seconds to search",
      input(
        {
          id: "seconds",
          type: "number",
          min: 1,
          max: server.limits.seconds,
          step: "any",
          required: true,
          value: seconds,
        },
        (seconds) => project.edit({ seconds }),
      ),
    ),
  );
}

/** @param {Project} project @param {() => Promise<unknown>} find */
export function scenarioForm(project, find) {
  const [top, cut, more] = [h("div"), h("fieldset"), h("div.advanced")];
  const editors = [rankingEditor(project), rulesEditor(project)];
  /** @param {Event} event */
  const onsubmit = (event) => {
    event.preventDefault();
    return find();
  };
  const root = h(
    "form.scenario",
    { "aria-label": "Scenario", onsubmit },
    h(
      "div.fields",
      null,
      top,
      cut,
      editors.map((it) => it.root),
      more,
    ),
    h("div.submit", null, h("button.primary", { id: "find" }, "Find plan")),
  );
  function draw() {
    const fault = project.review.problems.find((it) => !OWN_FIELDS.test(it.field));
    const notes = project.review.flights?.notices.length ?? 0;
    fill(
      top,
      fault &&
        h(
          "p.problem",
          { role: "alert" },
          prose(fault.message),
          " ",
          h("a", { href: `${project.path}/data` }, "Go to the data"),
        ),
      notes > 0 &&
        h(
          "p.notice",
          { id: "notes" },
          h("a", { href: `${project.path}/data` }, `Read ${counted(notes, "note")} on this scenario`),
        ),
    );
    fill(cut, target(project));
    fill(more, advanced(project));
    for (const editor of editors) editor.draw();
  }
  return { root, draw };
}
