// The project as a whole, and one of its modules.
import { address, lineLink, moduleLink, predicateLink } from "./address.js";
import { groupFacts, groupLink } from "./clones.js";
import { index, positionsOf } from "./data.js";
import { counted, figure, folded, html, linkSection, prose, remark, tableRow } from "./dom.js";
import { findingLink } from "./findings.js";

const KEYS = [
  ["/", "search the list"],
  ["↑ ↓", "move through the list"],
  ["Enter", "open an entry, or light up a flow"],
  ["1 2 3 4", "list predicates, clones, findings or modules"],
];

/** For each module, those that call it.
 * @type {number[][]} */
const moduleUsers = index.modules.map(() => []);
for (const [user, { uses }] of index.modules.entries()) for (const [used] of uses) moduleUsers[used].push(user);

/** @template T @param {string} id @param {string} title @param {string[]} columns @param {T[]} items @param {number} few
 * @param {(item: T) => (import("./dom.js").Child | import("./dom.js").Child[])[]} cells */
function tableSection(id, title, columns, items, few, cells) {
  const headings = columns.map((column) => html("th", {}, column));
  const body = folded(html("tbody", {}), items, few, (item) => tableRow(cells(item)));
  const table = html("table", {}, html("thead", {}, html("tr", {}, headings)), body);
  return items.length > 0 && html("section", { id }, html("h2", {}, title), table);
}

function problemNotice() {
  const list = folded(html("div", {}), index.problems, 5, ({ message, place, line }) =>
    html("p", {}, lineLink(place[0], line), " ", prose(message)),
  );
  const lead = `${counted(index.problems.length, "error")} in the source. What could not be read is missing from this report.`;
  return index.problems.length > 0 && html("section", { id: "problems" }, html("b", {}, lead), list);
}

function moduleTable() {
  const largest = index.modules[0]?.lines ?? 1;
  const columns = ["Module", "Lines in clauses", "Calls into", "Called from"];
  return tableSection("modules", "Modules, by size", columns, [...index.modules.keys()], 8, (at) => {
    const { lines, uses } = index.modules[at];
    return [
      html("code", {}, moduleLink(at)),
      html("span", { class: "bar", style: `--share: ${(100 * lines) / largest}%` }, figure(lines)),
      folded(html("span", { class: "links" }), uses, 3, ([used]) => moduleLink(used)),
      folded(html("span", { class: "links" }), moduleUsers[at], 2, moduleLink),
    ];
  });
}

function ruleTable() {
  const counts = index.rules.map((rule) => ({
    ...rule,
    count: index.findings.filter((finding) => finding.rule === rule.name).length,
  }));
  const found = counts.filter(({ count }) => count > 0);
  return tableSection("rules", "Findings, by rule", ["Rule", "Findings", "Meaning"], found, 20, (rule) => [
    html("code", {}, html("a", { href: address("rule", rule.name) }, rule.name)),
    figure(rule.count),
    prose(rule.summary),
  ]);
}

/** @param {number[]} ids @returns {number[]} Those that other modules call, the most called first. */
const mostCalled = (ids) =>
  ids
    .filter((id) => index.predicates[id].outsiders > 0)
    .sort((one, other) => index.predicates[other].outsiders - index.predicates[one].outsiders);

/** @returns {import("./dom.js").View} */
export function overview() {
  const share = Math.floor((100 * index.exact) / Math.max(index.procedures, 1));
  const facts = [
    counted(Object.keys(index.paths).length, "file"),
    counted(index.modules.length, "module"),
    counted(index.predicates.length, "predicate"),
    counted(index.findings.length, "finding"),
    counted(index.clones.length, "clone group"),
  ];
  const tops = [...index.modules.keys()].filter(
    (at) => moduleUsers[at].length === 0 && index.modules[at].uses.length > 0 && !index.modules[at].hooks,
  );
  tops.sort((one, other) => index.modules[other].uses.length - index.modules[one].uses.length);
  const largest = [...index.clones.keys()].sort((one, other) => index.clones[other].size - index.clones[one].size);
  const parts = [
    html("h1", {}, index.title),
    html("p", {}, facts.join(" · ")),
    problemNotice(),
    linkSection(
      "Begin at the top: modules that call the most others, and that none calls",
      tops.slice(0, 6),
      moduleLink,
    ),
    linkSection(
      "Or at the core: the predicates that other modules call most",
      mostCalled([...index.predicates.keys()]).slice(0, 6),
      predicateLink,
    ),
    moduleTable(),
    ruleTable(),
    tableSection("largest", "The largest clones", ["Members", "Kind"], largest, 6, (at) => [
      html("code", {}, groupLink(at)),
      groupFacts(index.clones[at]),
    ]),
    tableSection("keys", "Keys", ["Key", "Does"], KEYS, KEYS.length, ([key, text]) => [html("kbd", {}, key), text]),
    remark(
      `A procedure is a predicate in one mode. Of ${counted(index.procedures, "procedure")}, ${share}% are exact: `,
      "nothing in their own clauses had to be guessed. A file without a module counts as one.",
    ),
  ];
  return { title: "Overview", parts };
}

/** @param {number} at @returns {import("./dom.js").View} */
export function moduleView(at) {
  const { name, file, lines, predicates, uses } = index.modules[at];
  /** @param {number | null} id */
  const isOwn = (id) => id !== null && index.predicates[id].module === at;
  const exported = predicates.filter((id) => index.predicates[id].exported);
  const others = predicates.filter((id) => !index.predicates[id].exported);
  const findings = positionsOf(index.findings, ({ predicate }) => isOwn(predicate));
  const groups = positionsOf(index.clones, ({ members }) => members.some(isOwn));
  const parts = [
    html("h1", {}, html("code", {}, name)),
    remark(lineLink(file, 1), ` · ${counted(predicates.length, "predicate")} · ${counted(lines, "line")} in clauses`),
    linkSection("Exports", exported, predicateLink),
    linkSection("Calls into", uses, ([used]) => moduleLink(used)),
    linkSection("Called from", moduleUsers[at], moduleLink),
    linkSection("Findings", findings, findingLink),
    linkSection("Clones", groups, groupLink),
    linkSection(exported.length > 0 ? "Other predicates" : "Predicates", others, predicateLink),
  ];
  return { title: `Module ${name}`, parts };
}
