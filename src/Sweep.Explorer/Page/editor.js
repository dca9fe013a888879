// Editing the model. A text that is not valid stays a draft, and the map stays that of the last one that was.

import { problemText, setAlert } from "./alerts.js";
import { byId, find, saveAs, setText } from "./dom.js";
import { showFindings, showLines } from "./listing.js";
import { applyEdits, NO_EDITS } from "./workspace.js";

/** @typedef {import("./store.js").Store} Store */

/** The milliseconds without a key after which the text is tried. */
const TYPING_PAUSE = 300;

/** @param {Store} store */
export function connectEditor(store) {
  const box = find("text", HTMLTextAreaElement);
  const builtIn = find("built-in", HTMLSelectElement);
  let timer = 0;

  box.addEventListener("input", () => {
    if (!isEdited(store)) {
      store.saved.base = hashOf(store.description.disk.text);
    }
    store.saved.draft = box.value;
    store.announce("editor");
    clearTimeout(timer);
    timer = setTimeout(() => tryDraft(store), TYPING_PAUSE);
  });
  box.addEventListener("scroll", () => byId("lines").scrollTo(box.scrollLeft, box.scrollTop));
  byId("revert").addEventListener("click", async () => {
    if (confirm("Discard your edits to the model, and use the file?")) {
      store.saved.draft = null;
      store.problems = await applyEdits(store, { model: null });
      store.announce("editor");
    }
  });
  byId("save-model").addEventListener("click", () => {
    const file = store.description.modelFile.split(/[\\/]/).pop() ?? "";
    saveAs(`${file.replace(/\.\w+$/, "")}.model`, box.value);
  });
  builtIn.addEventListener("change", async () => {
    if (!isEdited(store) || confirm(`Discard your edits, and start from ${builtIn.value}?`)) {
      store.saved.draft = null;
      store.choose(null);
      store.problems = await applyEdits(store, { ...NO_EDITS, builtIn: builtIn.value }, ({ start }) => start);
      store.announce("editor");
    }
    builtIn.value = store.description.name;
  });
  store.on(["description"], () => {
    const { alternatives, name } = store.description;
    builtIn.hidden = alternatives.length === 0;
    builtIn.replaceChildren(...alternatives.map((one) => new Option(one, one, false, one === name)));
    dropEditsIfSaved(store);
  });
  store.on(["editor"], () => show(store, box));
  tryDraft(store);
}

/** @param {Store} store */
function isEdited({ saved }) {
  return (saved.draft ?? saved.edits.model) !== null;
}

/** @param {Store} store */
async function tryDraft(store) {
  const text = store.saved.draft;
  if (text === null) {
    return;
  }

  const { disk } = store.description;
  const model = text === disk.text && disk.problems.length === 0 ? null : text;
  store.problems = await applyEdits(store, { model });
  if (store.problems.length === 0 && store.saved.draft === text) {
    store.saved.draft = null;
  }
  store.announce("editor");
}

/**
 * Once the user has saved the edited text over the file, the page follows the file again.
 * @param {Store} store
 */
function dropEditsIfSaved(store) {
  const { disk } = store.description;
  if (store.saved.edits.model === disk.text && disk.problems.length === 0) {
    store.saved.edits = { ...store.saved.edits, model: null };
    store.saved.base = hashOf(disk.text);
  }
}

/**
 * @param {Store} store
 * @param {HTMLTextAreaElement} box
 */
function show(store, box) {
  const { disk, warnings, modelFile } = store.description;
  const { draft, edits, base } = store.saved;
  const text = draft ?? edits.model ?? disk.text;
  if (box.value !== text) {
    box.value = text;
  }
  showLines(text);

  const errors = isEdited(store) ? store.problems : [...store.problems, ...disk.problems];
  const kind = errors.length > 0 ? "error" : "warning";

  // The lines of a model that came from SBML are those of the text that it became.
  const names = [modelFile, `${modelFile} as a model`];
  showFindings(
    (errors.length > 0 ? errors : warnings).map((one) => ({
      ...one,
      kind,
      isInModel: one.line > 0 && names.includes(one.file),
    })),
  );

  const badge = byId("model-badge");
  const hasConflict = isEdited(store) && base !== hashOf(disk.text);
  badge.hidden = errors.length === 0 && !isEdited(store);
  badge.classList.toggle("error", errors.length > 0 || hasConflict);
  setText(badge, errors.length > 0 ? "error" : hasConflict ? "file changed" : "edited");
  byId("revert").hidden = !isEdited(store);
  byId("model-state").classList.toggle("conflict", hasConflict);
  setText(byId("model-state"), stateText(isEdited(store), errors.length > 0, hasConflict));
  setAlert("disk", disk.problems.length === 0 ? "" : `${problemText(disk.problems[0])} (the last good map stays)`);
}

/**
 * @param {boolean} hasEdits
 * @param {boolean} hasErrors
 * @param {boolean} hasConflict
 */
function stateText(hasEdits, hasErrors, hasConflict) {
  if (hasConflict) {
    return "The file has changed. The map follows your edits.";
  }
  if (hasErrors) {
    return "The last good map stays.";
  }
  return hasEdits ? "Edited here; the file is untouched." : "Type here, and the map follows.";
}

/** @param {string} text */
function hashOf(text) {
  let hash = 0;
  for (let i = 0; i < text.length; i++) {
    hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  }
  return hash;
}
