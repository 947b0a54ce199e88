// Source text with line numbers and marks.
import { fileData, index } from "./data.js";
import { button, counted, html } from "./dom.js";

/** @typedef {import("./data.js").Place} SourcePlace */

const LINES_AT_ONCE = 500;
const LONGEST_LINE = 2000;
const decoder = new TextDecoder();

/** Control characters and the marks that turn text round are shown as escapes.
 * @param {Uint8Array} bytes @returns {string} */
const visible = (bytes) =>
  decoder
    .decode(bytes)
    .replace(/\r?\n$/, "")
    .replace(/(?!\t)[\p{Cc}\p{Bidi_Control}]/gu, (found) => `\\u{${found.charCodeAt(0).toString(16)}}`);

/** @param {number[]} lineStarts @param {number} offset @returns {number} */
function lineAt(lineStarts, offset) {
  let [low, high] = [0, lineStarts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (lineStarts[middle] <= offset) low = middle;
    else high = middle;
  }
  return low;
}

/** @param {number} file @param {number} line @param {SourcePlace[]} marks  Sorted. @returns {HTMLElement} */
function lineElement(file, line, marks) {
  const { bytes, lineStarts } = fileData(file);
  const whole = lineStarts[line + 1] ?? bytes.length;
  const end = Math.min(whole, lineStarts[line] + LONGEST_LINE);
  const element = html("span", { class: "line", "data-number": line + 1 });
  let at = lineStarts[line];
  for (const [markFile, from, to] of marks) {
    if (markFile !== file || to <= at || from >= end) continue;
    const [start, stop] = [Math.max(from, at), Math.min(to, end)];
    element.append(visible(bytes.subarray(at, start)), html("mark", {}, visible(bytes.subarray(start, stop))));
    at = stop;
  }
  element.append(visible(bytes.subarray(at, end)), end < whole ? " …" : "");
  return element;
}

/** The lines that some ranges lie on, a few hundred at a time.
 * @param {SourcePlace[]} ranges @param {SourcePlace[]} marks @returns {HTMLElement} */
export function sourceView(ranges, marks) {
  const sorted = [...marks].sort((one, other) => one[1] - other[1]);
  const view = html("div", { class: "source" });
  const left = ranges.map(([file, start, end]) => {
    const { lineStarts } = fileData(file);
    return { file, line: lineAt(lineStarts, start), last: lineAt(lineStarts, Math.max(start, end - 1)) };
  });
  let shownFile = ranges[0]?.[0];
  const showMore = () => {
    for (let room = LINES_AT_ONCE; room > 0 && left.length > 0; ) {
      const run = left[0];
      const block = html("pre", { tabindex: 0 });
      for (; room > 0 && run.line <= run.last; room--) block.append(lineElement(run.file, run.line++, sorted));
      if (run.file !== shownFile) view.append(html("p", { class: "dim" }, index.paths[run.file]));
      view.append(block);
      shownFile = run.file;
      if (run.line > run.last) left.shift();
    }
    const rest = left.reduce((sum, run) => sum + run.last - run.line + 1, 0);
    const more = button(`Show more (${counted(rest, "line")} left)`, {}, () => {
      more.remove();
      showMore();
    });
    if (rest > 0) view.append(more);
  };
  showMore();
  return view;
}
