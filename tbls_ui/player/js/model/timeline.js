// Moving through a recorded run. This only replays the log of tbls_core/runs/events.py; it decides nothing.

import { number } from "./format.js";
import { Matching, NOBODY, unpack, unpackAll } from "./market.js";
import { lastUpTo } from "./numbers.js";

/** @typedef {import("./market.js").Packed} Packed */

/**
 * The events of the iterations from `first` on.
 * @typedef {{first: number} & Record<"kinds" | "subjects" | "ends" | "detailed", Packed | number[]>} EventsData
 */

/**
 * @typedef {object} LogData
 * @property {Record<string, number>} Event The codes of the events, by name.
 * @property {Record<string, number>} Move
 * @property {EventsData} events
 * @property {Record<string, Packed>} rows Columns, with a value for each iteration.
 * @property {number} bound No stable matching is larger.
 * @property {number} steerUntil The last iteration that can be made by hand.
 * @property {string} secondPlot The measure that is at first plotted under the size.
 * @property {boolean} countsImprovements Whether the rows are improvements, several of which may share an iteration.
 * @property {number} bigM
 * @property {number} repairBudget
 * @property {number[][] | null} tallies If the log sums up: by kind of move, how often it was made, rose, fell and was best.
 * @property {number[]} gains If the log sums up: the iterations that first reached each size.
 * @property {{entries: number[], rows: Packed, beginnings: number[]}[]} cycles Moves that keep undoing one another.
 */

export class Events {
  /** @param {EventsData} data */
  constructor(data) {
    this.first = data.first;
    this.kinds = unpack(data.kinds);
    this.subjects = unpack(data.subjects);
    this.ends = unpack(data.ends);
    this.detailed = unpack(data.detailed);
  }

  /** How many events there are up to the end of an iteration. @param {number} iteration */
  end(iteration) {
    return iteration < this.first ? 0 : this.ends[iteration - this.first];
  }

  /** @param {number} iteration */
  hasSteps(iteration) {
    return Boolean(this.detailed[iteration - this.first]);
  }

  /**
   * The subjects of an iteration's events of one kind.
   * @param {number} kind
   * @param {number} iteration
   */
  subjectsOf(kind, iteration) {
    const subjects = [];
    for (let at = this.end(iteration - 1), end = this.end(iteration); at < end; at++) {
      if (this.kinds[at] === kind) subjects.push(this.subjects[at]);
    }
    return subjects;
  }
}

export class Timeline {
  /** Steps worked out on request, for iterations whose steps the log lacks. @type {Events | undefined} */
  extra;
  /** The opening's proposals in an order that the viewer chose. @type {Events | undefined} */
  reordered;
  /** By entry: the event that last promoted it. */
  #promotedAt;
  /** By event: what `#promotedAt` was before it, which is what lets the replay run backwards. */
  #promotedBefore;

  /**
   * @param {import("./market.js").Market} market
   * @param {LogData} log
   */
  constructor(market, log) {
    this.market = market;
    this.Event = log.Event;
    this.Move = log.Move;
    this.bound = log.bound;
    this.steerUntil = log.steerUntil;
    this.secondPlot = log.secondPlot;
    this.bigM = log.bigM;
    this.repairBudget = log.repairBudget;
    this.events = new Events(log.events);
    this.rows = unpackAll(log.rows);
    this.tallies = log.tallies;
    this.gains = log.gains;
    this.cycles = log.cycles.map((cycle) => ({ ...cycle, rows: Array.from(unpack(cycle.rows)) }));
    this.last = this.rows.size.length - 1;
    /** What a place in the run is called, and the number of each. */
    this.unit = log.countsImprovements ? "Improvement" : "Iteration";
    this.numbers = log.countsImprovements ? Int32Array.from(this.rows.size.keys()) : this.rows.iteration;
    this.matching = new Matching(market);
    this.#promotedAt = new Int32Array(market.twin.length).fill(NOBODY);
    this.#promotedBefore = new Int32Array(this.events.kinds.length);
    this.iteration = NOBODY;
    /** The iterations whose matching is larger than any before it, or better for a goal. @type {number[]} */
    this.improvements = [];
    let largest = this.rows.size[0];
    this.rows.size.forEach((size, iteration) => {
      if (size > largest || this.rows.move[iteration] === this.Move.IMPROVEMENT) this.improvements.push(iteration);
      largest = Math.max(largest, size);
    });
    this.seek(0);
  }

  /** Go to a row, by applying or undoing the events between here and there. @param {number} iteration */
  seek(iteration) {
    const { ADDED, REMOVED, PROMOTED } = this.Event;
    const { kinds, subjects } = this.events;
    const [from, to] = [this.events.end(this.iteration), this.events.end(iteration)];
    const direction = to >= from ? 1 : -1;
    for (let done = 0; done < Math.abs(to - from); done++) {
      const at = direction > 0 ? from + done : from - 1 - done;
      const subject = subjects[at];
      if (kinds[at] === ADDED) this.matching.change(subject, direction);
      else if (kinds[at] === REMOVED) this.matching.change(subject, -direction);
      else if (kinds[at] === PROMOTED) {
        if (direction > 0) this.#promotedBefore[at] = this.#promotedAt[subject];
        this.#promotedAt[subject] = direction > 0 ? at : this.#promotedBefore[at];
      }
    }
    this.iteration = iteration;
  }

  /**
   * An agent's entries in their strict order: within a tie, the last promoted first.
   * @param {number} agent
   * @param {boolean} [before] As it was when this iteration began.
   */
  listOf(agent, before = false) {
    const { market } = this;
    const end = this.events.end(before ? this.iteration - 1 : this.iteration);
    const latest = (/** @type {number} */ entry) => {
      let at = this.#promotedAt[entry];
      while (at >= end) at = this.#promotedBefore[at];
      return at;
    };
    return market.entries(agent).sort((a, b) => market.rank[a] - market.rank[b] || latest(b) - latest(a));
  }

  /** Where the steps of an iteration are, if anywhere. @param {number} iteration */
  stepsFor(iteration) {
    return [this.reordered, this.events, this.extra].find((events) => events?.hasSteps(iteration));
  }

  /** Whether this row stands for many iterations. From there on, rows and iterations differ. @param {number} row */
  isSummary(row) {
    return this.rows.move[row] === this.Move.SUMMARY || this.rows.move[row] === this.Move.RESUMED;
  }

  /** Whether this row was worked out on request, and is no part of the run's own log. @param {number} row */
  isOpened(row) {
    return this.rows.address[row] === NOBODY;
  }

  /** The row that is this very iteration, if there is one. @param {number} iteration */
  rowOf(iteration) {
    let row = lastUpTo(this.numbers, iteration);
    while (this.numbers[row] === iteration && this.isSummary(row)) row--;
    return this.numbers[row] === iteration ? row : undefined;
  }

  /** The row of this iteration, or else the row that sums it up. @param {number} iteration */
  nearest(iteration) {
    return this.rowOf(iteration) ?? Math.min(lastUpTo(this.numbers, iteration - 1) + 1, this.last);
  }

  /** Where a row of the run's own log now is. @param {number} address */
  rowAt(address) {
    const row = this.rows.address.findIndex((rowAddress) => rowAddress >= address);
    return row < 0 ? this.last : row;
  }

  /** How much the size changed in a row. For a summary, it is the change in the best size. @param {number} row */
  sizeChange(row) {
    const { size, bestIteration } = this.rows;
    if (!row) return 0;
    return this.isSummary(row) ? size[bestIteration[row]] - size[bestIteration[row - 1]] : size[row] - size[row - 1];
  }

  /** Such as "Iteration 3 of 8". */
  position() {
    return `${this.unit} ${number(this.numbers[this.iteration])} of ${number(this.numbers[this.last])}`;
  }

  /** The paper's E. @param {number} iteration */
  evaluation(iteration) {
    return this.rows.size[iteration] * this.bigM + this.rows.slack[iteration];
  }

  /**
   * The next improvement: a row or, in a summed-up log, the number of an iteration.
   * @returns {{row: number} | {number: number} | undefined}
   */
  nextImprovement() {
    const next = this.gains.find((gain) => gain > this.numbers[this.iteration]);
    if (next !== undefined) return { number: next };
    const row = this.improvements.find((iteration) => iteration > this.iteration);
    return row === undefined ? undefined : { row };
  }

  /**
   * Who moved in an improvement. In a chain, each takes the place that the next one leaves.
   * @param {number} iteration
   */
  chains(iteration) {
    const { Event, events } = this;
    /** @type {number[][]} */
    const chains = [];
    for (let at = events.end(iteration - 1); at < events.end(iteration); at++) {
      if (events.kinds[at] === Event.LEADS) chains.push([events.subjects[at]]);
      else if (events.kinds[at] === Event.FOLLOWS) chains.at(-1)?.push(events.subjects[at]);
    }
    return chains;
  }

  /**
   * For an adjustment the free agent and the list's owner; otherwise those whose ties were reordered.
   * @param {number} iteration
   */
  actors(iteration) {
    const { market, Event, events } = this;
    if (this.rows.move[iteration] === this.Move.IMPROVEMENT) return this.chains(iteration).flat();
    const adjusted = this.rows.adjusted[iteration];
    if (adjusted !== NOBODY) return [market.other(adjusted), market.owner[adjusted]];
    if (this.rows.move[iteration] !== this.Move.HAND_REORDER) return events.subjectsOf(Event.DISRUPTED, iteration);
    return [...new Set(events.subjectsOf(Event.PROMOTED, iteration).map((entry) => market.owner[entry]))];
  }

  /**
   * The iterations after the opening in which an agent gains or loses a partner.
   * @param {number} agent
   */
  changesOf(agent) {
    const { market, Event, events } = this;
    const changes = new Set();
    const { RESUMED } = this.Move;
    for (let iteration = 1, at = events.end(0); iteration <= this.last; iteration++) {
      for (const end = events.end(iteration); at < end; at++) {
        if (events.kinds[at] !== Event.ADDED && events.kinds[at] !== Event.REMOVED) continue;
        if (market.joins(events.subjects[at], agent) && this.rows.move[iteration] !== RESUMED) changes.add(iteration);
      }
    }
    return /** @type {Set<number>} */ (changes);
  }

  /** What the graph shows at the current row. @returns {import("./market.js").Frame} */
  frame() {
    const { Event, events, iteration } = this;
    const isChange = iteration > 0 && this.rows.move[iteration] !== this.Move.RESUMED; // or a starting point
    return {
      matching: this.matching,
      added: isChange ? events.subjectsOf(Event.ADDED, iteration) : [],
      removed: isChange ? events.subjectsOf(Event.REMOVED, iteration) : [],
      actors: this.actors(iteration),
      marks: new Map(),
      listOf: (agent) => this.listOf(agent),
    };
  }
}
