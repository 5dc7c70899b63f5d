// Draws land, routes and airports on a canvas.

import { STATES } from "./routes.js";
import { project } from "./view.js";

/** @import { Routes, State } from "./routes.js" */
/** @import { Point, View } from "./view.js" */

/** @typedef {{route: number, state: State, width: number, points: Point[]}} Line */
/** @typedef {{airport: number, at: Point, radius: number, all: number, lost: number, isDestination: boolean}} Mark */
/** @typedef {(name: string) => string} Palette */

/** More would hide each other, and slow the map. Zooming or filtering brings out the others. */
const MAX_LINES = 1000;
const MAX_MARKS = 400;
const MAX_LABELS = 45;
const SEGMENTS = 20;

/** @param {[number, number][][]} rings */
export function landOf(rings) {
  const land = new Path2D();
  for (const ring of rings) {
    ring.forEach((corner, at) => {
      land[at ? "lineTo" : "moveTo"](...project(...corner));
    });
    land.closePath();
  }
  return land;
}

/** A slight bow keeps routes apart that run the same way. @param {Point} from @param {Point} to @returns {Point[]} */
export function arc([x, y], [toX, toY]) {
  const [right, down] = [toX - x, toY - y];
  const bow = right > 0 ? 0.3 : -0.3;
  return Array.from({ length: SEGMENTS + 1 }, (_, step) => {
    const along = step / SEGMENTS;
    const aside = bow * along * (1 - along);
    return [x + along * right + aside * down, y + along * down - aside * right];
  });
}

/** @param {View} view @param {Point} a @param {Point} [b] */
function mayShow({ width, height }, a, b = a) {
  return (
    Math.max(a[0], b[0]) >= 0 &&
    Math.min(a[0], b[0]) <= width &&
    Math.max(a[1], b[1]) >= 0 &&
    Math.min(a[1], b[1]) <= height
  );
}

/**
 * What is in view of the `shown` routes, which come busiest first.
 * @param {View} view
 * @param {Routes} routes
 * @param {number[]} shown
 * @param {(Point | null)[]} places of the airports
 */
export function layOut(view, routes, shown, places) {
  const pixels = places.map((place) => place && view.pixel(place));
  const [all, lost] = [routes.all.passengers, routes.lost.passengers];
  /** @type {Map<number, Mark>} */
  const marks = new Map();
  // Routes that start in view are what someone who has zoomed in is looking at.
  /** @type {[number[], number[]]} */
  const [near, passing] = [[], []];
  let unplaced = 0;
  for (const route of shown) {
    const ends = routes.traffic.routes[route];
    const [from, to] = [pixels[ends[0]], pixels[ends[1]]];
    if (!from || !to) unplaced++;
    if (!from || !to || !mayShow(view, from, to)) continue;
    (mayShow(view, from) ? near : passing).push(route);
    [from, to].forEach((at, end) => {
      if (!mayShow(view, at)) return;
      const mark = marks.get(ends[end]) ?? { airport: ends[end], at, radius: 0, all: 0, lost: 0, isDestination: false };
      mark.all += all[route];
      mark.lost += lost[route];
      mark.isDestination ||= end === 1;
      marks.set(ends[end], mark);
    });
  }
  const busiest = all[shown[0]] || 1;
  const line = (/** @type {number} */ route) => {
    const [from, to] = /** @type {Point[]} */ (routes.traffic.routes[route].map((end) => pixels[end]));
    return {
      route,
      state: routes.state(route),
      width: 0.6 + 2.6 * Math.sqrt(all[route] / busiest),
      points: arc(from, to),
    };
  };
  const largest = [...marks.values()].sort((a, b) => b.all - a.all).slice(0, MAX_MARKS);
  for (const mark of largest)
    mark.radius = 2.5 + Math.min(11, view.width / 60) * Math.sqrt(mark.all / (largest[0].all || 1));
  return {
    lines: [...near, ...passing].slice(0, MAX_LINES).map(line),
    marks: largest,
    inView: near.length + passing.length,
    unplaced,
  };
}

/** @param {CanvasRenderingContext2D} pen @param {View} view @param {Path2D} land @param {Palette} colour */
export function drawLand(pen, view, land, colour) {
  pen.fillStyle = colour("land");
  for (const turn of [-360, 0, 360]) {
    pen.save();
    pen.translate(...view.pixel([turn, 0]));
    pen.scale(view.scale, view.scale);
    pen.fill(land);
    pen.restore();
  }
}

/** @param {CanvasRenderingContext2D} pen @param {View} view @param {Line} line @param {string} colour @param {number[]} dashes */
export function drawLine(pen, view, { points, width }, colour, dashes) {
  pen.beginPath();
  // Dashes cost time even where they cannot be seen.
  points.forEach((point, at) => {
    pen[at && mayShow(view, points[at - 1], point) ? "lineTo" : "moveTo"](...point);
  });
  pen.setLineDash(dashes.map((length) => length * Math.max(1, width / 2)));
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  pen.stroke();
  pen.setLineDash([]);
}

/** @param {CanvasRenderingContext2D} pen @param {View} view @param {Line[]} lines @param {Palette} colour */
export function drawLines(pen, view, lines, colour) {
  // The more there are, the further the small ones step back.
  const faintest = Math.min(0.8, 0.07 + 25 / lines.length);
  for (const line of lines.toReversed()) {
    pen.globalAlpha = Math.min(0.85, faintest + 0.22 * (line.width - 0.6) ** 1.5);
    drawLine(pen, view, line, colour(line.state), STATES[line.state].dashes);
  }
  pen.globalAlpha = 1;
}

/**
 * A circle for each airport, whose filled slice is the share of its passengers that is lost.
 * @param {CanvasRenderingContext2D} pen @param {Mark[]} marks @param {Palette} colour
 */
export function drawMarks(pen, marks, colour) {
  for (const { at, radius, all, lost, isDestination } of marks) {
    const circle = new Path2D();
    circle.arc(...at, radius, 0, 2 * Math.PI);
    pen.fillStyle = colour("card");
    pen.fill(circle);
    pen.beginPath();
    pen.moveTo(...at);
    pen.arc(...at, radius, -Math.PI / 2, 2 * Math.PI * (lost / (all || 1) - 0.25));
    pen.fillStyle = colour("closed");
    pen.fill();
    pen.lineWidth = isDestination ? 1.6 : 1.1;
    pen.strokeStyle = colour(isDestination ? "ink" : lost >= all ? "closed" : "open");
    pen.stroke(circle);
  }
}

/**
 * Names the largest airports, where a name covers no other.
 * @param {CanvasRenderingContext2D} pen @param {View} view @param {Mark[]} marks
 * @param {(airport: number) => string} nameOf @param {Palette} colour
 */
export function drawLabels(pen, view, marks, nameOf, colour) {
  Object.assign(pen, {
    font: `600 11.5px ${colour("font")}`,
    textBaseline: "middle",
    lineJoin: "round",
    lineWidth: 3.5,
  });
  [pen.fillStyle, pen.strokeStyle] = [colour("ink"), colour("card")];
  const named = new Set();
  const taken = marks.slice(0, 12).map(({ at: [x, y], radius }) => [x - radius, y - radius, x + radius, y + radius]);
  for (const { airport, at, radius } of marks) {
    const name = nameOf(airport).slice(0, 22);
    if (named.has(name) || named.size >= (MAX_LABELS * view.width) / 900) continue;
    const [width, gap] = [pen.measureText(name).width, radius + 3];
    const corners = [
      [gap, 0],
      [-gap - width, 0],
      [-width / 2, -gap - 7],
      [-width / 2, gap + 7],
    ];
    const box = corners
      .map(([x, y]) => [at[0] + x - 2, at[1] + y - 8, at[0] + x + width + 2, at[1] + y + 8])
      .filter((it) => it[0] > 0 && it[1] > 0 && it[2] < view.width && it[3] < view.height)
      .find((it) =>
        taken.every((other) => it[2] < other[0] || it[0] > other[2] || it[3] < other[1] || it[1] > other[3]),
      );
    if (!box) continue;
    taken.push(box);
    named.add(name);
    pen.strokeText(name, box[0] + 2, box[1] + 8);
    pen.fillText(name, box[0] + 2, box[1] + 8);
  }
}

/** The distance from a pixel to a line. @param {Point} point @param {Line} line */
export function distance([x, y], { points }) {
  let least = Infinity;
  for (let at = 1; at < points.length; at++) {
    const [[fromX, fromY], [toX, toY]] = [points[at - 1], points[at]];
    const [right, down] = [toX - fromX, toY - fromY];
    const along = Math.max(
      0,
      Math.min(1, ((x - fromX) * right + (y - fromY) * down) / (right * right + down * down || 1)),
    );
    least = Math.min(least, Math.hypot(x - fromX - along * right, y - fromY - along * down));
  }
  return least;
}
