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

/**
 * Set a menu to this value or, if it has no such option, to `otherwise`.
 * @param {HTMLSelectElement} menu
 * @param {string} value
 */
export function showChoice(menu, value, otherwise = "") {
  if (menu.value === value) return;
  menu.value = value;
  if (menu.selectedIndex < 0) menu.value = otherwise;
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

/**
 * Give a box the largest type, from this size down, in which its contents fit. Returns that size.
 * @param {HTMLElement} box
 * @param {number} largest In pixels at the usual scale.
 * @param {number} smallest
 * @param {(size: number) => void} [adjust] Sets whatever else depends on the size.
 */
export function fitType(box, largest, smallest, adjust) {
  for (let size = largest; ; size--) {
    box.style.fontSize = `calc(${size} * var(--tb-px))`;
    adjust?.(size);
    if (size <= smallest || (box.scrollHeight <= box.clientHeight && box.scrollWidth <= box.clientWidth)) return size;
  }
}

/** How much larger than usual the type is, as when presenting. @param {Element} node */
export function scaleOf(node) {
  return Number.parseFloat(getComputedStyle(node.closest(".tb-root") ?? node).fontSize) / 15 || 1;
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
