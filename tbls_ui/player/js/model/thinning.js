// Choosing the rows of a long curve that a plot draws.

import { lastUpTo } from "./numbers.js";

const BUCKETS = 300; // across the plot

/**
 * The rows from `first` to `last` that are worth drawing: the lowest and highest of each bucket, so no spike is lost.
 * @param {ArrayLike<number>} values
 * @param {ArrayLike<number>} numbers
 * @param {[number, number]} span
 * @param {import("./axis.js").Axis} axis
 */
export function thinned(values, numbers, [first, last], axis) {
  /** @type {number[]} */
  const kept = first <= last ? [first] : [];
  for (let bucket = 1, from = first + 1; from < last; bucket++) {
    const end = bucket > BUCKETS ? last : Math.min(lastUpTo(numbers, axis.along(bucket / BUCKETS)) + 1, last);
    if (end <= from) continue;
    let [low, high] = [from, from];
    for (let at = from + 1; at < end; at++) {
      if (values[at] < values[low] || Number.isNaN(values[low])) low = at;
      if (values[at] > values[high]) high = at;
    }
    kept.push(...(low === high ? [low] : [Math.min(low, high), Math.max(low, high)]));
    from = end;
  }
  return last > first ? [...kept, last] : kept;
}

/**
 * The rows that a stretch of the axis touches.
 * @param {ArrayLike<number>} numbers
 * @param {import("./axis.js").Axis} axis
 * @returns {[number, number]}
 */
export function rowsIn(numbers, { from, to }) {
  const last = lastUpTo(numbers, to);
  const first = from > 0 ? lastUpTo(numbers, from) : 0;
  const end = numbers[last] < to ? last + 1 : last;
  return [first, Math.min(end, numbers.length - 1)];
}
