// A slider and a box for every input.

import { byId, make, setText } from "./dom.js";
import { objection, roundTo, showNumber, takeNumbers } from "./numbers.js";

/** @typedef {import("./store.js").Store} Store */

/** The positions of a slider. An arrow key moves it by one. */
const STEPS = 200;

/** @param {Store} store */
export function connectSliders(store) {
  /** @type {Slider[]} */
  let sliders = [];
  let listed = "";

  /** @type {Map<string, HTMLDetailsElement>} */
  const folds = new Map();

  store.on(["description"], () => {
    // Making them again would take the focus from one that is being moved.
    const inputs = JSON.stringify(store.description.inputs);
    if (inputs === listed) {
      return;
    }

    listed = inputs;
    sliders = store.description.inputs.map((input, index) => new Slider(store, input, `input-${index}`));
    const rowsOf = (/** @type {string} */ group) => sliders.filter((one) => one.group === group).map((one) => one.row);
    const groups = [...new Set(sliders.map((one) => one.group))].filter((group) => group !== "");
    for (const group of groups) {
      const open = folds.get(group)?.open ?? (groups.length === 1 && rowsOf("").length <= 6);
      folds.set(group, make("details", { open }, make("summary", {}, group), ...rowsOf(group)));
    }
    byId("sliders").replaceChildren(...rowsOf(""), ...groups.flatMap((group) => folds.get(group) ?? []));
  });
  store.on(["view", "picture"], () => {
    for (const slider of sliders) {
      slider.show();
    }
  });
}

class Slider {
  #store;
  #input;
  #track;
  #shown = "";
  #tag = make("span", { className: "tag" });
  #box = make("input", { className: "number", inputMode: "decimal", autocomplete: "off" });
  #range = make("input", { type: "range", min: "0" });
  #undo = make("button", { type: "button", className: "quiet" }, "↺");

  /**
   * @param {Store} store
   * @param {Input} input
   * @param {string} id
   */
  constructor(store, input, id) {
    this.#store = store;
    this.#input = input;
    this.#track = input.track;
    this.group = input.group;
    this.#box.id = id;
    this.#range.max = String(input.track.values === null ? STEPS : input.track.values.length - 1);
    this.#range.ariaLabel = input.name;
    this.#undo.title = this.#undo.ariaLabel = `Put ${input.name} back`;
    const drawn = input.drawnFrom === null ? "" : `drawn from ${input.drawnFrom}`;
    const title = [input.description, drawn].filter((text) => text !== "").join("; ");
    const label = make("label", { htmlFor: id, title }, input.name, " ", make("small", {}, title));
    this.row = make("div", { className: "slider" }, label, this.#undo, this.#tag, this.#box, this.#range);
    this.row.dataset.input = input.name;
    this.#range.addEventListener("input", () => this.#set(this.#valueAt(this.#range.valueAsNumber)));
    this.#undo.addEventListener("click", () => {
      this.#set(null);
      this.#range.focus();
    });
    takeNumbers(this.#box, (value) => {
      const reason = objection(input, value);
      if (reason === "") {
        this.#set(value);
      }
      return reason;
    });
  }

  show() {
    const { view, axes, picture } = this.#store;
    const { name, drawnFrom } = this.#input;
    const side = axes.findIndex((axis) => axis.name === name);
    const isMoved = side < 0 && Object.hasOwn(view.set, name);
    const isDrawn = !isMoved && drawnFrom !== null && view.draws > 0;
    const followers = picture?.head.followers ?? {};
    const unmoved = Object.hasOwn(followers, name) ? followers[name] : this.#input.value;
    const value = isMoved ? view.set[name] : unmoved;
    const state = JSON.stringify([side, isMoved, isDrawn, value]);
    if (state === this.#shown) {
      return;
    }

    this.#shown = state;
    this.row.classList.toggle("moved", isMoved);
    this.row.classList.toggle("loose", isDrawn || value === null);
    this.#undo.hidden = !isMoved;
    this.#tag.hidden = side < 0;
    this.#box.hidden = this.#range.hidden = side >= 0;
    this.#box.placeholder = isDrawn ? "drawn" : "varies";
    setText(this.#tag, side === 0 ? "across" : "up");
    showNumber(this.#box, isDrawn ? null : value);
    this.#range.ariaValueText = this.#box.value || this.#box.placeholder;
    if (value !== null) {
      this.#range.valueAsNumber = this.#positionOf(value);
    }
  }

  /** @param {number | null} value Null puts it back to where it starts. */
  #set(value) {
    const { name } = this.#input;
    const others = Object.entries(this.#store.view.set).filter(([other]) => other !== name);
    this.#store.changeView({ set: Object.fromEntries(value === null ? others : [...others, [name, value]]) });
  }

  /** @param {number} position */
  #valueAt(position) {
    const { from, to, log, values } = this.#track;
    if (values !== null) {
      return values[position];
    }
    if (position === 0 || position === STEPS || from === to) {
      return position === 0 ? from : to;
    }

    const value = log ? from * (to / from) ** (position / STEPS) : from + ((to - from) * position) / STEPS;
    return roundTo(value, (log ? value * Math.log(to / from) : to - from) / (2 * STEPS));
  }

  /**
   * A value that was typed beyond the slider's end lengthens it.
   * @param {number} value
   */
  #positionOf(value) {
    const { values } = this.#track;
    if (values !== null) {
      const distances = values.map((other) => Math.abs(other - value));
      return distances.indexOf(Math.min(...distances));
    }

    const from = Math.min(this.#track.from, value);
    const to = Math.max(this.#track.to, value);
    const log = this.#track.log && from > 0;
    this.#track = { ...this.#track, from, to, log };
    const share = log ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from);
    return Math.round(STEPS * share) || 0;
  }
}
