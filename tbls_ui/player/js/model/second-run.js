// A second run on the same instance, kept at the iteration that the first is showing.

import { Timeline } from "./timeline.js";

/**
 * What Python sends: tbls_core/explain/parting.py finds the first differences.
 * @typedef {object} ComparisonData
 * @property {string} version Changes whenever anything else here does.
 * @property {import("./timeline.js").LogData} log
 * @property {import("../sentences/narration.js").Telling} telling
 * @property {number | null} firstMove The first iteration in which the two runs do anything differently.
 * @property {number | null} firstMatching The first after which they have different pairs.
 * @property {number} comparedUntil The last iteration that was compared.
 */

export class SecondRun {
  /**
   * @param {import("./market.js").Market} market
   * @param {ComparisonData} data
   */
  constructor(market, data) {
    this.data = data;
    this.timeline = new Timeline(market, data.log);
  }

  /**
   * Go to the iteration that the first run is at, or to the end if this run stopped before it.
   * @param {Timeline} first
   * @returns {"alongside" | "ended" | "summed"} "summed" if either run has no row for that very iteration.
   */
  follow(first) {
    const { timeline } = this;
    const iteration = first.numbers[first.iteration];
    if (first.isSummary(first.iteration)) return "summed";
    if (iteration > timeline.numbers[timeline.last]) {
      timeline.seek(timeline.last);
      return "ended";
    }
    const row = timeline.rowOf(iteration);
    if (row === undefined) return "summed";
    timeline.seek(row);
    return "alongside";
  }

  /** The pairs that only one of the runs has, after `follow`. @param {Timeline} first */
  differences(first) {
    const [one, other] = [first.matching, this.timeline.matching];
    return {
      onlyFirst: one.pairs().filter((pair) => !other.held.has(pair)),
      onlySecond: other.pairs().filter((pair) => !one.held.has(pair)),
    };
  }
}
