// The report's data, which `data.rs` writes. A file's part is parsed when it is first shown.

/**
 * @typedef {[file: number, start: number, end: number]} Place  In bytes of UTF-8.
 * @typedef {{from: number, to: number, label: string, places: Place[], callees: number[], deeper: number}} Flow
 * @typedef {{modes: string[], source: string, roles: string[], flows: Flow[], undrawn: number,
 *   approximations: [reason: string, line: number][]}} Procedure
 * @typedef {{names: string[], text: Place[], template: string, procedures: Procedure[], callees: number[],
 *   callers: number[]}} Predicate
 * @typedef {{kind: string, size: number, similarity: number, trap: boolean,
 *   members: [predicate: number, mapping: (number | null)[]][], differences: Place[]}} Group
 * @typedef {{rule: string, message: string, help: string, predicate: number | null, place: Place, line: number}} Finding
 * @typedef {{paths: Record<number, string>, predicates: [name: string, file: number, line: number][], exact: number,
 *   procedures: number, clones: Group[], findings: Finding[]}} Index
 * @typedef {{bytes: Uint8Array, lineStarts: number[], predicates: Record<number, Predicate>}} SourceFile
 */

/** @param {string} id */
const parsed = (id) => JSON.parse(document.getElementById(id)?.textContent ?? "null");

/** @type {Index} */
export const index = parsed("index");

/** @type {Map<number, SourceFile>} */
const files = new Map();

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

/** @param {number} id @returns {Predicate} */
export const predicateData = (id) => fileData(index.predicates[id][1]).predicates[id];

/** @param {number} id @returns {string} */
export const nameOf = (id) => index.predicates[id][0];

/** @param {number} id @returns {string} */
export const placeOf = (id) => `${index.paths[index.predicates[id][1]]}:${index.predicates[id][2]}`;
