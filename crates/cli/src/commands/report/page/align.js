// Lines up the lines of two clauses, and the words of two lines.
import { placeOfLine, textAt } from "./source.js";

/** @typedef {[left: number | null, right: number | null]} Match */
/** @typedef {{text: string, place: import("./data.js").Place}} Word */

/** Past this many pairs, items are matched in their order. */
const MOST_PAIRS = 40000;
const encoder = new TextEncoder();

/** The matches, in order, whose scores have the greatest sum. A score of 0 rules a match out.
 * @template T @param {T[]} left @param {T[]} right @param {(one: T, other: T) => number} score @returns {Match[]} */
export function aligned(left, right, score) {
  if (left.length * right.length > MOST_PAIRS) {
    const length = Math.max(left.length, right.length);
    return Array.from({ length }, (_, at) => [at < left.length ? at : null, at < right.length ? at : null]);
  }
  const best = Array.from({ length: left.length + 1 }, () => new Float64Array(right.length + 1));
  for (let i = left.length - 1; i >= 0; i--) {
    for (let j = right.length - 1; j >= 0; j--) {
      best[i][j] = Math.max(best[i + 1][j], best[i][j + 1], best[i + 1][j + 1] + score(left[i], right[j]));
    }
  }
  /** @type {Match[]} */
  const matches = [];
  for (let i = 0, j = 0; i < left.length || j < right.length; ) {
    const gain = i < left.length && j < right.length ? score(left[i], right[j]) : 0;
    if (gain > 0 && best[i][j] === best[i + 1][j + 1] + gain) matches.push([i++, j++]);
    else if (i < left.length && best[i][j] === best[i + 1][j]) matches.push([i++, null]);
    else matches.push([null, j++]);
  }
  return matches;
}

/** The names and signs of a line, up to a comment. Brackets and separators are left out.
 * @param {number} file @param {number} line @returns {Word[]} */
export function wordsOf(file, line) {
  const [, start, end] = placeOfLine(file, line);
  const text = textAt([file, start, Math.min(end, start + 2000)]);
  /** @type {Word[]} */
  const words = [];
  let [offset, read] = [start, 0];
  for (const found of text.matchAll(/0'.|"[^"]*"|'[^']*'|%.*|[\p{L}\p{N}_]+|[^\s\p{L}\p{N}_()[\]{},'"%]+/gu)) {
    const from = offset + encoder.encode(text.slice(read, found.index)).length;
    [offset, read] = [from + encoder.encode(found[0]).length, found.index + found[0].length];
    if (!/^%|^\.$/.test(found[0])) words.push({ text: found[0], place: [file, from, offset] });
  }
  return words;
}

/** @param {Word} word @returns {boolean} */
const isVariable = ({ text }) => /^[\p{Lu}_]/u.test(text);

/** From 0 to 1. Two variables are half alike whatever their names, as clones rename them.
 * @param {Word[]} one @param {Word[]} other @returns {number} */
export function likeness(one, other) {
  if (one.length + other.length === 0) return 1;
  const unmatched = other.map(({ text }) => text);
  const missing = one.filter(({ text }) => {
    const at = unmatched.indexOf(text);
    if (at >= 0) unmatched[at] = "";
    return at < 0;
  });
  const spare = other.filter((word, at) => unmatched[at] && isVariable(word));
  const renamed = Math.min(missing.filter(isVariable).length, spare.length);
  return (2 * (one.length - missing.length) + renamed) / (one.length + other.length);
}

/** The places of the words that one line has and the other lacks, for each side.
 * @param {Word[]} one @param {Word[]} other @returns {import("./data.js").Place[][]} */
export function unsharedWords(one, other) {
  const matches = aligned(one, other, (left, right) => Number(left.text === right.text));
  return [
    matches.flatMap(([left, right]) => (left !== null && right === null ? [one[left].place] : [])),
    matches.flatMap(([left, right]) => (left === null && right !== null ? [other[right].place] : [])),
  ];
}
