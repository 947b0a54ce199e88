// The two pictures: a procedure's flows, and the arguments of two clones joined.
import { button, html, shape } from "./dom.js";

const ROW_HEIGHT = 30;
const LABEL_ROOM = 180;

/** @param {string} name @returns {number} */
const boxWidth = (name) => Math.max(name.length * 8 + 16, 40);

/** @param {string} name @param {string} mode @param {number} x @param {number} y @returns {SVGElement[]} */
const argumentBox = (name, mode, x, y) => [
  shape("rect", { class: mode, x: x - boxWidth(name) / 2, y, width: boxWidth(name), height: 26, rx: 6 }),
  shape("text", { x, y: y + 18 }, name),
];

/** The paper's zigzag arrow, or a straight one where no data is known to pass.
 * @param {number} from @param {number} to @param {boolean} zigzags @returns {SVGElement[]} */
function arrow(from, to, zigzags) {
  const [y, step] = [ROW_HEIGHT / 2, 6 * Math.sign(to - from)];
  const teeth = `l${step / 2} -3l${step} 6l${step / 2} -3`.repeat(zigzags ? 2 : 0);
  return [
    shape("path", { class: "arrow shaft", d: `M${from} ${y}H${(from + to) / 2 - 2 * step}${teeth}H${to}` }),
    shape("path", { class: "arrow", d: `M${to - step} ${y - 4}L${to} ${y}l${-step} 4` }),
  ];
}

/** @param {import("./data.js").Flow} flow @returns {string} */
function flowLabel({ kind, label }) {
  if (kind === "choice") return "selects it; no data passes";
  return kind === "possible" ? `data may pass: ${label}` : label;
}

/** A lane for each argument and a row for each flow. Where the lanes do not fit, rows name their ends.
 * `choose` hears which flow is pressed, if any.
 * @param {string[]} names @param {import("./data.js").Procedure} procedure
 * @param {import("./data.js").Flow | undefined} first
 * @param {(flow: import("./data.js").Flow | undefined) => void} choose @returns {HTMLElement} */
export function flowDiagram(names, { modes, flows }, first, choose) {
  let width = 2;
  const lanes = names.map((name) => {
    width += boxWidth(name) + 12;
    return width - 12 - boxWidth(name) / 2;
  });
  const heads = names.flatMap((name, at) => argumentBox(name, modes[at], lanes[at], 2));
  const laneLines = lanes.map((lane) => `M${lane} 0V${ROW_HEIGHT}`).join("");
  const rows = flows.map((flow) => {
    const drawing = shape(
      "svg",
      { width, height: ROW_HEIGHT, "aria-hidden": true },
      shape("path", { class: "lane", d: laneLines }),
      arrow(lanes[flow.from], lanes[flow.to], flow.kind === "data" || flow.kind === "computed"),
    );
    const parts = [
      drawing,
      html("b", { class: "ends" }, `${names[flow.from]} → ${names[flow.to]} `),
      html("span", {}, flowLabel(flow)),
    ];
    const row = button(parts, { class: `flow ${flow.kind}`, "aria-pressed": flow === first }, () => {
      const isChosen = row.getAttribute("aria-pressed") === "false";
      for (const other of rows) other.setAttribute("aria-pressed", String(isChosen && other === row));
      choose(isChosen ? flow : undefined);
    });
    return row;
  });
  const heading = html("div", { class: "heads" }, shape("svg", { width, height: 30, "aria-hidden": true }, heads));
  const diagram = html("div", { class: "flows", role: "group", "aria-label": "Flows" }, heading, rows);
  const frame = html("div", {}, diagram);
  // The gauge has no height, so a change of form does not resize what is observed.
  const gauge = frame.appendChild(html("div", {}));
  new ResizeObserver(() => {
    if (gauge.clientWidth > 0) diagram.classList.toggle("compact", gauge.clientWidth < width + LABEL_ROOM);
  }).observe(gauge);
  return frame;
}

/** Two rows of arguments, and a line between those that play the same part.
 * @param {import("./data.js").Predicate[]} pair @param {(number | null)[]} mapping @returns {SVGElement} */
export function mappingDiagram(pair, mapping) {
  const column = pair.flatMap(({ names }) => names).reduce((widest, name) => Math.max(widest, boxWidth(name)), 0) + 16;
  /** @param {number} at */
  const centre = (at) => column * (at + 0.5);
  const boxes = pair.flatMap(({ names, procedures }, row) =>
    names.flatMap((name, at) => argumentBox(name, procedures[0].modes[at], centre(at), 2 + 56 * row)),
  );
  const joins = mapping.flatMap((to, from) => {
    if (to === null) return [];
    const d = `M${centre(from)} 28C${centre(from)} 46 ${centre(to)} 40 ${centre(to)} 58`;
    return [shape("path", { class: to === from ? "arrow join" : "arrow join moved", d })];
  });
  const words = mapping.map((to, from) => `${from + 1} is ${to === null ? "missing" : to + 1}`).join(", ");
  const width = column * Math.max(...pair.map(({ names }) => names.length));
  const attributes = { class: "mapping", width, viewBox: `0 0 ${width} 88`, role: "img" };
  return shape("svg", { ...attributes, "aria-label": `Arguments: ${words}` }, joins, boxes);
}
