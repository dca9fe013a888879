// Errors at the foot of the window. Each source has one at most, which stays until that source clears it.

import { byId, make } from "./dom.js";

/** @type {Map<string, string>} */
const alerts = new Map();

/**
 * @param {string} source
 * @param {string} text Empty to clear it.
 */
export function setAlert(source, text) {
  if ((alerts.get(source) ?? "") !== text) {
    alerts.set(source, text);
    const shown = [...new Set(alerts.values())].filter((one) => one !== "");
    byId("alerts").replaceChildren(...shown.map((one) => make("p", {}, one)));
  }
}

/** @param {Problem} problem */
export function problemText({ file, line, message }) {
  const place = line > 0 ? `${file}:${line}` : file;
  return place === "" ? message : `${place}: ${message}`;
}
