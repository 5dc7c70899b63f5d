// Numbers and dates in words. They are rounded as in the brief.

/** @import { Change, Part, Quantity, Summary } from "./types.js" */

/** @type {Record<Quantity, {title: string, loss: string}>} */
export const QUANTITIES = {
  infections: { title: "Infections", loss: "Infections averted" },
  passengers: { title: "Passengers", loss: "Passengers lost" },
  spending: { title: "Spending", loss: "Spending lost" },
  fees: { title: "Fees", loss: "Fees lost" },
  flights: { title: "Flights", loss: "Flights cancelled" },
};

/** Those that something has, in the order in which they are shown. @param {Partial<Record<Quantity, unknown>>} has */
export function quantitiesOf(has) {
  return /** @type {Quantity[]} */ (Object.keys(QUANTITIES)).filter((quantity) => has[quantity]);
}

const WHOLE = new Intl.NumberFormat("en", { maximumFractionDigits: 0 });
const ROUGH = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const LARGE = new Intl.NumberFormat("en", { maximumSignificantDigits: 3, notation: "compact", compactDisplay: "long" });

/** @param {number} value */
export function count(value) {
  return WHOLE.format(value);
}

/** @param {number} value @param {string} noun */
export function counted(value, noun) {
  return `${count(value)} ${noun}${value === 1 ? "" : "s"}`;
}

/** People and flights are counted. Infections and money are estimates. @param {Quantity} quantity @param {number} value */
export function amount(quantity, value) {
  if (quantity === "passengers" || quantity === "flights") return count(value);
  return (value >= 999_500 ? LARGE : ROUGH).format(value);
}

/** The step from one loss to another. @param {Quantity} quantity @param {Part} old @param {Part} next */
export function signed(quantity, old, next) {
  const difference = next.lost - old.lost;
  const size = amount(quantity, Math.abs(difference));
  if (size === "0") return "no change";
  // Two plans for one cut overshoot it by different crumbs.
  if (quantity === "infections" && Math.abs(difference) < 1e-4 * old.all) return "almost no change";
  return `${difference < 0 ? "−" : "+"}${size}`;
}

/** @param {Part} part */
export function share({ all, lost }) {
  return all > 0 ? lost / all : 0;
}

/** @param {number} value a share */
export function percent(value) {
  return `${(100 * value).toFixed(1)}%`;
}

/** A fitness out of a hundred. @param {number} fitness */
export function points(fitness) {
  return (100 * fitness).toFixed(2);
}

/** The most by which any plan can be cheaper, as a share. Null until there is a proof. @param {Summary} plan */
export function gap({ totals, bound }) {
  if (!totals || (bound <= 0 && totals.fitness > 0)) return null;
  // A smaller gap is rounding, as in the brief.
  return totals.fitness * (1 - 1e-9) > bound ? 1 - bound / totals.fitness : 0;
}

/** Rounded up, so that what is said of it stays true. @param {number} value */
export function gapText(value) {
  const steps = value < 0.01 ? 100 : 10;
  return `${Math.ceil(100 * value * steps) / steps}%`;
}

/** @param {string} date like 2020-09-17 @param {Intl.DateTimeFormatOptions} [parts] */
export function day(date, parts = { day: "numeric", month: "long", year: "numeric" }) {
  return new Date(date).toLocaleDateString("en-GB", { ...parts, timeZone: "UTC" });
}

/** A connection's date, which may stand for a month. @param {string} date @param {boolean} monthly */
export function shortDay(date, monthly) {
  return day(
    date,
    monthly ? { month: "short", year: "numeric" } : { weekday: "short", day: "numeric", month: "short" },
  );
}

/** @param {number} seconds since 1970 */
export function moment(seconds) {
  return new Date(1000 * seconds).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
}

/** @param {Change | null} change */
export function changeText(change) {
  if (change?.pin) return `${change.pin.label} pinned ${change.pin.effect === "keep_open" ? "open" : "closed"}`;
  if (change?.unpin) return `${change.unpin.label} unpinned`;
  if (change?.picked !== undefined) return "from the trade-offs";
  return change?.variant ? "from a sweep" : "";
}

/** Such as "Plan 3: 50% cut, Brazil pinned closed". @param {Summary} plan */
export function planTitle(plan) {
  const details = [
    `${plan.reduction}% cut`,
    changeText(plan.change),
    plan.algorithm !== "auto" && plan.algorithm.toUpperCase(),
  ];
  return `Plan ${plan.number}: ${details.filter(Boolean).join(", ")}`;
}

/** The words of a text, without case or accents. @param {string} text */
export function words(text) {
  const plain = text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
  return plain.split(/[^\p{L}\p{N}]+/u).filter(Boolean);
}

/** Whether each of `wanted` starts one of `own`. @param {string[]} own @param {string[]} wanted */
export function matches(own, wanted) {
  return wanted.every((start) => own.some((word) => word.startsWith(start)));
}
