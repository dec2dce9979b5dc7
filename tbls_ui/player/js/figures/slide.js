// Saving a figure as a slide: 16 by 9, under a title, in the screen's theme.

import { html, paletteOf } from "../dom.js";
import { number } from "../model/format.js";
import { saveBlob } from "./files.js";
import { vectorOf } from "./vector.js";

/** @typedef {"PNG" | "SVG"} Format */

/** @type {Format[]} */
export const FORMATS = ["PNG", "SVG"];
const TYPE_SCALES = [1.5, 1.2, 1, 0.8]; // the first at which the figure fits is taken
const PIXELS_IN_A_PNG = 2; // for each pixel of the slide

/** Such as "Iteration 3 of 8, step 2 of 10". @param {import("../model/playback.js").Playback} playback */
function whereInTheRun({ timeline, head }) {
  const step = head.steps && `${number(head.step + 1)} of ${number(head.steps.list.length)}`;
  if (!step) return timeline.position();
  return head.onlyProposals ? `Step ${step}` : `${timeline.position()}, step ${step}`;
}

/**
 * The figure in SVG. It is laid out beside the player, out of sight, where the stylesheet and the theme apply to it.
 * @param {import("./figures.js").Figure} figure
 * @param {import("../model/playback.js").Playback} playback
 * @param {HTMLElement} player
 * @param {number[]} [scales] Of the type, still to be tried.
 * @returns {string}
 */
function slideOf(figure, playback, player, [scale, ...smaller] = TYPE_SCALES) {
  const where = figure.isOfTheRun ? whereInTheRun(playback) : "";
  const heading = html("header", {}, html("b", {}, playback.data.title), html("span", {}, where));
  const parts = figure.parts();
  const stage = html("div", { class: "tb-slide-stage" }, ...parts.map(({ node }) => node));
  const slide = html("div", { class: "tb-root tb-slide", inert: "", style: `--tb-px: ${scale}px` }, heading, stage);
  slide.classList.toggle("tb-dark", Boolean(player.closest(".tb-dark")));
  player.after(slide);
  try {
    for (const part of parts) part.draw();
    const boxes = [...slide.querySelectorAll(".tb-panel > .tb-scroll")];
    const overflow = Math.max(0, ...boxes.map((box) => box.scrollHeight - box.clientHeight));
    if (overflow && smaller.length) return slideOf(figure, playback, player, smaller);
    slide.style.height = `${slide.offsetHeight + overflow}px`; // since an image cannot be scrolled
    return vectorOf(slide, { title: `${playback.data.title}: ${figure.name}`, background: paletteOf(slide).page });
  } finally {
    for (const part of parts) part.destroy?.();
    slide.remove();
  }
}

/** @param {string} source An SVG file. @returns {Promise<Blob>} */
async function pngOf(source) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(source)}`;
  await image.decode();
  const canvas = html("canvas", { width: image.width * PIXELS_IN_A_PNG, height: image.height * PIXELS_IN_A_PNG });
  canvas.getContext("2d")?.drawImage(image, 0, 0, canvas.width, canvas.height);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("No PNG")))),
  );
}

/**
 * @param {import("./figures.js").Figure} figure
 * @param {Format} format
 * @param {import("../model/playback.js").Playback} playback
 * @param {HTMLElement} player
 */
export async function saveFigure(figure, format, playback, player) {
  const { timeline, head, data } = playback;
  const source = slideOf(figure, playback, player);
  const where = figure.isOfTheRun
    ? [timeline.unit, timeline.numbers[head.iteration], ...(head.steps ? ["step", head.step + 1] : [])]
    : [];
  const ending = `${[figure.name, ...where].join(" ")}.${format}`.toLowerCase().replaceAll(" ", "-");
  const blob = format === "SVG" ? new Blob([source], { type: "image/svg+xml" }) : await pngOf(source);
  saveBlob(blob, `${data.fileStem}-${ending}`);
}
