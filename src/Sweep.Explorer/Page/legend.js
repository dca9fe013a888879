import { byId, make } from "./dom.js";
import { clear } from "./frame.js";
import { paintCurve, paintStar } from "./paint.js";

const SAMPLE = { left: 0, top: 0, width: 24, height: 14 };

let shown = "";

/**
 * Says what a picture's curves and flat colours are, and why cells failed.
 * @param {PictureHead} head
 */
export function showLegend(head) {
  const reasons = head.failures.map((failure) => failure.reason).join("; ");

  /** @type {[string, ((context: CanvasRenderingContext2D) => void)?][]} */
  const entries = [];
  for (const { name, color } of head.areas) {
    entries.push([
      name === "failed" ? `failed: ${reasons}` : name,
      (context) => {
        context.fillStyle = color;
        context.fillRect(2, 1, SAMPLE.width - 4, SAMPLE.height - 2);
      },
    ]);
  }
  for (const { name, dashes } of head.curves) {
    entries.push([name, (context) => paintCurve(context, SAMPLE, [[0, 0.5, 1, 0.5]], dashes)]);
  }
  if (head.best !== null) {
    entries.push(["best fit in view", (context) => paintStar(context, SAMPLE.width / 2, SAMPLE.height / 2 + 0.5, 6.5)]);
  }
  if (head.draws > 0) {
    entries.unshift([`${head.name} over ${head.draws.toLocaleString("en")} draws`]);
  }
  if (head.draws > 0 && reasons !== "") {
    entries.push([`Draws that failed are left out: ${reasons}`]);
  }

  const names = entries.map(([name]) => name).join("\n");
  if (names !== shown) {
    shown = names;
    byId("legend").replaceChildren(...entries.map(([name, paint]) => make("li", {}, sampleOf(paint), name)));
  }
}

/** @param {((context: CanvasRenderingContext2D) => void) | undefined} paint */
function sampleOf(paint) {
  const canvas = make("canvas", { hidden: paint === undefined });
  paint?.(clear(canvas, SAMPLE.width, SAMPLE.height));
  return canvas;
}
