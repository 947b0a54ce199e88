// A group of clones: the first member beside another.
import { address, lineLink, noteOptions, predicateLink } from "./address.js";
import { aligned, likeness, unsharedWords, wordsOf } from "./align.js";
import { index, nameOf, pairingsOf, predicateData } from "./data.js";
import { mappingDiagram } from "./diagrams.js";
import { badge, choices, counted, folded, html, remark } from "./dom.js";
import { lineElement, linesOf, markStepper, revealFirstMark } from "./source.js";

/** @typedef {[import("./data.js").Clause | null, import("./data.js").Clause | null]} ClausePair */

const CLAUSES_AT_ONCE = 60;
/** Lines that are less alike than this stand side by side only for want of better partners. */
const LEAST_LIKENESS = 0.5;

/** @type {Record<string, string>} */
const KINDS = {
  renamed: "The same clauses, but for names and layout. The words that differ are marked.",
  permuted: "The same clauses, with the arguments in another order. The words that differ are marked.",
  reordered:
    "The same clauses and goals in another order, here or in a callee, which can change behaviour. " +
    "Moved lines, and the words that differ, are marked.",
  similar: "Alike but for a few goals, clauses, constants or arguments, which are marked.",
};

/** @param {import("./data.js").Group} group @returns {string} */
export const groupTitle = ({ members }) =>
  members.slice(0, 3).map(nameOf).join(", ") + (members.length > 3 ? ", …" : "");

/** @param {import("./data.js").Group} group @returns {string} */
export const groupFacts = ({ kind, members, size, similarity }) =>
  `${kind}${kind === "similar" ? ` ${Math.floor(similarity * 100)}%` : ""} · ${counted(members.length, "member")} · size ${size}`;

/** @param {number} at @returns {HTMLElement} */
export const groupLink = (at) =>
  html("a", { href: address("clones", index.clones[at].key) }, groupTitle(index.clones[at]));

/** @param {import("./data.js").Clause | null} clause */
function clauseLines(clause) {
  if (!clause) return [];
  const [file, [first, last]] = [clause.place[0], linesOf(clause.place)];
  return Array.from({ length: last - first + 1 }, (_, at) => {
    return { file, line: first + at, words: wordsOf(file, first + at), differences: clause.differences };
  });
}

/** Two clauses, line beside line.
 * @param {ClausePair} pair @param {string} kind @returns {HTMLElement} */
function clauseRows(pair, kind) {
  const sides = pair.map(clauseLines);
  const weak = kind === "reordered" ? 0 : 0.01;
  const matches = aligned(sides[0], sides[1], (one, other) => {
    const score = likeness(one.words, other.words);
    if (one === sides[0][0] && other === sides[1][0]) return 1;
    return score >= LEAST_LIKENESS ? score : weak;
  });
  const rows = matches.map((match) => {
    const lines = match.map((at, side) => (at === null ? undefined : sides[side][at]));
    const [left, right] = lines.map((line) => line?.words ?? []);
    const unshared = unsharedWords(left, right);
    const cells = lines.map((line, side) => {
      if (!line) return html("div", { class: "gap" });
      return lineElement(line.file, line.line, kind === "similar" ? line.differences : unshared[side]);
    });
    const isSame = !match.includes(null) && unshared.flat().length === 0 && !cells[1].querySelector("mark");
    const isMoved = kind === "reordered" && match.includes(null);
    return html("div", { class: `row${isSame ? " same" : ""}${isMoved ? " faults" : ""}` }, cells);
  });
  const [one, other] = pair;
  const hasMoved = kind === "reordered" && one && other && one.index !== other.index;
  const note =
    hasMoved && html("mark", {}, `clause ${one.index + 1} of the first is clause ${other.index + 1} of the second`);
  return html("div", { class: "clause" }, note && html("div", { class: "row note faults" }, note), rows);
}

/** @param {number[]} ids @param {import("./data.js").Pairing} pairing @returns {HTMLElement} */
function pairView(ids, { kind, mapping, clauses, callees }) {
  const heads = ids.map((id) => {
    const { file, line } = index.predicates[id];
    return html("div", {}, html("h2", {}, html("code", {}, predicateLink(id))), remark(lineLink(file, line)));
  });
  const firstChange = clauses.findIndex(([one, other]) => {
    return one?.index !== other?.index || one?.differences.length || other?.differences.length;
  });
  const body = html("div", { class: kind === "similar" ? "pair faults" : "pair" });
  folded(body, clauses, Math.max(firstChange, 0) + CLAUSES_AT_ONCE, (pair) => clauseRows(pair, kind));
  const others = callees.map(([one, other, how]) =>
    remark("They call ", predicateLink(one), " and ", predicateLink(other), `, which are ${how} clones.`),
  );
  return html(
    "div",
    {},
    html("p", { id: "kind" }, badge("in", kind), " ", KINDS[kind]),
    others,
    mapping.length > 0 && mappingDiagram(ids.map(predicateData), mapping),
    html("div", { class: "row heading" }, heads),
    html(
      "p",
      { class: "caption" },
      body.querySelector("mark") ? markStepper("Next difference", body) : "The text is the same.",
    ),
    body,
  );
}

/** @param {number} at @param {import("./address.js").Options} options @returns {import("./dom.js").View} */
export function groupView(at, options) {
  const group = index.clones[at];
  const [first, ...others] = group.members;
  const chosen = Math.max(0, others.map((id) => index.predicates[id].key).indexOf(options.with));
  /** @param {number} choice */
  const pair = (choice) => pairView([first, others[choice]], pairingsOf(at)[choice]);
  const body = html("div", {}, pair(chosen));
  const members = choices(others.map(nameOf), chosen, (choice) => {
    noteOptions({ with: index.predicates[others[choice]].key });
    body.replaceChildren(pair(choice));
    revealFirstMark(body);
  });
  const parts = [
    html("h1", {}, html("code", {}, groupTitle(group))),
    remark(groupFacts(group)),
    group.trap && html("p", {}, badge("warn", "porting trap"), " The same name takes its arguments in another order."),
    members,
    body,
  ];
  return { title: `Clones ${groupTitle(group)}`, parts, reveal: true };
}
