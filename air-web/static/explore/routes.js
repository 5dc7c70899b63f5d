// The routes of a window, summed over its days or for one of them.

import { matches, quantitiesOf, words } from "../format.js";
import { airportLabel } from "../scenario/picker.js";

/** @import { Quantity, Timetable, Traffic } from "../types.js" */

/** @typedef {"open" | "partly" | "closed"} State */

/** Each has a sign and a line of its own, so that colour is never all that tells them apart. */
export const STATES = {
  open: { title: "Open", sign: "●", dashes: [] },
  partly: { title: "Partly closed", sign: "◐", dashes: [1.5, 3] },
  closed: { title: "Closed", sign: "✕", dashes: [7, 4] },
};

/** Whether each connection is open. Without a timetable, all are. @param {Timetable | null | undefined} timetable */
export function decode(timetable) {
  const bytes = timetable && Uint8Array.from(atob(timetable[1]), (letter) => letter.charCodeAt(0));
  return (/** @type {number} */ connection) => !bytes || ((bytes[connection >> 3] >> (connection & 7)) & 1) === 1;
}

/** @param {Traffic} traffic @param {number} route */
export function routeLabel({ airports, routes }, route) {
  return routes[route].map((end) => airportLabel(airports[end])).join(" → ");
}

/** The routes on which two timetables differ, each with the connections that only the first and only the second closes.
 * @param {Traffic} traffic @param {Timetable | null} first @param {Timetable | null} second
 */
export function differences(traffic, first, second) {
  const [a, b] = [decode(first), decode(second)];
  /** @type {Map<number, [number[], number[]]>} */
  const routes = new Map();
  traffic.connections.route.forEach((route, at) => {
    if (a(at) === b(at)) return;
    const sides = routes.get(route) ?? [[], []];
    sides[Number(a(at))].push(at);
    routes.set(route, sides);
  });
  return routes;
}

export class Routes {
  /** @param {Traffic} traffic @param {Timetable | null} timetable @param {number | null} day null for all */
  constructor(traffic, timetable, day) {
    const { connections, routes } = traffic;
    this.traffic = traffic;
    this.day = day;
    this.isOpen = decode(timetable);
    this.quantities = quantitiesOf(connections);
    /** For each route, its connections and those that close. */
    this.dates = new Uint32Array(routes.length);
    this.closed = new Uint32Array(routes.length);
    const sums = () =>
      /** @type {Record<Quantity, Float64Array>} */ (
        Object.fromEntries(this.quantities.map((it) => [it, new Float64Array(routes.length)]))
      );
    this.all = sums();
    this.lost = sums();
    const [start, end] =
      day === null ? [0, connections.day.length] : [connections.day.indexOf(day), connections.day.lastIndexOf(day) + 1];
    for (let at = start; at < end; at++) {
      this.dates[connections.route[at]]++;
      if (!this.isOpen(at)) this.closed[connections.route[at]]++;
    }
    for (const quantity of this.quantities) {
      const [amounts, all, lost] = [connections[quantity] ?? [], this.all[quantity], this.lost[quantity]];
      for (let at = start; at < end; at++) {
        all[connections.route[at]] += amounts[at];
        if (!this.isOpen(at)) lost[connections.route[at]] += amounts[at];
      }
    }
  }

  /** @param {number} route @returns {State} */
  state(route) {
    if (this.closed[route] === 0) return "open";
    return this.closed[route] === this.dates[route] ? "closed" : "partly";
  }

  /**
   * Those with flights that fit a text, the busiest first. An airport's code in capitals means only that airport.
   * @param {string} [text]
   * @param {(state: State) => boolean} [isWanted]
   */
  filter(text = "", isWanted = () => true) {
    const { airports, airlines, routes, carriers } = this.traffic;
    const tests = text
      .split(/\s+/)
      .filter((term) => words(term).length)
      .map((term) => {
        const isCode = airports.some((it) => it.code === term);
        const fits = (/** @type {string} */ name) => !isCode && matches(words(name), words(term));
        const places = airports.map(
          (it) => it.code === term || fits(`${it.code} ${it.town} ${it.name} ${it.country_name}`),
        );
        const named = airlines.map((name) => name === term || fits(name));
        return (/** @type {number} */ route) =>
          places[routes[route][0]] || places[routes[route][1]] || carriers[route].some((it) => named[it]);
      });
    const found = [...routes.keys()].filter(
      (route) => this.dates[route] && isWanted(this.state(route)) && tests.every((test) => test(route)),
    );
    return found.sort((a, b) => this.all.passengers[b] - this.all.passengers[a]);
  }
}
