// The numbers behind one plot, and the lines of text above it.

import { html } from "../../dom.js";
import { number } from "../../model/format.js";
import { rowsIn } from "../../model/thinning.js";

/** @typedef {import("../../model/measures.js").Rows} Rows */
/**
 * @typedef {object} OverlayData
 * @property {string} label
 * @property {Record<string, import("../../model/market.js").Packed>} rows
 * @property {import("../../model/second-run.js").ComparisonData} [comparison] If its moves can be set beside the first's.
 */
/** @typedef {{numbers: ArrayLike<number>, current: ArrayLike<number>, best: ArrayLike<number>}} Series */
/** @typedef {{rows: Rows, numbers: ArrayLike<number>, isSingle: (row: number) => boolean}} Plotted */

const BEST_HELP = "“Best” is the best matching so far, which is chosen for its size.";

const swatch = () => html("i", { class: "tb-swatch" });

export class Quantity {
  /** The second run's series. @type {Series | undefined} */
  other;
  #label = "";
  #now = html("b");
  #best = html("b");
  #otherText = html("span");
  #otherLine = html("span", { class: "tb-other", hidden: "" }, swatch(), this.#otherText);

  /**
   * @param {import("../../model/measures.js").Measure} measure
   * @param {Plotted} run
   * @param {{label: string} & Plotted | undefined} second
   * @param {HTMLElement} title
   */
  constructor(measure, run, second, title) {
    this.measure = measure;
    /** @returns {Series} */
    const seriesOf = (/** @type {Plotted} */ { rows, numbers, isSingle }) => {
      const current = measure.of(rows, isSingle);
      return {
        numbers,
        current,
        best: measure.ofMoves ? [] : Float64Array.from(rows.bestIteration, (row) => current[row]),
      };
    };
    this.own = seriesOf(run);
    this.other = second && seriesOf(second);
    this.#label = second?.label ?? "";
    this.#otherLine.hidden = !second;
    this.node = html(
      "div",
      { class: "tb-readout", title: measure.ofMoves ? measure.help : `${measure.help} ${BEST_HELP}` },
      title,
      html("span", { class: "tb-now" }, swatch(), "now ", this.#now),
      measure.ofMoves ? "" : html("span", { class: "tb-best" }, swatch(), "best ", this.#best),
      this.#otherLine,
    );
  }

  /**
   * Show the values at this row of the run, and at `otherRow` of the second run.
   * @param {number} row
   * @param {number} otherRow
   */
  read(row, otherRow) {
    const { measure, own, other } = this;
    const full = (/** @type {number} */ value) => (Number.isNaN(value) ? "–" : measure.say(value));
    const bare = (/** @type {number} */ value) => (measure.fractional || measure.ofMoves ? full(value) : number(value));
    this.#now.textContent = full(own.current[row]);
    if (!measure.ofMoves) this.#best.textContent = bare(own.best[row]);
    if (!other) return;
    const hasEnded = otherRow === other.numbers.length - 1 && other.numbers[otherRow] !== own.numbers[row];
    const best = measure.ofMoves ? "" : `, best ${bare(other.best[otherRow])}`;
    const text = `${hasEnded ? "at its end" : "now"} ${bare(other.current[otherRow])}${best} · ${this.#label}`;
    this.#otherText.textContent = this.#otherLine.title = text;
  }

  /** The lowest and highest value along a stretch of the axis. @param {import("../../model/axis.js").Axis} axis */
  extent(axis) {
    let [low, high] = [Number.POSITIVE_INFINITY, 0];
    for (const series of this.other ? [this.own, this.other] : [this.own]) {
      const [first, last] = rowsIn(series.numbers, axis);
      for (const values of [series.current, series.best]) {
        for (let at = first; at <= last; at++) {
          if (values[at] < low) low = values[at];
          if (values[at] > high) high = values[at];
        }
      }
    }
    return [Math.min(low, high), high];
  }
}
