// The choice of what the map shows, and the formulas that the user adds to it.

import { problemText, setAlert } from "./alerts.js";
import { byId, find, make } from "./dom.js";
import { applyEdits } from "./workspace.js";

/** The value of the option that opens the box for a formula. No output has an empty name. */
const ANOTHER = "";

/** @param {import("./store.js").Store} store */
export function connectOutputs(store) {
  const select = find("output", HTMLSelectElement);
  const form = byId("formula-form");
  const box = find("formula", HTMLInputElement);

  function closeForm() {
    form.hidden = true;
    select.value = store.view.output;
    select.focus();
    setAlert("formula", "");
  }

  select.addEventListener("change", () => {
    form.hidden = select.value !== ANOTHER;
    if (form.hidden) {
      store.changeView({ output: select.value, colors: null });
    } else {
      box.focus();
    }
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const reason = await addFormula(store, box.value.trim());
    setAlert("formula", reason);
    if (reason === "") {
      box.value = "";
      closeForm();
    }
  });
  byId("formula-cancel").addEventListener("click", closeForm);
  store.on(["description"], () => {
    const { outputs, isStudy } = store.description;
    const groups = [false, true].map((isSuggested) => {
      const options = outputs
        .filter((output) => output.isSuggested === isSuggested)
        .map(({ name, formula }) => new Option(name.includes(formula) ? name : `${name} = ${formula}`, name));
      const label = isSuggested ? "For any model" : isStudy ? "From the study" : "Yours";
      return options.length === 0 ? [] : [make("optgroup", { label }, ...options)];
    });
    select.replaceChildren(...groups.flat(), new Option("Another formula…", ANOTHER));
    box.placeholder = `as in ${outputs.find((output) => output.formula.includes("("))?.formula ?? "R0"}`;
  });
  store.on(["view"], () => {
    if (select.value !== store.view.output) {
      select.value = store.view.output;
    }
  });
}

/**
 * @param {import("./store.js").Store} store
 * @param {string} formula
 * @returns {Promise<string>} Why it cannot be shown, or nothing.
 */
async function addFormula(store, formula) {
  const { formulas } = store.saved.edits;
  const { notes } = store.description;
  const nameIn = (/** @type {Description} */ { outputs }) => outputs.find((one) => one.formula === formula)?.name;
  const problems = await applyEdits(store, { formulas: [...new Set([...formulas, formula])] }, (description) => ({
    output: nameIn(description) ?? store.view.output,
    colors: null,
  }));
  if (problems.length > 0 || nameIn(store.description) !== undefined) {
    return problems.map(problemText).join(" ");
  }

  // A formula that does not fit the model is left out with a note, since an edit of the model may be the cause.
  const reason = store.description.notes.find((note) => !notes.includes(note));
  await applyEdits(store, { formulas });
  return reason ?? "This formula cannot be added.";
}
