// What the address shows, the history, and the keys.
import { currentAddress } from "./address.js";
import { groupView } from "./clones.js";
import { index } from "./data.js";
import { byId, counted, html } from "./dom.js";
import { fileView, findingView, ruleView } from "./findings.js";
import { rememberList, search, showList, showListOf, tabs } from "./list.js";
import { moduleView, overview } from "./overview.js";
import { predicateView } from "./predicate.js";
import { revealFirstMark } from "./source.js";

const VISITS_KEPT = 50;

/** @param {{key: string}[]} items @returns {(key: string) => number} */
const byKey = (items) => (key) => items.findIndex((item) => item.key === key);

/** For each route, how to find what a key names, and how to show it.
 * @type {Map<string, [(key: string) => number,
 *   (at: number, options: import("./address.js").Options) => import("./dom.js").View]>} */
const routes = new Map([
  ["predicate", [byKey(index.predicates), predicateView]],
  ["clones", [byKey(index.clones), groupView]],
  ["finding", [byKey(index.findings), findingView]],
  ["module", [byKey(index.modules), moduleView]],
  ["rule", [(key) => index.rules.findIndex(({ name }) => name === key), ruleView]],
  ["file", [(key) => Number(Object.entries(index.paths).find(([, path]) => path === key)?.[0] ?? -1), fileView]],
]);

/** @returns {import("./dom.js").View} */
function addressedView() {
  const { route, key, options } = currentAddress();
  if (route === "" || route === "overview") return overview();
  const [find, view] = routes.get(route) ?? [];
  const at = find?.(key) ?? -1;
  if (view && at >= 0) return view(at, options);
  const parts = [
    html("h1", {}, "Not found"),
    html("p", {}, "This report has no ", html("code", {}, key || route), ". It may have been renamed or removed."),
    html("p", {}, html("a", { href: "#overview" }, "Go to the overview")),
  ];
  return { title: "Not found", parts };
}

/** A narrow window shows one pane at a time.
 * @param {string} pane */
function showPane(pane) {
  document.body.dataset.pane = pane;
  byId("pane").textContent = pane === "list" ? "Close" : "Browse";
  byId("pane").setAttribute("aria-expanded", String(pane === "list"));
}

/** What restores the page as it was at each of the last entries of the history.
 * @type {Map<number, () => void>} */
const visits = new Map();
let currentVisit = 0;
let lastFocused = document.body;

/** The elements are kept whole, with what was chosen and unfolded in them.
 * @returns {() => void} */
function rememberPage() {
  const [article, title, focused, restoreList] = [
    byId("view").children[0],
    document.title,
    lastFocused,
    rememberList(),
  ];
  const pane = document.body.dataset.pane ?? "view";
  const scrolls = [...document.querySelectorAll("#view, #list, .flows")].map((element) => {
    return { element, top: element.scrollTop };
  });
  return () => {
    byId("view").replaceChildren(article);
    document.title = title;
    restoreList();
    showPane(pane);
    focused.focus({ preventScroll: true });
    for (const { element, top } of scrolls) element.scrollTop = top;
  };
}

function showNewVisit() {
  const { title, parts, reveal } = addressedView();
  document.title = `${title} · ${index.title} · hornflow`;
  showListOf(currentAddress().route);
  showPane("view");
  byId("view").replaceChildren(html("article", {}, parts));
  byId("view").scrollTop = 0;
  if (!byId("list").contains(document.activeElement) || !byId("list").checkVisibility()) byId("view").focus();
  // A diagram takes its form in the first frame, which moves what is below it.
  if (reveal) requestAnimationFrame(() => requestAnimationFrame(() => revealFirstMark(byId("view"))));
}

function showAddress() {
  if (currentVisit) visits.set(currentVisit, rememberPage());
  if (visits.size > VISITS_KEPT) visits.delete(visits.keys().next().value ?? 0);
  currentVisit = history.state?.visit ?? performance.timeOrigin + performance.now();
  history.replaceState({ visit: currentVisit }, "");
  (visits.get(currentVisit) ?? showNewVisit)();
}

/** The list is one stop for Tab, the search field, and the arrow keys move inside it.
 * @param {KeyboardEvent} event @returns {boolean} Whether the key was used. */
function useKey({ key }) {
  const focused = document.activeElement;
  const stops = () => [search, .../** @type {NodeListOf<HTMLElement>} */ (byId("list").querySelectorAll("a, button"))];
  const at = focused instanceof HTMLElement ? stops().indexOf(focused) : -1;
  if (at >= 0 && (key === "ArrowDown" || key === "ArrowUp")) stops()[at + (key === "ArrowDown" ? 1 : -1)]?.focus();
  else if (focused === search && key === "Enter") stops()[1]?.click();
  else if (focused === search && key === "Escape") (stops()[1] ?? byId("list")).focus();
  else if (focused === search) return false;
  else if (key === "/" || key === "Escape") {
    showPane("list");
    search.focus();
    search.select();
  } else if (tabs[Number(key) - 1]) {
    showPane("list");
    showList(tabs[Number(key) - 1]);
    (stops()[1] ?? byId("list")).focus();
  } else return false;
  return true;
}

window.addEventListener("hashchange", showAddress);
document.addEventListener("focusin", ({ target }) => {
  if (target instanceof HTMLElement) lastFocused = target;
});
document.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey || event.altKey) && useKey(event)) event.preventDefault();
});
// A link to what is open already changes no address.
document.addEventListener("click", ({ target }) => {
  if (target instanceof Element && target.closest("a")?.href === location.href) showPane("view");
});
byId("pane").addEventListener("click", () => showPane(document.body.dataset.pane === "list" ? "view" : "list"));
if (index.problems.length > 0) {
  byId("home").after(html("a", { href: "#overview", class: "badge warn" }, counted(index.problems.length, "error")));
}
showAddress();
