// The stable matchings in SVG: as a lattice, or as a map by size and sex-equality cost.

import { svg } from "../dom.js";
import { tickStep } from "../model/axis.js";
import { counted, number } from "../model/format.js";
import { costOf, latticeLayout, pointsOf, standOut } from "../model/landscape.js";
import { range } from "../model/numbers.js";

/** @typedef {import("../model/landscape.js").Stable} Stable */

/**
 * @typedef {object} Canvas
 * @property {Stable[]} matchings
 * @property {number} width
 * @property {number} height
 * @property {number} scale
 * @property {number} shown The matching that the graph has.
 * @property {(matching: number) => void} choose
 */

const FAIREST_WIDTH = 52; // pixels that the word takes
const PATH_SHOWN = 3000; // iterations
const STRICTNESS_MARKS = {
  super: { sign: "★", word: ", super-stable" },
  strong: { sign: "◆", word: ", strongly stable" },
  weak: { sign: "", word: "" },
};

/**
 * A clickable point that stands for one or more matchings.
 * @param {Canvas} canvas
 * @param {number[]} matchings Those that it stands for.
 * @param {{x: number, y: number, label: string}} about
 * @param {...SVGElement} parts
 */
function spot({ shown, choose }, matchings, { x, y, label }, ...parts) {
  const pressed = String(matchings.includes(shown));
  const attributes = { class: "tb-spot", role: "button", tabindex: 0, "aria-label": label, "aria-pressed": pressed };
  const node = svg("g", { ...attributes, transform: `translate(${x} ${y})` }, svg("title", {}, label), ...parts);
  node.addEventListener("click", () => choose(matchings[0]));
  node.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    choose(matchings[0]);
  });
  return node;
}

/**
 * @param {Canvas} canvas
 * @param {import("../model/landscape.js").Lattice} lattice
 * @param {import("../model/market.js").Market} market
 */
export function drawLattice(canvas, lattice, market) {
  const { matchings, width, scale } = canvas;
  const { height, margin, node, label, places, labels, cell } = latticeLayout(lattice, canvas);
  const lines = lattice.edges.map(([upper, lower]) => {
    const [from, to] = [places[upper], places[lower]];
    return svg("line", { class: "tb-rung", x1: from.x, y1: from.y, x2: to.x, y2: to.y });
  });
  const names = labels.map(({ x, y, rotation }) =>
    svg(
      "g",
      { class: "tb-rotation", transform: `translate(${x} ${y})` },
      svg("ellipse", { rx: label.width / 2, ry: label.height / 2 }),
      svg("text", {}, `ρ${rotation + 1}`),
    ),
  );
  const hasRoomForTheWord = cell / 2 - node.width >= FAIREST_WIDTH * scale;
  const nodes = matchings.map(({ sums }, at) => {
    const notes = standOut(matchings, lattice, market, at);
    const about = [`Matching ${at + 1}, rank sums ${sums.join(" and ")}`, ...notes].join(", ");
    const isFairest = notes.includes("the fairest");
    const box = svg("rect", {
      class: isFairest ? "tb-fairest" : "",
      x: -node.width,
      y: -node.height,
      width: 2 * node.width,
      height: 2 * node.height,
      rx: node.height,
    });
    const word = svg("text", { class: "tb-fairest-word", x: node.width + 4 * scale }, "fairest");
    const text = svg(
      "text",
      { style: `font-size: ${Math.min(node.height * 1.3, node.width / 2.1)}px` },
      sums.join(" | "),
    );
    return spot(
      canvas,
      [at],
      { ...places[at], label: about },
      box,
      text,
      ...(isFairest && hasRoomForTheWord ? [word] : []),
    );
  });
  const [left, right] = market.sides;
  const ring = hasRoomForTheWord ? "" : " (green ring: the fairest)";
  const ends = [
    svg(
      "text",
      { class: "tb-axis", x: width / 2, y: margin / 2 },
      `↑ Better for the ${left.many} (rank sums: ${left.many} | ${right.many})`,
    ),
    svg("text", { class: "tb-axis", x: width / 2, y: height - margin / 2 }, `↓ Better for the ${right.many}${ring}`),
  ];
  return { height, parts: [...ends, ...lines, ...nodes, ...names] };
}

/**
 * @param {Canvas} canvas
 * @param {import("../model/timeline.js").Timeline} timeline
 */
export function drawMap(canvas, { rows, iteration }) {
  const { matchings, width, height, scale } = canvas;
  const sizes = matchings.map(({ pairs }) => pairs.length);
  const smallest = Math.min(...sizes);
  const largest = Math.max(...sizes);
  const highestCost = Math.max(1, ...matchings.map(costOf));
  const left = 44 * scale;
  const bottom = height - 40 * scale;
  const columnWidth = (width - left) / (highestCost + 1);
  const rowHeight = bottom / (largest - smallest + 1);
  const xOf = (/** @type {number} */ cost) => left + (cost + 0.5) * columnWidth;
  const yOf = (/** @type {number} */ size) => (largest - size + 0.5) * rowHeight;

  const step = Math.max(1, tickStep(highestCost, width / scale / 45));
  const label = (/** @type {number} */ x, /** @type {number} */ y, /** @type {string} */ text, turn = 0) =>
    svg("text", { class: "tb-axis", transform: `translate(${x} ${y}) rotate(${turn})` }, text);
  const axes = [
    ...range(smallest, largest + 1).flatMap((size) => [
      svg("line", { class: "tb-gridline", x1: left, x2: width, y1: yOf(size), y2: yOf(size) }),
      label(left - 12 * scale, yOf(size), number(size)),
    ]),
    ...range(0, Math.floor(highestCost / step) + 1).map((tick) =>
      label(xOf(tick * step), bottom + 10 * scale, number(tick * step)),
    ),
    label((left + width) / 2, height - 10 * scale, "Sex-equality cost (the top left is best)"),
    label(9 * scale, bottom / 2, "Size, pairs", -90),
  ];

  const path = range(Math.max(0, iteration - PATH_SHOWN), iteration + 1).map(
    (row) => `${xOf(rows.cost[row])},${yOf(rows.size[row])}`,
  );
  const radius = Math.max(4, Math.min(16 * scale, columnWidth / 2 - 1, rowHeight / 2 - 1));
  const spots = pointsOf(matchings).map((point) => {
    const first = matchings[point[0]];
    const { sign, word } = STRICTNESS_MARKS[first.kind];
    const about = {
      x: xOf(costOf(first)),
      y: yOf(first.pairs.length),
      label: `${counted(first.pairs.length, "pair")}, cost ${costOf(first)}: ${counted(point.length, "matching")}${word}`,
    };
    const count = svg(
      "text",
      { style: `font-size: ${radius * (point.length > 99 ? 0.85 : 1.05)}px` },
      radius < 8 ? "" : number(point.length),
    );
    const mark = svg("text", { class: "tb-strict", y: -radius - 10 * scale }, sign);
    return spot(canvas, point, about, svg("circle", { r: radius }), count, mark);
  });
  return { height, parts: [...axes, svg("polyline", { class: "tb-path", points: path.join(" ") }), ...spots] };
}
