// The points of a front, of which a click picks the nearest.

import { h } from "../dom.js";

const [WIDTH, HEIGHT] = [480, 340];
const [LEFT, RIGHT, TOP, BOTTOM] = [58, 466, 12, 294];

/** Round ticks around some values, and where a value lies between two ends. @param {number[]} values @param {number} from @param {number} to */
function scale(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const rough = Math.max(most - least, 0.01) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((times) => times * power >= rough * 0.999) ?? 10);
  const first = Math.floor(least / step + 1e-6);
  const count = Math.max(1, Math.ceil(most / step - 1e-6) - first);
  return {
    ticks: Array.from({ length: count + 1 }, (_, at) => Number(((first + at) * step).toPrecision(8))),
    at: (/** @type {number} */ value) => from + ((value / step - first) / count) * (to - from),
  };
}

/** @param {number[][]} pairs @param {string[]} titles @param {number} chosen @param {(at: number) => unknown} pick */
export function frontChart(pairs, titles, chosen, pick) {
  const along = (/** @type {number} */ side) => pairs.map((pair) => pair[side]);
  const [x, y] = [scale(along(0), LEFT, RIGHT), scale(along(1), BOTTOM, TOP)];
  const places = pairs.map(([across, up]) => [x.at(across), y.at(up)]);
  /** @param {MouseEvent} event */
  const onclick = (event) => {
    const box = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
    const [across, up] = [event.clientX - box.left, event.clientY - box.top].map((it) => (it * WIDTH) / box.width);
    const distances = places.map(([cx, cy]) => Math.hypot(cx - across, cy - up));
    return pick(distances.indexOf(Math.min(...distances)));
  };
  const label = `${titles[1]} against ${titles[0]}. The slider picks a point, and the table has the figures.`;
  return h(
    "svg.curve.front",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": label, onclick },
    h(
      "g.grid",
      null,
      y.ticks.map((tick) => [
        h("line", { x1: LEFT, x2: RIGHT, y1: y.at(tick), y2: y.at(tick) }),
        h("text", { x: LEFT - 8, y: y.at(tick) + 4, "text-anchor": "end" }, String(tick)),
      ]),
      x.ticks.map((tick) => [
        h("line", { x1: x.at(tick), x2: x.at(tick), y1: TOP, y2: BOTTOM }),
        h("text", { x: x.at(tick), y: BOTTOM + 19, "text-anchor": "middle" }, String(tick)),
      ]),
    ),
    h("text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 6, "text-anchor": "middle" }, titles[0]),
    h("text", { transform: `translate(13 ${(TOP + BOTTOM) / 2}) rotate(-90)`, "text-anchor": "middle" }, titles[1]),
    h(
      "g.series-0",
      null,
      places.map(([cx, cy]) => h("circle", { cx, cy, r: 3 })),
    ),
    h("circle.chosen", { cx: places[chosen][0], cy: places[chosen][1], r: 8 }),
  );
}
