// Finds a city, country, airport or airline of the flights as its name is typed.

import { byId, fill, h } from "../dom.js";
import { matches, words } from "../format.js";

/** @import { Airport, Target, Traffic } from "../types.js" */

/** @typedef {{target: Target, kind: string, words: string[]}} Option */

const MAX_SHOWN = 8;
const CONTINENTS = ["Africa", "Asia", "Europe", "North America", "Oceania", "South America"];

/** Such as "Paris CDG". @param {Airport} airport */
export function airportLabel({ town, code }) {
  return town && town !== code ? `${town} ${code}` : code;
}

/** @param {Airport} airport @returns {Target} */
export function countryTarget({ country, country_name }) {
  return { label: country_name, names: { countries: [country] } };
}

/** The widest first. @param {Traffic} traffic */
function optionsOf({ airports, routes, airlines, areas }) {
  const [origins, destinations] = [0, 1].map((end) => [...new Set(routes.map((route) => airports[route[end]]))]);
  /** @type {Map<string, Option>} */
  const options = new Map();
  const add = (/** @type {string} */ kind, /** @type {Target} */ target, other = "") =>
    options.set(JSON.stringify(target.names), { target, kind, words: words(`${target.label} ${other}`) });
  const placed = origins.filter((it) => it.country);
  for (const it of placed)
    add(
      "Country",
      countryTarget(it),
      `${it.country} ${it.country === "GB" ? "UK" : ""} ${it.country === "US" ? "USA" : ""}`,
    );
  for (const it of placed.filter((it) => it.city)) {
    add(`City in ${it.country_name}, with all its airports`, {
      label: it.city,
      names: { cities: [it.city], countries: [it.country] },
    });
  }
  for (const it of origins)
    add(
      `Flights from ${it.name || "this airport"}`,
      { label: airportLabel(it), names: { origins: [it.code] } },
      it.name,
    );
  for (const it of destinations) {
    add(
      `Flights into ${it.name || "this airport"}`,
      { label: `Into ${airportLabel(it)}`, names: { destinations: [it.code] } },
      it.name,
    );
  }
  for (const name of airlines) add("Airline", { label: name, names: { airlines: [name] } });
  for (const name of areas) add("Flights into this region", { label: `Into ${name}`, names: { areas: [name] } });
  for (const name of CONTINENTS) add("Continent", { label: name, names: { continents: [name] } });
  add("Flights from every capital city", { label: "Capitals", names: {}, capital: true });
  return [...options.values()];
}

/**
 * @param {() => Promise<Traffic>} load
 * @param {(target: Target) => unknown} take
 */
export function picker(load, take) {
  const root = h("div.picker");
  /** @type {WeakMap<Traffic, Option[]>} */
  const known = new WeakMap();
  /** Null while the list is closed. @type {Option[] | null} */
  let found = null;
  let active = 0;
  const box = () => /** @type {HTMLInputElement} */ (byId("picker"));

  /** The best first. @param {string} text */
  async function fitting(text) {
    const traffic = await load();
    const options = known.get(traffic) ?? optionsOf(traffic);
    known.set(traffic, options);
    const wanted = words(text);
    const isExact = (/** @type {Option} */ option) => Number(wanted.every((word) => option.words.includes(word)));
    const all = wanted.length ? options.filter((option) => matches(option.words, wanted)) : [];
    return all.sort((a, b) => isExact(b) - isExact(a)).slice(0, MAX_SHOWN);
  }

  async function search() {
    const text = box().value;
    const options = await fitting(text);
    if (root.isConnected && text === box().value)
      show(text.trim() && document.activeElement === box() ? options : null);
  }

  /** Enter may come before the names have, and its user may have moved on by then. */
  async function accept() {
    const [text, at] = [box().value, active];
    box().value = "";
    const option = (await fitting(text))[at];
    if (option) return choose(option);
    box().value ||= text;
    return search();
  }

  /** @param {Option[] | null} options @param {number} [at] */
  function show(options, at = 0) {
    [found, active] = [options, at];
    draw();
    if (found?.length) byId(`option-${active}`).scrollIntoView({ block: "nearest" });
  }

  /** @param {Option} option */
  function choose(option) {
    show(null);
    return take(option.target);
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step || event.key === "Enter") event.preventDefault();
    if (event.key === "Enter") return accept();
    if (event.key === "Escape") show(null);
    else if (step && found?.length) show(found, (active + step + found.length) % found.length);
    else if (step) return search();
  }

  function draw() {
    const isOpen = Boolean(found?.length);
    const pick = (/** @type {Option} */ it) => {
      box().value = "";
      return choose(it);
    };
    const option = (/** @type {Option} */ it, /** @type {number} */ at) =>
      h(
        "li",
        { id: `option-${at}`, role: "option", "aria-selected": at === active, onclick: () => pick(it) },
        h("b", null, it.target.label),
        h("small", null, it.kind),
      );
    fill(
      root,
      h("input", {
        id: "picker",
        type: "text",
        role: "combobox",
        autocomplete: "off",
        placeholder: "City, country, airport, airline",
        "aria-label": "Add a rule for a city, country, airport or airline",
        "aria-autocomplete": "list",
        "aria-expanded": isOpen,
        "aria-controls": "options",
        "aria-activedescendant": isOpen ? `option-${active}` : null,
        oninput: search,
        onkeydown,
        onblur: () => show(null),
      }),
      h(
        "ul",
        {
          id: "options",
          role: "listbox",
          "aria-label": "Matches",
          hidden: !isOpen,
          onmousedown: (event) => event.preventDefault(),
        },
        found?.map(option),
      ),
      h("p.hint", { role: "status" }, found?.length === 0 && "These flights have no such place or airline."),
    );
  }

  draw();
  return root;
}
