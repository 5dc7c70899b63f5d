// Many variants of the scenario, run on the cluster.

import { call, get, go, hasStatus, pause, server } from "../api.js";
import { alert, ask, byId, fill, h, table, unseen } from "../dom.js";
import { amount, count, counted, moment, points, QUANTITIES, quantitiesOf } from "../format.js";
import { periodText } from "../scenario/form.js";
import { objectiveTitle } from "../scenario/ranking.js";

/** @import { Project } from "../project.js" */
/** @import { Totals, Variant } from "../types.js" */

/** @typedef {{done?: number, total?: number, seconds_left?: number | null, obstacles: string[]}} Progress */
/** @typedef {{variant: Variant, problem: string | null, totals: Totals | null}} Row */
/** @typedef {{number: number, created: number, runs: number, missing_runs: number, progress: Progress | null, rows: Row[]}} Sweep */

/** @param {Project} project @param {(grid: object) => Promise<unknown>} submit */
function gridForm(project, submit) {
  const box = (
    /** @type {string} */ name,
    /** @type {string | number} */ value,
    /** @type {string} */ text,
    /** @type {boolean} */ checked,
  ) => h("label.check", null, h("input", { type: "checkbox", name, value, checked }), text);
  const own = project.settings.period_days;
  /** @param {SubmitEvent} event */
  const onsubmit = (event) => {
    event.preventDefault();
    const given = new FormData(/** @type {HTMLFormElement} */ (event.target));
    const reductions = String(given.get("reductions"))
      .split(/[\s,;%]+/)
      .filter(Boolean)
      .map(Number);
    return submit({
      reductions,
      firsts: given.getAll("first"),
      periods: given.getAll("period").map(Number),
      runs: Number(given.get("runs")),
    });
  };
  const cuts = {
    type: "text",
    name: "reductions",
    value: "20, 30, 40, 50, 60, 70, 80",
    required: true,
    pattern: "\\s*(\\d+(\\.\\d+)?\\s*%?\\s*([,;]\\s+|\\s+|$))+",
    title: "Numbers with a comma and a space between, as in 25, 37.5",
  };
  return h(
    "form.card",
    { onsubmit },
    h("h2", null, "Sweep over scenarios"),
    h(
      "p.hint",
      null,
      `The cluster plans every combination, with the scenario’s dates and rules. Each run takes ${project.settings.seconds} s on one worker thread.`,
    ),
    h(
      "div.grid",
      null,
      h(
        "div",
        null,
        h("label.field", null, "Cuts, in per cent", h("input", cuts)),
        h(
          "label.field",
          null,
          "Runs for each scenario",
          h("input", { type: "number", name: "runs", value: 1, min: 1, max: server.limits.sweep_runs, required: true }),
        ),
      ),
      h(
        "fieldset",
        null,
        h("legend", null, "First priority"),
        project.ranking.map((name, at) => box("first", name, objectiveTitle(name), at === 0)),
      ),
      h(
        "fieldset",
        null,
        h("legend", null, "A decision holds for"),
        [...new Set([1, 7, 14, 366, own])]
          .sort((a, b) => a - b)
          .map((days) => box("period", days, periodText(days, project.review.flights), days === own)),
      ),
    ),
    h("button.primary", null, "Run sweep"),
  );
}

/** @param {Progress} progress */
function progressOf({ done, total, seconds_left, obstacles }) {
  const left =
    seconds_left == null
      ? ""
      : `, about ${seconds_left < 90 ? `${Math.ceil(seconds_left)} s` : `${Math.round(seconds_left / 60)} min`} left`;
  return [
    total !== undefined &&
      h(
        "label.field",
        null,
        `${count(done ?? 0)} of ${counted(total, "run")} done${left}`,
        h("progress", { value: done, max: total }),
      ),
    ...obstacles.map((text) => h("p.notice", null, text)),
  ];
}

/** @param {Project} project @returns {import("../types.js").Page} */
export function sweepsPage(project) {
  const life = new AbortController();
  const [form, list] = [h("div"), h("div.stack")];
  /** @type {Map<number, Sweep>} */
  const sweeps = new Map();
  let isFormDrawn = false;

  /** @param {number} number */
  async function follow(number) {
    do {
      try {
        sweeps.set(number, await get(`${project.path}/sweeps/${number}`));
      } catch (failure) {
        if (hasStatus(failure, 404)) sweeps.delete(number);
        else if (!hasStatus(failure, 0)) throw failure;
      }
      draw();
      await pause(700);
    } while (sweeps.get(number)?.progress && !life.signal.aborted);
  }

  /** @param {object} grid */
  async function submit(grid) {
    if (form.getAttribute("aria-busy") === "true") return;
    form.setAttribute("aria-busy", "true");
    const { number } = await project
      .request("POST", "/sweeps", grid)
      .finally(() => form.setAttribute("aria-busy", "false"));
    await follow(number);
  }

  /** @param {Sweep} sweep */
  function results({ number, rows }) {
    const costs = quantitiesOf(rows.find((it) => it.totals)?.totals?.amounts ?? {}).filter(
      (it) => it !== "flights" && it !== "infections",
    );
    const open = async (/** @type {number} */ at) => {
      const answer = await project.request("POST", `/sweeps/${number}/rows/${at}`);
      if (answer.problems.length) throw new Error(answer.problems[0].message);
      go(`${project.path}/plans/${answer.number}`);
    };
    const row = (/** @type {Row} */ { variant, problem, totals }, /** @type {number} */ at) => {
      const names = [
        objectiveTitle(variant.ranking[0]),
        periodText(variant.period_days, project.review.flights),
        `${variant.reduction}%`,
      ];
      return h(
        "tr",
        null,
        h("th", { scope: "row" }, names[0]),
        h("td.text", null, names[1]),
        h("td", null, names[2]),
        totals
          ? [
              ...[...costs.map((it) => amount(it, totals.amounts[it]?.lost ?? 0)), points(totals.fitness)].map((text) =>
                h("td", null, text),
              ),
              h(
                "td",
                null,
                h("button.link", { onclick: () => open(at) }, "Open as a plan", unseen(`: ${names.join(", ")}`)),
              ),
            ]
          : h("td.text.muted.wraps", { colspan: costs.length + 2 }, problem ?? "No run found a plan."),
      );
    };
    const headings = [
      h("th.text", { scope: "col" }, "First priority"),
      h("th.text", { scope: "col" }, "Holds for"),
      "Cut",
      ...costs.map((it) => QUANTITIES[it].loss),
      "Points",
      unseen("Actions"),
    ];
    return [
      table(`Results of sweep ${number}`, headings, rows.map(row)),
      h("p.hint", null, "Points can be compared only among rows with the same first priority."),
    ];
  }

  /** @param {Sweep} sweep */
  function card(sweep) {
    const { number, progress } = sweep;
    const path = `${project.path}/sweeps/${number}`;
    const remove = async () => {
      if (
        !(await ask(`Delete sweep ${number}?`, h("p", null, "Plans that were opened from it stay."), [
          "Cancel",
          "Delete",
        ]))
      )
        return;
      await call("DELETE", path);
      sweeps.delete(number);
      byId("main").focus({ preventScroll: true });
      draw();
    };
    return h(
      "section.card",
      { id: `sweep-${number}` },
      h(
        "div.split",
        null,
        h("h2", null, `Sweep ${number}`),
        h(
          "button.quiet",
          { onclick: progress ? () => call("POST", `${path}/cancel`) : remove },
          progress ? "Cancel" : "Delete",
          unseen(` sweep ${number}`),
        ),
      ),
      h(
        "p.muted",
        null,
        `${counted(sweep.rows.length, "scenario")}, ${counted(sweep.runs, "run")} each · ${moment(sweep.created)}`,
      ),
      sweep.missing_runs > 0 && h("p.notice", null, `Cancelled or failed: ${counted(sweep.missing_runs, "run")}.`),
      progress ? progressOf(progress) : results(sweep),
      progress &&
        progress.total === undefined &&
        h("button.quiet", { onclick: remove }, "Delete", unseen(` sweep ${number}`)),
    );
  }

  function draw() {
    fill(list, [...sweeps.values()].sort((a, b) => b.number - a.number).map(card));
    if (isFormDrawn || !project.isReviewed) return;
    isFormDrawn = true;
    const obstacle = server.has_cluster
      ? project.review.problems.find(() => !project.review.flights)?.message
      : "Sweeps run on a cluster. Start the server with --coordinator.";
    fill(form, obstacle ? h("p.notice", null, obstacle) : gridForm(project, submit));
  }

  project.addEventListener("change", draw, { signal: life.signal });
  draw();
  get(`${project.path}/sweeps`)
    .then(async (/** @type {number[]} */ numbers) => Promise.all(numbers.map(follow)))
    .catch(alert);
  return { root: h("div.page.stack", null, form, list), leave: () => life.abort() };
}
