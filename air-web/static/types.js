// What the server sends and takes. The Rust types of the same names say what each field means.

/** @typedef {"flights" | "cases" | "populations" | "airports"} Content */
/** @typedef {{name: string, content: Content, bytes: number}} DataFile */
/** @typedef {"keep_open" | "keep_closed" | "minimum_traffic"} Effect */
/** @typedef {"infections" | "passengers" | "spending" | "fees" | "flights"} Quantity */

/**
 * The flights that a rule is about.
 * @typedef {{label: string, names: Record<string, string[]>, capital?: boolean | null}} Target
 */

/**
 * @typedef {Target & {
 *   effect: Effect, from?: string | null, to?: string | null, percent?: number | null, pinned?: boolean,
 * }} Rule
 */

/**
 * @typedef {{
 *   from: string | null, to: string | null, into: string | null, allow_missing_days: boolean | null,
 *   load_factor: number | null, infectious_days: number | null, unknown_prevalence: number | null,
 *   decimal: string | null, date_order: string | null, sheet: string | null,
 *   columns: Record<string, string>, case_columns: Record<string, string>,
 * }} Reading
 */

/**
 * @typedef {{
 *   reading: Reading, reduction: number, ranking: string[], decide_by: string, period_days: number,
 *   even_cut: boolean, rules: Rule[], algorithm: string, seconds: number,
 * }} Settings
 */

/** @typedef {{data: {set: string | null, files: DataFile[]}, settings: Settings}} Scenario */
/** @typedef {{name: string, revision: number, scenario: Scenario}} ProjectRecord */
/** @typedef {{field: string, message: string}} Problem */

/**
 * @typedef {{
 *   first_day: string, last_day: string, monthly: boolean, synthetic: boolean, count: number,
 *   connections: number, passengers: number, infections: number, objectives: string[],
 *   notices: string[], assumptions: string[], rules: ({summary: string, nearby: string[]} | null)[],
 * }} Flights
 */

/** @typedef {{name: string, title: string}} Choice */
/** @typedef {{revision: number, problems: Problem[], flights?: Flights, algorithms?: Choice[] | null}} Review */

/**
 * @typedef {{
 *   has_spain: boolean, has_cluster: boolean, needs_token: boolean, objectives: Choice[],
 *   roles: Record<string, string[]>,
 *   limits: {file_bytes: number, name_chars: number, seconds: number, sweep_runs: number},
 * }} Server
 */

/** @typedef {{all: number, lost: number}} Part */
/** @typedef {{infections: Part, passengers: Part} & Partial<Record<Quantity, Part>>} Amounts */
/** @typedef {{fitness: number, amounts: Amounts, objectives: Record<string, number>}} Totals */
/** @typedef {{title: string, quantity: Quantity, count: number, halved: number, groups: [string, Part][]}} Burden */
/** @typedef {{reduction: number, ranking: string[], period_days: number}} Variant */
/** @typedef {{pin?: Rule, unpin?: Rule, reduction?: number, variant?: Variant, picked?: number}} Change */
/** @typedef {[length: number, base64: string]} Timetable */

/**
 * @typedef {{
 *   number: number, created: number, reduction: number, algorithm: string, change: Change | null,
 *   state: "searching" | "finished" | "stopped" | "interrupted" | "impossible",
 *   totals: Totals | null, improvements: number, bound: number, seconds: number, breaks: string[],
 *   problem?: string,
 * }} Summary
 */

/**
 * @typedef {Summary & {
 *   scenario: Scenario, synthetic: boolean, timetable: Timetable | null,
 *   figures: {decision: string, burdens: Burden[]} | null,
 *   before: {number: number, totals: Totals, comparable: boolean, rules: number, timetable: Timetable | null} | null,
 * }} Plan
 */

/**
 * @typedef {{
 *   code: string, name: string, city: string, town: string, country: string, country_name: string,
 *   position: [longitude: number, latitude: number] | null,
 * }} Airport
 */

/**
 * @typedef {{
 *   airports: Airport[], airlines: string[], areas: string[], days: string[], monthly: boolean,
 *   routes: [origin: number, destination: number][], carriers: number[][],
 *   connections: {day: number[], route: number[]} & Record<Quantity, number[] | null>,
 * }} Traffic
 */

/**
 * What stands under the header. One with the `key` of the address is told of it, and not made anew.
 * @typedef {{root: HTMLElement, visit?: (parts: string[]) => Promise<void>, leave?: () => void}} Page
 */

export {};
