// The lists beside the view, and their search.
import { address } from "./address.js";
import { groupFacts, groupTitle } from "./clones.js";
import { index, nameOf, placeOf } from "./data.js";
import { button, byId, counted, figure, folded, html, prose } from "./dom.js";

/** @typedef {{route: string, title: string, noun: string, items: {key: string}[],
 *   entry: (at: number) => [name: string, detail: string], words?: (at: number) => string}} Tab */

const ENTRIES_AT_ONCE = 200;

/** @type {Tab[]} */
export const tabs = [
  {
    route: "predicate",
    title: "Predicates",
    noun: "predicate",
    items: index.predicates,
    entry: (at) => [nameOf(at), placeOf(at)],
  },
  {
    route: "clones",
    title: "Clones",
    noun: "clone group",
    items: index.clones,
    entry: (at) => [groupTitle(index.clones[at]), groupFacts(index.clones[at])],
    words: (at) => index.clones[at].members.map((id) => `${nameOf(id)} ${placeOf(id)}`).join(" "),
  },
  {
    route: "finding",
    title: "Findings",
    noun: "finding",
    items: index.findings,
    entry: (at) => {
      const { message, rule, place, line } = index.findings[at];
      return [message, `${rule} · ${index.paths[place[0]]}:${line}`];
    },
  },
  {
    route: "module",
    title: "Modules",
    noun: "module",
    items: index.modules,
    entry: (at) => {
      const { name, file, predicates } = index.modules[at];
      return [name, `${index.paths[file]} · ${counted(predicates.length, "predicate")}`];
    },
  },
];

export const search = /** @type {HTMLInputElement} */ (byId("search"));
let currentTab = tabs[0];

/** The entries that hold every word. Names that begin with the first come first.
 * @returns {number[]} */
function matchingEntries() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  const all = [...currentTab.items.keys()];
  if (words.length === 0) return all;
  /** @type {number[][]} */
  const ranks = [[], [], [], []];
  for (const at of all) {
    const entry = currentTab.entry(at);
    const text = [...entry, currentTab.words?.(at)].join(" ").toLowerCase();
    if (!words.every((word) => text.includes(word))) continue;
    const name = `:${entry[0].toLowerCase()}`;
    ranks[[`:${words[0]}/`, `:${words[0]}`, words[0], ""].findIndex((part) => name.includes(part))].push(at);
  }
  return ranks.flat();
}

export function markOpenEntry() {
  const open = location.hash.split("?")[0];
  for (const link of byId("list").querySelectorAll("a")) {
    if (link.hash === open) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
}

/** @param {number} at @returns {HTMLElement} */
function entryLink(at) {
  const { route, items, entry } = currentTab;
  const [name, detail] = entry(at);
  const label = route === "finding" ? html("span", {}, prose(name)) : html("code", {}, name);
  return html(
    "a",
    { href: address(route, items[at].key), title: name, tabindex: -1 },
    label,
    html("small", {}, detail),
  );
}

/** @param {Tab} tab @param {string} text @param {string} count @param {Element} entries */
function showEntries(tab, text, count, entries) {
  currentTab = tab;
  if (search.value !== text) search.value = text;
  for (const [at, element] of tabButtons.entries()) element.setAttribute("aria-pressed", String(tabs[at] === tab));
  byId("count").textContent = count;
  byId("list").replaceChildren(entries);
  byId("list").scrollTop = 0;
  markOpenEntry();
}

/** Another list than the present one starts with an empty search.
 * @param {Tab} tab */
export function showList(tab) {
  if (tab !== currentTab) search.value = "";
  currentTab = tab;
  const found = matchingEntries();
  const count = `${found.length < tab.items.length ? `${figure(found.length)} of ` : ""}${counted(tab.items.length, tab.noun)}`;
  showEntries(tab, search.value, count, folded(html("div", {}), found, ENTRIES_AT_ONCE, entryLink));
}

/** @param {string} route */
export function showListOf(route) {
  const tab = tabs.find((tab) => tab.route === route);
  if (tab && tab !== currentTab) showList(tab);
  markOpenEntry();
}

/** @returns {() => void} What puts the list back as it is now. */
export function rememberList() {
  const [tab, text, count, entries] = [currentTab, search.value, byId("count").textContent, byId("list").children[0]];
  return () => showEntries(tab, text, count ?? "", entries);
}

const tabButtons = tabs.map((tab) => button(tab.title, {}, () => showList(tab)));
byId("tabs").append(...tabButtons);
search.addEventListener("input", () => showList(currentTab));
showList(currentTab);
