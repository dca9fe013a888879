/**
 * @typedef {"description" | "view" | "point" | "editor" | "picture"} Topic
 */

/** The state of the page, and who is told when a part of it changes. */
export class Store {
  /** @type {Map<Topic, (() => void)[]>} */
  #listeners = new Map();

  /** @type {import("./picture.js").Picture | null} */
  picture = null;

  /**
   * Why the draft is not a valid model.
   * @type {Problem[]}
   */
  problems = [];

  /**
   * @param {Description} description
   * @param {Saved} saved
   */
  constructor(description, saved) {
    this.description = description;
    this.saved = saved;
  }

  get view() {
    return this.saved.view;
  }

  /** Across, and then up if there is a second axis. */
  get axes() {
    return this.view.y === null ? [this.view.x] : [this.view.x, this.view.y];
  }

  /** @param {string} name */
  input(name) {
    return this.description.inputs.find((input) => input.name === name);
  }

  /**
   * @param {Topic[]} topics
   * @param {() => void} listener
   */
  on(topics, listener) {
    for (const topic of topics) {
      this.#listeners.set(topic, [...(this.#listeners.get(topic) ?? []), listener]);
    }
  }

  /** @param {Topic[]} topics */
  announce(...topics) {
    for (const listener of new Set(topics.flatMap((topic) => this.#listeners.get(topic) ?? []))) {
      listener();
    }
  }

  /** @param {Partial<View>} changes */
  changeView(changes) {
    const names = () => this.axes.map((axis) => axis.name).join("\n");
    const before = names();
    this.saved.view = { ...this.view, ...changes };
    if (names() !== before) {
      this.saved.point = null;
    }
    this.announce("view");
  }

  /** @param {number[] | null} point */
  choose(point) {
    this.saved.point = point;
    this.announce("point");
  }
}
