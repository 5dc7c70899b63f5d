// A project's files: how they were read, and how to read them otherwise.

import { get } from "../api.js";
import { alert, byId, fill, h, select, unseen } from "../dom.js";
import { amount, count, counted, day } from "../format.js";
import { columns } from "../scenario/columns.js";
import { dropzone } from "../scenario/dropzone.js";
import { dates, field, input, prose } from "../scenario/fields.js";

/** @import { Project } from "../project.js" */
/** @import { Preview } from "../scenario/columns.js" */
/** @import { DataFile, Flights, Reading } from "../types.js" */

const CONTENTS = [
  ["flights", "Flights"],
  ["cases", "Case counts or prevalence"],
  ["populations", "Populations"],
  ["airports", "Airports"],
];
const FIELDS = ["from", "to", "into", "load_factor", "infectious_days", "unknown_prevalence"];

/** @param {Flights} flights */
function facts(flights) {
  const fact = (/** @type {string} */ value, /** @type {string} */ name) =>
    h("div", null, h("dt", null, name), h("dd", null, value));
  return [
    h(
      "p",
      null,
      `${flights.synthetic ? "Synthetic flights" : "Flights"} from ${day(flights.first_day)} to ${day(flights.last_day)}.`,
    ),
    h(
      "dl.facts",
      null,
      !flights.monthly && fact(count(flights.count), "flights"),
      fact(count(flights.connections), `connections: a route ${flights.monthly ? "in a month" : "on a day"}`),
      fact(count(flights.passengers), "passengers"),
      fact(amount("infections", flights.infections), "of them infected, by estimate"),
    ),
    flights.notices.length > 0 &&
      h(
        "ul.notices",
        null,
        flights.notices.map((notice) => h("li.notice", null, prose(notice))),
      ),
    h(
      "details",
      null,
      h("summary", null, "Assumptions"),
      h(
        "ul",
        null,
        flights.assumptions.map((text) => h("li", null, text)),
      ),
    ),
  ];
}

/** The readers' messages call these by their campaign keys, so the labels show those too. @param {Project} project */
function options(project) {
  const { reading } = project.settings;
  const set = (/** @type {string} */ key) => (/** @type {unknown} */ value) =>
    project.edit({}, { [key]: value || null });
  const label = (/** @type {string} */ text, /** @type {string} */ key) => [`${text} `, h("code", null, key)];
  /** @param {keyof Reading} key @param {string} text @param {import("../dom.js").Attributes} attributes @param {string} [hint] */
  const box = (key, text, attributes, hint) =>
    field(
      project,
      label(text, key),
      input({ id: key, value: String(reading[key] ?? ""), ...attributes }, set(key)),
      hint,
    );
  /** @param {"decimal" | "date_order"} key @param {string} text @param {string[][]} choices */
  const choice = (key, text, choices) =>
    field(
      project,
      label(text, key),
      select({ id: key, onchange: (event) => set(key)(event.target.value) }, reading[key] ?? "", [
        ["", "As the file shows"],
        ...choices,
      ]),
    );
  const share = { type: "number", min: 1e-9, max: 1, step: "any" };
  const hasCases = project.files.some((file) => file.content === "cases");
  return [
    h("h2", null, "Which flights"),
    box(
      "into",
      "Arrivals in",
      { type: "text", placeholder: "As the flights suggest" },
      "A country’s name or code, or “anywhere”.",
    ),
    dates(project),
    field(
      project,
      "Allow days without flights",
      input(
        { id: "allow_missing_days", type: "checkbox", checked: Boolean(reading.allow_missing_days) },
        set("allow_missing_days"),
      ),
    ),
    h("h2", null, "Estimates"),
    box(
      "load_factor",
      "Seats taken",
      { ...share, placeholder: "0.8" },
      "A share, for flights without a passenger count.",
    ),
    hasCases && [
      box("infectious_days", "Days a case counts", { type: "number", min: 1, max: 365, placeholder: "14" }),
      box(
        "unknown_prevalence",
        "Without figures",
        { ...share, placeholder: "The highest of the others" },
        "The share infected in a country that the file lacks.",
      ),
    ],
    h("h2", null, "How the files were saved"),
    choice("decimal", "Decimal mark", [
      ["point", "Point: 1,234.5"],
      ["comma", "Comma: 1.234,5"],
    ]),
    choice("date_order", "03/04 means", [
      ["day-first", "3 April"],
      ["month-first", "4 March"],
    ]),
    box("sheet", "Worksheet", { type: "text", placeholder: "The one that fits" }),
  ];
}

/** @param {Project} project @returns {import("../types.js").Page} */
export function dataPage(project) {
  const [result, files, side, progress] = [
    h("section.card"),
    h("div.stack"),
    h("aside.card", { "aria-label": "Reading" }),
    h("p.muted", { role: "status" }),
  ];
  /** @type {Map<string, Preview>} */
  let previews = new Map();
  let previewed = 0;

  async function loadPreviews() {
    const { revision } = project.saved;
    previewed = revision;
    const loaded = await get(`${project.path}/preview`);
    if (revision !== previewed) return;
    previews = new Map(Object.entries(loaded));
    draw();
  }

  /** @param {DataFile} file */
  function heading({ name, content, bytes }) {
    const remove = () =>
      project.request("DELETE", "/file", undefined, { name }).then(() => byId("main").focus({ preventScroll: true }));
    return h(
      "div.file",
      null,
      h(
        "h3",
        null,
        name,
        h("small", null, bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${(bytes / 1e6).toFixed(1)} MB`),
      ),
      select(
        { "aria-label": `What ${name} holds`, onchange: (event) => project.reassign(name, event.target.value) },
        content,
        CONTENTS,
      ),
      h("button.quiet", { onclick: remove }, "Remove", unseen(` ${name}`)),
    );
  }

  /** @param {string[]} kind */
  function card([content, title]) {
    const [first, ...others] = project.files.filter((file) => file.content === content);
    const { set } = project.saved.scenario.data;
    if (!first) {
      const text = `The public data set ${set}. A file of flights would take its place.`;
      return content === "flights" && Boolean(set) && h("section.card", null, h("h2", null, title), h("p", null, text));
    }
    const preview = previews.get(first.name);
    return h(
      "section.card",
      { id: `files-${content}` },
      h("h2", null, title),
      heading(first),
      preview && columns(project, first.content, preview),
      others.length > 0 &&
        h(
          "details",
          { open: others.length < 3 },
          h("summary", null, counted(others.length, "more file")),
          others.map(heading),
        ),
    );
  }

  function draw() {
    if (previewed !== project.saved.revision) loadPreviews().catch(alert);
    const { flights, problems } = project.review;
    const problem = !flights && problems[0];
    const isBeside = problem && FIELDS.includes(problem.field);
    result.setAttribute("aria-busy", String(!project.isReviewed));
    fill(
      result,
      h(
        "div.split",
        null,
        h("h2", null, flights ? "What was read" : problem ? "The data cannot be used yet" : "Reading the files…"),
        flights && h("a.button.primary", { href: project.path }, "Go on to the scenario"),
      ),
      problem &&
        h(
          "p.problem",
          { role: isBeside ? null : "alert" },
          isBeside
            ? h("a", { href: `#${problem.field}` }, "One setting needs your attention.")
            : prose(problem.message),
        ),
      flights && facts(flights),
    );
    fill(files, CONTENTS.map(card));
    fill(side, options(project));
  }

  const add = (/** @type {File[]} */ added) =>
    project.upload(added, (file) => fill(progress, `Adding ${file.name}…`)).finally(() => fill(progress));
  project.addEventListener("change", draw);
  draw();
  return {
    root: h(
      "div.page.data",
      null,
      h("div.stack", null, result, h("div", null, dropzone("Drop more files here", add), progress), files),
      side,
    ),
    leave: () => project.removeEventListener("change", draw),
  };
}
