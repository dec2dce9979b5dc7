// Making elements. Text always goes in as text nodes, so a name is never read as markup.

/** @typedef {Record<string, string | number>} Attributes */

/**
 * @template {Element} T
 * @param {T} node
 * @param {Attributes} attributes
 * @param {(Node | string)[]} children
 * @returns {T}
 */
function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, String(value));
  node.append(...children);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} [attributes]
 * @param {...(Node | string)} children
 * @returns {SVGElementTagNameMap[Tag]}
 */
export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

const NUMBERS = new Intl.NumberFormat("en-US");

/** @param {number} value */
export function number(value) {
  return NUMBERS.format(value);
}

/**
 * @param {number} count
 * @param {string} one
 * @param {string} [many]
 */
export function counted(count, one, many = `${one}s`) {
  return `${number(count)} ${count === 1 ? one : many}`;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * @param {number} value
 * @param {number} least
 * @param {number} most
 */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/**
 * The whole numbers from `first` up to but not including `end`.
 * @param {number} first
 * @param {number} end
 */
export function range(first, end) {
  return Array.from({ length: Math.max(0, end - first) }, (_, offset) => first + offset);
}

/** @typedef {Record<"text" | "page" | "grid" | "matched" | "added" | "removed" | "free" | "best", string>} Palette */

/**
 * The stylesheet's colours, for the canvas and for Plotly, which cannot use CSS variables.
 * @param {Element} node
 * @returns {Palette}
 */
export function paletteOf(node) {
  const style = getComputedStyle(node);
  const names = ["text", "page", "grid", "matched", "added", "removed", "free", "best"];
  return /** @type {Palette} */ (
    Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--tb-${name}`).trim()]))
  );
}
