// Joins the parts of the page. Each listens to the store, and changes it; none knows another.

import { keepInAddress } from "./address.js";
import { setAlert } from "./alerts.js";
import { connectAxes } from "./axes.js";
import { connectDownloads } from "./downloads.js";
import { connectEditor } from "./editor.js";
import { connectGestures } from "./gestures.js";
import { connectMap } from "./map.js";
import { connectMarks } from "./marks.js";
import { connectOutputs } from "./outputs.js";
import { connectScenario } from "./scenario.js";
import { reasonOf } from "./server.js";
import { connectSettings } from "./settings.js";
import { connectSliders } from "./sliders.js";
import { connectTabs } from "./tabs.js";
import { openStore, watchFiles } from "./workspace.js";
import { Zoom } from "./zoom.js";

try {
  const store = await openStore();

  // The map comes first, so that its request leaves before the rest of the page is brought up to date.
  connectMap(store);
  connectTabs(store);
  connectScenario(store);
  connectSliders(store);
  connectAxes(store);
  connectOutputs(store);
  connectSettings(store);
  connectMarks(store);
  connectGestures(store, new Zoom(store));
  connectEditor(store);
  connectDownloads(store);
  keepInAddress(store);
  store.announce("description", "view", "editor");
  watchFiles(store);
} catch (error) {
  setAlert("server", reasonOf(error));
}
