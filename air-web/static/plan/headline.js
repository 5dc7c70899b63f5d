// The top of a plan: the decision, its price, how good it is proved to be, and what the last change cost.

import { h } from "../dom.js";
import { amount, gap, gapText, percent, points, quantitiesOf, share, signed } from "../format.js";

/** @import { Plan, Quantity } from "../types.js" */

/** @type {Partial<Record<Quantity, string>>} */
const MEANINGS = {
  infections: "infections averted, by estimate",
  passengers: "passengers lose their flight",
  spending: "lost in visitor spending",
  fees: "lost in airport fees",
};

/** @param {Plan} plan */
export function cards({ totals, before }) {
  const card = (/** @type {Quantity} */ quantity) => {
    const [part, old] = [totals?.amounts[quantity], before?.totals.amounts[quantity]];
    return (
      part &&
      MEANINGS[quantity] &&
      h(
        "div",
        { "data-quantity": quantity },
        h("dt", null, MEANINGS[quantity]),
        h("dd.figure", null, amount(quantity, part.lost)),
        h("dd.muted", null, `${percent(share(part))} of ${amount(quantity, part.all)}`),
        old && h("dd.change", null, `${signed(quantity, old, part)} from plan ${before?.number}`),
      )
    );
  };
  return totals && h("dl.cards", null, quantitiesOf(totals.amounts).map(card));
}

/** @param {Plan} plan */
export function proofText(plan) {
  const left = gap(plan);
  if (plan.state === "impossible") return "It is proved that no plan meets all these rules.";
  if (!plan.totals)
    return plan.state === "searching" ? "Looking for a first plan…" : "No plan that meets every rule was found.";
  if (left === null)
    return plan.state === "searching"
      ? "A first plan is ready. The proof is under way."
      : "There is no proof yet of how good this plan is.";
  return left === 0
    ? "Proved to be the best plan there is."
    : `Proved within ${gapText(left)} of the best possible plan.`;
}

/** @param {Plan} plan @param {(action: "stop" | "continue") => unknown} act */
export function proof(plan, act) {
  const [left, isSearching] = [gap(plan), plan.state === "searching"];
  const seconds = `${plan.seconds.toFixed(plan.seconds < 1 ? 1 : 0)} s`;
  const states = {
    searching: `Searching, ${seconds}`,
    finished:
      plan.change?.picked !== undefined && plan.seconds === 0
        ? "This is the point that you picked. Continue changes it to suit your priorities, and gives a proof"
        : `Searched for ${seconds}`,
    impossible: "Relax a rule, or ask for a smaller cut",
    stopped: `Stopped after ${seconds}`,
    interrupted: `The server stopped ${seconds} into the search, and this is what it had saved`,
  };
  // Each quarter of the bar is a tenth of the gap.
  const closed = left === null ? 0 : Math.min(1, -Math.log10(left) / 4);
  const canGoOn = isSearching || (left !== 0 && plan.state !== "impossible");
  return h(
    "div.proof",
    { "data-state": plan.state },
    h(
      "div",
      null,
      h("p", null, h("b", { id: "proof" }, proofText(plan))),
      plan.state !== "impossible" && h("div.meter", { "--share": closed }),
      h(
        "p.muted",
        null,
        `${states[plan.state]}.`,
        plan.totals && ` Overall cost: ${points(plan.totals.fitness)} points, by your priorities.`,
      ),
      plan.breaks.length > 0 &&
        h(
          "p.problem",
          null,
          `The nearest plan falls short. ${plan.breaks.join(". ")}.`,
          plan.algorithm !== "auto" && " Volery’s own search, under Advanced, may do better.",
        ),
    ),
    canGoOn &&
      h(
        "button",
        { id: "halt", onclick: () => act(isSearching ? "stop" : "continue") },
        isSearching ? "Stop" : "Continue",
      ),
  );
}
