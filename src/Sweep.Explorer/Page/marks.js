// What lies over the map: the chosen scenario, the rows of a scenario table, and the values under the cursor.

import { byId, make } from "./dom.js";

/** @typedef {import("./store.js").Store} Store */

/** More rows than this are marked without their names, which would cover each other. */
const MAX_NAMED = 6;

/** The pixels between the cursor and its readout. */
const GAP = 14;

/** @param {Store} store */
export function connectMarks(store) {
  store.on(["picture", "point"], () => {
    const { picture, axes, saved, description } = store;
    const chosen = byId("chosen");
    chosen.hidden = true;
    if (!picture?.isOver(axes)) {
      return;
    }

    if (saved.point !== null) {
      chosen.hidden = false;
      put(chosen, picture.placeOf(saved.point));
    }

    const rows = description.scenarios.filter(
      (row) => axes.length === 2 && axes.every(({ name }) => name in row.values),
    );
    const marks = rows.map((row) => {
      const place = picture.placeOf(axes.map(({ name }) => row.values[name]));
      const name = rows.length <= MAX_NAMED ? make("span", {}, row.name) : "";
      return put(make("div", { className: place[0] > 0.7 ? "mark late" : "mark" }, name), place);
    });
    byId("marks").replaceChildren(...marks);
  });
}

/**
 * Shows the values of a cell beside it, or hides them.
 * @param {Store} store
 * @param {Cell | null} cell
 * @returns {string} The same as a sentence.
 */
export function showReadout({ picture }, cell) {
  const readout = byId("readout");
  const cursor = byId("cursor");
  readout.hidden = cursor.hidden = cell === null || picture === null;
  if (cell === null || picture === null) {
    return "";
  }

  const rows = picture.read(cell);
  const [across, up] = picture.placeOf(picture.pointOf(cell));
  const plot = byId("plot");
  put(cursor, [across, up]);
  readout.replaceChildren(...rows.flatMap(([name, value]) => [make("span", {}, name), make("b", {}, value)]));
  const x = plot.offsetLeft + across * plot.offsetWidth;
  const y = plot.offsetTop + (1 - up) * plot.offsetHeight;
  const left = across > 0.5 ? x - GAP - readout.offsetWidth : x + GAP;
  readout.style.left = `${Math.max(0, Math.min(left, byId("map").clientWidth - readout.offsetWidth))}px`;
  readout.style.top = `${up < 0.5 ? y - GAP - readout.offsetHeight : y + GAP}px`;
  return rows.map((row) => row.join(" ")).join(", ");
}

/**
 * @param {HTMLElement} element
 * @param {number[]} place
 */
function put(element, [across, up]) {
  element.style.left = `${100 * across}%`;
  element.style.top = `${100 * (1 - up)}%`;
  return element;
}
