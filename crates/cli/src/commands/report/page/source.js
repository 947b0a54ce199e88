// Source text with line numbers and marks.
import { fileData, index } from "./data.js";
import { button, counted, html, remark } from "./dom.js";

/** @typedef {import("./data.js").Place} SourcePlace */

const FIRST_LINES = 200;
const LINES_AT_ONCE = 500;
const LINES_AROUND_MARK = 12;
const MOST_MARKS_UNFOLDED = 100;
const LONGEST_LINE = 2000;
const decoder = new TextDecoder();

/** @param {SourcePlace} place @returns {string} */
export const textAt = ([file, start, end]) => decoder.decode(fileData(file).bytes.subarray(start, end));

/** Control characters and the marks that turn text round are shown as escapes.
 * @param {string} text @returns {string} */
export const visible = (text) =>
  text
    .replace(/\r?\n$/, "")
    .replace(/(?![\t\n])[\p{Cc}\p{Bidi_Control}]/gu, (found) => `\\u{${found.charCodeAt(0).toString(16)}}`);

/** @param {number} file @param {number} offset @returns {number} Counted from 0. */
function lineAt(file, offset) {
  const { lineStarts } = fileData(file);
  let [low, high] = [0, lineStarts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (lineStarts[middle] <= offset) low = middle;
    else high = middle;
  }
  return low;
}

/** @param {SourcePlace} place @returns {[first: number, last: number]} */
export const linesOf = ([file, start, end]) => [lineAt(file, start), lineAt(file, Math.max(start, end - 1))];

/** @param {number} file @param {number} line @returns {SourcePlace} */
export function placeOfLine(file, line) {
  const { bytes, lineStarts } = fileData(file);
  return [file, lineStarts[line] ?? bytes.length, lineStarts[line + 1] ?? bytes.length];
}

/** A line that is too long is cut around its first mark.
 * @param {number} file @param {number} line @param {SourcePlace[]} marks @returns {HTMLElement} */
export function lineElement(file, line, marks) {
  const [, start, whole] = placeOfLine(file, line);
  const own = marks.filter((mark) => mark[0] === file && mark[1] < whole && start < Math.max(mark[2], mark[1] + 1));
  own.sort((one, other) => one[1] - other[1]);
  let at = Math.max(start, Math.min(whole - LONGEST_LINE, (own[0]?.[1] ?? 0) - LONGEST_LINE / 4));
  const end = Math.min(whole, at + LONGEST_LINE);
  const code = html("code", {}, at > start && "… ");
  /** @param {number} to */
  const upTo = (to) => {
    const from = at;
    at = Math.max(at, Math.min(to, end));
    return visible(textAt([file, from, at]));
  };
  for (const [, from, to] of own) {
    if (from < end && (to > at || from === to)) code.append(upTo(from), html("mark", {}, upTo(to)));
  }
  code.append(upTo(end), end < whole ? " …" : "");
  return html("div", { class: "line", "data-number": line + 1 }, code);
}

/** A button that stands for the lines from `first` up to `end`, and shows a few hundred of them.
 * @param {number} file @param {number} first @param {number} end @param {SourcePlace[]} marks @returns {HTMLElement} */
function fold(file, first, end, marks) {
  const element = button(`Show more (${counted(end - first, "line")})`, { class: "more" }, () => {
    const stop = Math.min(end, first + LINES_AT_ONCE);
    for (let line = first; line < stop; line++) element.before(lineElement(file, line, marks));
    if (stop < end) element.before(fold(file, stop, end, marks));
    element.remove();
  });
  return element;
}

/** The lines that some ranges lie on. Of many, it shows the first and those around the marks.
 * @param {SourcePlace[]} ranges @param {SourcePlace[]} marks @returns {HTMLElement} */
export function sourceView(ranges, marks) {
  const marked = marks.slice(0, MOST_MARKS_UNFOLDED).map((mark) => [mark[0], linesOf(mark)[0]]);
  const view = html("div", { class: "source" });
  let room = FIRST_LINES;
  ranges.forEach((range, at) => {
    const [file, [first, last]] = [range[0], linesOf(range)];
    if (at > 0 && file !== ranges[at - 1][0]) view.append(remark(index.paths[file]));
    const block = html("div", { class: "lines" });
    const near = marked.filter((mark) => mark[0] === file);
    let next = first;
    for (let line = first; line <= last; line++) {
      if (room-- <= 0 && !near.some((mark) => Math.abs(mark[1] - line) <= LINES_AROUND_MARK)) continue;
      if (next < line) block.append(fold(file, next, line, marks));
      block.append(lineElement(file, line, marks));
      next = line + 1;
    }
    if (next <= last) block.append(fold(file, next, last + 1, marks));
    view.append(block);
  });
  return view;
}

/** @param {Element} root */
export const revealFirstMark = (root) => root.querySelector("mark")?.scrollIntoView({ block: "nearest" });

/** A button that brings each marked line under `root` into view in turn.
 * @param {string} label @param {Element} root @returns {HTMLElement} */
export function markStepper(label, root) {
  let at = 0;
  return button(label, {}, () => {
    const marked = root.querySelectorAll(".row:has(mark), .lines > .line:has(mark)");
    at = (at + 1) % Math.max(marked.length, 1);
    marked[at]?.scrollIntoView({ block: "center" });
  });
}
