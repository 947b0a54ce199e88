// The lists, the search, the address and the keys.
import { index, nameOf, placeOf } from "./data.js";
import { button, byId, counted, html } from "./dom.js";
import { findingView, groupFacts, groupTitle, groupView, overview, predicateView } from "./views.js";

/** @typedef {{route: string, title: string, noun: string, length: number, entry: (at: number) => [string, string],
 *   words: (at: number) => string, view: (at: number) => import("./dom.js").Child[]}} Tab */

const ENTRIES_AT_ONCE = 200;

/** @type {Tab[]} */
const tabs = [
  {
    route: "predicate",
    title: "Predicates",
    noun: "predicate",
    length: index.predicates.length,
    entry: (at) => [nameOf(at), placeOf(at)],
    words: (at) => `${nameOf(at)} ${placeOf(at)}`,
    view: predicateView,
  },
  {
    route: "clones",
    title: "Clones",
    noun: "clone group",
    length: index.clones.length,
    entry: (at) => [groupTitle(index.clones[at]), groupFacts(index.clones[at])],
    words: (at) =>
      `${index.clones[at].kind} ${index.clones[at].members.map(([id]) => `${nameOf(id)} ${placeOf(id)}`).join(" ")}`,
    view: groupView,
  },
  {
    route: "finding",
    title: "Findings",
    noun: "finding",
    length: index.findings.length,
    entry: (at) => [
      index.findings[at].message,
      `${index.findings[at].rule} · ${index.paths[index.findings[at].place[0]]}:${index.findings[at].line}`,
    ],
    words: (at) => tabs[2].entry(at).join(" "),
    view: findingView,
  },
];

const search = /** @type {HTMLInputElement} */ (byId("search"));
const list = byId("list");
let current = tabs[0];

/** The entries that hold every word. Names that begin with the first come first.
 * @returns {number[]} */
function matches() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const all = Array.from({ length: current.length }, (_, at) => at);
  if (words.length === 0) return all;
  /** @type {number[][]} */
  const ranks = [[], [], [], []];
  for (const at of all) {
    const text = current.words(at).toLowerCase();
    if (!words.every((word) => text.includes(word))) continue;
    const name = `:${current.entry(at)[0].toLowerCase()}`;
    ranks[[`:${words[0]}/`, `:${words[0]}`, words[0], ""].findIndex((part) => name.includes(part))].push(at);
  }
  return ranks.flat();
}

function markOpenEntry() {
  for (const link of list.querySelectorAll("a")) {
    if (link.hash === location.hash) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
}

/** @param {number[]} found */
function appendEntries(found) {
  for (const at of found.slice(0, ENTRIES_AT_ONCE)) {
    const [name, detail] = current.entry(at);
    list.append(
      html(
        "li",
        {},
        html(
          "a",
          { href: `#${current.route}-${at}`, title: name, tabindex: -1 },
          html("code", {}, name),
          html("small", {}, detail),
        ),
      ),
    );
  }
  if (found.length > ENTRIES_AT_ONCE) {
    const more = html(
      "li",
      {},
      button("Show more", { tabindex: -1 }, () => {
        const last = more.previousElementSibling;
        more.remove();
        appendEntries(found.slice(ENTRIES_AT_ONCE));
        last?.nextElementSibling?.querySelector("a")?.focus();
      }),
    );
    list.append(more);
  }
  markOpenEntry();
}

/** @param {Tab} tab */
function showList(tab) {
  if (tab !== current) search.value = "";
  current = tab;
  for (const [at, element] of tabButtons.entries()) element.setAttribute("aria-pressed", String(tabs[at] === tab));
  const found = matches();
  byId("count").textContent =
    `${found.length < tab.length ? `${found.length.toLocaleString("en")} of ` : ""}${counted(tab.length, tab.noun)}`;
  list.replaceChildren();
  list.scrollTop = 0;
  appendEntries(found);
}

function showAddress() {
  const [, route, number] = /^#(\w+)-(\d+)$/.exec(location.hash) ?? [];
  const tab = tabs.find((tab) => tab.route === route && Number(number) < tab.length);
  if (tab && tab !== current) showList(tab);
  byId("view").replaceChildren(html("article", {}, tab ? tab.view(Number(number)) : overview()));
  byId("view").scrollTop = 0;
  // A link in the old view had the focus, and is gone.
  if (tab && document.activeElement === document.body) byId("view").focus();
  markOpenEntry();
}

/** The list is one stop for Tab, the search field, and the arrow keys move inside it.
 * @param {KeyboardEvent} event @returns {boolean} Whether the key was used. */
function useKey({ key }) {
  const focused = document.activeElement;
  const stops = [search, .../** @type {NodeListOf<HTMLElement>} */ (list.querySelectorAll("a, button"))];
  const at = focused instanceof HTMLElement ? stops.indexOf(focused) : -1;
  if (at >= 0 && (key === "ArrowDown" || key === "ArrowUp")) stops[at + (key === "ArrowDown" ? 1 : -1)]?.focus();
  else if (focused === search && key === "Enter") stops[1]?.click();
  else if (focused === search) return false;
  else if (key === "/" || key === "Escape") search.select();
  else if (/^[123]$/.test(key)) showList(tabs[Number(key) - 1]);
  else return false;
  if (key.length === 1 || key === "Escape") search.focus();
  return true;
}

const tabButtons = tabs.map((tab) => button(tab.title, {}, () => showList(tab)));
byId("tabs").append(...tabButtons);
list.tabIndex = -1;
search.addEventListener("input", () => showList(current));
window.addEventListener("hashchange", showAddress);
document.addEventListener("keydown", (event) => {
  if (!(event.ctrlKey || event.metaKey || event.altKey) && useKey(event)) event.preventDefault();
});
byId("theme").addEventListener("click", () => {
  const { style } = document.documentElement;
  const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
});
showList(current);
showAddress();
