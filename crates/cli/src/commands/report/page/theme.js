// The colour scheme: the system's, until the reader picks the other.
import { byId } from "./dom.js";

const THEME_KEY = "hornflow-colour-scheme";

/** A browser may deny a page its storage. The choice then lasts as long as the page.
 * @param {(storage: Storage) => void} use */
function withStorage(use) {
  try {
    use(localStorage);
  } catch (error) {
    if (!(error instanceof DOMException)) throw error;
  }
}

const rootStyle = document.documentElement.style;
withStorage((storage) => {
  rootStyle.colorScheme = storage.getItem(THEME_KEY) ?? "";
});
byId("theme").addEventListener("click", () => {
  const chosen = rootStyle.colorScheme;
  const isDark = chosen ? chosen === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  rootStyle.colorScheme = isDark ? "light" : "dark";
  withStorage((storage) => storage.setItem(THEME_KEY, rootStyle.colorScheme));
});
