// Lays out a picture on its canvas, and paints its axes and its colour bar.

import { contextOf, INK, paintContent, paintRaster, pixelOf, stroke } from "./paint.js";

const TICK_FONT = "12px Inter, Helvetica, Arial, sans-serif";
const LABEL_FONT = "13.5px Inter, Helvetica, Arial, sans-serif";
const MUTED = "#566170";
const GRID = "#e7eaee";
const LINE_HEIGHT = 16;
const TICK_LENGTH = 5;
const BAR_WIDTH = 13;
const BAR_GAP = 12;

/** The last two colours of a palette stand for missing and failed cells. */
const LEVELS = 254;

/** The room for ticks grows in steps of so many pixels, so that the map does not shift with every move of a slider. */
const ROOM_STEP = 24;

/**
 * @param {HTMLCanvasElement} canvas
 * @param {{width: number, height: number}} size In CSS pixels.
 * @param {import("./picture.js").Picture} picture
 * @returns {Box} The plot within its axes.
 */
export function paintFrame(canvas, { width, height }, picture) {
  const { head } = picture;
  const context = clear(canvas, width, height);
  context.font = TICK_FONT;

  /** @type {(ticks: Tick[], least: number) => number} */
  const roomFor = (ticks, least) => {
    const widest = Math.max(...ticks.map((tick) => context.measureText(tick.text).width), least);
    return least + ROOM_STEP * Math.ceil((widest - least) / ROOM_STEP);
  };
  const left = LINE_HEIGHT + 2 * TICK_LENGTH + 4 + roomFor(head.y.ticks, 30);
  const right = head.bar === null ? 12 : BAR_GAP + BAR_WIDTH + 2 * TICK_LENGTH + roomFor(head.bar.ticks, 34);
  const box = { left, top: 8, width: Math.max(1, width - left - right), height: Math.max(1, height - 52) };
  if (head.heights !== null) {
    paintGrid(context, box, head);
  }
  paintContent(context, box, picture);
  paintAxis(context, box, head.x.ticks, "bottom");
  paintAxis(context, box, head.y.ticks, "left");
  if (head.bar !== null) {
    const bar = { ...box, left: box.left + box.width + BAR_GAP, width: BAR_WIDTH };
    paintRaster(context, bar, 1, LEVELS, (_, level) => head.palette[level]);
    paintAxis(context, bar, head.bar.ticks, "right");
  }

  paintLabel(context, head.x.label, box.left + box.width / 2, height - LINE_HEIGHT / 2, box.width, 0);
  paintLabel(context, head.y.label, LINE_HEIGHT / 2 + 1, box.top + box.height / 2, box.height, -Math.PI / 2);
  return box;
}

/**
 * Gives a blank canvas that is drawn on in CSS pixels, and is as sharp as the screen.
 * @param {HTMLCanvasElement} canvas
 * @param {number} width
 * @param {number} height
 */
export function clear(canvas, width, height) {
  const [columns, rows] = [width, height].map((length) => Math.round(length * devicePixelRatio));
  if (canvas.width !== columns || canvas.height !== rows) {
    canvas.width = columns;
    canvas.height = rows;
  }

  const context = contextOf(canvas);
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width + 1, height + 1);
  return context;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Box} box
 * @param {PictureHead} head
 */
function paintGrid(context, box, head) {
  const path = new Path2D();
  for (const tick of head.y.ticks) {
    path.moveTo(...pixelOf(box, 0, tick.at));
    path.lineTo(...pixelOf(box, 1, tick.at));
  }
  stroke(context, path, GRID, 1, []);
}

/**
 * Paints the box's outline and the ticks along one edge. A label that would touch the one before it is left out.
 * @param {CanvasRenderingContext2D} context
 * @param {Box} box
 * @param {Tick[]} ticks
 * @param {"bottom" | "left" | "right"} edge
 */
function paintAxis(context, box, ticks, edge) {
  const isAcross = edge === "bottom";
  const [dx, dy] = { bottom: [0, 1], left: [-1, 0], right: [1, 0] }[edge];
  const path = new Path2D();
  path.rect(box.left - 0.5, box.top - 0.5, box.width + 1, box.height + 1);
  context.fillStyle = INK;
  context.textAlign = /** @type {const} */ ({ bottom: "center", left: "right", right: "left" })[edge];
  context.textBaseline = isAcross ? "top" : "middle";
  let taken = Number.NEGATIVE_INFINITY;
  for (const { at, text } of ticks) {
    const [x, y] = isAcross ? pixelOf(box, at, 0) : pixelOf(box, Math.max(0, dx), at);
    const along = at * (isAcross ? box.width : box.height);
    const half = (isAcross ? context.measureText(text).width + 8 : LINE_HEIGHT) / 2;
    const isLabelled = text !== "" && along - half >= taken;
    const length = isLabelled ? TICK_LENGTH : TICK_LENGTH / 2;
    path.moveTo(x, y);
    path.lineTo(x + dx * length, y + dy * length);
    if (isLabelled) {
      context.fillText(text, x + dx * (TICK_LENGTH + 3), y + dy * (TICK_LENGTH + 3));
      taken = along + half;
    }
  }
  stroke(context, path, MUTED, 1, []);
}

/**
 * A label that is too long loses its explanation in brackets.
 * @param {CanvasRenderingContext2D} context
 * @param {string} label
 * @param {number} x
 * @param {number} y
 * @param {number} room
 * @param {number} angle
 */
function paintLabel(context, label, x, y, room, angle) {
  context.save();
  context.font = LABEL_FONT;
  context.textAlign = "center";
  context.textBaseline = "middle";
  context.translate(x, y);
  context.rotate(angle);
  context.fillText(context.measureText(label).width <= room ? label : label.split(" (")[0], 0, 0, room);
  context.restore();
}
