// Addresses such as `#predicate/lists:append/3?flow=1-3`. They hold names, so they outlive a report.
import { index, nameOf } from "./data.js";
import { html } from "./dom.js";

/** @typedef {Record<string, string>} Options */

/** @param {string} text @returns {string} */
const encoded = (text) => encodeURIComponent(text).replace(/%3A|%2F|%2C/g, decodeURIComponent);

/** @param {string} route @param {string} key @param {Options} options @returns {string} */
export function address(route, key, options = {}) {
  const query = Object.entries(options).map(([name, value]) => `${name}=${encoded(value)}`);
  return `#${route}/${encoded(key)}${query.length > 0 ? "?" : ""}${query.join("&")}`;
}

/** @returns {{route: string, key: string, options: Options}} */
export function currentAddress() {
  const [, route, key, query] = /^#?([^/]*)\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  const options = Object.fromEntries(new URLSearchParams(query));
  try {
    return { route, key: decodeURIComponent(key), options };
  } catch {
    return { route, key, options };
  }
}

/** Notes in the address what is chosen in the open view. It adds nothing to the history.
 * @param {Options} options */
export function noteOptions(options) {
  const { route, key } = currentAddress();
  history.replaceState(history.state, "", address(route, key, options));
}

/** @param {number} id @param {Options} options @param {string} label @returns {HTMLElement} */
export const predicateLink = (id, options = {}, label = nameOf(id)) =>
  html("a", { href: address("predicate", index.predicates[id].key, options) }, label);

/** @param {number} at @returns {HTMLElement} */
export const moduleLink = (at) => html("a", { href: address("module", index.modules[at].key) }, index.modules[at].name);

/** @param {number} file @param {number} line @returns {HTMLElement} */
export const lineLink = (file, line) =>
  html("a", { href: address("file", index.paths[file], { line: String(line) }) }, `${index.paths[file]}:${line}`);
