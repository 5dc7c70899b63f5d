// The objectives in order: dragged, or moved with buttons.

import { server } from "../api.js";
import { announce, byId, fill, h } from "../dom.js";
import { problemOf } from "./fields.js";

/** @import { Project } from "../project.js" */

/** @type {Record<string, [title: string, meaning: string]>} */
const OBJECTIVES = {
  revenue: ["Visitor spending", "Keep what tourists and business travellers spend."],
  revenue_spread: ["Fairness among regions", "Each region loses a like share of that spending."],
  airline_spread: ["Fairness among airlines", "Each airline loses a like share of its passengers."],
  fees: ["Airport fees", "Keep what the arrival airports earn."],
  fee_spread: ["Fairness among airports", "Each airport loses a like share of its fees."],
  passengers: ["Passengers", "Let as many people fly as possible."],
  connectivity: ["Onward connections", "Keep the flights from well-connected hubs."],
};

/** @param {string} name */
export function objectiveTitle(name) {
  return OBJECTIVES[name]?.[0] ?? name;
}

/** @param {Project} project */
export function rankingEditor(project) {
  const root = h("fieldset");
  /** The order under the pointer, until it lets go. @type {{name: string, order: string[]} | null} */
  let drag = null;

  /** @param {string} name @param {number} place */
  const moved = (name, place) => project.ranking.filter((other) => other !== name).toSpliced(place, 0, name);

  /** @param {string} name @param {number} step */
  function nudge(name, step) {
    const place = project.ranking.indexOf(name) + step;
    if (place < 0 || place >= project.ranking.length) return;
    const saved = project.edit({ ranking: moved(name, place) });
    byId(`${step < 0 ? "up" : "down"}-${name}`).focus();
    announce(`${objectiveTitle(name)} is now priority ${place + 1} of ${project.ranking.length}.`);
    return saved;
  }

  /** @param {PointerEvent} start @param {string} name */
  function grab(start, name) {
    const target = /** @type {Element} */ (start.target);
    // A finger anywhere else scrolls the page.
    if (start.button !== 0 || target.closest("button") || (start.pointerType !== "mouse" && !target.closest(".grip")))
      return;
    start.preventDefault();
    const list = byId("ranking");
    const ends = [...list.children].map(
      (item) => item.getBoundingClientRect().bottom - list.getBoundingClientRect().top,
    );
    const held = new AbortController();
    /** @param {PointerEvent} event */
    const follow = ({ clientY }) => {
      const place = ends.slice(0, -1).filter((end) => end < clientY - list.getBoundingClientRect().top).length;
      drag = { name, order: moved(name, place) };
      draw();
    };
    follow(start);
    list.setPointerCapture(start.pointerId);
    list.addEventListener("pointermove", follow, { signal: held.signal });
    return new Promise((resolve) => {
      for (const type of ["pointerup", "pointercancel"]) list.addEventListener(type, resolve, { signal: held.signal });
    }).then((/** @type {Event} */ end) => {
      const ranking = drag?.order ?? [];
      held.abort();
      drag = null;
      const isChanged = end.type === "pointerup" && ranking.join() !== project.ranking.join();
      return isChanged ? project.edit({ ranking }) : draw();
    });
  }

  /** @param {string} name @param {boolean} counts */
  function toggle(name, counts) {
    const others = project.ranking.filter((other) => other !== name);
    const saved = project.edit({ ranking: counts ? [...others, name] : others });
    document.getElementById(`${counts ? "up" : "add"}-${name}`)?.focus();
    return saved;
  }

  /** @param {string} name @param {number} at @param {string[]} order */
  function item(name, at, order) {
    const title = objectiveTitle(name);
    const arrow = (/** @type {string} */ way, /** @type {number} */ step, /** @type {string} */ sign) =>
      h(
        "button.icon",
        {
          type: "button",
          id: `${way}-${name}`,
          "aria-label": `Move ${title} ${way}`,
          "aria-disabled": !order[at + step],
          onclick: () => nudge(name, step),
        },
        sign,
      );
    return h(
      "li",
      { id: `rank-${name}`, "data-held": drag?.name === name, onpointerdown: (event) => grab(event, name) },
      h("span.grip", { "aria-hidden": true }, String(at + 1)),
      h("span.text", null, h("b", null, title), h("small", null, OBJECTIVES[name]?.[1])),
      arrow("up", -1, "↑"),
      arrow("down", 1, "↓"),
      h(
        "button.icon",
        {
          type: "button",
          "aria-label": `Leave out ${title}`,
          disabled: order.length === 1,
          onclick: () => toggle(name, false),
        },
        "×",
      ),
    );
  }

  function draw() {
    const order = drag?.order ?? project.ranking;
    const known = project.review.flights?.objectives ?? [];
    const lacking = server.objectives.filter(
      ({ name }) => known.length && !known.includes(name) && !order.includes(name),
    );
    const add = (/** @type {string} */ name) =>
      h(
        "button.chip",
        { type: "button", id: `add-${name}`, onclick: () => toggle(name, true) },
        `Add ${objectiveTitle(name).toLowerCase()}`,
      );
    fill(
      root,
      h("legend", null, "What to protect"),
      h("p.hint", null, "Most important first. Drag, or use the arrows."),
      h("ol.ranking", { id: "ranking" }, order.map(item)),
      h("div.chips", null, known.filter((name) => !order.includes(name)).map(add)),
      problemOf(project, "ranking"),
      lacking.length > 0 &&
        h(
          "p.hint",
          { id: "lacking" },
          `The flights have no figures for: ${lacking.map(({ name }) => objectiveTitle(name).toLowerCase()).join(", ")}.`,
        ),
    );
  }

  return { root, draw };
}
