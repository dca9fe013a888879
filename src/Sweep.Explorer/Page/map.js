// Asks for the map of the present view, and shows each picture of it as it comes.

import { setAlert } from "./alerts.js";
import { byId, find, setText } from "./dom.js";
import { paintFrame } from "./frame.js";
import { Latest } from "./latest.js";
import { showLegend } from "./legend.js";
import { format } from "./numbers.js";
import { Picture } from "./picture.js";
import { ask, reasonOf } from "./server.js";

/** A map that takes more milliseconds than this shows its progress. */
const SLOW = 400;

/** @param {import("./store.js").Store} store */
export function connectMap(store) {
  const map = byId("map");
  const status = byId("status");
  const progress = find("progress", HTMLProgressElement);
  let size = { width: map.clientWidth, height: map.clientHeight };

  function paint() {
    if (store.picture !== null) {
      const box = paintFrame(find("canvas", HTMLCanvasElement), size, store.picture);
      for (const [edge, pixels] of Object.entries(box)) {
        byId("plot").style.setProperty(edge, `${pixels}px`);
      }
    }
  }

  /** @param {Picture} picture */
  function show(picture) {
    store.picture = picture;
    paint();
    showLegend(picture.head);
    map.classList.remove("stale");
    map.ariaLabel = `Map of ${picture.head.title} over ${picture.sides.map((side) => side.name).join(" and ")}`;
    map.dataset.cells = String(picture.values.length);
    store.announce("picture");
  }

  const latest = new Latest(async (signal, shown) => {
    const start = performance.now();
    const { edits, view } = store.saved;
    const answer = ask("map", { edits, view }, signal);
    const timer = setTimeout(() => map.classList.toggle("slow", !signal.aborted), SLOW);
    progress.value = 0;
    try {
      for await (const [step, cells] of answer) {
        const elapsed = performance.now() - start;
        progress.value = step.progress;
        if (step.picture !== null) {
          show(new Picture(step.picture, cells));
          setAlert("map", "");
          shown();
        }
        if (step.isDone && store.picture !== null) {
          const counts = store.picture.sides.map((side) => side.values.length);
          setText(status, `${counts.join(" × ")} cells in ${duration(elapsed)}`);
          Object.assign(map.dataset, { compiled: step.compiled, jitted: step.jitted });
        } else if (elapsed > SLOW) {
          setText(status, progressText(step.progress, elapsed));
        }
      }
    } catch (error) {
      if (!signal.aborted) {
        setAlert("map", reasonOf(error));
        setText(status, "This map is of an earlier view.");
      }
    } finally {
      clearTimeout(timer);
      if (!signal.aborted && view === store.view) {
        map.classList.remove("slow");
        map.ariaBusy = "false";
      }
    }
  });

  store.on(["view"], () => {
    latest.request();
    map.ariaBusy = "true";
    map.classList.add("stale");
  });
  new ResizeObserver(() => {
    size = { width: map.clientWidth, height: map.clientHeight };
    paint();
  }).observe(map);
  document.fonts.ready.then(paint);
}

/**
 * @param {number} share
 * @param {number} elapsed
 */
function progressText(share, elapsed) {
  return share === 0
    ? `Preparing, for ${duration(elapsed)} so far`
    : `${Math.floor(100 * share)}% done, about ${duration((elapsed * (1 - share)) / share)} left`;
}

/** @param {number} milliseconds */
function duration(milliseconds) {
  if (milliseconds < 1000) {
    return `${Math.round(milliseconds)} ms`;
  }
  return milliseconds < 120_000 ? `${format(milliseconds / 1000, 2)} s` : `${Math.round(milliseconds / 60_000)} min`;
}
