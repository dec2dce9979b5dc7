// The stable matchings in SVG: as a lattice, or as a map by size and sex-equality cost.

import { svg } from "../dom.js";
import { tickStep } from "../model/axis.js";
import { counted, number } from "../model/format.js";
import { range } from "../model/numbers.js";

/** @typedef {import("./landscape.js").Stable} Stable */
/** @typedef {import("./landscape.js").Lattice} Lattice */

/**
 * @typedef {object} Canvas
 * @property {Stable[]} matchings
 * @property {number} width
 * @property {number} height
 * @property {number} scale
 * @property {number} shown The matching that the graph has.
 * @property {(matchings: number[]) => void} choose
 */

const STRICTEST_FIRST = ["super", "strong", "weak"];
const PATH_SHOWN = 3000; // iterations

/** @param {Stable} stable */
function costOf({ sums }) {
  return Math.abs(sums[0] - sums[1]);
}

/**
 * @param {Canvas} canvas
 * @param {number[]} matchings Those that it stands for.
 * @param {{x: number, y: number, label: string}} about
 * @param {...SVGElement} parts
 */
function spot({ shown, choose }, matchings, { x, y, label }, ...parts) {
  const pressed = String(matchings.includes(shown));
  const attributes = { class: "tb-spot", role: "button", tabindex: 0, "aria-label": label, "aria-pressed": pressed };
  const node = svg("g", { ...attributes, transform: `translate(${x} ${y})` }, svg("title", {}, label), ...parts);
  node.addEventListener("click", () => choose(matchings));
  node.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    choose(matchings);
  });
  return node;
}

/**
 * What sets a matching apart in its lattice.
 * @param {Stable[]} matchings
 * @param {Lattice} lattice
 * @param {import("../model/market.js").Market} market
 * @param {number} at
 */
export function standOut(matchings, { levels }, { sides }, at) {
  if (matchings.length === 1) return ["the only stable one"];
  return [
    levels[0].includes(at) ? `the best for the ${sides[0].many}` : "",
    levels[levels.length - 1].includes(at) ? `the best for the ${sides[1].many}` : "",
    costOf(matchings[at]) === Math.min(...matchings.map(costOf)) ? "the fairest" : "",
  ].filter(Boolean);
}

/**
 * @param {Canvas} canvas
 * @param {Lattice} lattice
 * @param {import("../model/market.js").Market} market
 */
export function drawLattice(canvas, lattice, market) {
  const { matchings, width, height, scale } = canvas;
  const { levels, edges } = lattice;
  const margin = 22 * scale;
  const pitch = (height - 2 * margin) / levels.length;
  /** @type {{x: number, y: number}[]} */
  const places = [];
  levels.forEach((level, depth) => {
    level.forEach((at, across) => {
      places[at] = { x: (width * (across + 0.5)) / level.length, y: margin + (depth + 0.5) * pitch };
    });
  });
  const wide = Math.min(30 * scale, width / Math.max(...levels.map(({ length }) => length)) / 2 - 2);
  const high = Math.min(13 * scale, pitch * 0.3);
  const lines = edges.map(([upper, lower]) => {
    const [from, to] = [places[upper], places[lower]];
    return svg("line", { class: "tb-rung", x1: from.x, y1: from.y, x2: to.x, y2: to.y });
  });
  const names = edges.map(([upper, lower, rotation]) => {
    const [from, to] = [places[upper], places[lower]];
    // Off the middle where lines may cross there.
    const along = from.x === to.x || levels.every(({ length }) => length < 3) ? 0.5 : 0.4;
    const [x, y] = [from.x + along * (to.x - from.x), from.y + along * (to.y - from.y)];
    return svg("text", { class: "tb-rotation", x, y }, `ρ${rotation + 1}`);
  });
  const nodes = matchings.map(({ sums }, at) => {
    const notes = standOut(matchings, lattice, market, at);
    const label = [`Matching ${at + 1}, rank sums ${sums.join(" and ")}`, ...notes].join(", ");
    const isFairest = notes.includes("the fairest");
    const box = svg("rect", {
      class: isFairest ? "tb-fairest" : "",
      x: -wide,
      y: -high,
      width: 2 * wide,
      height: 2 * high,
      rx: high,
    });
    const word = svg("text", { class: "tb-rotation", x: wide + 4, style: "text-anchor: start" }, "fairest");
    const text = svg("text", { style: `font-size: ${Math.min(high * 1.3, wide / 2.1)}px` }, sums.join(" | "));
    return spot(canvas, [at], { ...places[at], label }, box, text, ...(isFairest ? [word] : []));
  });
  const [left, right] = market.sides;
  const ends = [
    svg(
      "text",
      { class: "tb-axis", x: width / 2, y: margin / 2 },
      `↑ Better for the ${left.many} (rank sums: ${left.many} | ${right.many})`,
    ),
    svg("text", { class: "tb-axis", x: width / 2, y: height - margin / 2 }, `↓ Better for the ${right.many}`),
  ];
  return [...ends, ...lines, ...names, ...nodes];
}

/**
 * @param {Canvas} canvas
 * @param {import("../model/timeline.js").Timeline} timeline
 */
export function drawMap(canvas, { rows, iteration }) {
  const { matchings, width, height, scale } = canvas;
  const sizes = matchings.map(({ pairs }) => pairs.length);
  const [smallest, largest, dearest] = [Math.min(...sizes), Math.max(...sizes), Math.max(1, ...matchings.map(costOf))];
  const [left, bottom] = [44 * scale, height - 40 * scale];
  const [across, down] = [(width - left) / (dearest + 1), bottom / (largest - smallest + 1)];
  const xOf = (/** @type {number} */ cost) => left + (cost + 0.5) * across;
  const yOf = (/** @type {number} */ size) => (largest - size + 0.5) * down;

  const step = Math.max(1, tickStep(dearest, width / scale / 45));
  const label = (/** @type {number} */ x, /** @type {number} */ y, /** @type {string} */ text, turn = 0) =>
    svg("text", { class: "tb-axis", transform: `translate(${x} ${y}) rotate(${turn})` }, text);
  const axes = [
    ...range(smallest, largest + 1).flatMap((size) => [
      svg("line", { class: "tb-gridline", x1: left, x2: width, y1: yOf(size), y2: yOf(size) }),
      label(left - 12 * scale, yOf(size), number(size)),
    ]),
    ...range(0, Math.floor(dearest / step) + 1).map((tick) =>
      label(xOf(tick * step), bottom + 10 * scale, number(tick * step)),
    ),
    label((left + width) / 2, height - 10 * scale, "Sex-equality cost (the top left is best)"),
    label(9 * scale, bottom / 2, "Size, pairs", -90),
  ];

  const path = range(Math.max(0, iteration - PATH_SHOWN), iteration + 1).map(
    (row) => `${xOf(rows.cost[row])},${yOf(rows.size[row])}`,
  );
  /** @type {Map<string, number[]>} */
  const points = new Map();
  matchings.forEach((stable, at) => {
    const key = `${sizes[at]} pairs, cost ${costOf(stable)}`;
    points.set(key, [...(points.get(key) ?? []), at]);
  });
  const radius = Math.max(4, Math.min(16 * scale, across / 2 - 1, down / 2 - 1));
  const spots = [...points].map(([key, here]) => {
    here.sort((a, b) => STRICTEST_FIRST.indexOf(matchings[a].kind) - STRICTEST_FIRST.indexOf(matchings[b].kind));
    const first = matchings[here[0]];
    const [sign, word] = { super: ["★", ", super-stable"], strong: ["◆", ", strongly stable"], weak: ["", ""] }[
      first.kind
    ];
    const about = {
      x: xOf(costOf(first)),
      y: yOf(first.pairs.length),
      label: `${key}: ${counted(here.length, "matching")}${word}`,
    };
    const count = svg(
      "text",
      { style: `font-size: ${radius * (here.length > 99 ? 0.85 : 1.05)}px` },
      radius < 8 ? "" : number(here.length),
    );
    const mark = svg("text", { class: "tb-strict", y: -radius - 10 * scale }, sign);
    return spot(canvas, here, about, svg("circle", { r: radius }), count, mark);
  });
  return [...axes, svg("polyline", { class: "tb-path", points: path.join(" ") }), ...spots];
}
