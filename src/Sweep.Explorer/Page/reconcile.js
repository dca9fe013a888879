// Fits a view to a model that may have changed under it. What no longer applies goes back to how it starts.

import { objection } from "./numbers.js";

/**
 * @param {Partial<View> | undefined} view
 * @param {Description} description
 * @returns {View}
 */
export function fitView(view, description) {
  const { start, outputs } = description;
  const inputs = new Map(description.inputs.map((input) => [input.name, input]));
  const wanted = { ...start, ...view };

  /** @type {(name: string, value: number) => boolean} */
  const allows = (name, value) => {
    const input = inputs.get(name);
    return input !== undefined && typeof value === "number" && objection(input, value) === "";
  };

  /** @type {(axis: InputRange | null) => InputRange | undefined} */
  const fitted = (axis) =>
    axis && allows(axis.name, axis.from) && allows(axis.name, axis.to)
      ? { ...axis, log: axis.log === true, values: Array.isArray(axis.values) ? axis.values : null }
      : inputs.get(axis?.name ?? "")?.axis;

  const spare = [start.x, start.y ?? start.x];
  const keptY = fitted(wanted.y);
  const x = fitted(wanted.x) ?? spare.find((axis) => axis.name !== keptY?.name) ?? start.x;
  const y = [keptY, ...spare.toReversed()].find((axis) => axis !== undefined && axis.name !== x.name);
  const hasOutput = outputs.some((output) => output.name === wanted.output);
  return {
    ...wanted,
    output: hasOutput ? wanted.output : start.output,
    colors: hasOutput ? wanted.colors : null,
    x,
    y: wanted.y === null ? null : (y ?? null),
    set: Object.fromEntries(Object.entries(wanted.set ?? {}).filter(([name, value]) => allows(name, value))),
    along: inputs.has(wanted.along ?? "") ? wanted.along : start.along,
  };
}

/**
 * The chosen scenario, if it still lies on the same axes and within their inputs' ranges.
 * @param {Partial<Saved>} before
 * @param {View} view
 * @param {Description} description
 */
export function fitPoint({ point, view: old }, view, description) {
  const axes = view.y === null ? [view.x] : [view.x, view.y];
  if (!Array.isArray(point) || point.length !== axes.length) {
    return null;
  }

  const fits = axes.every((axis, side) => {
    const input = description.inputs.find((one) => one.name === axis.name);
    return input && [old?.x, old?.y][side]?.name === axis.name && objection(input, point[side]) === "";
  });
  return fits && point.every(Number.isFinite) ? point : null;
}

/**
 * Lets a change to the files show. A value that was edited there replaces the slider's, and where a study on the disk
 * has changed, a view that the user had left as it started follows it.
 * @param {View} view
 * @param {Description} before
 * @param {Description} after
 * @returns {View}
 */
export function followChanges(view, before, after) {
  /** @type {(description: Description, name: string) => number | null | undefined} */
  const declared = (description, name) => description.inputs.find((input) => input.name === name)?.value;
  const set = Object.entries(view.set).filter(([name]) => declared(before, name) === declared(after, name));
  const isReread = after.isStudy && after.disk.revision !== before.disk.revision;

  /** @type {(keyof View)[]} */
  const keys = isReread ? ["output", "x", "y", "draws", "along"] : [];
  const untouched = keys.filter((key) => JSON.stringify(view[key]) === JSON.stringify(before.start[key]));
  return {
    ...view,
    ...Object.fromEntries(untouched.map((key) => [key, after.start[key]])),
    set: Object.fromEntries(set),
  };
}
