// The two pictures: a procedure's flows, and the arguments of two clones joined.
import { html, shape } from "./dom.js";

/** @param {string} text @returns {number} */
const widthOf = (text) => text.length * 8;

/** @param {string} name @returns {number} */
const boxWidth = (name) => Math.max(widthOf(name) + 20, 44);

/** @param {string} name @param {string} mode @param {number} x @param {number} y @returns {SVGElement[]} */
const argumentBox = (name, mode, x, y) => [
  shape("rect", { class: mode, x: x - boxWidth(name) / 2, y, width: boxWidth(name), height: 26, rx: 6 }),
  shape("text", { x, y: y + 18 }, name),
];

/** @param {string} label @param {number} width @param {number} height @param {SVGElement[]} parts @returns {HTMLElement} */
const picture = (label, width, height, parts) =>
  html("div", { class: "picture" }, shape("svg", { width, height, role: "group", "aria-label": label }, parts));

/** An arrow that zigzags under its label.
 * @param {number} from @param {number} to @param {number} y @param {number} width @returns {string} */
function zigzag(from, to, y, width) {
  const step = 6 * Math.sign(to - from);
  const teeth = Math.max(1, Math.floor(width / 12));
  const tooth = `l${step / 2} -3l${step} 6l${step / 2} -3`;
  return `M${from} ${y}H${(from + to) / 2 - teeth * step}${tooth.repeat(teeth)}H${to}m${-step} -4L${to} ${y}l${-step} 4`;
}

/** A lane for each argument and a row for each flow. `choose` hears which flow is pressed, if any.
 * @param {string[]} names @param {import("./data.js").Procedure} procedure
 * @param {(flow: import("./data.js").Flow | undefined) => void} choose @returns {HTMLElement} */
export function flowDiagram(names, { modes, flows }, choose) {
  /** @type {number[]} */
  const lanes = [];
  let free = 4;
  names.forEach((name, at) => {
    const ending = flows.filter((flow) => Math.max(flow.from, flow.to) === at);
    const fits = ending.map((flow) => lanes[Math.min(flow.from, flow.to)] + widthOf(flow.label) + 32);
    lanes.push(Math.max(free + boxWidth(name) / 2, ...fits));
    free = lanes[at] + boxWidth(name) / 2 + 20;
  });
  const height = 46 + 40 * flows.length;
  const heads = names.flatMap((name, at) => [
    shape("path", { class: "lane", d: `M${lanes[at]} 28V${height}` }),
    ...argumentBox(name, modes[at], lanes[at], 2),
  ]);
  const rows = flows.map((flow, row) => {
    const [from, to, y] = [lanes[flow.from], lanes[flow.to], 66 + 40 * row];
    const label = `${names[flow.from]} flows into ${names[flow.to]} through ${flow.label}`;
    const element = shape(
      "g",
      { class: "flow", role: "button", tabindex: 0, "aria-pressed": false, "aria-label": label },
      shape("rect", { x: Math.min(from, to) + 1, y: y - 27, width: Math.abs(to - from) - 2, height: 36, rx: 4 }),
      shape("text", { x: (from + to) / 2, y: y - 10 }, flow.label),
      shape("path", { class: "arrow", d: zigzag(from, to, y, widthOf(flow.label)) }),
    );
    const toggle = () => {
      const isChosen = element.getAttribute("aria-pressed") === "false";
      for (const other of rows) other.setAttribute("aria-pressed", String(isChosen && other === element));
      choose(isChosen ? flow : undefined);
    };
    element.addEventListener("click", toggle);
    element.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      toggle();
    });
    return element;
  });
  return picture("Flows", free, height, [...heads, ...rows]);
}

/** Two rows of arguments, and a line between those that play the same part.
 * @param {[import("./data.js").Predicate, import("./data.js").Predicate]} pair @param {(number | null)[]} mapping
 * @returns {HTMLElement} */
export function mappingDiagram(pair, mapping) {
  const column = pair.flatMap(({ names }) => names).reduce((widest, name) => Math.max(widest, boxWidth(name)), 0) + 16;
  /** @param {number} at */
  const centre = (at) => column * (at + 0.5);
  const boxes = pair.flatMap(({ names, procedures }, row) =>
    names.flatMap((name, at) => argumentBox(name, procedures[0].modes[at], centre(at), 2 + 76 * row)),
  );
  const joins = mapping.flatMap((to, from) => {
    if (to === null) return [];
    const d = `M${centre(from)} 28C${centre(from)} 56 ${centre(to)} 50 ${centre(to)} 78`;
    return [shape("path", { class: to === from ? "arrow join" : "arrow join moved", d })];
  });
  const words = mapping.map((to, from) => `${from + 1} is ${to === null ? "missing" : to + 1}`).join(", ");
  return picture(`Arguments: ${words}`, column * Math.max(...pair.map(({ names }) => names.length)), 108, [
    ...joins,
    ...boxes,
  ]);
}
