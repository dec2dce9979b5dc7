// The axis of iterations. It is even while a stretch is short, and logarithmic where it is long.

import { number } from "./format.js";
import { range } from "./numbers.js";

// The axis is logarithmic only if it passes both of these.
const EVEN_UP_TO = 10_000; // the last iteration in view
const EVEN_RATIO = 20; // the last iteration in view, divided by the first
const AXIS_PADDING = 0.025; // at each end, as a share of the length
const TICK_GAP = 30; // pixels between two labels
const DIGIT_WIDTH = 8; // pixels

/**
 * A round step that puts at most about `count` ticks on a span.
 * @param {number} span
 * @param {number} count
 */
export function tickStep(span, count) {
  const power = 10 ** Math.floor(Math.log10(span / count || 1));
  return power * ([1, 2, 5].find((step) => span / (step * power) <= count) ?? 10);
}

export class Axis {
  /**
   * @param {number} from
   * @param {number} to
   * @param {boolean} padded
   */
  constructor(from, to, padded) {
    this.from = from;
    this.to = to;
    this.isLog = to > EVEN_UP_TO && to > EVEN_RATIO * (from + 1);
    const [low, high] = [this.place(from), this.place(to)];
    const pad = padded ? (high - low) * AXIS_PADDING : 0;
    this.range = [low - pad, high + pad];
  }

  /**
   * An iteration's coordinate. Plotly's own logarithmic axis is not used, because it cannot show 0.
   * @param {number} iteration
   */
  place(iteration) {
    return this.isLog ? Math.log10(1 + iteration) : iteration;
  }

  /** The inverse of `place`. @param {number} place */
  iterationAt(place) {
    return this.isLog ? 10 ** place - 1 : place;
  }

  /** The iteration at this share of the axis, from 0 to 1. @param {number} share */
  along(share) {
    return this.iterationAt(this.range[0] + share * (this.range[1] - this.range[0]));
  }

  /** @param {number} width In pixels at the usual size of type. */
  ticks(width) {
    const room = width / (TICK_GAP + DIGIT_WIDTH * number(Math.round(this.to)).length);
    const step = Math.max(1, tickStep(this.to - this.from, room));
    const powers = range(0, 10).map((power) => (power ? 10 ** power : 0));
    const values = this.isLog
      ? powers.filter((value) => value >= this.from && value <= this.to)
      : range(Math.ceil(this.from / step), Math.floor(this.to / step) + 1).map((tick) => tick * step);
    const short = new Intl.NumberFormat("en-US", { notation: "compact" });
    const ticktext = values.map((value) => (this.isLog ? short.format(value) : number(value)));
    return { tickvals: values.map((value) => this.place(value)), ticktext };
  }
}
