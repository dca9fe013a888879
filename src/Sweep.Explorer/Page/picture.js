import { format, formatOnAxis } from "./numbers.js";

/** One picture of the map. A cell that it has not computed takes the value of the nearest that it has. */
export class Picture {
  /**
   * @param {PictureHead} head
   * @param {ArrayBuffer} cells
   */
  constructor(head, cells) {
    const count = head.x.computed.length * head.y.computed.length;
    this.head = head;
    this.values = new Float64Array(cells, 0, count);
    this.r0 = new Float64Array(cells, this.values.byteLength, head.hasR0 ? count : 0);
    this.levels = new Uint8Array(cells, this.values.byteLength + this.r0.byteLength, count);
    this.failures = new Uint8Array(cells, this.levels.byteOffset + count, count);
    this.nearestColumn = nearestComputed(head.x);
    this.nearestRow = nearestComputed(head.y);
  }

  /** Its axes: across, and then up unless it is a curve over one input. */
  get sides() {
    return this.head.heights === null ? [this.head.x, this.head.y] : [this.head.x];
  }

  /**
   * Whether it is over these inputs, which it is not just after an axis has been changed.
   * @param {InputRange[]} axes
   */
  isOver(axes) {
    return axes.length === this.sides.length && axes.every((axis, side) => axis.name === this.sides[side].name);
  }

  /**
   * @param {number} across
   * @param {number} up
   * @returns {Cell}
   */
  cellAt(across, up) {
    /** @type {(side: Side, place: number) => number} */
    const pointAt = ({ values }, place) => Math.max(0, Math.min(values.length - 1, Math.floor(place * values.length)));
    return { column: pointAt(this.head.x, across), row: pointAt(this.head.y, up) };
  }

  /**
   * The value of each axis in a cell.
   * @param {Cell} cell
   */
  pointOf({ column, row }) {
    return this.sides.map((side, index) => side.values[[column, row][index]]);
  }

  /**
   * Where a value of each axis lies, across and up. Over one input that is on the curve.
   * @param {number[]} point
   */
  placeOf(point) {
    const across = placeAlong(this.head.x, point[0]);
    const height = this.head.heights?.[this.nearestColumn[this.cellAt(across, 0).column]] ?? 0;
    return [across, this.head.heights === null ? placeAlong(this.head.y, point[1]) : height];
  }

  /**
   * The names and values to show for the computed cell that is nearest to one.
   * @param {Cell} cell
   * @returns {[string, string][]}
   */
  read(cell) {
    const { head } = this;
    const column = this.nearestColumn[cell.column];
    const row = this.nearestRow[cell.row];
    const index = row * head.x.computed.length + column;
    const point = this.pointOf({ column: head.x.computed[column], row: head.y.computed[row] });

    /** @type {[string, string][]} */
    const rows = this.sides.map(({ name, values }, at) => [
      name,
      formatOnAxis(point[at], values[0], values[values.length - 1]),
    ]);
    rows.push([head.name, this.#textAt(index)]);
    if (head.hasR0 && !Number.isNaN(this.r0[index])) {
      rows.push(head.draws > 0 ? ["P(R0 > 1)", percent(this.r0[index])] : ["R0", format(this.r0[index])]);
    }
    return rows;
  }

  /** @param {number} index */
  #textAt(index) {
    const value = this.values[index];
    const failure = this.head.failures.find((one) => one.code === this.failures[index]);
    if (Number.isNaN(value)) {
      return failure ? `failed: ${failure.reason}` : "missing";
    }

    const text = this.head.categories[value] ?? (this.head.isShare ? percent(value) : format(value));
    return failure ? `${text}, without draws that failed` : text;
  }
}

/** @param {number} share */
function percent(share) {
  return `${format(100 * share, 4)}%`;
}

/**
 * For each point of a side, which of the computed ones is nearest.
 * @param {Side} side
 */
function nearestComputed({ values, computed }) {
  let nearest = 0;
  return values.map((_, point) => {
    if (nearest + 1 < computed.length && computed[nearest + 1] - point < point - computed[nearest]) {
      nearest++;
    }
    return nearest;
  });
}

/**
 * Each value stands in the middle of a cell, and the cells are equally wide.
 * @param {Side} side
 * @param {number} value
 */
function placeAlong({ values, log }, value) {
  const found = values.findIndex((other) => other >= value);
  const upper = found < 0 ? values.length - 1 : Math.max(1, found);
  const [low, high, wanted] = [values[upper - 1], values[upper], value].map((one) => (log ? Math.log(one) : one));
  return (upper - 0.5 + (wanted - low) / (high - low)) / values.length;
}
