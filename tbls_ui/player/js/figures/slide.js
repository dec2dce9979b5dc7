// Saving a figure as a slide: 16 by 9, under a title, in the screen's theme.

import { html, paletteOf } from "../dom.js";
import { number } from "../model/format.js";
import { saveBlob } from "./files.js";
import { vectorOf } from "./vector.js";

/** @typedef {"PNG" | "SVG"} Format */

/** @type {Format[]} */
export const FORMATS = ["PNG", "SVG"];
const TYPE_SCALE = 1.5;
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
 */
function slideOf(figure, playback, player) {
  const where = figure.isOfTheRun ? whereInTheRun(playback) : "";
  const heading = html("header", {}, html("b", {}, playback.data.title), html("span", {}, where));
  const stage = html("div", { class: "tb-slide-stage" });
  const slide = html(
    "div",
    { class: "tb-root tb-slide", inert: "", style: `--tb-px: ${TYPE_SCALE}px` },
    heading,
    stage,
  );
  slide.classList.toggle("tb-dark", Boolean(player.closest(".tb-dark")));
  player.after(slide);
  let tidy;
  try {
    tidy = figure.draw(stage);
    // An image cannot be scrolled, so the slide grows by what would not fit.
    const hidden = [...slide.querySelectorAll(".tb-panel > .tb-scroll")].map(
      (box) => box.scrollHeight - box.clientHeight,
    );
    slide.style.height = `${slide.offsetHeight + Math.max(0, ...hidden)}px`;
    return vectorOf(slide, { title: `${playback.data.title}: ${figure.name}`, background: paletteOf(slide).page });
  } finally {
    tidy?.();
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
