// The trade-off between two aims: the analyst picks a point on it, and opens that point's plan.

import { get, go, keyOf } from "../api.js";
import { alert, announce, fill, h, select, table, unseen } from "../dom.js";
import { amount, counted, moment, QUANTITIES, quantitiesOf } from "../format.js";
import { aimOf, choices } from "../fronts/aims.js";
import { frontChart } from "../fronts/chart.js";

/** @import { Point } from "../fronts/aims.js" */
/** @import { Project } from "../project.js" */
/** @import { Scenario } from "../types.js" */

/** @typedef {{number: number, created: number, scenario: Scenario, aims: string[], points: Point[]}} Front */

/** Whether a front is of this scenario. The search's settings are no part of that. @param {Front} front @param {Scenario} scenario */
function isOf(front, scenario) {
  const aside = { algorithm: "", seconds: 0, ...(front.aims.includes("risk") ? { reduction: 0 } : {}) };
  const key = (/** @type {Scenario} */ { data, settings }) => keyOf([data, { ...settings, ...aside }]);
  return key(front.scenario) === key(scenario);
}

/** @param {Project} project @returns {import("../types.js").Page} */
export function frontsPage(project) {
  const life = new AbortController();
  const root = h("div.page.stack");
  /** @type {Front | null} */
  let front = null;
  /** @type {string[]} */
  let aims = ["risk", ""];
  let [chosen, isBusy] = [0, false];

  /** The first pick is nearest to the scenario's own cut. @param {Front | null} next */
  function show(next) {
    front = next;
    if (next) {
      const misses = next.points.map((it) => Math.abs(it.reduction - project.settings.reduction));
      chosen = next.aims.includes("risk") ? misses.indexOf(Math.min(...misses)) : next.points.length >> 1;
      aims = next.aims;
    }
    draw();
  }

  /** @param {string[]} wanted */
  async function find(wanted) {
    if (isBusy) return;
    isBusy = true;
    draw();
    try {
      const answer = await project.request("POST", "/fronts", { aims: wanted });
      show(answer.front);
      announce(`${counted(answer.front.points.length, "plan")} found.`);
    } finally {
      isBusy = false;
      draw();
    }
  }

  function form() {
    const options = choices(project.ranking);
    const shown = aims.map((name, at) => (options.some((it) => it[0] === name) ? name : options[at][0]));
    const field = (/** @type {string} */ title, /** @type {number} */ at) => {
      const onchange = (/** @type {Event} */ event) => {
        aims = shown.with(at, /** @type {HTMLSelectElement} */ (event.target).value);
        draw();
      };
      const id = `aim-${at}`;
      return h("div.field", null, h("label", { for: id }, title), select({ id, onchange }, shown[at], options));
    };
    const onsubmit = (/** @type {SubmitEvent} */ event) => {
      event.preventDefault();
      return find(shown);
    };
    const cut = shown.includes("risk") ? "but not to its cut" : `and to its cut of ${project.settings.reduction}%`;
    return h(
      "form.card",
      { onsubmit, "aria-busy": isBusy },
      h("h2", null, "Weigh one thing against another"),
      h("p.hint", null, `The search takes some seconds. It keeps to the scenario’s dates and rules, ${cut}.`),
      h(
        "div.grid",
        null,
        ["Weigh", "against"].map((title, at) => h("div", null, field(title, at))),
      ),
      h("button.primary", { "aria-disabled": isBusy }, isBusy ? "Searching…" : "Find trade-offs"),
    );
  }

  /** @param {Front} own */
  function result(own) {
    const { number, points } = own;
    if (!points.length)
      return h("p.notice", null, "No plan that meets every rule was found. Relax a rule, and try again.");
    const sides = own.aims.map((name) => aimOf(name, own.scenario.settings.even_cut));
    const pairs = points.map((point) => point.values.map((value, at) => sides[at].place(value)));
    const order = [...points.keys()].sort((a, b) => pairs[a][0] - pairs[b][0]);
    const texts = (/** @type {Point} */ { values, totals }) => values.map((value, at) => sides[at].text(value, totals));
    const said = (/** @type {Point} */ point) =>
      texts(point)
        .map((text, at) => `${sides[at].title}: ${text}`)
        .join(", ");
    const pick = (/** @type {number} */ at) => {
      chosen = at;
      draw();
    };
    const open = async (/** @type {number} */ at) => {
      const answer = await project.request("POST", `/fronts/${number}/points/${at}`);
      if (answer.problems.length) throw new Error(answer.problems[0].message);
      go(`${project.path}/plans/${answer.number}`);
    };
    const { amounts } = points[chosen].totals;
    const figures = [
      ...texts(points[chosen]).map((text, at) => [sides[at].title, text]),
      ...quantitiesOf(amounts).map((it) => [QUANTITIES[it].loss, amount(it, amounts[it]?.lost ?? 0)]),
    ].filter(([title], at, all) => all.findIndex((it) => it[0] === title) === at);
    const slider = {
      id: "point",
      type: "range",
      min: 0,
      max: points.length - 1,
      value: order.indexOf(chosen),
      "aria-valuetext": said(points[chosen]),
      oninput: (/** @type {Event} */ event) =>
        pick(order[/** @type {HTMLInputElement} */ (event.target).valueAsNumber]),
    };
    const row = (/** @type {number} */ at) =>
      h(
        "tr",
        { "data-selected": at === chosen },
        texts(points[at]).map((text, side) => (side ? h("td", null, text) : h("th", { scope: "row" }, text))),
        h(
          "td",
          null,
          h("button.link", { onclick: () => open(at) }, "Open", unseen(` the plan with ${said(points[at])}`)),
        ),
      );
    return h(
      "section.card",
      { id: "front" },
      h("h2", null, counted(points.length, "plan")),
      h(
        "p.hint",
        null,
        `None of these plans beats another on both counts. There is no proof that they are the best possible. Found ${moment(own.created)}.`,
      ),
      !isOf(own, project.saved.scenario) &&
        h(
          "p.notice",
          null,
          "The scenario has changed since. These plans keep the dates, priorities and rules that it had.",
        ),
      h(
        "div.charts",
        null,
        frontChart(
          pairs,
          sides.map((it) => it.axis),
          chosen,
          pick,
        ),
        h(
          "div",
          null,
          h("label.field", null, "Pick a point here, or on the chart", h("input", slider)),
          table(
            "The point that is picked",
            ["This point", unseen("Figure")],
            figures.map(([title, text]) => h("tr", null, h("th", { scope: "row" }, title), h("td", null, text))),
          ),
          h("p.buttons", null, h("button.primary", { onclick: () => open(chosen) }, "Open this plan")),
        ),
      ),
      h(
        "details",
        null,
        h("summary", null, "All the points as a table"),
        table("All points", [...sides.map((it) => it.title), unseen("Actions")], order.map(row)),
      ),
    );
  }

  function draw() {
    if (!project.isReviewed) return;
    const obstacle = project.review.problems.find(() => !project.review.flights)?.message;
    fill(root, obstacle ? h("p.notice", null, obstacle) : form(), front && result(front));
  }

  project.addEventListener("change", draw, { signal: life.signal });
  draw();
  get(`${project.path}/fronts`)
    .then((/** @type {Front | null} */ stored) => front ?? show(stored))
    .catch(alert);
  return { root, leave: () => life.abort() };
}
