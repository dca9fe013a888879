// The page's heading, and the settings that are neither an axis, an output nor a slider.

import { problemText, setAlert } from "./alerts.js";
import { byId, find, make, setText } from "./dom.js";
import { showNumber, takeNumbers } from "./numbers.js";
import { applyEdits } from "./workspace.js";

/** @typedef {import("./store.js").Store} Store */

const POINTS = [26, 51, 101, 201, 401, 801];
const MAX_DRAWS = 4096;

/** @param {Store} store */
export function connectSettings(store) {
  const points = find("points", HTMLSelectElement);
  const draws = find("draws", HTMLInputElement);
  const until = find("until", HTMLInputElement);
  const hold = find("hold", HTMLInputElement);
  const critical = find("critical", HTMLInputElement);
  const along = find("along", HTMLSelectElement);

  /** @param {Partial<Edits>} changes */
  async function edit(changes) {
    setAlert("edits", (await applyEdits(store, changes)).map(problemText).join(" "));
  }

  points.append(...POINTS.map((count) => new Option(String(count))));
  points.addEventListener("change", () => store.changeView({ points: Number(points.value) }));
  critical.addEventListener("change", () => store.changeView({ critical: critical.checked }));
  along.addEventListener("change", () => store.changeView({ along: along.value }));
  hold.addEventListener("change", () => {
    const bar = hold.checked ? store.picture?.head.bar : null;
    store.changeView({ colors: bar ? { from: bar.from, to: bar.to, log: bar.log } : null });
  });
  takeNumbers(draws, (count) => {
    if (!Number.isInteger(count) || count < 0 || count > MAX_DRAWS) {
      return `The draws must be a whole number from 0 to ${MAX_DRAWS}.`;
    }
    store.changeView({ draws: count });
    return "";
  });
  takeNumbers(until, (time) => {
    edit({ until: time });
    return "";
  });
  byId("input-form").addEventListener("submit", (event) => {
    event.preventDefault();
    edit({ inputs: [...new Set([...store.saved.edits.inputs, find("input-name", HTMLInputElement).value])] });
  });
  byId("reset-view").addEventListener("click", async () => {
    store.choose(null);
    const problems = await applyEdits(
      store,
      { until: null, formulas: [], inputs: [] },
      (description) => description.start,
    );
    setAlert("edits", problems.map(problemText).join(" "));
  });

  store.on(["description"], () => {
    const { description } = store;
    document.title = `${description.name} · Sweep`;
    setText(byId("name"), description.name);
    setText(byId("description"), description.description);
    byId("description").title = description.description;
    byId("notes").replaceChildren(
      ...description.notes.map((note) => make("li", {}, note)),
      ...description.inferred.map((note) => make("li", { className: "inferred" }, note)),
    );
    byId("input-form").hidden = !description.hasUnlisted;
    byId("draws-field").hidden = description.inputs.every((input) => input.drawnFrom === null);
    byId("critical-field").hidden = !description.hasBranches;
    along.replaceChildren(...description.inputs.map((input) => new Option(input.name, input.name)));
    showNumber(until, description.until);
  });
  store.on(["view"], () => {
    const { view } = store;
    points.value = String(view.points);
    along.value = view.along ?? "";
    critical.checked = view.critical;
    hold.checked = view.colors !== null;
    showNumber(draws, view.draws);
  });
  store.on(["picture"], () => {
    hold.disabled = !hold.checked && (!store.picture?.head.bar || store.picture.head.isShare);
    critical.disabled = store.picture?.head.draws !== 0;
  });
  connectScenarioTable(store);
}

/**
 * Choosing a row of the study's table sets the sliders to it, and chooses its cell if it gives every axis a value.
 * @param {Store} store
 */
function connectScenarioTable(store) {
  const select = find("scenario-row", HTMLSelectElement);
  select.addEventListener("change", () => {
    const row = store.description.scenarios[select.selectedIndex - 1];
    if (row !== undefined) {
      const known = Object.entries(row.values).filter(([name]) => store.input(name) !== undefined);
      store.changeView({ set: { ...store.view.set, ...Object.fromEntries(known) } });
      if (store.axes.every(({ name }) => Object.hasOwn(row.values, name))) {
        store.choose(store.axes.map(({ name }) => row.values[name]));
      }
    }
  });
  store.on(["description"], () => {
    const { scenarios } = store.description;
    byId("scenario-field").hidden = scenarios.length === 0;
    select.replaceChildren(new Option("choose a row…"), ...scenarios.map((row) => new Option(row.name)));
  });
  store.on(["view", "point"], () => {
    /** @type {(name: string) => number | null | undefined} */
    const present = (name) => {
      const side = store.axes.findIndex((axis) => axis.name === name);
      return side >= 0 ? store.saved.point?.[side] : (store.view.set[name] ?? store.input(name)?.value);
    };
    const { scenarios } = store.description;
    const row = scenarios.findIndex(({ values }) =>
      Object.entries(values).every(([name, one]) => present(name) === one),
    );
    select.selectedIndex = row + 1;
  });
}
