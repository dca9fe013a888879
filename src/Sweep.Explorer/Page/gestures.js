// Pointing, clicking and dragging on the map, and the keys that do the same.

import { byId, setText } from "./dom.js";
import { showReadout } from "./marks.js";

/** @typedef {import("./store.js").Store} Store */
/** @typedef {import("./zoom.js").Zoom} Zoom */

/** A pointer that moves fewer pixels than this has clicked. */
const MIN_DRAG = 8;

/** With Shift, an arrow key moves so many cells. */
const LONG_STEP = 10;

/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1] };

/**
 * The place that is pointed at, across and up.
 * @type {number[] | null}
 */
let cursor = null;

/**
 * Where a drag began.
 * @type {number[] | null}
 */
let anchor = null;

/**
 * @param {Store} store
 * @param {Zoom} zoom
 */
export function connectGestures(store, zoom) {
  const plot = byId("plot");
  plot.addEventListener("pointerdown", (event) => {
    if (event.button === 0) {
      anchor = placeOf(event);
      plot.setPointerCapture(event.pointerId);
    }
  });
  plot.addEventListener("pointermove", (event) => {
    point(store, placeOf(event));
    showSelection(selectionTo(store, placeOf(event)));
  });
  plot.addEventListener("pointerup", (event) => {
    const selection = selectionTo(store, placeOf(event));
    if (selection !== null) {
      zoomTo(store, zoom, selection);
    } else if (anchor !== null) {
      choose(store, anchor);
    }
    endDrag();
  });
  plot.addEventListener("pointercancel", endDrag);
  plot.addEventListener("pointerleave", () => point(store, null));
  byId("map").addEventListener("blur", () => point(store, null));
  byId("map").addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey && handleKey(store, zoom, event)) {
      event.preventDefault();
    }
  });
  store.on(["picture"], () => point(store, cursor));
}

/**
 * @param {Store} store
 * @param {Zoom} zoom
 * @param {KeyboardEvent} event
 * @returns {boolean} Whether the key meant something.
 */
function handleKey(store, zoom, { key, shiftKey }) {
  const { picture, saved } = store;
  if (!picture?.isOver(store.axes)) {
    return false;
  }

  const chosen = saved.point === null ? [] : [picture.placeOf(saved.point)];
  const here = cursor ?? chosen.find((place) => place.every((share) => share === within(share))) ?? [0.5, 0.5];
  const arrow = ARROWS[key];
  if (arrow !== undefined) {
    const cells = [picture.head.x, picture.head.y].map((side) => side.values.length);
    const moved = here.map((share, side) => {
      const cell = Math.min(Math.floor(share * cells[side]), cells[side] - 1);
      return within((cell + 0.5 + arrow[side] * (shiftKey ? LONG_STEP : 1)) / cells[side]);
    });
    setText(byId("spoken"), point(store, moved));
  } else if (key === "Enter" || key === " ") {
    choose(store, here);
  } else if (key === "+" || key === "=") {
    const starts = here.map((share) => Math.min(within(share - 0.25), 0.5));
    zoomTo(store, zoom, [starts, starts.map((start) => start + 0.5)]);
    cursor = here.map((share, side) => 2 * (share - starts[side]));
  } else if (key === "-" || key === "−") {
    zoom.out();
  } else if (key === "0") {
    zoom.reset();
  } else if (key === "Escape") {
    endDrag();
    point(store, null);
  } else {
    return false;
  }
  return true;
}

/** @param {number} share */
function within(share) {
  return Math.max(0, Math.min(1, share));
}

/** @param {PointerEvent} event */
function placeOf(event) {
  const box = byId("plot").getBoundingClientRect();
  return [(event.clientX - box.left) / box.width, (box.bottom - event.clientY) / box.height].map(within);
}

/**
 * @param {Store} store
 * @param {number[] | null} place
 */
function point(store, place) {
  cursor = place;
  return showReadout(store, place && (store.picture?.cellAt(place[0], place[1]) ?? null));
}

/**
 * @param {Store} store
 * @param {number[]} place
 */
function choose(store, [across, up]) {
  if (store.picture?.isOver(store.axes)) {
    store.saved.isEditing = false;
    store.choose(store.picture.pointOf(store.picture.cellAt(across, up)));
  }
}

/**
 * The corners of the drag so far; null if it is only a click. A drag along one axis takes all of the other.
 * @param {Store} store
 * @param {number[]} place
 */
function selectionTo(store, place) {
  const start = anchor;
  if (start === null) {
    return null;
  }

  const { offsetWidth, offsetHeight } = byId("plot");
  const isDragged = [offsetWidth, offsetHeight].map(
    (pixels, side) => side < store.axes.length && Math.abs(place[side] - start[side]) * pixels >= MIN_DRAG,
  );
  const low = isDragged.map((is, side) => (is ? Math.min(start[side], place[side]) : 0));
  const high = isDragged.map((is, side) => (is ? Math.max(start[side], place[side]) : 1));
  return isDragged.includes(true) ? [low, high] : null;
}

/** @param {number[][] | null} corners */
function showSelection(corners) {
  const selection = byId("selection");
  selection.hidden = corners === null;
  if (corners !== null) {
    const [[left, bottom], [right, top]] = corners;
    selection.style.inset = [1 - top, 1 - right, bottom, left].map((share) => `${100 * share}%`).join(" ");
  }
}

function endDrag() {
  anchor = null;
  showSelection(null);
}

/**
 * @param {Store} store
 * @param {Zoom} zoom
 * @param {number[][]} corners
 */
function zoomTo({ picture }, zoom, [low, high]) {
  if (picture !== null) {
    zoom.into(picture.cellAt(low[0], low[1]), picture.cellAt(high[0], high[1]));
  }
}
