// What Plotly is given to draw: a quantity's curves, and the lanes of marks under the plots.

import { rowsIn, thinned } from "../../model/thinning.js";

const MARKERS_UP_TO = 40; // rows in view
const MARKS_ACROSS = 400; // the most marks in one lane
const SILENT = { hoverinfo: "skip", hovertemplate: "" };

/**
 * @typedef {object} Drawn
 * @property {import("../../model/axis.js").Axis} axis
 * @property {import("../../dom.js").Palette} palette
 * @property {number} scale
 * @property {number} now The row on show.
 * @property {number} reached The furthest row shown so far.
 * @property {number} otherNow The second run's row.
 */

/**
 * A row of marks under the plots.
 * @typedef {object} Lane
 * @property {string} name
 * @property {number[]} rows
 * @property {number[]} [iterations] Where each mark stands, if its row may be a summary.
 * @property {keyof import("../../dom.js").Palette} colour
 * @property {number} [width] Of a mark, in pixels.
 */

/**
 * @param {import("./series.js").Quantity} quantity
 * @param {string} yaxis
 * @param {Drawn} drawn
 */
export function curvesOf({ own, other }, yaxis, { axis, palette, scale, now, reached, otherNow }) {
  /**
   * @param {string} name
   * @param {[numbers: ArrayLike<number>, values: ArrayLike<number>]} series
   * @param {[number, number]} span
   * @param {{color: string, width: number, dash?: string}} line
   */
  const curve = (name, [numbers, values], [from, to], line) => {
    const [first, last] = rowsIn(numbers, axis);
    const rows = thinned(values, numbers, [Math.max(from, first), Math.min(to, last, values.length - 1)], axis);
    return {
      type: "scatter",
      mode: "lines",
      name,
      yaxis,
      hovertemplate: "%{fullData.name} %{y:,.6~r} at %{customdata:,}<extra></extra>",
      line: { ...line, width: line.width * scale, shape: "hv" },
      x: rows.map((row) => axis.place(numbers[row])),
      y: rows.map((row) => values[row]),
      customdata: rows.map((row) => numbers[row]),
    };
  };
  const { numbers, current, best } = own;
  const [first, last] = rowsIn(numbers, axis);
  const few = last - first <= MARKERS_UP_TO;
  const dashed = { color: palette.other, width: 2, dash: "3px,2px" };
  const marker = { size: 11 * scale, color: palette.text, line: { color: palette.page, width: 1.5 } };
  const faint = { color: palette.grid, width: 1.5 };
  // Each trace costs Plotly time in every frame, even an empty one.
  return [
    ...(now < reached ? [{ ...curve("later", [numbers, current], [now, reached], faint), ...SILENT }] : []),
    { ...curve("best", [numbers, best], [0, now], { color: palette.best, width: 6 }), opacity: 0.55 },
    ...(other ? [curve("second run", [other.numbers, other.current], [0, otherNow], dashed)] : []),
    {
      ...curve("current", [numbers, current], [0, now], { color: palette.matched, width: few ? 2 : 1.2 }),
      mode: few ? "lines+markers" : "lines",
      marker: { size: 6 },
    },
    {
      type: "scatter",
      mode: "markers",
      name: "now",
      yaxis,
      ...SILENT,
      marker,
      x: [axis.place(numbers[now])],
      y: [current[now]],
    },
  ];
}

/**
 * A thin stroke for each of a lane's rows so far, and at most one for each sliver of the axis. As one shape, they
 * take Plotly far less time than as markers.
 * @param {Lane} lane
 * @param {number} laneIndex
 * @param {ArrayLike<number>} numbers
 * @param {Drawn} drawn
 */
export function strokesOf({ name, rows, iterations, colour, width = 1 }, laneIndex, numbers, { axis, palette, now }) {
  const [low, high] = axis.range;
  /** @type {number[]} */
  const x = [];
  for (let at = 0; at < rows.length; at++) {
    const row = rows[at];
    const place = axis.place(iterations?.[at] ?? numbers[row]);
    if (row > now || place > high) break;
    if (place >= low && (!x.length || place - x[x.length - 1] >= (high - low) / MARKS_ACROSS)) x.push(place);
  }
  const path = x.map((place) => `M${place},${laneIndex - 0.35}V${laneIndex + 0.35}`).join("") || `M${low},${laneIndex}`;
  return { type: "path", name, xref: "x", yref: "y3", path, line: { color: palette[colour], width } };
}
