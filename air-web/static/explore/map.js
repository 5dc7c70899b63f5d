// The zoomable map. It has no tiles: the coasts come with the program.

import { get } from "../api.js";
import { alert, fill, h } from "../dom.js";
import { count, counted } from "../format.js";
import { airportLabel } from "../scenario/picker.js";
import { arc, distance, drawLabels, drawLand, drawLine, drawLines, drawMarks, landOf, layOut } from "./drawing.js";
import { routeLabel, STATES } from "./routes.js";
import { core, project, steer, View } from "./view.js";

/** @import { Line, Mark } from "./drawing.js" */
/** @import { Routes } from "./routes.js" */
/** @import { Point } from "./view.js" */

/** How long a view must rest before it is drawn anew. Until then the last picture moves with it. */
const REST_MILLISECONDS = 90;
/** The first view is around the airports but for the outermost on each side, which have this share of the traffic. */
const OUTER_SHARE = 0.06;
const REACH_PIXELS = 8;

/** @type {Promise<Path2D> | undefined} */
let coasts;

export function legend() {
  const sample = (/** @type {[string, {title: string, dashes: number[]}]} */ [state, { title, dashes }]) =>
    h(
      "span",
      null,
      h(
        `svg.${state}`,
        { width: 30, height: 8, "aria-hidden": true },
        h("path", { d: "M0 4h30", "stroke-dasharray": dashes.join(" ") || null }),
      ),
      title,
    );
  return h(
    "p.legend",
    null,
    Object.entries(STATES).map(sample),
    h("span", null, h("i.pie"), "Share of an airport’s passengers lost"),
  );
}

export class FlightMap {
  #view = new View();
  #canvas;
  #picture = document.createElement("canvas");
  /** The view for which the picture was drawn. */
  #drawn = new View();
  #note = h("p.map-note");
  #tip = h("p.map-tip", { hidden: true, "aria-hidden": true });
  #land = new Path2D();
  /** @type {Routes | null} */
  #routes = null;
  /** @type {number[]} */
  #shown = [];
  /** @type {(Point | null)[]} */
  #places = [];
  /** @type {{lines: Line[], marks: Mark[]}} */
  #layout = { lines: [], marks: [] };
  /** @type {number | null} */
  #selected = null;
  /** @type {number | null} */
  #hovered = null;
  /** @type {FlightMap | null} */
  #twin = null;
  #isMoved = false;
  #timer = 0;

  /**
   * @param {string} label
   * @param {AbortSignal} signal ends its life
   * @param {{route: (route: number | null) => void, airport: (airport: number) => void}} [choose]
   */
  constructor(label, signal, choose) {
    const description = `${label}. The arrow keys move it, and plus and minus zoom.`;
    this.#canvas = /** @type {HTMLCanvasElement} */ (
      h("canvas", { tabindex: 0, role: "application", "aria-label": description })
    );
    const control = (/** @type {string} */ name, /** @type {string} */ sign, /** @type {() => void} */ act) => {
      const onclick = () => {
        act();
        this.#moved();
      };
      return h("button.icon", { "aria-label": name, title: name, onclick }, sign);
    };
    const controls = [
      control("Zoom in", "+", () => this.#view.zoom(1.6)),
      control("Zoom out", "−", () => this.#view.zoom(1 / 1.6)),
      control("Fit these routes", "⤢", () => this.#fit(0)),
    ];
    this.root = h("div.map", null, this.#canvas, h("div.zoom", null, controls), this.#note, this.#tip);
    steer(this.#canvas, this.#view, {
      moved: () => this.#moved(),
      hovered: (at) => this.#hover(at),
      clicked: (at) => {
        const { mark, line } = this.#find(at);
        if (mark) choose?.airport(mark.airport);
        else choose?.route(line?.route ?? null);
      },
    });
    const sizes = new ResizeObserver(() => this.#draw());
    sizes.observe(this.#canvas);
    signal.addEventListener("abort", () => sizes.disconnect());
    matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => this.#draw(), { signal });
    coasts ??= get("/coasts").then(landOf);
    coasts.then((land) => {
      this.#land = land;
      this.#later(0);
    }, alert);
  }

  /** @param {Routes} routes @param {number[]} shown the busiest first */
  show(routes, shown) {
    if (routes.traffic !== this.#routes?.traffic) this.#place(routes);
    [this.#routes, this.#shown] = [routes, shown];
    this.#later(0);
  }

  /** Marks a route, and brings it into view if its origin is outside. @param {number | null} route @param {boolean} [reveals] */
  select(route, reveals = false) {
    this.#selected = route;
    const ends = this.#ends(route);
    const isOutside = (/** @type {Point} */ [x, y]) => x < 0 || y < 0 || x > this.#view.width || y > this.#view.height;
    if (reveals && ends?.some((end) => isOutside(this.#view.pixel(end)))) {
      this.#view.fit(ends);
      this.#view.zoom(0.6);
      this.#moved();
    }
    this.#paint();
  }

  /** @param {number | null} route */
  #ends(route) {
    const [from, to] = (route === null ? [] : (this.#routes?.traffic.routes[route] ?? [])).map(
      (end) => this.#places[end],
    );
    return from && to ? [from, to] : null;
  }

  /** Puts the seam of the world opposite the busiest destination. @param {Routes} routes */
  #place(routes) {
    const { airports, routes: ends } = routes.traffic;
    const home =
      routes
        .filter()
        .map((route) => airports[ends[route][1]].position)
        .find(Boolean)?.[0] ?? 0;
    this.#places = airports.map(
      ({ position }) => position && project(position[0] - 360 * Math.round((position[0] - home) / 360), position[1]),
    );
    [this.#selected, this.#hovered, this.#isMoved, this.#drawn] = [null, null, false, new View()];
  }

  /** @param {number} outerShare */
  #fit(outerShare) {
    const passengers = this.#routes?.all.passengers ?? [];
    /** @type {Map<Point, number>} */
    const weights = new Map();
    for (const route of this.#shown) {
      for (const end of this.#ends(route) ?? []) weights.set(end, (weights.get(end) ?? 0) + passengers[route]);
    }
    this.#view.fit(core(weights, outerShare));
  }

  /** Makes two maps move together. @param {FlightMap} other */
  join(other) {
    [this.#twin, other.#twin] = [other, this];
  }

  #moved(isLed = false) {
    [this.#isMoved, this.#tip.hidden, this.#hovered] = [true, true, null];
    if (this.#twin && !isLed) {
      Object.assign(this.#twin.#view, this.#view);
      this.#twin.#moved(true);
    }
    this.#paint();
    this.#later(REST_MILLISECONDS);
  }

  /** @param {number} milliseconds */
  #later(milliseconds) {
    clearTimeout(this.#timer);
    this.root.setAttribute("aria-busy", "true");
    this.#timer = setTimeout(() => this.#draw(), milliseconds);
  }

  #palette() {
    const style = getComputedStyle(this.root);
    const colours = new Map(
      ["land", "card", "ink", "font", ...Object.keys(STATES)].map((name) => [
        name,
        style.getPropertyValue(`--${name}`),
      ]),
    );
    return (/** @type {string} */ name) => colours.get(name) ?? "";
  }

  /** A cleared canvas of the view's size, in its pixels. @param {HTMLCanvasElement} canvas */
  #pen(canvas) {
    const [width, height] = [this.#view.width, this.#view.height].map((size) => Math.round(size * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) [canvas.width, canvas.height] = [width, height];
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.reset();
    pen.scale(devicePixelRatio, devicePixelRatio);
    return pen;
  }

  #draw() {
    const [view, routes] = [this.#view, this.#routes];
    [view.width, view.height] = [this.#canvas.clientWidth, this.#canvas.clientHeight];
    if (!routes || !view.width) return;
    if (!this.#isMoved && view.width !== this.#drawn.width) this.#fit(OUTER_SHARE);
    const [pen, colour] = [this.#pen(this.#picture), this.#palette()];
    const { lines, marks, inView, unplaced } = layOut(view, routes, this.#shown, this.#places);
    const { airports } = routes.traffic;
    drawLand(pen, view, this.#land, colour);
    drawLines(pen, view, lines, colour);
    drawMarks(pen, marks, colour);
    drawLabels(pen, view, marks, (at) => airports[at].town || airports[at].code, colour);
    this.#layout = { lines, marks };
    Object.assign(this.#drawn, view);
    fill(
      this.#note,
      lines.length < inView &&
        `The ${count(lines.length)} busiest of ${count(inView)} routes in view. Zoom or filter for the others. `,
      unplaced > 0 && `Left out for lack of a position: ${counted(unplaced, "route")}. `,
      "Coasts: Natural Earth",
    );
    this.#paint();
    this.root.setAttribute("aria-busy", "false");
  }

  /** The picture where the view now has it, and the marked routes above. */
  #paint() {
    const [view, drawn, routes] = [this.#view, this.#drawn, this.#routes];
    if (!routes || !drawn.width) return;
    const [pen, colour] = [this.#pen(this.#canvas), this.#palette()];
    const [[x, y], ratio] = [view.pixel([drawn.x, drawn.y]), view.scale / drawn.scale];
    const [width, height] = [drawn.width * ratio, drawn.height * ratio];
    pen.drawImage(this.#picture, x - width / 2, y - height / 2, width, height);
    for (const route of [this.#hovered, this.#selected]) {
      const ends = this.#ends(route);
      if (route === null || !ends) continue;
      const state = routes.state(route);
      const line = { route, state, width: 3.5, points: arc(view.pixel(ends[0]), view.pixel(ends[1])) };
      if (route === this.#selected) drawLine(pen, view, { ...line, width: 10 }, colour("ink"), []);
      drawLine(pen, view, { ...line, width: 7 }, colour("card"), []);
      drawLine(pen, view, line, colour(state), STATES[state].dashes);
    }
  }

  /** @param {Point} at */
  #find(at) {
    const { lines, marks } = this.#layout;
    const mark = marks.findLast((it) => Math.hypot(it.at[0] - at[0], it.at[1] - at[1]) <= it.radius + 1);
    const near = lines
      .map((line) => ({ line, gap: distance(at, line) - line.width }))
      .filter((it) => it.gap < REACH_PIXELS);
    return { mark, line: mark ? undefined : near.sort((a, b) => a.gap - b.gap)[0]?.line };
  }

  /** @param {Point | null} at */
  #hover(at) {
    const routes = this.#routes;
    const { mark, line } = at ? this.#find(at) : {};
    this.#tip.hidden = !(mark || line);
    this.#canvas.style.cursor = this.#tip.hidden ? "" : "pointer";
    if (routes && at) {
      fill(
        this.#tip,
        mark && airportLabel(routes.traffic.airports[mark.airport]),
        line && `${routeLabel(routes.traffic, line.route)}: ${STATES[line.state].title.toLowerCase()}`,
      );
      this.#tip.style.left = `${Math.max(0, Math.min(at[0] + 12, this.#view.width - this.#tip.offsetWidth))}px`;
      this.#tip.style.top = `${Math.max(0, at[1] - 34)}px`;
    }
    if (this.#hovered === (line?.route ?? null)) return;
    this.#hovered = line?.route ?? null;
    this.#paint();
  }
}
