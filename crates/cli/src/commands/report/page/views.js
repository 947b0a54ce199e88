// What the main pane shows: the overview, a predicate, a group of clones or a finding.
import { index, nameOf, placeOf, predicateData } from "./data.js";
import { flowDiagram, mappingDiagram } from "./diagrams.js";
import { button, counted, html } from "./dom.js";
import { sourceView } from "./source.js";

/** @typedef {import("./dom.js").Child[]} Parts */

const MOST_LINKS = 60;

/** @param {number} id @returns {HTMLElement} */
const predicateLink = (id) => html("a", { href: `#predicate-${id}` }, nameOf(id));

/** @param {string} title @param {HTMLElement[]} links @returns {Parts} */
function linkSection(title, links) {
  const more = links.length > MOST_LINKS && `and ${links.length - MOST_LINKS} more`;
  const shown = links.slice(0, MOST_LINKS).flatMap((link) => [link, " "]);
  return links.length === 0 ? [] : [html("h2", {}, title), html("p", { class: "links" }, shown, more)];
}

/** Buttons of which one is pressed, the first to begin with.
 * @param {string[]} labels @param {(choice: number) => void} choose @returns {HTMLElement | false} */
function choices(labels, choose) {
  const buttons = labels.slice(0, MOST_LINKS).map((label, choice) =>
    button(label, { "aria-pressed": choice === 0 }, () => {
      for (const other of buttons) other.setAttribute("aria-pressed", String(other === buttons[choice]));
      choose(choice);
    }),
  );
  choose(0);
  return (
    labels.length > 1 &&
    html("p", { class: "choices" }, buttons, labels.length > MOST_LINKS && `and ${labels.length - MOST_LINKS} more`)
  );
}

/** @param {import("./data.js").Group} group @returns {string} */
export const groupTitle = ({ members }) =>
  members
    .slice(0, 3)
    .map(([id]) => nameOf(id))
    .join(", ") + (members.length > 3 ? ", …" : "");

/** @param {import("./data.js").Group} group @returns {string} */
export const groupFacts = ({ kind, members, size, similarity }) =>
  `${kind}${kind === "similar" ? ` ${Math.floor(similarity * 100)}%` : ""} · ${counted(members.length, "member")} · size ${size}`;

/** @returns {Parts} */
export function overview() {
  const share = Math.floor((100 * index.exact) / Math.max(index.procedures, 1));
  const facts = [
    counted(Object.keys(index.paths).length, "file"),
    counted(index.predicates.length, "predicate"),
    `${counted(index.procedures, "procedure")} (${share}% exact)`,
    counted(index.clones.length, "clone group"),
    counted(index.findings.length, "finding"),
  ];
  const keys = [
    ["/", "search the list"],
    ["↑ ↓", "move through the list"],
    ["Enter", "open an entry, or light up a flow"],
    ["Tab", "move through flows and links"],
    ["1 2 3", "list predicates, clones or findings"],
  ];
  const signs = [
    ["⇒f", "a term f is taken apart"],
    ["⇐f", "a term f is built"],
    [":=", "a value is handed on as it is"],
    ["ψ(p/n)", "p/n is called"],
    ["ψ⊥", "a recursive call"],
  ];
  /** @param {string} tag @param {string[][]} rows */
  const table = (tag, rows) =>
    html(
      "table",
      {},
      rows.map(([key, text]) => html("tr", {}, html("td", {}, html(tag, {}, key)), html("td", {}, text))),
    );
  return [
    html("h1", {}, "Overview"),
    html("p", {}, facts.join(" · ")),
    html(
      "p",
      { class: "dim" },
      "A procedure is a predicate in one mode. It is exact if nothing in its own clauses had to be guessed.",
    ),
    html("h2", {}, "Reading a flow"),
    table("code", signs),
    html("h2", {}, "Keys"),
    table("kbd", keys),
  ];
}

/** @param {import("./data.js").Predicate} predicate @param {import("./data.js").Procedure} procedure @returns {Parts} */
function procedureView({ names, text }, procedure) {
  const source = html("div", {});
  const caption = html("p", { class: "dim", role: "status", id: "caption" });
  /** @param {import("./data.js").Flow | undefined} flow */
  const light = (flow) => {
    source.replaceChildren(sourceView(text, flow?.places ?? []));
    caption.replaceChildren(
      flow
        ? `${names[flow.from]} → ${names[flow.to]}: ${counted(flow.places.length, "place")} here`
        : "Choose a flow to light up its source.",
    );
    if (flow?.deeper)
      caption.append(
        `, and ${counted(flow.deeper, "operation")} in callees `,
        html(
          "span",
          { class: "links" },
          flow.callees.slice(0, MOST_LINKS).flatMap((id) => [predicateLink(id), " "]),
        ),
      );
  };
  light(undefined);
  const rows = names.map((name, at) => {
    const cells = [
      String(at + 1),
      html("code", {}, name),
      html("span", { class: `badge ${procedure.modes[at]}` }, procedure.modes[at]),
      procedure.roles[at],
    ];
    return html(
      "tr",
      {},
      cells.map((cell) => html("td", {}, cell)),
    );
  });
  const reasons = procedure.approximations.slice(0, MOST_LINKS);
  return [
    html("table", { id: "roles", "aria-label": "Arguments" }, rows),
    ...reasons.map(([reason, line]) =>
      html(
        "p",
        {},
        html("span", { class: "badge warn" }, "approximate"),
        ` ${reason} `,
        html("small", {}, `line ${line}`),
      ),
    ),
    html("h2", {}, "Flows"),
    ...(procedure.flows.length > 0
      ? [flowDiagram(names, procedure, light), caption]
      : [html("p", { class: "dim" }, "No argument flows into another.")]),
    procedure.undrawn > 0 &&
      html(
        "p",
        { class: "dim" },
        `${counted(procedure.undrawn, "more flow")} not drawn; hornflow graph draws them all.`,
      ),
    html("h2", {}, "Source"),
    source,
  ];
}

/** @param {number} id @returns {Parts} */
export function predicateView(id) {
  const predicate = predicateData(id);
  const [body, origin] = [html("div", {}), html("span", {})];
  const modes = choices(
    predicate.procedures.map((procedure) => `(${procedure.modes.join(", ")})`),
    (choice) => {
      origin.textContent = ` · modes ${predicate.procedures[choice].source}`;
      body.replaceChildren(html("div", {}, procedureView(predicate, predicate.procedures[choice])));
    },
  );
  const findings = index.findings.flatMap((finding, at) =>
    finding.predicate === id ? [html("a", { href: `#finding-${at}` }, `${finding.rule}, line ${finding.line}`)] : [],
  );
  const groups = index.clones.flatMap((group, at) =>
    group.members.some(([member]) => member === id) ? [html("a", { href: `#clones-${at}` }, groupTitle(group))] : [],
  );
  return [
    html("h1", {}, html("code", {}, nameOf(id))),
    html("p", { class: "dim" }, placeOf(id), origin),
    modes,
    body,
    ...linkSection("Findings", findings),
    ...linkSection("Clones", groups),
    ...linkSection("Calls", predicate.callees.map(predicateLink)),
    ...linkSection("Called by", predicate.callers.map(predicateLink)),
    html("h2", {}, "Comment to paste"),
    html("pre", { tabindex: 0 }, predicate.template),
  ];
}

/** @param {number} at @returns {Parts} */
export function groupView(at) {
  const group = index.clones[at];
  const [[first], ...others] = group.members;
  const body = html("div", {});
  /** @param {number} id */
  const side = (id) =>
    html(
      "section",
      {},
      html("h2", {}, html("code", {}, predicateLink(id))),
      html("p", { class: "dim" }, placeOf(id)),
      sourceView(predicateData(id).text, group.differences),
    );
  const members = choices(
    others.map(([id]) => nameOf(id)),
    (choice) => {
      const [id, mapping] = others[choice];
      body.replaceChildren(
        mappingDiagram([predicateData(first), predicateData(id)], mapping),
        html("div", { class: "pair faults" }, side(first), side(id)),
      );
    },
  );
  return [
    html("h1", {}, html("code", {}, groupTitle(group))),
    html("p", { class: "dim" }, groupFacts(group)),
    group.trap &&
      html(
        "p",
        {},
        html("span", { class: "badge warn" }, "porting trap"),
        " The same name takes its arguments in another order.",
      ),
    members,
    body,
  ];
}

/** @param {number} at @returns {Parts} */
export function findingView(at) {
  const { rule, message, help, predicate, place, line } = index.findings[at];
  const around = predicate === null ? [] : predicateData(predicate).text;
  const isInside = around.some(([file, start, end]) => file === place[0] && start <= place[1] && place[2] <= end);
  return [
    html("h1", {}, html("code", {}, rule)),
    html("p", { class: "dim" }, `${index.paths[place[0]]}:${line} `, predicate !== null && predicateLink(predicate)),
    html("p", {}, message),
    html("p", { class: "dim" }, help),
    html("div", { class: "faults" }, sourceView(isInside ? around : [place, ...around], [place])),
  ];
}
