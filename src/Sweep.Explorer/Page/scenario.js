// The side panel's account of the chosen cell.

import { setAlert } from "./alerts.js";
import { byId, make, setText } from "./dom.js";
import { Latest } from "./latest.js";
import { formatOnAxis } from "./numbers.js";
import { ask, reasonOf } from "./server.js";

/** A smaller change of the panel's width, in pixels, does not have its figures drawn again. */
const RESIZE = 24;

/** @param {import("./store.js").Store} store */
export function connectScenario(store) {
  const parts = byId("parts");
  let width = 0;

  const latest = new Latest(async (signal, shown) => {
    const { edits, view, point, isEditing } = store.saved;
    setAlert("scenario", "");
    if (point === null || isEditing) {
      return;
    }

    width = parts.clientWidth;
    try {
      for await (const [part] of ask("scenario", { edits, view, point, width }, signal)) {
        const element = byId(`part-${part.part}`);
        element.replaceChildren(...contentOf(part));
        element.ariaBusy = String(view !== store.view || point !== store.saved.point);
        if (part.part === "outputs") {
          shown();
        }
      }
    } catch (error) {
      if (!signal.aborted) {
        setAlert("scenario", reasonOf(error));
      }
    }
  });

  function refresh() {
    const { point } = store.saved;
    parts.hidden = byId("to-scenario").hidden = point === null;
    byId("invitation").hidden = point !== null;
    const values = store.axes.map(
      ({ name, from, to }, side) => `${name} = ${formatOnAxis(point?.[side] ?? 0, from, to)}`,
    );
    setText(byId("point"), values.join(", "));
    for (const element of parts.querySelectorAll(".part")) {
      element.ariaBusy = "true";
      if (point === null) {
        element.replaceChildren();
      }
    }
    latest.request();
  }

  store.on(["view", "point"], refresh);
  byId("to-scenario").addEventListener("click", () => byId("side").scrollIntoView());
  byId("unchoose").addEventListener("click", () => {
    store.choose(null);
    byId("map").focus();
  });
  new ResizeObserver(() => {
    if (parts.clientWidth > 0 && Math.abs(parts.clientWidth - width) > RESIZE) {
      refresh();
    }
  }).observe(parts);
}

/** @param {Part} part */
function contentOf({ part, table, figures, sentences }) {
  const tables = table.length === 0 ? [] : [part === "outputs" ? tilesOf(table) : tableOf(table)];

  // The server has escaped every text of a figure, and the page's policy would run no script in one.
  const drawings = figures.map((svg) => new DOMParser().parseFromString(svg, "image/svg+xml").documentElement);
  return [...tables, ...drawings, ...sentences.map((sentence) => make("p", {}, sentence))];
}

/** @param {string[][]} rows */
function tilesOf(rows) {
  return make("dl", {}, ...rows.map(([name, value]) => make("div", {}, make("dt", {}, name), make("dd", {}, value))));
}

/** @param {string[][]} rows */
function tableOf([head, ...rows]) {
  const headings = make("tr", {}, ...head.map((text) => make("th", { scope: "col" }, text)));
  const body = rows.map(([name, ...cells]) =>
    make("tr", {}, make("th", { scope: "row" }, name), ...cells.map((text) => make("td", {}, text))),
  );
  return make("table", {}, make("thead", {}, headings), make("tbody", {}, ...body));
}
