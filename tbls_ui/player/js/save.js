// Handing the viewer a file: a table as CSV, or the graph as a picture.

import { html, paletteOf } from "./dom.js";

const IMAGE_SCALE = 2;
const IMAGE_MARGIN = 24; // a picture cannot use the page's font, and another may run wider
const DRAWING_STYLES = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linecap",
  "opacity",
  "font-size",
  "font-weight",
  "dominant-baseline",
];

/**
 * @param {Blob} blob
 * @param {string} name
 */
function saveBlob(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/**
 * @param {(string | number)[][]} rows
 * @param {string} name
 */
export function saveCsv(rows, name) {
  const cell = (/** @type {string | number} */ value) => {
    if (typeof value === "number") return String(value);
    const text = /^[=+\-@']/.test(value) ? `'${value}` : value; // or a spreadsheet would run it
    return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  saveBlob(new Blob(["\ufeff", ...rows.map((row) => `${row.map(cell).join(",")}\n`)], { type: "text/csv" }), name);
}

/** An SVG element as an image, with the styles that the page gives it. @param {SVGSVGElement} drawing */
async function imageOf(drawing) {
  const copy = /** @type {SVGSVGElement} */ (drawing.cloneNode(true));
  const copies = copy.querySelectorAll("*");
  drawing.querySelectorAll("*").forEach((node, at) => {
    const style = getComputedStyle(node);
    copies[at].setAttribute("style", DRAWING_STYLES.map((name) => `${name}:${style.getPropertyValue(name)}`).join(";"));
  });
  const { width, height } = drawing.getBoundingClientRect();
  const [wide, high] = [width + 2 * IMAGE_MARGIN, height + 2 * IMAGE_MARGIN];
  copy.setAttribute("viewBox", `${-IMAGE_MARGIN} ${-IMAGE_MARGIN} ${wide} ${high}`);
  copy.setAttribute("width", String(wide));
  copy.setAttribute("height", String(high));
  copy.style.fontFamily = "Helvetica, Arial, sans-serif";
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(copy))}`;
  await image.decode();
  return image;
}

/**
 * Save the graph pane, with its legend, as it is now.
 * @param {HTMLElement} pane
 * @param {string} name
 */
export async function savePicture(pane, name) {
  const box = pane.getBoundingClientRect();
  const size = { width: (box.width + 2 * IMAGE_MARGIN) * IMAGE_SCALE, height: box.height * IMAGE_SCALE };
  const canvas = html("canvas", size);
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const palette = paletteOf(pane);
  pen.fillStyle = palette.page;
  pen.fillRect(0, 0, size.width, size.height);
  pen.scale(IMAGE_SCALE, IMAGE_SCALE);
  pen.translate(IMAGE_MARGIN - box.left, -box.top);
  pen.fillStyle = palette.text;
  pen.textBaseline = "middle";

  const parts = [...pane.querySelectorAll("svg, canvas, .tb-key, .tb-caption")].map(async (node) => {
    const { left, top, width, height } = node.getBoundingClientRect();
    if (!width) return;
    if (node instanceof HTMLCanvasElement) pen.drawImage(node, left, top, width, height);
    else if (node instanceof SVGSVGElement) pen.drawImage(await imageOf(node), left - IMAGE_MARGIN, top - IMAGE_MARGIN);
    else {
      const { fontWeight, fontSize, fontFamily } = getComputedStyle(node);
      pen.font = `${fontWeight} ${fontSize} ${fontFamily}`;
      pen.fillText(node.textContent ?? "", left, top + height / 2, width);
    }
  });
  await Promise.all(parts);
  canvas.toBlob((blob) => blob && saveBlob(blob, name));
}
