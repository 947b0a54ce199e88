// The report's data, which `data.rs` writes. A part is parsed when it is first shown.

/**
 * @typedef {[file: number, start: number, end: number]} Place  In bytes of UTF-8.
 * @typedef {{predicate: number, mode: string, flow: [from: number, to: number] | null}} Step  Into a callee.
 * @typedef {{from: number, to: number, kind: "data" | "computed" | "possible" | "choice", label: string,
 *   places: Place[], steps: Step[], deeper: number}} Flow
 * @typedef {{modes: string[], source: string, roles: string[], flows: Flow[], undrawn: number, idle: number,
 *   approximations: [reason: string, line: number][]}} Procedure
 * @typedef {{names: string[], text: Place[], template: string, procedures: Procedure[], callees: number[],
 *   callers: number[]}} Predicate
 * @typedef {{name: string, key: string, module: number, file: number, line: number, exported: boolean,
 *   outsiders: number}} Entry  `outsiders` counts its callers in other modules.
 * @typedef {{name: string, key: string, file: number, lines: number, predicates: number[], hooks: boolean,
 *   uses: [module: number, calls: number][]}} Module
 * @typedef {{key: string, kind: string, size: number, similarity: number, trap: boolean, members: number[]}} Group
 * @typedef {{index: number, place: Place, differences: Place[]}} Clause
 * @typedef {{kind: string, mapping: (number | null)[], clauses: [Clause | null, Clause | null][],
 *   callees: [number, number, kind: string][]}} Pairing  Of a group's first member with another.
 * @typedef {{title: string, safe: boolean, edits: [place: Place, text: string][]}} Fix
 * @typedef {{key: string, rule: string, message: string, predicate: number | null, place: Place, line: number,
 *   related: [place: Place, remark: string] | null, fix: Fix | null}} Finding
 * @typedef {{message: string, place: Place, line: number}} Problem
 * @typedef {{title: string, paths: Record<number, string>, predicates: Entry[], modules: Module[], exact: number,
 *   procedures: number, clones: Group[], findings: Finding[], problems: Problem[],
 *   rules: {name: string, summary: string, help: string}[]}} Index
 * @typedef {{bytes: Uint8Array, lineStarts: number[], predicates: Record<number, Predicate>}} SourceFile
 */

/** @param {string} id */
const parsed = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");

/** @type {Index} */
export const index = parsed("index");

/** @type {Map<number, SourceFile>} */
const files = new Map();

/** @type {Pairing[][] | undefined} */
let pairings;

/** @param {number} id @returns {SourceFile} */
export function fileData(id) {
  let file = files.get(id);
  if (!file) {
    const { source, predicates } = parsed(`file-${id}`);
    const bytes = new TextEncoder().encode(source);
    const lineStarts = [0];
    for (let at = bytes.indexOf(10); at >= 0; at = bytes.indexOf(10, at + 1)) lineStarts.push(at + 1);
    file = { bytes, lineStarts, predicates };
    files.set(id, file);
  }
  return file;
}

/** One for each member after the first.
 * @param {number} group @returns {Pairing[]} */
export function pairingsOf(group) {
  pairings ??= /** @type {Pairing[][]} */ (parsed("pairings"));
  return pairings[group];
}

/** @param {number} id @returns {Predicate} */
export const predicateData = (id) => fileData(index.predicates[id].file).predicates[id];

/** @param {number} id @returns {string} */
export const nameOf = (id) => index.predicates[id].name;

/** @param {number} id @returns {string} */
export const placeOf = (id) => `${index.paths[index.predicates[id].file]}:${index.predicates[id].line}`;

/** The positions of the items that pass a test.
 * @template T @param {T[]} items @param {(item: T) => boolean} test @returns {number[]} */
export const positionsOf = (items, test) => items.flatMap((item, at) => (test(item) ? [at] : []));
