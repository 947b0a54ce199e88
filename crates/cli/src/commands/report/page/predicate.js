// A predicate: its arguments, flows and source in each mode, and what it is linked to.
import { lineLink, moduleLink, noteOptions, predicateLink } from "./address.js";
import { groupLink } from "./clones.js";
import { index, nameOf, positionsOf, predicateData } from "./data.js";
import { flowDiagram } from "./diagrams.js";
import { badge, button, choices, counted, folded, html, linkSection, prose, remark, tableRow } from "./dom.js";
import { findingLink } from "./findings.js";
import { markStepper, revealFirstMark, sourceView, visible } from "./source.js";

/** @type {Record<string, string>} */
const MODE_SOURCES = { called: "those of a call", inferred: "inferred from the clauses" };

const SIGNS = [
  ["⇒f", "takes a term f apart"],
  ["⇐f", "builds one"],
  [":=", "hands a value on"],
  ["ψ(p/n)", "calls p/n"],
  ["ψ⊥", "is a recursive call"],
  ["×3", "counts three such steps, those in callees included"],
];

/** @param {number} from @param {number} to @returns {string} */
const flowKey = (from, to) => `${from + 1}-${to + 1}`;

/** A link to the mode of a callee that a flow passes through, with the flow in it lit.
 * @param {import("./data.js").Step} step @returns {HTMLElement} */
function stepLink({ predicate, mode, flow }) {
  if (!flow) return predicateLink(predicate, { mode });
  const { names } = predicateData(predicate);
  const label = `${nameOf(predicate)} (${names[flow[0]]} → ${names[flow[1]]})`;
  return predicateLink(predicate, { mode, flow: flowKey(...flow) }, label);
}

/** @param {string[]} names @param {import("./data.js").Flow} flow @param {HTMLElement} source @returns {HTMLElement} */
function flowCaption(names, { from, to, places, steps, deeper }, source) {
  const inCallees = deeper > 0 ? `, and ${counted(deeper, "step")} in callees` : "";
  return html(
    "p",
    { class: "caption", role: "status", id: "caption" },
    html(
      "span",
      {},
      html("b", {}, `${names[from]} → ${names[to]}`),
      `: ${counted(places.length, "place")} here${inCallees}`,
    ),
    places.length > 1 && markStepper("Next mark", source),
    folded(html("span", { class: "links" }), steps, 3, stepLink),
  );
}

/** @param {import("./data.js").Predicate} predicate @param {import("./data.js").Procedure} procedure
 * @param {string | undefined} litKey @returns {HTMLElement} */
function procedureView({ names, text }, procedure, litKey) {
  const { modes, roles, flows, undrawn, idle, approximations } = procedure;
  const source = html("div", {});
  /** @param {import("./data.js").Flow | undefined} flow */
  const light = (flow) => {
    const lines = sourceView(text, flow?.places ?? []);
    source.replaceChildren(flow ? flowCaption(names, flow, lines) : "", lines);
  };
  /** @param {import("./data.js").Flow | undefined} flow */
  const choose = (flow) => {
    noteOptions({ mode: modes.join(), ...(flow && { flow: flowKey(flow.from, flow.to) }) });
    light(flow);
    revealFirstMark(source);
  };
  const lit = flows.find(({ from, to }) => flowKey(from, to) === litKey);
  light(lit);
  const rows = names.map((name, at) =>
    tableRow([String(at + 1), html("code", {}, name), badge(modes[at], modes[at]), prose(roles[at])]),
  );
  const signs = SIGNS.flatMap(([sign, meaning], at) => [at > 0 && "; ", html("code", {}, sign), ` ${meaning}`]);
  return html(
    "div",
    {},
    html("table", { id: "roles", "aria-label": "Arguments" }, rows),
    remark(`The modes are ${MODE_SOURCES[procedure.source] ?? procedure.source}.`),
    folded(html("div", {}), approximations, 4, ([reason, line]) =>
      html("p", {}, badge("warn", "approximate"), " ", prose(reason), " ", html("small", {}, `line ${line}`)),
    ),
    html("h2", {}, "Flows"),
    flows.length === 0
      ? remark("No data is seen to pass between the arguments.")
      : [
          flowDiagram(names, procedure, lit, choose),
          html("p", { class: "dim legend" }, "Choose a flow to light up its source. ", signs, "."),
        ],
    undrawn > 0 && remark(prose(`${counted(undrawn, "more flow")} not drawn; \`hornflow graph\` draws them all.`)),
    idle > 0 && remark(`Not drawn: ${counted(idle, "pair")} of arguments that only meet in a call.`),
    html("h2", {}, "Source"),
    source,
  );
}

/** Where the browser keeps the clipboard from the page, the text is shown and selected.
 * @param {string} template @returns {HTMLElement} */
function commentToPaste(template) {
  const text = html("pre", {}, visible(template));
  const details = html("details", {}, html("summary", {}, "Comment to paste"), text);
  const copy = button("Copy comment", { id: "copy" }, async () => {
    try {
      await navigator.clipboard.writeText(template);
      copy.textContent = "Copied";
    } catch {
      details.setAttribute("open", "");
      getSelection()?.selectAllChildren(text);
    }
  });
  return html("div", { class: "comment" }, copy, details);
}

/** @param {number} id @param {import("./address.js").Options} options @returns {import("./dom.js").View} */
export function predicateView(id, options) {
  const [predicate, { name, file, line, module }] = [predicateData(id), index.predicates[id]];
  const { procedures } = predicate;
  const asked = procedures.findIndex(({ modes }) => modes.join() === options.mode);
  const first = Math.max(asked, 0);
  const litKey = asked >= 0 || !options.mode ? options.flow : undefined;
  const body = html("div", {}, procedureView(predicate, procedures[first], litKey));
  const labels = procedures.map(({ modes }) => `(${modes.join(", ")})`);
  const modes = choices(labels, first, (choice) => {
    noteOptions({ mode: procedures[choice].modes.join() });
    body.replaceChildren(procedureView(predicate, procedures[choice], undefined));
  });
  const findings = positionsOf(index.findings, (finding) => finding.predicate === id);
  const groups = positionsOf(index.clones, ({ members }) => members.includes(id));
  const parts = [
    html("h1", {}, html("code", {}, name)),
    remark(lineLink(file, line), " in ", moduleLink(module)),
    commentToPaste(predicate.template),
    modes,
    body,
    linkSection("Findings", findings, findingLink),
    linkSection("Clones", groups, groupLink),
    linkSection("Calls", predicate.callees, predicateLink),
    linkSection("Called by", predicate.callers, predicateLink),
  ];
  return { title: name, parts, reveal: true };
}
