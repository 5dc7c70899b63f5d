// The plans of a project.

import { h, table, unseen } from "../dom.js";
import { count, gap, gapText, planTitle, points } from "../format.js";

/** @import { Summary } from "../types.js" */

/**
 * @param {string} path of the project
 * @param {Summary[]} plans
 * @param {Summary | null} shown
 * @param {(number: number) => unknown} remove
 */
export function planHistory(path, plans, shown, remove) {
  /** @param {Summary} listed */
  function row(listed) {
    const plan = listed.number === shown?.number ? shown : listed;
    const { number, totals } = plan;
    const left = totals && gap(plan);
    const isOther = totals && shown?.totals && plan !== shown;
    return h(
      "tr",
      { id: `plan-${number}`, "data-selected": plan === shown },
      h(
        "th",
        { scope: "row" },
        plan.problem
          ? `Plan ${number}`
          : h(
              "a",
              { href: `${path}/plans/${number}`, "aria-current": plan === shown ? "page" : null },
              planTitle(plan),
            ),
      ),
      totals
        ? [
            count(totals.amounts.passengers.lost),
            points(totals.fitness),
            left === null ? "No proof" : gapText(left),
          ].map((text) => h("td", null, text))
        : h("td.muted", { colspan: 3 }, plan.problem ?? "No plan was found"),
      h(
        "td.actions",
        null,
        isOther &&
          h(
            "a",
            { href: `${path}/compare/${number}/${shown.number}` },
            "Compare",
            unseen(` plan ${number} with plan ${shown.number}`),
          ),
        h("button.link", { onclick: () => remove(number) }, "Delete", unseen(` plan ${number}`)),
      ),
    );
  }
  return (
    plans.length > 0 &&
    h(
      "section.card",
      { id: "history" },
      h("h2", null, "All plans of this project"),
      table(
        "Plans",
        ["Plan", "Passengers lost", "Points", "Proved within", unseen("Actions")],
        plans.toReversed().map(row),
      ),
    )
  );
}
