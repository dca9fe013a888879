// Numbers as the user reads and types them.

import { setAlert } from "./alerts.js";

/**
 * A number to so many significant digits, in a form that can be typed again.
 * @param {number} value
 */
export function format(value, digits = 6) {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size !== 0 && (size < 1e-4 || size >= 1e7) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/**
 * A value on an axis, with the digits that tell it from its neighbours however far the axis is zoomed.
 * @param {number} value
 * @param {number} from
 * @param {number} to
 */
export function formatOnAxis(value, from, to) {
  return format(value, 6 + Math.min(10, Math.max(0, Math.floor(Math.log10(Math.abs(value) / (to - from))) - 1)));
}

/**
 * Rounds to the power of ten at or below a step.
 * @param {number} value
 * @param {number} step
 */
export function roundTo(value, step) {
  const unit = 10 ** Math.floor(Math.log10(step));
  return Number((Math.round(value / unit) * unit).toPrecision(15));
}

/**
 * Reads 0.25, 1e-3, 1/7 or 0,25. It gives NaN for anything else, and for 1,000, which could mean two things.
 * @param {string} text
 */
export function parse(text) {
  const parts = text.replaceAll("−", "-").split("/");
  const [value, divisor = 1] = parts.map((part) => {
    const plain = part.trim();
    const isNumber =
      /^[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?$/i.test(plain) && !/^[-+]?[1-9]\d{0,2},\d{3}$/.test(plain);
    return isNumber ? Number(plain.replace(",", ".")) : Number.NaN;
  });
  return parts.length <= 2 && Number.isFinite(value / divisor) ? value / divisor : Number.NaN;
}

/**
 * Why an input cannot have a value; empty if it can.
 * @param {Input} input
 * @param {number} value
 */
export function objection(input, value) {
  return value >= (input.min ?? -Number.MAX_VALUE) && value <= (input.max ?? Number.MAX_VALUE)
    ? ""
    : `${input.name} = ${value} is outside its range [${input.min ?? "-inf"}, ${input.max ?? "inf"}].`;
}

/**
 * Makes a box take numbers. One that is refused stays there to be mended, with the reason shown.
 * @param {HTMLInputElement} box
 * @param {(value: number) => string} take Uses the number, or returns why it cannot.
 */
export function takeNumbers(box, take) {
  box.addEventListener("change", () => {
    const value = parse(box.value);
    box.ariaInvalid = null;
    const reason = Number.isNaN(value)
      ? `“${box.value}” is not a number; write it as in 0.25, 1/7 or 1e6.`
      : take(value);
    box.ariaInvalid = reason === "" ? null : "true";
    setAlert("box", reason);
  });
}

/**
 * Puts a number in a box, unless the user is typing there.
 * @param {HTMLInputElement} box
 * @param {number | null} value
 */
export function showNumber(box, value, digits = 6) {
  if (box !== document.activeElement || value === null) {
    box.value = value === null ? "" : format(value, digits);
    if (box.ariaInvalid !== null) {
      box.ariaInvalid = null;
      setAlert("box", "");
    }
  }
}
