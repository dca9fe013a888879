// Paints what lies within a picture's axes, and the samples of its legend.

/** @typedef {import("./picture.js").Picture} Picture */

export const INK = "#1b2430";
const SERIES = "#0072b2";
const FAILED = "#ff4fd8";

/** So few points of a curve are each marked, since the line between them is only a guide. */
const FEW_POINTS = 30;

const scratch = document.createElement("canvas");

/**
 * @param {HTMLCanvasElement} canvas
 * @returns {CanvasRenderingContext2D}
 */
export function contextOf(canvas) {
  const context = canvas.getContext("2d");
  if (context === null) {
    throw new Error("This browser cannot draw on a canvas.");
  }
  return context;
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Box} box
 * @param {Picture} picture
 */
export function paintContent(context, box, picture) {
  const { head, levels, nearestColumn, nearestRow } = picture;
  context.save();
  context.beginPath();
  context.rect(box.left, box.top, box.width, box.height);
  context.clip();
  if (head.heights === null) {
    const width = head.x.computed.length;
    paintRaster(context, box, nearestColumn.length, nearestRow.length, (column, row) => {
      return head.palette[levels[nearestRow[row] * width + nearestColumn[column]]];
    });
  } else {
    paintSeries(context, box, picture, head.heights);
  }

  for (const curve of head.curves) {
    paintCurve(context, box, curve.lines, curve.dashes);
  }
  if (head.best !== null) {
    paintStar(context, ...pixelOf(box, head.best[0], head.best[1]), 10);
  }
  context.restore();
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Box} box
 * @param {number} columns
 * @param {number} rows
 * @param {(column: number, row: number) => number} colorAt Gives 0xRRGGBB, for rows that count from the bottom.
 */
export function paintRaster(context, box, columns, rows, colorAt) {
  const image = new ImageData(columns, rows);
  const pixels = new DataView(image.data.buffer);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      pixels.setInt32(4 * ((rows - 1 - row) * columns + column), (colorAt(column, row) << 8) | 0xff);
    }
  }

  scratch.width = columns;
  scratch.height = rows;
  contextOf(scratch).putImageData(image, 0, 0);
  context.imageSmoothingEnabled = false;
  context.drawImage(scratch, box.left, box.top, box.width, box.height);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Box} box
 * @param {number[][]} lines
 * @param {number[]} dashes
 */
export function paintCurve(context, box, lines, dashes) {
  const path = new Path2D();
  for (const line of lines) {
    path.moveTo(...pixelOf(box, line[0], line[1]));
    for (let i = 2; i < line.length; i += 2) {
      path.lineTo(...pixelOf(box, line[i], line[i + 1]));
    }
  }

  // A white rim keeps the curve in sight on dark colours.
  stroke(context, path, "rgb(255 255 255 / 0.85)", 4, []);
  stroke(context, path, INK, 1.8, dashes);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {number} x
 * @param {number} y
 * @param {number} radius
 */
export function paintStar(context, x, y, radius) {
  const path = new Path2D();
  for (let corner = 0; corner < 10; corner++) {
    const distance = corner % 2 === 0 ? radius : 0.43 * radius;
    path.lineTo(x + distance * Math.sin((corner * Math.PI) / 5), y - distance * Math.cos((corner * Math.PI) / 5));
  }
  path.closePath();
  context.fillStyle = "#fff";
  context.fill(path);
  stroke(context, path, INK, 1.2, []);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D} path
 * @param {string} color
 * @param {number} width
 * @param {number[]} dashes
 */
export function stroke(context, path, color, width, dashes) {
  context.strokeStyle = color;
  context.lineWidth = width;
  context.lineJoin = "round";
  context.setLineDash(dashes);
  context.stroke(path);
}

/**
 * @param {Box} box
 * @param {number} across
 * @param {number} up
 * @returns {[number, number]}
 */
export function pixelOf(box, across, up) {
  return [box.left + across * box.width, box.top + (1 - up) * box.height];
}

/**
 * A value that is missing leaves a gap, and one that failed is marked at the foot.
 * @param {CanvasRenderingContext2D} context
 * @param {Box} box
 * @param {Picture} picture
 * @param {(number | null)[]} heights
 */
function paintSeries(context, box, { head, failures }, heights) {
  const path = new Path2D();
  const cellWidth = box.width / head.x.values.length;
  heights.forEach((height, index) => {
    const [x, y] = pixelOf(box, (head.x.computed[index] + 0.5) / head.x.values.length, height ?? 0);
    if (height === null) {
      context.fillStyle = failures[index] === 0 ? "transparent" : FAILED;
      context.fillRect(x - cellWidth / 2, y - 8, cellWidth, 8);
      return;
    }

    const isFirst = (heights[index - 1] ?? null) === null;
    if (isFirst) {
      path.moveTo(x, y);
    }
    path.lineTo(x, y);
    if (head.x.values.length <= FEW_POINTS || (isFirst && (heights[index + 1] ?? null) === null)) {
      context.fillStyle = SERIES;
      context.beginPath();
      context.arc(x, y, 3.5, 0, 2 * Math.PI);
      context.fill();
    }
  });
  stroke(context, path, SERIES, 2.5, []);
}
