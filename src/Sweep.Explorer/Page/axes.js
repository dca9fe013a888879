// The choice of each axis: its input, its ends and its scale.

import { setAlert } from "./alerts.js";
import { byId, make } from "./dom.js";
import { objection, parse, showNumber, takeNumbers } from "./numbers.js";

/** @typedef {import("./store.js").Store} Store */

/** An axis that starts at zero starts at this share of its end when it is made logarithmic. */
const LOG_START = 1e-3;

/** A deep zoom needs many digits to tell its ends apart. */
const DIGITS = 15;

/** @param {Store} store */
export function connectAxes(store) {
  byId("axes").append(axisRow(store, "x", "Across"), axisRow(store, "y", "Up"));
}

/**
 * @param {Store} store
 * @param {"x" | "y"} side
 * @param {string} caption
 */
function axisRow(store, side, caption) {
  const select = make("select", { id: `${side}-input` });
  const log = make("input", { id: `${side}-log`, type: "checkbox", ariaLabel: `${caption}: log scale` });
  const ends = /** @type {const} */ (["from", "to"]).map((end) => {
    const box = make("input", { id: `${side}-${end}`, className: "number", ariaLabel: `${caption}: ${end}` });
    takeNumbers(box, changeEnds);
    return { end, box, field: make("label", { className: "field" }, make("span", {}, end), box) };
  });
  const logField = make("label", { className: "check" }, log, "log");

  /**
   * @param {Partial<InputRange>} changes
   * @returns {string} Why the axis cannot be so, or nothing.
   */
  function change(changes) {
    const present = store.view[side];
    const input = store.input(present?.name ?? "");
    if (present === null || input === undefined) {
      return "";
    }

    const axis = { ...present, ...changes, values: null };
    const reason = objection(input, axis.from) || objection(input, axis.to) || problemOf(axis);
    if (reason === "") {
      store.changeView({ [side]: axis });
    }
    return reason;
  }

  /**
   * Both boxes are read, since an end that was refused may be right once the other has moved too.
   * @returns {string}
   */
  function changeEnds() {
    const [from, to] = ends.map(({ box }) => parse(box.value));
    return Number.isNaN(from + to) ? "Both ends of an axis must be numbers." : change({ from, to });
  }

  select.addEventListener("change", () => {
    const { x, y } = store.view;
    const other = side === "x" ? y : x;
    if (other?.name !== select.value) {
      store.changeView({ [side]: store.input(select.value)?.axis ?? null });
    } else {
      store.changeView(y === null ? {} : { x: y, y: x });
    }
  });
  log.addEventListener("change", () => {
    const { from, to } = store.view[side] ?? store.view.x;
    const reason = change({ log: log.checked, from: log.checked && from === 0 ? LOG_START * to : from });
    log.checked = store.view[side]?.log ?? false;
    setAlert("box", reason);
  });
  store.on(["description"], () => {
    const options = store.description.inputs
      .filter(({ axis }) => axis.from < axis.to)
      .map(({ name, description }) => new Option(description === "" ? name : `${name} (${description})`, name));
    select.replaceChildren(...(side === "y" ? [new Option("nothing: draw a curve", "")] : []), ...options);
  });
  store.on(["view"], () => {
    const axis = store.view[side];
    if (select.value !== (axis?.name ?? "")) {
      select.value = axis?.name ?? "";
    }
    log.checked = axis?.log ?? false;
    logField.hidden = axis === null;
    for (const { end, box, field } of ends) {
      field.hidden = axis === null;
      showNumber(box, axis?.[end] ?? null, DIGITS);
    }
  });

  const choice = make("label", { className: "field" }, make("span", {}, caption), select);
  return make("div", { className: "axis" }, choice, ...ends.map(({ field }) => field), logField);
}

/** @param {InputRange} axis */
function problemOf({ name, from, to, log }) {
  if (from >= to) {
    return `The axis of ${name} must go from a lower value to a higher one.`;
  }
  return log && from <= 0 ? "Both ends of a log scale must be above 0." : "";
}
