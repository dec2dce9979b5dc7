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

/**
 * @param {string} text
 * @param {() => void} onClick
 * @param {string} [label] Its name in full, where the text is too short to be one.
 */
export function button(text, onClick, label) {
  const node = html("button", { type: "button", ...(label && { title: label, "aria-label": label }) }, text);
  node.addEventListener("click", () => onClick());
  return node;
}

/** Scroll a panel, and nothing around it, until this part of it is in view. @param {Element | null} [node] */
export function revealIn(node) {
  const panel = node?.closest(".tb-scroll");
  if (!node || !panel) return;
  const [inner, outer] = [node.getBoundingClientRect(), panel.getBoundingClientRect()];
  const margin = Math.min(30, outer.height / 4);
  if (inner.top < outer.top + margin) panel.scrollTop -= outer.top + margin - inner.top;
  else if (inner.bottom > outer.bottom) panel.scrollTop += Math.min(inner.bottom - outer.bottom, inner.top - outer.top);
}

/** How much larger than usual the type is, as when presenting. @param {Element} node */
export function scaleOf(node) {
  return Number.parseFloat(getComputedStyle(node.closest(".tb-root") ?? node).fontSize) / 15 || 1;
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

/** @typedef {Record<"text" | "page" | "grid" | "matched" | "added" | "removed" | "free" | "best" | "other" | "blocking", string>} Palette */

/**
 * The stylesheet's colours, for the canvas and for Plotly, which cannot use CSS variables.
 * @param {Element} node
 * @returns {Palette}
 */
export function paletteOf(node) {
  const style = getComputedStyle(node);
  const names = ["text", "page", "grid", "matched", "added", "removed", "free", "best", "other", "blocking"];
  return /** @type {Palette} */ (
    Object.fromEntries(names.map((name) => [name, style.getPropertyValue(`--tb-${name}`).trim()]))
  );
}

/**
 * The last position in ascending numbers whose value is at most this, or 0.
 * @param {ArrayLike<number>} numbers
 * @param {number} value
 */
export function lastUpTo(numbers, value) {
  let [low, high] = [0, numbers.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (numbers[middle] <= value) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Replace a panel's contents, and leave the keyboard on the control that has the same name, or else on the first.
 * @param {Element} panel
 * @param {(Node | string)[]} children
 */
export function refill(panel, children) {
  const held = panel.contains(document.activeElement) ? document.activeElement : null;
  panel.replaceChildren(...children);
  if (!held) return;
  const nameOf = (/** @type {Element} */ node) => node.ariaLabel ?? node.textContent;
  const controls = /** @type {HTMLElement[]} */ ([...panel.querySelectorAll("button, select, [tabindex]")]);
  (controls.find((control) => nameOf(control) === nameOf(held)) ?? controls[0])?.focus({ preventScroll: true });
}

/** @param {number} share */
export function percent(share) {
  return share > 0 && share < 0.01 ? "under 1%" : `${Math.round(share * 100)}%`;
}
