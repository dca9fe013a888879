import { byId } from "./dom.js";

/**
 * Switches the side panel between the scenario and the model.
 * @param {import("./store.js").Store} store
 */
export function connectTabs(store) {
  const panels = ["scenario", "model"];

  /** @param {boolean} isEditing */
  function open(isEditing) {
    store.saved.isEditing = isEditing;
    store.announce("point");
    byId(isEditing ? "model-tab" : "scenario-tab").focus();
  }

  for (const panel of panels) {
    const tab = byId(`${panel}-tab`);
    tab.addEventListener("click", () => open(panel === "model"));
    tab.addEventListener("keydown", ({ key }) => {
      if (key === "ArrowLeft" || key === "ArrowRight") {
        open(!store.saved.isEditing);
      }
    });
  }
  store.on(["description", "point"], () => {
    for (const panel of panels) {
      const isOpen = store.saved.isEditing === (panel === "model");
      byId(panel).hidden = !isOpen;
      byId(`${panel}-tab`).ariaSelected = String(isOpen);
      byId(`${panel}-tab`).tabIndex = isOpen ? 0 : -1;
    }
  });
}
