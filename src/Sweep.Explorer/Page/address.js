// Keeps the view in the fragment of the address, which a reload keeps and the browser sends nowhere.

/** Browsers refuse to rewrite the address many times a second. */
const PAUSE = 350;

/** Browsers refuse addresses of a megabyte or two, so a longer model is kept by the tab instead. */
const MAX_LENGTH = 200_000;

const OVERFLOW_KEY = "sweep-explorer";

/**
 * What the address holds. Anyone may have typed it, so its parts are checked where they are used.
 * @returns {Partial<Saved>}
 */
export function readAddress() {
  try {
    const { isOverflowing, ...saved } = JSON.parse(decodeURIComponent(location.hash.slice(1)));
    return isOverflowing ? { ...saved, ...JSON.parse(sessionStorage.getItem(OVERFLOW_KEY) ?? "{}") } : saved;
  } catch {
    return {};
  }
}

/** @param {import("./store.js").Store} store */
export function keepInAddress(store) {
  let isPaused = false;
  let isStale = false;
  function write() {
    isStale = isPaused;
    if (!isPaused) {
      isPaused = true;
      setTimeout(resume, PAUSE);
      history.replaceState(null, "", `#${fragmentOf(store.saved)}`);
    }
    document.body.dataset.saved = String(!isStale);
  }
  function resume() {
    isPaused = false;
    if (isStale) {
      write();
    }
  }

  store.on(["view", "point", "editor"], write);

  // Pasting another view's address changes only the fragment, which loads nothing by itself.
  addEventListener("hashchange", () => location.reload());
}

/** @param {Saved} saved */
function fragmentOf(saved) {
  const whole = encode(saved);
  if (whole.length <= MAX_LENGTH) {
    return whole;
  }

  const { edits, draft, ...rest } = saved;
  sessionStorage.setItem(OVERFLOW_KEY, JSON.stringify({ edits, draft }));
  return encode({ ...rest, isOverflowing: true });
}

/** @param {object} value */
function encode(value) {
  return encodeURIComponent(JSON.stringify(value)).replaceAll("%3A", ":").replaceAll("%2C", ",");
}
