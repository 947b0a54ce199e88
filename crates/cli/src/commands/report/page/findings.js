// A finding with its fix, the findings of a rule, and a file.
import { address, lineLink, predicateLink } from "./address.js";
import { fileData, index, positionsOf, predicateData } from "./data.js";
import { badge, folded, html, prose, remark } from "./dom.js";
import { linesOf, placeOfLine, sourceView, textAt, visible } from "./source.js";

/** @param {number} at @param {import("./dom.js").Child[]} label @returns {HTMLElement} */
export const findingLink = (at, label = [`${index.findings[at].rule}, line ${index.findings[at].line}`]) =>
  html("a", { href: address("finding", index.findings[at].key) }, label);

/** @param {string} name */
const ruleNamed = (name) => index.rules.find((rule) => rule.name === name);

/** The lines that an edit touches, before and after.
 * @param {[place: import("./data.js").Place, text: string]} edit @returns {HTMLElement} */
function editView([place, text]) {
  const [[file, start, end], [first, last]] = [place, linesOf(place)];
  const [from, to] = [
    Math.max(placeOfLine(file, first)[1], start - 200),
    Math.min(placeOfLine(file, last)[2], end + 200),
  ];
  const [before, after] = [textAt([file, from, start]), textAt([file, end, to])].map(visible);
  /** @param {string} tag @param {string} middle */
  const version = (tag, middle) =>
    html("pre", {}, before, html(tag, {}, visible(middle.replaceAll("\r\n", "\n"))), after);
  return html(
    "div",
    { class: "edit" },
    html("small", {}, `line ${first + 1}`),
    version("del", textAt(place)),
    version("ins", text),
  );
}

/** @param {import("./data.js").Fix} fix @returns {HTMLElement} */
function fixView({ title, safe, edits }) {
  const how = safe
    ? "`hornflow check --fix` makes this change where it keeps behaviour."
    : "It changes behaviour, so it is yours to make.";
  return html(
    "section",
    { id: "fix" },
    html("p", {}, badge("fix", "fix"), " ", prose(title), ". ", html("span", { class: "dim" }, prose(how))),
    folded(html("div", {}), edits, 3, editView),
  );
}

/** @param {number} at @returns {import("./dom.js").View} */
export function findingView(at) {
  const { rule, message, predicate, place, line, related, fix } = index.findings[at];
  const around = predicate === null ? [] : predicateData(predicate).text;
  const isInside = around.some(([file, start, end]) => file === place[0] && start <= place[1] && place[2] <= end);
  const parts = [
    html("h1", {}, html("a", { href: address("rule", rule) }, html("code", {}, rule))),
    html("p", { class: "dim links" }, lineLink(place[0], line), predicate !== null && predicateLink(predicate)),
    html("p", { class: "caption", id: "message" }, html("span", {}, prose(message))),
    remark(prose(ruleNamed(rule)?.help ?? "")),
    related && html("p", {}, prose(related[1]), ": ", lineLink(related[0][0], linesOf(related[0])[0] + 1)),
    fix && fixView(fix),
    html("div", { class: "faults" }, sourceView(isInside ? around : [place, ...around], [place])),
  ];
  return { title: `${rule} at ${index.paths[place[0]]}:${line}`, parts, reveal: true };
}

/** @param {number} at @returns {import("./dom.js").View} */
export function ruleView(at) {
  const { name, summary, help } = index.rules[at];
  const found = positionsOf(index.findings, ({ rule }) => rule === name);
  const list = folded(html("div", {}), found, 200, (at) => {
    const { message, place, line } = index.findings[at];
    return html("p", {}, findingLink(at, prose(message)), " ", html("small", {}, `${index.paths[place[0]]}:${line}`));
  });
  const parts = [html("h1", {}, html("code", {}, name)), html("p", {}, prose(summary)), remark(prose(help)), list];
  return { title: name, parts };
}

/** @param {number} file @param {import("./address.js").Options} options @returns {import("./dom.js").View} */
export function fileView(file, options) {
  const line = Number(options.line);
  const problems = index.problems.filter((problem) => problem.place[0] === file && problem.line === line);
  const marks = problems.map(({ place }) => place);
  if (marks.length === 0 && line >= 1) marks.push(placeOfLine(file, line - 1));
  const parts = [
    html("h1", {}, html("code", {}, index.paths[file])),
    problems[0] &&
      html("p", { class: "caption" }, badge("warn", "error"), html("span", {}, prose(problems[0].message))),
    html("div", { class: problems[0] ? "faults" : "" }, sourceView([[file, 0, fileData(file).bytes.length]], marks)),
  ];
  return { title: index.paths[file] + (line >= 1 ? `:${line}` : ""), parts, reveal: true };
}
