// What part of the world a map shows, and the gestures and keys that change it.

/** @typedef {[x: number, y: number]} Point */

/** In pixels for a degree. The coasts are too coarse for more. */
const MAX_SCALE = 90;
/** A pointer that moves less than this has clicked. */
const CLICK_PIXELS = 5;

/** Miller's projection, in degrees of the equator. @param {number} longitude @param {number} latitude @returns {Point} */
export function project(longitude, latitude) {
  return [longitude, (-225 / Math.PI) * Math.asinh(Math.tan((0.8 * latitude * Math.PI) / 180))];
}

/**
 * The corners of a box around most of the weight, with room to spare. It is no larger than all points need.
 * @param {Map<Point, number>} weights
 * @param {number} outerShare how much of the weight may lie beyond each side
 * @returns {Point[]}
 */
export function core(weights, outerShare) {
  if (weights.size === 0) return [];
  const outer = outerShare * [...weights.values()].reduce((sum, weight) => sum + weight, 0);
  /** @param {Point[]} inwards */
  const edge = (inwards) => {
    let passed = 0;
    const isInside = (/** @type {Point} */ point) => {
      passed += weights.get(point) ?? 0;
      return passed >= outer;
    };
    return inwards.find(isInside) ?? inwards[0];
  };
  const [[west, east], [north, south]] = [0, 1].map((axis) => {
    const rising = [...weights.keys()].sort((a, b) => a[axis] - b[axis]);
    const falling = rising.toReversed();
    const [low, high] = [edge(rising)[axis], edge(falling)[axis]];
    const spare = 0.35 * (high - low);
    return [Math.max(rising[0][axis], low - spare), Math.min(falling[0][axis], high + spare)];
  });
  return [
    [west, north],
    [east, south],
  ];
}

export class View {
  width = 0;
  height = 0;
  /** The projected point in the middle. */
  x = 0;
  y = 0;
  scale = 1;

  /** @param {Point} point @returns {Point} */
  pixel([x, y]) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 + (y - this.y) * this.scale];
  }

  /** @param {Point[]} points @returns {void} */
  fit(points) {
    if (points.length === 0)
      return this.fit([
        [-170, -80],
        [170, 60],
      ]);
    const [[west, east], [north, south]] = [0, 1].map((axis) =>
      points.reduce(
        ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
        [Infinity, -Infinity],
      ),
    );
    [this.x, this.y] = [(west + east) / 2, (north + south) / 2];
    this.scale = Math.max(
      0.1,
      Math.min((this.width - 60) / (east - west), (this.height - 60) / (south - north), MAX_SCALE / 3),
    );
  }

  /** @param {number} right @param {number} down in pixels */
  pan(right, down) {
    this.x = Math.max(-360, Math.min(360, this.x + right / this.scale));
    this.y = Math.max(-110, Math.min(80, this.y + down / this.scale));
  }

  /** @param {number} factor @param {Point} [about] the pixel that stays where it is */
  zoom(factor, [x, y] = [this.width / 2, this.height / 2]) {
    const least = Math.min(this.scale, this.width / 400);
    this.pan(x - this.width / 2, y - this.height / 2);
    this.scale = Math.max(least, Math.min(MAX_SCALE, this.scale * factor));
    this.pan(this.width / 2 - x, this.height / 2 - y);
  }
}

/**
 * Lets the mouse, fingers and keys move a view.
 * @param {HTMLElement} surface
 * @param {View} view
 * @param {{moved: () => void, clicked: (at: Point) => void, hovered: (at: Point | null) => void}} tell
 */
export function steer(surface, view, { moved, clicked, hovered }) {
  /** @type {Map<number, Point>} */
  const pointers = new Map();
  let travelled = 0;
  const place = (/** @type {MouseEvent} */ event) => /** @type {Point} */ ([event.offsetX, event.offsetY]);

  surface.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    surface.setPointerCapture(event.pointerId);
    travelled = pointers.size ? Infinity : 0;
    pointers.set(event.pointerId, place(event));
  });
  surface.addEventListener("pointermove", (event) => {
    const [from, to] = [pointers.get(event.pointerId), place(event)];
    if (!from) return hovered(to);
    pointers.set(event.pointerId, to);
    travelled += Math.hypot(to[0] - from[0], to[1] - from[1]);
    const other = [...pointers.values()].find((point) => point !== to);
    const reach = (/** @type {Point} */ [x, y]) =>
      Math.max(1, Math.hypot(x - (other?.[0] ?? 0), y - (other?.[1] ?? 0)));
    view.pan((from[0] - to[0]) / pointers.size, (from[1] - to[1]) / pointers.size);
    if (other) view.zoom(reach(to) / reach(from), [(to[0] + other[0]) / 2, (to[1] + other[1]) / 2]);
    moved();
  });
  surface.addEventListener("pointerup", (event) => {
    if (pointers.delete(event.pointerId) && travelled < CLICK_PIXELS) clicked(place(event));
  });
  surface.addEventListener("pointercancel", (event) => pointers.delete(event.pointerId));
  surface.addEventListener("pointerleave", () => hovered(null));
  surface.addEventListener("wheel", (event) => {
    // Until the map is clicked, the wheel scrolls the page past it.
    if (document.activeElement !== surface && !event.ctrlKey) return;
    event.preventDefault();
    view.zoom(Math.exp(-Math.max(-0.5, Math.min(0.5, event.deltaY / (event.deltaMode ? 10 : 250)))), place(event));
    moved();
  });
  surface.addEventListener("keydown", (event) => {
    const step = { ArrowLeft: [-80, 0], ArrowRight: [80, 0], ArrowUp: [0, -80], ArrowDown: [0, 80] }[event.key];
    const factor = { "+": 1.5, "=": 1.5, "-": 1 / 1.5 }[event.key];
    if (!(step || factor) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (step) view.pan(step[0], step[1]);
    if (factor) view.zoom(factor);
    moved();
  });
}
