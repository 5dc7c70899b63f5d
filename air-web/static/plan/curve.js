// What smaller and larger cuts would cost, and a plan for any of them.

import { get, hasStatus, keyOf, pause } from "../api.js";
import { fill, h, table, unseen } from "../dom.js";
import { amount, points, QUANTITIES, quantitiesOf, share } from "../format.js";

/** @import { Project } from "../project.js" */
/** @import { Plan, Quantity, Totals } from "../types.js" */

/** In the order in which they are worked out, so that the first few span the curve. */
const CUTS = [20, 80, 50, 10, 90, 30, 70, 40, 60];
/** On a larger network the curve takes long enough to be asked for. */
const MAX_UNASKED_CONNECTIONS = 30_000;

const x = (/** @type {number} */ percent) => 44 + 3.2 * percent;
const y = (/** @type {number} */ percent) => 262 - 2.3 * percent;

/** @param {[number, Totals][]} found @param {Quantity[]} costs @param {number} own @param {(cut: number) => unknown} pick */
function chart(found, costs, own, pick) {
  const ticks = [0, 25, 50, 75, 100];
  const series = (/** @type {Quantity} */ quantity, /** @type {number} */ at) => {
    const dots = found.map(([cut, totals]) => [
      x(cut),
      y(100 * share(totals.amounts[quantity] ?? { all: 0, lost: 0 })),
    ]);
    const mark = (/** @type {number[]} */ [cx, cy]) =>
      at ? h("rect", { x: cx - 3.5, y: cy - 3.5, width: 7, height: 7 }) : h("circle", { cx, cy, r: 4 });
    return h(
      `g.series-${at}`,
      null,
      dots.length > 0 && h("path", { d: `M${dots.join("L")}` }),
      dots.map(mark),
      mark([x(3) + 140 * at, 12]),
      h("text", { x: x(6) + 140 * at, y: 16 }, QUANTITIES[quantity].loss),
    );
  };
  return h(
    "svg.curve",
    { viewBox: "0 0 384 304", role: "img", "aria-label": "Losses against the cut. The table has the figures." },
    h(
      "g.grid",
      null,
      ticks.map((tick) => [
        h("line", { x1: x(0), x2: x(100), y1: y(tick), y2: y(tick) }),
        h("text", { x: x(0) - 6, y: y(tick) + 4, "text-anchor": "end" }, `${tick}%`),
        h("text", { x: x(tick), y: y(0) + 17, "text-anchor": "middle" }, `${tick}%`),
      ]),
    ),
    h("text", { x: x(50), y: 299, "text-anchor": "middle" }, "Cut in infections"),
    h("line.own", { x1: x(own), x2: x(own), y1: y(0), y2: y(100) }),
    h(
      "text.own",
      { x: x(own) + (own > 70 ? -5 : 5), y: y(94), "text-anchor": own > 70 ? "end" : "start" },
      "This plan",
    ),
    costs.map(series),
    found.map(
      ([cut]) =>
        cut !== own &&
        h("rect.pick", { x: x(cut - 5), y: y(100), width: 32, height: 230, "data-cut": cut, onclick: () => pick(cut) }),
    ),
  );
}

/** @param {Project} project @param {AbortSignal} signal @param {(reduction: number) => unknown} pick */
export function costCurve(project, signal, pick) {
  const root = h("section.card", { id: "curve", hidden: true });
  /** @type {Plan | null} */
  let plan = null;
  /** What is known for the scenario with this key. Null stands for a cut that is out of reach. */
  let known = { key: "", cuts: /** @type {Map<number, Totals | null>} */ (new Map()), isAsked: false, failure: "" };

  async function work() {
    const own = known;
    [own.isAsked, own.failure] = [true, ""];
    draw();
    for (const cut of CUTS) {
      while (plan && own === known && !signal.aborted && !own.cuts.has(cut)) {
        try {
          own.cuts.set(cut, await get(`${project.path}/plans/${plan.number}/curve/${cut}`));
        } catch (failure) {
          if (hasStatus(failure, 429)) await pause(1000);
          else return Object.assign(own, { isAsked: false, failure: /** @type {Error} */ (failure).message }) && draw();
        }
        draw();
      }
    }
    // The plan went away in the meantime.
    own.isAsked = own.cuts.size === CUTS.length;
  }

  function draw() {
    root.hidden = !plan?.totals;
    if (!plan?.totals) return;
    const own = plan.reduction;
    const rows = [...new Map([...known.cuts, [own, plan.totals]])].sort((a, b) => a[0] - b[0]);
    const costs = quantitiesOf(plan.totals.amounts).filter((it) => it === "passengers" || it === "spending");
    const row = (/** @type {[number, Totals | null]} */ [cut, totals]) =>
      h(
        "tr",
        { id: `cut-${cut}`, "data-selected": cut === own },
        h(
          "th",
          { scope: "row" },
          totals
            ? h(
                "button.link",
                { "aria-disabled": cut === own, onclick: () => cut !== own && pick(cut) },
                unseen("Plan for "),
                `${cut}%`,
              )
            : `${cut}%`,
        ),
        totals
          ? [...costs.map((it) => amount(it, totals.amounts[it]?.lost ?? 0)), points(totals.fitness)].map((text) =>
              h("td", null, text),
            )
          : h("td.muted", { colspan: costs.length + 1 }, "No plan within the rules was found"),
      );
    const found = /** @type {[number, Totals][]} */ (rows.filter(([, totals]) => totals));
    root.setAttribute("aria-busy", String(known.isAsked && known.cuts.size < CUTS.length));
    fill(
      root,
      h("h2", null, "A smaller or a larger cut"),
      h("p.hint", null, "What a short search finds with the same priorities and rules. Pick a cut to plan for it."),
      known.failure && h("p.problem", null, known.failure),
      !known.isAsked && h("p.buttons", null, h("button", { onclick: work }, "Work out the cost curve")),
      (known.isAsked || known.cuts.size > 0) &&
        h(
          "div.charts",
          null,
          chart(found, costs, own, pick),
          table("Costs of other cuts", ["Cut", ...costs.map((it) => QUANTITIES[it].loss), "Points"], rows.map(row)),
        ),
    );
  }

  return {
    root,
    /** @param {Plan | null} next */
    show(next) {
      plan = next;
      if (plan?.timetable) {
        const key = keyOf([plan.scenario.data, { ...plan.scenario.settings, reduction: 0, seconds: 0 }]);
        if (key !== known.key) known = { key, cuts: new Map(), isAsked: false, failure: "" };
        if (!known.isAsked && !known.failure && plan.timetable[0] <= MAX_UNASKED_CONNECTIONS) work();
      }
      draw();
    },
  };
}
