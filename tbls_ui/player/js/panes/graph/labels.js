// The ranks and signs that sit on the lines of a diagram, placed clear of one another and of other lines.

import { svg } from "../../dom.js";

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{from: Point, to: Point, state: string, ranks: string[]}} Labelled */

// How far along its line a label may sit, in order of preference.
const RANK_SPOTS = [0.12, 0.085, 0.17, 0.22, 0.27, 0.32, 0.37, 0.42];
const SIGN_SPOTS = [0.5, 0.56, 0.44, 0.62, 0.38, 0.68, 0.32];

/** @type {Record<string, string>} */
const SIGNS = { added: "+", removed: "×", candidate: "?", blocking: "!", asked: "?", refused: "no" };

/**
 * @param {Point} point
 * @param {Labelled} line
 */
function distanceTo({ x, y }, { from, to }) {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  return Math.abs(dy * (x - from.x) - dx * (y - from.y)) / Math.hypot(dx, dy);
}

/**
 * Each end of a line shows the rank that the agent there gives the other, unless it has no preferences.
 * A label with no room is left out.
 * @param {Labelled[]} lines
 * @param {number} size The font size.
 * @returns {SVGElement[]}
 */
export function lineLabels(lines, size) {
  /** @type {Point[]} */
  const taken = [];
  /** @type {SVGElement[]} */
  const labels = [];

  /**
   * @param {Labelled} line
   * @param {number[]} spots
   * @param {string} text
   * @param {string} kind
   */
  function label(line, spots, text, kind) {
    const { from, to } = line;
    const open = spots
      .map((t) => ({ x: from.x + t * (to.x - from.x), y: from.y + t * (to.y - from.y) }))
      .filter(({ x, y }) => taken.every((other) => Math.hypot(other.x - x, other.y - y) >= size * 1.3));
    const room = open.map((point) =>
      lines.reduce((least, other) => (other === line ? least : Math.min(least, distanceTo(point, other))), size * 0.7),
    );
    const point = open[room.indexOf(Math.max(...room))];
    if (!point) return;
    taken.push(point);
    labels.push(
      svg(
        "g",
        { class: `${kind} tb-${line.state}`, transform: `translate(${point.x} ${point.y})`, "font-size": size },
        svg("ellipse", {
          rx: size * Math.max(0.6, (kind === "tb-sign" ? 0.42 : 0.32) * text.length + 0.1),
          ry: size * 0.6,
        }),
        svg("text", { "text-anchor": "middle" }, text),
      ),
    );
  }

  const fromTheRight = RANK_SPOTS.map((t) => 1 - t);
  for (const line of lines) {
    if (line.ranks[0]) label(line, RANK_SPOTS, line.ranks[0], "tb-rank");
    if (line.ranks[1]) label(line, fromTheRight, line.ranks[1], "tb-rank");
  }
  for (const line of lines) {
    if (line.state in SIGNS) label(line, SIGN_SPOTS, SIGNS[line.state], "tb-sign");
  }
  return labels;
}
