// What a pin, or taking one out, did to the plan before it.

import { differences } from "../explore/routes.js";
import { amount, counted, points } from "../format.js";
import { objectiveTitle } from "../scenario/ranking.js";

/** @import { Plan, Totals, Traffic } from "../types.js" */

/** @param {Totals} old @param {Totals} next */
function price(old, next) {
  const rise = next.fitness - old.fitness;
  const size = points(Math.abs(rise));
  const relative = old.fitness > 0 ? ` (${((100 * Math.abs(rise)) / old.fitness).toFixed(2)}%)` : "";
  return `${rise > 0 ? "cost" : "saved"} ${size === "0.00" ? "less than 0.01 points" : `${size} points${relative}`}`;
}

/** @param {Totals} old @param {Totals} next */
function losses(old, next) {
  const [people, money] = /** @type {const} */ (["passengers", "spending"]).map(
    (quantity) => (next.amounts[quantity]?.lost ?? 0) - (old.amounts[quantity]?.lost ?? 0),
  );
  const [heads, sum] = [amount("passengers", Math.abs(people)), amount("spending", Math.abs(money))];
  const who = heads === "1" ? "passenger loses" : "passengers lose";
  const parts = [
    heads !== "0" && `${heads} ${people > 0 ? "more" : "fewer"} ${who} their flight`,
    sum !== "0" && `${sum} ${money > 0 ? "more" : "less"} is lost in spending`,
  ];
  return parts.filter(Boolean).join(", and ");
}

/** A pin can spare passengers and still cost, in fairness. @param {Totals} old @param {Totals} next @param {string[]} ranking */
function setback(old, next, ranking) {
  if (next.fitness <= old.fitness || next.amounts.passengers.lost > old.amounts.passengers.lost) return "";
  const rise = (/** @type {string} */ name) => next.objectives[name] - old.objectives[name];
  const [worst] = (ranking.length ? ranking : Object.keys(next.objectives)).toSorted((a, b) => rise(b) - rise(a));
  return `The largest setback is in ${objectiveTitle(worst).toLowerCase()}`;
}

/** @param {Plan} plan @param {Traffic | null} traffic */
export function pinCost({ change, totals, before, timetable, state, scenario }, traffic) {
  const rule = change?.pin ?? change?.unpin;
  if (!rule || !totals || !before?.comparable) return "";
  const way = rule.effect === "keep_open" ? "open" : "closed";
  const act = change?.pin ? `Pinning ${rule.label} ${way}` : `Unpinning ${rule.label}`;
  const rise = totals.fitness - before.totals.fitness;
  // A further rule cannot make the best plan cheaper: the longer search did. One that is turned round can.
  const isFurther = scenario.settings.rules.length > before.rules;
  const isFree = rise === 0 || (rise < 0 && isFurther);
  const nothing = change?.pin ? "cost nothing that the search can measure" : "saved nothing";
  const changed = traffic && before.timetable && differences(traffic, before.timetable, timetable).size;
  const sentences = [
    `${act} ${isFree ? nothing : price(before.totals, totals)}${state === "searching" ? " so far" : ""}`,
    losses(before.totals, totals),
    setback(before.totals, totals, scenario.settings.ranking),
    changed !== null && (changed ? `${counted(changed, "route")} changed` : "No route changed"),
  ];
  return `${sentences.filter(Boolean).join(". ")}.`;
}
