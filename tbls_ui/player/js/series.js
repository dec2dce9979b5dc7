// The numbers behind one plot, and the lines of text above it.

import { counted, html, number } from "./dom.js";
import { unpack } from "./market.js";

/** @typedef {import("./market.js").Packed} Packed */
/** @typedef {{label: string, axis: Packed, series: Record<string, {current: Packed, best: Packed}>}} OverlayData */
/** @typedef {{current: ArrayLike<number>, best: ArrayLike<number>}} Series */

/**
 * The points of a stretch of a series. A long one keeps the lowest and highest of each bucket, so no spike is lost.
 * @param {ArrayLike<number>} values
 * @param {number} first
 * @param {number} last
 * @param {number} bucket
 */
export function stretch(values, first, last, bucket) {
  /** @type {number[]} */
  const x = first <= last ? [first] : [];
  for (let from = first + 1; from < last; from += bucket) {
    let [low, high] = [from, from];
    for (let at = from + 1; at < Math.min(from + bucket, last); at++) {
      if (values[at] < values[low]) low = at;
      if (values[at] > values[high]) high = at;
    }
    x.push(...(low === high ? [low] : [Math.min(low, high), Math.max(low, high)]));
  }
  if (last > first) x.push(last);
  return { x, y: x.map((at) => values[at]) };
}

export class Quantity {
  /** The second run's series. @type {Series | undefined} */
  other;
  #label = "";
  #now = html("b");
  #kept = html("b");
  #otherLine = html("span", { class: "tb-other", hidden: "" });

  /**
   * @param {{column: string, title: string, unit: string, help: string}} about
   * @param {Record<string, ArrayLike<number>>} rows
   */
  constructor({ column, title, unit, help }, rows) {
    this.column = column;
    this.unit = unit;
    this.own = { current: rows[column], best: Float64Array.from(rows.bestIteration, (row) => rows[column][row]) };
    this.node = html(
      "div",
      { class: "tb-readout", title: help },
      html("span", { class: "tb-title" }, title),
      html("span", { class: "tb-now" }, "now ", this.#now),
      html("span", { class: "tb-best" }, "best ", this.#kept),
      this.#otherLine,
    );
  }

  /** @param {OverlayData | null} data */
  overlay(data) {
    const series = data?.series[this.column];
    this.other = series && { current: unpack(series.current), best: unpack(series.best) };
    this.#label = data?.label ?? "";
    this.#otherLine.hidden = !data;
  }

  /**
   * @param {number} iteration
   * @param {number} otherIteration
   */
  read(iteration, otherIteration) {
    this.#now.textContent = counted(this.own.current[iteration], this.unit);
    this.#kept.textContent = number(this.own.best[iteration]);
    if (!this.other) return;
    const [now, best] = [this.other.current[otherIteration], this.other.best[otherIteration]].map(number);
    const when = otherIteration === iteration ? "now" : "at its end";
    this.#otherLine.textContent = this.#otherLine.title = `${when} ${now}, best ${best} · ${this.#label}`;
  }

  /**
   * The lowest and highest value in a stretch of iterations.
   * @param {number} first
   * @param {number} last
   */
  extent(first, last) {
    let [low, high] = [Number.POSITIVE_INFINITY, 0];
    for (const values of [this.own, this.other].flatMap((series) => (series ? [series.current, series.best] : []))) {
      for (let at = first; at <= Math.min(last, values.length - 1); at++) {
        low = Math.min(low, values[at]);
        high = Math.max(high, values[at]);
      }
    }
    return [Math.min(low, high), high];
  }
}
