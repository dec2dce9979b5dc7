// A part of the page as an SVG file. It uses only plain shapes and text, with no stylesheet, so that slide programs
// and editors can open it.

import { html, svg } from "../dom.js";

const BASELINE = 0.81; // how far down a line's box the letters stand, in Arial
const CENTRE_TO_BASELINE = "0.35em";
const RULE_OFFSETS = { underline: 0.14, "line-through": -0.3 }; // below the baseline, in font sizes
const STROKE_STYLES = ["stroke-width", "stroke-dasharray", "stroke-linecap", "stroke-linejoin"];
const TEXT_STYLES = ["font-size", "font-weight", "text-anchor"];
const FOR_THE_PAGE_ONLY = /^(class|style|role|tabindex|aria-.*|data-.*)$/;

/** @type {Map<string, {hex: string, opacity: number}>} */
const knownColours = new Map();

/** Any CSS colour, in the form that every program reads. @param {string} colour */
function plainColour(colour) {
  let plain = knownColours.get(colour);
  if (!plain) {
    const pen = /** @type {CanvasRenderingContext2D} */ (html("canvas", { width: 1, height: 1 }).getContext("2d"));
    pen.fillStyle = colour === "none" ? "transparent" : colour;
    pen.fillRect(0, 0, 1, 1);
    const [red, green, blue, alpha] = pen.getImageData(0, 0, 1, 1).data;
    const hex = `#${[red, green, blue].map((part) => part.toString(16).padStart(2, "0")).join("")}`;
    plain = { hex, opacity: rounded(alpha / 255) };
    knownColours.set(colour, plain);
  }
  return plain;
}

/** @param {number} value */
function rounded(value) {
  return Math.round(value * 100) / 100;
}

/**
 * The SVG attributes for a fill or a stroke in this colour.
 * @param {"fill" | "stroke"} part
 * @param {string} colour
 * @returns {Record<string, string | number>}
 */
function paint(part, colour, extraOpacity = 1) {
  const { hex, opacity } = plainColour(colour);
  if (!(opacity * extraOpacity)) return { [part]: "none" };
  return opacity * extraOpacity < 1 ? { [part]: hex, [`${part}-opacity`]: opacity * extraOpacity } : { [part]: hex };
}

/** A copy of an element inside an SVG drawing, with its styles as attributes. @param {Element} node @returns {Element[]} */
function shapesOf(node) {
  const style = getComputedStyle(node);
  if (style.display === "none" && !node.closest("defs, title")) return [];
  const copy = /** @type {Element} */ (node.cloneNode(false));
  for (const name of copy.getAttributeNames()) if (FOR_THE_PAGE_ONLY.test(name)) copy.removeAttribute(name);
  const isText = node instanceof SVGTextContentElement;
  const styles = style.opacity === "1" ? {} : { opacity: style.opacity };
  if (isText || node instanceof SVGGeometryElement) {
    Object.assign(styles, paint("fill", style.fill, Number(style.fillOpacity)));
    Object.assign(styles, paint("stroke", style.stroke, Number(style.strokeOpacity)));
    const names = isText ? TEXT_STYLES : STROKE_STYLES;
    Object.assign(
      styles,
      Object.fromEntries(names.map((name) => [name, style.getPropertyValue(name).replaceAll("px", "")])),
    );
  }
  if (node instanceof SVGTextElement && style.dominantBaseline === "central")
    copy.setAttribute("dy", CENTRE_TO_BASELINE);
  for (const [name, value] of Object.entries(styles)) copy.setAttribute(name, String(value));
  for (const child of node.childNodes)
    copy.append(...(child instanceof Element ? shapesOf(child) : [child.cloneNode()]));
  return node instanceof SVGGElement && !copy.hasChildNodes() ? [] : [copy];
}

/** The stretches of a text node that each lie on one line, without the spaces at their ends. @param {Text} node */
function linesOf(node) {
  const stretch = document.createRange();
  const boxOf = (/** @type {number} */ from, /** @type {number} */ to) => {
    stretch.setStart(node, from);
    stretch.setEnd(node, to);
    return stretch.getBoundingClientRect();
  };
  /** @type {{from: number, to: number, bottom: number}[]} */
  const lines = [];
  for (const { 0: letter, index } of node.data.matchAll(/\S/gu)) {
    const { top, bottom } = boxOf(index, index + letter.length);
    const line = lines.at(-1);
    if (line && (top + bottom) / 2 < line.bottom) line.to = index + letter.length;
    else lines.push({ from: index, to: index + letter.length, bottom });
  }
  return lines.map(({ from, to }) => ({ text: node.data.slice(from, to), box: boxOf(from, to) }));
}

/** Turns HTML, as the browser has laid it out, into SVG shapes and text. */
class Tracer {
  /** @param {DOMRect} frame The part of the window that becomes the file. */
  constructor(frame) {
    this.frame = frame;
  }

  /** @param {Node} node @returns {Element[]} */
  trace(node) {
    if (node instanceof Text) return this.#text(node);
    if (!(node instanceof Element) || getComputedStyle(node).display === "none") return [];
    if (node instanceof SVGSVGElement) return [this.#drawing(node)];
    if (node instanceof HTMLCanvasElement) {
      const image = svg("image", this.#placed(node.getBoundingClientRect()));
      image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", node.toDataURL());
      return [image];
    }
    return [...this.#box(node), ...[...node.childNodes].flatMap((child) => this.trace(child))];
  }

  /** @param {DOMRect} box */
  #placed({ left, top, width, height }, inset = 0) {
    const [x, y] = [left - this.frame.left + inset, top - this.frame.top + inset];
    return { x: rounded(x), y: rounded(y), width: rounded(width - 2 * inset), height: rounded(height - 2 * inset) };
  }

  /** @param {SVGSVGElement} node */
  #drawing(node) {
    const { x, y, width } = this.#placed(node.getBoundingClientRect());
    const scale = node.viewBox.baseVal?.width ? width / node.viewBox.baseVal.width : 1;
    return svg(
      "g",
      { transform: `translate(${x} ${y}) scale(${rounded(scale)})` },
      ...[...node.children].flatMap(shapesOf),
    );
  }

  /** An element's background, and its outline or border. A border on one side only is a line. @param {Element} node */
  #box(node) {
    const style = getComputedStyle(node);
    const edge = ["outline", "border-top", "border-left"]
      .map((name) => ({
        name,
        kind: style.getPropertyValue(`${name}-style`),
        width: Number.parseFloat(style.getPropertyValue(`${name}-width`)),
        colour: style.getPropertyValue(`${name}-color`),
      }))
      .find(({ kind, width }) => kind !== "none" && width > 0);
    const stroke = edge && {
      ...paint("stroke", edge.colour, Number(style.opacity)),
      "stroke-width": edge.width,
      "stroke-dasharray":
        { dotted: `${edge.width} ${edge.width}`, dashed: `${4 * edge.width} ${3 * edge.width}` }[edge.kind] ?? "none",
    };
    const isAllRound = edge?.name === "outline" || (style.borderTopWidth !== "0px" && style.borderLeftWidth !== "0px");
    const fill = paint("fill", style.backgroundColor);
    return [...node.getClientRects()].flatMap((box) => {
      // An outline lies outside the box, and a border inside it.
      let inset = 0;
      if (edge && isAllRound) inset = edge.name === "outline" ? -edge.width / 2 : edge.width / 2;
      const { x, y, width, height } = this.#placed(box, inset);
      const rx = Math.min(Number.parseFloat(style.borderTopLeftRadius), height / 2);
      const rect = svg("rect", { x, y, width, height, rx, ...fill, ...(isAllRound && stroke) });
      if (!edge || isAllRound) return edge || fill.fill !== "none" ? [rect] : [];
      const middle = edge.width / 2;
      const ends =
        edge.name === "border-top"
          ? { x1: x, x2: x + width, y1: y + middle, y2: y + middle }
          : { x1: x + middle, x2: x + middle, y1: y, y2: y + height };
      return [...(fill.fill === "none" ? [] : [rect]), svg("line", { ...ends, ...stroke })];
    });
  }

  /** @param {Text} node */
  #text(node) {
    const style = getComputedStyle(/** @type {Element} */ (node.parentElement));
    const size = Number.parseFloat(style.fontSize);
    const font = { "font-size": rounded(size), "font-weight": style.fontWeight, ...paint("fill", style.color) };
    const rules = Object.entries(RULE_OFFSETS)
      .filter(([kind]) => style.textDecorationLine.includes(kind))
      .map(([, below]) => below * size);
    return linesOf(node).flatMap(({ text, box }) => {
      const { x, y, width, height } = this.#placed(box);
      const baseline = rounded(y + BASELINE * height);
      const pen = { ...paint("stroke", style.textDecorationColor), "stroke-width": rounded(size / 12) };
      const lines = rules.map((below) =>
        svg("line", { x1: x, x2: x + width, y1: baseline + below, y2: baseline + below, ...pen }),
      );
      return [svg("text", { x, y: baseline, ...font }, text), ...lines];
    });
  }
}

/**
 * The text of an SVG file that looks like this part of the page.
 * @param {HTMLElement} node
 * @param {{title: string, background: string}} about
 */
export function vectorOf(node, { title, background }) {
  const frame = node.getBoundingClientRect();
  const { width, height } = frame;
  const drawing = svg(
    "svg",
    { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": getComputedStyle(node).fontFamily },
    svg("title", {}, title),
    svg("rect", { width, height, ...paint("fill", background) }),
    ...new Tracer(frame).trace(node),
  );
  // XML has no way to hold a control character.
  return new XMLSerializer().serializeToString(drawing).replace(/\p{Cc}/gu, " ");
}
