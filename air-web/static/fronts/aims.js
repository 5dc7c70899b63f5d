// What a trade-off can weigh, and how a point's figure for each is shown.

import { amount, percent, points, share } from "../format.js";
import { objectiveTitle } from "../scenario/ranking.js";

/** @import { Quantity, Totals } from "../types.js" */

/** @typedef {{values: number[], reduction: number, totals: Totals}} Point */
/** @typedef {{title: string, axis: string, place: (value: number) => number, text: (value: number, totals: Totals) => string}} Aim */

/** @type {Record<string, [Quantity, string]>} */
const LOSSES = {
  revenue: ["spending", "Spending lost"],
  fees: ["fees", "Fees lost"],
  passengers: ["passengers", "Passengers lost"],
};

/** @type {Record<string, string>} */
const SPREADS = { revenue_spread: "regions", airline_spread: "airlines", fee_spread: "airports" };

/** @param {Quantity} quantity @param {Totals} totals */
function lost(quantity, { amounts }) {
  const part = amounts[quantity] ?? { all: 0, lost: 0 };
  return `${amount(quantity, part.lost)} (${percent(share(part))})`;
}

/** The server's values are all shares to keep low. @param {string} name @param {boolean} isEven @returns {Aim} */
export function aimOf(name, isEven) {
  const place = (/** @type {number} */ value) => 100 * value;
  if (name === "risk") {
    const title = isEven ? "Least cut in any period" : "Infections averted";
    return {
      title,
      axis: `${title} (%)`,
      place: (value) => 100 - 100 * value,
      text: (value, totals) => (isEven ? percent(1 - value) : lost("infections", totals)),
    };
  }
  if (name === "fitness") return { title: "Points", axis: "Overall cost (points)", place, text: points };
  if (name in LOSSES) {
    const [quantity, title] = LOSSES[name];
    return { title, axis: `${title} (%)`, place, text: (_, totals) => lost(quantity, totals) };
  }
  const title = name in SPREADS ? `Unevenness among ${SPREADS[name]}` : `${objectiveTitle(name)} lost`;
  return { title, axis: `${title} (%)`, place, text: percent };
}

/** @param {string[]} objectives those that the flights support @returns {string[][]} each a name and its text */
export function choices(objectives) {
  return [
    ["risk", "Infections"],
    ...objectives.map((name) => [name, objectiveTitle(name)]),
    ["fitness", "Overall cost, by your priorities"],
  ];
}
