// How a file's columns were understood, and the means to correct that.

import { server } from "../api.js";
import { h, select, table } from "../dom.js";
import { counted } from "../format.js";
import { prose } from "./fields.js";

/** @import { Project } from "../project.js" */
/** @import { Content } from "../types.js" */

/** @typedef {{heading: string, role: string | null, samples: string[]}} Column */
/** @typedef {{columns: Column[], days: string[], omitted: number, problem?: string}} Preview */

/** Those that their own names do not explain. @type {Record<string, string>} */
const ROLES = {
  flights: "Number of flights",
  aircraft: "Aircraft type",
  risk: "Infected passengers expected",
  revenue: "Visitor spending",
  fees: "Airport fees",
  area: "Region of the destination",
  connectivity: "Origin’s connectivity index",
  departures: "Origin’s departures that day",
  capital: "Whether from a capital",
  synthetic: "Whether made up",
  code: "Country code",
  iata: "Airport code",
  total_cases: "Cumulative cases",
  prevalence: "Prevalence",
  prevalence_percent: "Prevalence, in per cent",
  prevalence_per_100k: "Prevalence, per 100,000",
  prevalence_per_million: "Prevalence, per million",
};

/** @param {string} role */
function roleText(role) {
  return ROLES[role] ?? role[0].toUpperCase() + role.slice(1).replaceAll("_", " ");
}

/** @param {Project} project @param {Content} content @param {Preview} preview */
export function columns(project, content, preview) {
  if (preview.problem) return h("p.problem", null, prose(preview.problem));
  const key = content === "flights" ? "columns" : "case_columns";
  const roles = server.roles[content];
  const chosen = project.settings.reading[key];

  /** @param {Column} column @param {string} role empty for none */
  function assign(column, role) {
    const others = Object.entries(project.settings.reading[key]).filter(([, heading]) => heading !== column.heading);
    const headings = Object.fromEntries(others);
    if (role) headings[role] = column.heading;
    else if (column.role) headings[column.role] = "";
    column.role = role || null;
    return project.edit({}, { [key]: headings });
  }

  /** @param {Column} column */
  function row(column) {
    const options = [["", "Not used"], ...(roles ?? []).map((role) => [role, roleText(role)])];
    const marks = {
      "aria-label": `Read ${column.heading} as`,
      onchange: (/** @type {any} */ event) => assign(column, event.target.value),
    };
    return h(
      "tr",
      { "data-unused": !column.role },
      h("th", { scope: "row" }, column.heading),
      h("td.samples", null, column.samples.join(" · ")),
      h(
        "td",
        null,
        roles ? select(marks, column.role ?? "", options) : column.role ? roleText(column.role) : "Not used",
      ),
    );
  }

  const { days, omitted } = preview;
  const isReplaced =
    preview.columns.some((it) => it.role === "risk") && project.files.some((it) => it.content === "cases");
  return [
    Boolean(roles) && h("p.hint", null, "If a column was missed or misread, say what it holds."),
    h(
      "div.columns",
      null,
      table(`Columns of the ${content}`, ["Column", "First values", "Read as"], preview.columns.map(row)),
    ),
    isReplaced &&
      h("p.hint", { id: "replaced" }, "The case counts take the place of this file’s own infected passengers."),
    days.length > 0 &&
      h(
        "p.hint",
        { id: "days" },
        `${counted(days.length, "further column")}, from ${days[0]} to ${days.at(-1)}: the cumulative cases on each day.`,
      ),
    omitted > 0 && h("p.hint", null, `Not used, and not listed: ${counted(omitted, "further column")}.`),
    Boolean(roles) &&
      Object.keys(chosen).length > 0 &&
      h("button.quiet", { onclick: () => project.edit({}, { [key]: {} }) }, "Undo my choices of columns"),
  ];
}
