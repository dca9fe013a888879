import { setAlert } from "./alerts.js";
import { byId, find, saveAs, setText } from "./dom.js";
import { ask, reasonOf } from "./server.js";

/**
 * The menu of downloads. Choosing one gives up any that is still being made.
 * @param {import("./store.js").Store} store
 */
export function connectDownloads(store) {
  const menu = find("downloads", HTMLDetailsElement);
  const button = byId("download");
  let controller = new AbortController();

  /** @param {string | undefined} format */
  async function download(format) {
    const { edits, view, point } = store.saved;
    controller.abort();
    controller = new AbortController();
    const { signal } = controller;
    setAlert("download", "");
    setText(button, "Preparing…");
    try {
      for await (const [{ name, progress }, content] of ask("download", { edits, view, point, format }, signal)) {
        if (name === undefined) {
          setText(button, `Preparing ${Math.floor(100 * (progress ?? 0))}%`);
        } else {
          saveAs(name, content);
        }
      }
    } catch (error) {
      setAlert("download", reasonOf(error));
    }
    if (!signal.aborted) {
      setText(button, "Download");
    }
  }

  function close() {
    menu.open = false;
    button.focus();
  }

  for (const choice of menu.querySelectorAll("button")) {
    choice.addEventListener("click", () => {
      close();
      download(choice.dataset.format);
    });
  }
  menu.addEventListener("keydown", ({ key }) => {
    if (key === "Escape") {
      close();
    }
  });
  addEventListener("pointerdown", (event) => {
    menu.open &&= event.composedPath().includes(menu);
  });
  store.on(["view"], () => setAlert("download", ""));
}
