import { byId, find } from "./dom.js";
import { roundTo } from "./numbers.js";

/** The ends of a zoomed axis are rounded to about this share of its length, so that they are short to write. */
const ROUNDING = 1 / 40;

/** Beside its ends, a narrower axis would have points that rounding cannot tell apart. */
const MIN_RELATIVE_WIDTH = 1e-8;

/** Changes the ranges of the axes, and remembers the way back. */
export class Zoom {
  #store;

  /**
   * The axes before each zoom in.
   * @type {InputRange[][]}
   */
  #earlier = [];

  /** The axes that the last zoom led to. Once they have been changed in another way, the way back is forgotten. */
  #reached = "";

  /** @param {import("./store.js").Store} store */
  constructor(store) {
    this.#store = store;
    byId("zoom-out").addEventListener("click", () => this.out());
    byId("zoom-reset").addEventListener("click", () => this.reset());
    store.on(["view"], () => {
      const axes = JSON.stringify(store.axes);
      if (axes !== this.#reached) {
        this.#earlier = [];
      }
      find("zoom-reset", HTMLButtonElement).disabled = axes === JSON.stringify(this.#whole());
      find("zoom-out", HTMLButtonElement).disabled = axes === JSON.stringify(this.#wider());
    });
  }

  /**
   * Zooms to the cells between two corners.
   * @param {Cell} from
   * @param {Cell} to
   */
  into(from, to) {
    const { picture, axes } = this.#store;
    if (picture?.isOver(axes)) {
      const corners = [picture.pointOf(from), picture.pointOf(to)];
      const narrowed = axes.map((axis, side) => {
        const ends = corners.map((corner) => corner[side]);
        return this.#between(axis, Math.min(...ends), Math.max(...ends));
      });
      this.#earlier.push(axes);
      this.#go(narrowed);
    }
  }

  out() {
    const wider = this.#wider();
    this.#earlier.pop();
    this.#go(wider);
  }

  reset() {
    this.#earlier = [];
    this.#go(this.#whole());
  }

  /** @param {InputRange[]} axes */
  #go(axes) {
    this.#reached = JSON.stringify(axes);
    this.#store.changeView({ x: axes[0], y: axes[1] ?? null });
  }

  #whole() {
    const { start } = this.#store.description;
    return this.#store.axes.map(
      (axis) => [start.x, start.y].find((one) => one?.name === axis.name) ?? this.#store.input(axis.name)?.axis ?? axis,
    );
  }

  /** The axes before the last zoom in, or else twice as long. */
  #wider() {
    return (
      this.#earlier.at(-1) ??
      this.#store.axes.map((axis, side) => {
        const half = (axis.to - axis.from) / 2;
        const factor = Math.sqrt(axis.to / axis.from);
        if (axis.values !== null) {
          return this.#whole()[side];
        }
        return axis.log
          ? this.#between(axis, axis.from / factor, axis.to * factor)
          : this.#between(axis, Math.max(axis.from - half, axis.from < 0 ? -Number.MAX_VALUE : 0), axis.to + half);
      })
    );
  }

  /**
   * An axis with other ends, within its input's range. It stays as it is if they are too close.
   * @param {InputRange} axis
   * @param {number} low
   * @param {number} high
   * @returns {InputRange}
   */
  #between(axis, low, high) {
    if (axis.values !== null) {
      const values = axis.values.filter((value) => value >= low && value <= high);
      return values.length < 2 ? axis : { ...axis, from: values[0], to: values[values.length - 1], values };
    }

    const input = this.#store.input(axis.name);
    const [from, to] = [low, high]
      .map((end) => roundTo(end, ROUNDING * (axis.log ? Math.min(end, high - low) : high - low)))
      .map((end) => Math.max(input?.min ?? -Number.MAX_VALUE, Math.min(input?.max ?? Number.MAX_VALUE, end)));
    const isWide = to - from > MIN_RELATIVE_WIDTH * Math.abs(to) && Number.isFinite(to - from);
    return isWide && (from > 0 || !axis.log) ? { ...axis, from, to } : axis;
  }
}
