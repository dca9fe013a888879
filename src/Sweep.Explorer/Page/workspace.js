// Keeps the page's description of the model in step with the user's edits and with the files on the disk.

import { readAddress } from "./address.js";
import { problemText, setAlert } from "./alerts.js";
import { fitPoint, fitView, followChanges } from "./reconcile.js";
import { askOnce, Refusal, reasonOf } from "./server.js";
import { Store } from "./store.js";

/** The milliseconds between looks at the disk. */
const WATCH_PAUSE = 700;

/** @type {Edits} */
export const NO_EDITS = { builtIn: null, model: null, until: null, formulas: [], inputs: [] };

/**
 * Changes are tried one at a time, so that each starts from the outcome of the one before.
 * @type {Promise<unknown>}
 */
let queue = Promise.resolve();

/** Opens the view that the address holds. */
export async function openStore() {
  const kept = readAddress();
  let edits = { ...NO_EDITS, ...kept.edits };
  let draft = typeof kept.draft === "string" ? kept.draft : null;
  const description = await askOnce("describe", { edits }).catch((error) => {
    // The files may have changed since. An edited model is never dropped: it waits in the editor.
    setAlert("edits", reasonOf(error));
    draft ??= typeof edits.model === "string" ? edits.model : null;
    edits = NO_EDITS;
    return askOnce("describe", { edits });
  });
  const view = fitView(kept.view, description);
  const point = fitPoint(kept, view, description);
  return new Store(description, { edits, view, point, draft, base: kept.base ?? null, isEditing: !!kept.isEditing });
}

/**
 * Tries some edits. If they are refused the page keeps its last good model, and the problems are returned.
 * @param {Store} store
 * @param {Partial<Edits>} changes
 * @param {(description: Description) => Partial<View>} viewChanges What to show once they are accepted.
 * @returns {Promise<Problem[]>}
 */
export function applyEdits(store, changes, viewChanges = () => ({})) {
  const applied = queue.then(async () => {
    const edits = { ...store.saved.edits, ...changes };
    try {
      const description = await askOnce("describe", { edits });
      const wanted = { ...followChanges(store.view, store.description, description), ...viewChanges(description) };
      const view = fitView(wanted, description);
      store.saved = { ...store.saved, edits, view, point: fitPoint(store.saved, view, description) };
      store.description = description;
    } catch (error) {
      if (error instanceof Refusal) {
        return error.problems;
      }
      throw error;
    }
    setAlert("edits", "");
    store.announce("description", "view", "editor");
    return [];
  });
  queue = applied.catch(() => {});
  return applied;
}

/**
 * Asks, for as long as the page is in sight, whether the files have changed.
 * @param {Store} store
 */
export async function watchFiles(store) {
  let seen = store.description.disk.revision;
  for (;;) {
    await new Promise((resolve) => setTimeout(resolve, WATCH_PAUSE));
    try {
      const { revision } = document.hidden ? { revision: seen } : await askOnce("files", {});
      if (revision !== seen) {
        seen = revision;
        setAlert("edits", (await applyEdits(store, {})).map(problemText).join(" "));
      }
      setAlert("server", "");
    } catch (error) {
      setAlert("server", reasonOf(error));
    }
  }
}
