// Elements. Text only ever becomes text nodes and attribute values, never markup.

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean>} Attributes */
/** @typedef {{title: string, parts: Child[], reveal?: boolean}} View  With `reveal`, it opens at its first mark. */

const ITEMS_AT_ONCE = 500;

/** @template {Element} E @param {E} element @param {Attributes} attributes @param {(Child | Child[])[]} children @returns {E} */
function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

/** @param {string} tag @param {Attributes} attributes @param {...(Child | Child[])} children @returns {HTMLElement} */
export const html = (tag, attributes, ...children) => filled(document.createElement(tag), attributes, children);

/** @param {string} tag @param {Attributes} attributes @param {...(Child | Child[])} children @returns {SVGElement} */
export const shape = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {Child | Child[]} label @param {Attributes} attributes @param {() => void} action @returns {HTMLElement} */
export function button(label, attributes, action) {
  const element = html("button", { type: "button", ...attributes }, label);
  element.addEventListener("click", action);
  return element;
}

/** @param {string} id @returns {HTMLElement} */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {number} number @returns {string} */
export const figure = (number) => number.toLocaleString("en");

/** @param {number} number @param {string} noun @returns {string} */
export const counted = (number, noun) => `${figure(number)} ${noun}${number === 1 ? "" : "s"}`;

/** A sentence, with what stands in backticks as code.
 * @param {string} text @returns {Child[]} */
export const prose = (text) => text.split(/`([^`]+)`/).map((part, at) => (at % 2 ? html("code", {}, part) : part));

/** @param {...(Child | Child[])} children @returns {HTMLElement} */
export const remark = (...children) => html("p", { class: "dim" }, ...children);

/** @param {string} kind @param {string} text @returns {HTMLElement} */
export const badge = (kind, text) => html("span", { class: `badge ${kind}` }, text);

/** @param {(Child | Child[])[]} cells @returns {HTMLElement} */
export const tableRow = (cells) =>
  html(
    "tr",
    {},
    cells.map((cell) => html("td", {}, cell)),
  );

/** Fills `parent` with the first few items, and a button that shows more of them.
 * @template T @param {HTMLElement} parent @param {T[]} items @param {number} few
 * @param {(item: T) => HTMLElement} render @returns {HTMLElement} */
export function folded(parent, items, few, render) {
  parent.append(...items.slice(0, few).map((item) => render(item)));
  const rest = items.slice(few);
  if (rest.length === 0) return parent;
  const more = button(`and ${figure(rest.length)} more`, { class: "more" }, () => {
    holder.remove();
    const first = parent.children.length;
    const added = folded(parent, rest, ITEMS_AT_ONCE, render).children[first];
    /** @type {HTMLElement} */ (added.querySelector("a") ?? added).focus({ preventScroll: true });
  });
  const holder = parent.matches("tbody") ? html("tr", {}, html("td", { colspan: 9 }, more)) : more;
  parent.append(holder);
  return parent;
}

/** A heading over some links, or nothing if there are none.
 * @template T @param {string} title @param {T[]} items @param {(item: T) => HTMLElement} link @returns {Child} */
export const linkSection = (title, items, link) =>
  items.length > 0 &&
  html("section", {}, html("h2", {}, title), folded(html("p", { class: "links" }), items, 60, link));

/** Buttons of which one is pressed, or nothing if there is no choice.
 * @param {string[]} labels @param {number} first @param {(choice: number) => void} choose @returns {Child} */
export function choices(labels, first, choose) {
  const all = html("p", { class: "choices" });
  /** @param {number} choice */
  const render = (choice) => {
    const element = button(labels[choice], { "aria-pressed": choice === first }, () => {
      all.querySelector('[aria-pressed="true"]')?.setAttribute("aria-pressed", "false");
      element.setAttribute("aria-pressed", "true");
      choose(choice);
    });
    return element;
  };
  return labels.length > 1 && folded(all, [...labels.keys()], Math.max(12, first + 1), render);
}
