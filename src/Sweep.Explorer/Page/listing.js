// The coloured copy of the model that lies beneath the editor's text box, and the list of its problems.

import { problemText } from "./alerts.js";
import { byId, find, make } from "./dom.js";

/** @typedef {Problem & { kind: "error" | "warning", isInModel: boolean }} Finding */

const COMMENT = /(?<comment>#.*)/u;
const KEYWORD = /(?<keyword>^\s*(?:infected|new|dfe|index|period|origin|at|every|when)\b(?!\s*=))/u;
const LITERAL = /(?<literal>"[^"]*"|(?<![\p{L}\p{N}_])\d+\.?\d*(?:e[-+]?\d+)?)/u;
const TOKENS = new RegExp([COMMENT, KEYWORD, LITERAL].map((token) => token.source).join("|"), "gu");

/** A longer line is a table of numbers, which colour would only make slow. */
const MAX_COLORED = 400;

/** @type {string[]} */
let shown = [];

/**
 * Redraws the lines between the first and the last that differ.
 * @param {string} text
 */
export function showLines(text) {
  const lines = text.split("\n");
  const most = Math.min(lines.length, shown.length);
  let before = 0;
  let after = 0;
  while (before < most && lines[before] === shown[before]) {
    before++;
  }
  while (before + after < most && lines.at(-1 - after) === shown.at(-1 - after)) {
    after++;
  }

  const container = byId("lines");
  const old = [...container.children];
  const fresh = new DocumentFragment();
  for (const line of lines.slice(before, lines.length - after)) {
    fresh.append(make("div", {}, ...colored(line)));
  }
  container.insertBefore(fresh, old[shown.length - after] ?? null);
  for (const element of old.slice(before, shown.length - after)) {
    element.remove();
  }
  shown = lines;
}

/** @param {Finding[]} findings */
export function showFindings(findings) {
  const container = byId("lines");
  for (const marked of container.querySelectorAll(".error, .warning")) {
    marked.className = "";
  }
  for (const { line, kind } of findings.filter((finding) => finding.isInModel)) {
    container.children[line - 1]?.classList.add(kind);
  }
  byId("problems").replaceChildren(...findings.map(itemOf));
}

/** @param {string} line */
function colored(line) {
  /** @type {(Node | string)[]} */
  const parts = [];
  let end = 0;
  for (const match of line.length <= MAX_COLORED ? line.matchAll(TOKENS) : []) {
    const className = Object.entries(match.groups ?? {}).find(([, text]) => text !== undefined)?.[0] ?? "";
    parts.push(line.slice(end, match.index), make("span", { className }, match[0]));
    end = match.index + match[0].length;
  }
  return [...parts, line.slice(end)];
}

/** @param {Finding} finding */
function itemOf(finding) {
  const text = finding.isInModel ? `Line ${finding.line}: ${finding.message}` : problemText(finding);
  const button = make("button", { type: "button", className: finding.kind }, text);
  if (finding.isInModel) {
    button.addEventListener("click", () => goTo(finding));
  }
  return make("li", {}, button);
}

/** @param {Problem} problem */
function goTo({ line, column }) {
  const box = find("text", HTMLTextAreaElement);
  const offset = shown.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, Math.max(0, column - 1));
  const row = byId("lines").children[line - 1];
  box.focus();
  box.setSelectionRange(offset, offset);
  if (row instanceof HTMLElement) {
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }
}
