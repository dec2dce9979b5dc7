// Moving through a recorded run. This only replays the log of tbls_core/search/events.py; it decides nothing.

import { Matching, NOBODY, unpack } from "./market.js";

/**
 * @typedef {object} LogData
 * @property {Record<string, number>} Event The codes of the events, by name.
 * @property {Record<string, number>} Move
 * @property {import("./market.js").Packed} kinds
 * @property {import("./market.js").Packed} subjects
 * @property {Record<string, import("./market.js").Packed>} rows Columns, with a value for each iteration.
 */

export class Timeline {
  /**
   * @param {import("./market.js").Market} market
   * @param {LogData} log
   */
  constructor(market, log) {
    this.market = market;
    this.Event = log.Event;
    this.Move = log.Move;
    this.kinds = unpack(log.kinds);
    this.subjects = unpack(log.subjects);
    this.rows = Object.fromEntries(Object.entries(log.rows).map(([name, column]) => [name, unpack(column)]));
    this.last = this.rows.size.length - 1;
    this.matching = new Matching(market);
    this.iteration = NOBODY;
    /** The iterations whose matching is larger than any before it. @type {number[]} */
    this.improvements = [];
    let largest = this.rows.size[0];
    this.rows.size.forEach((size, iteration) => {
      if (size > largest) this.improvements.push(iteration);
      largest = Math.max(largest, size);
    });
    this.seek(0);
  }

  /** How many events had been recorded by the end of an iteration. @param {number} iteration */
  #end(iteration) {
    return iteration < 0 ? 0 : this.rows.eventsEnd[iteration];
  }

  /** @param {number} iteration */
  seek(iteration) {
    const { ADDED, REMOVED } = this.Event;
    const [from, to] = [this.#end(this.iteration), this.#end(iteration)];
    const direction = to >= from ? 1 : -1;
    for (let done = 0; done < Math.abs(to - from); done++) {
      const at = direction > 0 ? from + done : from - 1 - done;
      if (this.kinds[at] === ADDED) this.matching.change(this.subjects[at], direction);
      else if (this.kinds[at] === REMOVED) this.matching.change(this.subjects[at], -direction);
    }
    this.iteration = iteration;
  }

  /** The subjects of this iteration's events of one kind. @param {number} kind */
  subjectsOf(kind) {
    const found = [];
    for (let at = this.#end(this.iteration - 1); at < this.#end(this.iteration); at++) {
      if (this.kinds[at] === kind) found.push(this.subjects[at]);
    }
    return found;
  }

  /** An agent's entries in their present strict order: within a tie, the last promoted first. @param {number} agent */
  listOf(agent) {
    const { market } = this;
    const [first, end] = [market.start[agent], market.start[agent + 1]];
    const latest = new Int32Array(end - first).fill(NOBODY);
    for (let at = 0, stop = this.#end(this.iteration); at < stop; at++) {
      const entry = this.subjects[at];
      if (entry >= first && entry < end && this.kinds[at] === this.Event.PROMOTED) latest[entry - first] = at;
    }
    return market
      .entries(agent)
      .sort((a, b) => market.rank[a] - market.rank[b] || latest[b - first] - latest[a - first]);
  }

  nextImprovement() {
    return this.improvements.find((iteration) => iteration > this.iteration);
  }

  /** @returns {import("./market.js").Frame} */
  frame() {
    const { market, Event } = this;
    const adjusted = this.rows.adjusted[this.iteration];
    return {
      matching: this.matching,
      // The opening matching is a starting point, not a change.
      added: this.iteration ? this.subjectsOf(Event.ADDED) : [],
      removed: this.subjectsOf(Event.REMOVED),
      actors: adjusted === NOBODY ? this.subjectsOf(Event.DISRUPTED) : [market.other(adjusted), market.owner[adjusted]],
      listOf: (agent) => this.listOf(agent),
    };
  }
}
