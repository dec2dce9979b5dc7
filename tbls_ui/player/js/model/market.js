// The instance, and a matching of it. Agents, entries and pairs are numbered as in tbls_core/model/lists.py.

import { range } from "./numbers.js";

export const NOBODY = -1;

/** @typedef {{type: "int8" | "int16" | "int32" | "float64", bytes: string}} Packed */
/** @typedef {Int8Array | Int16Array | Int32Array | Float64Array} Numbers */
/** @typedef {{one: string, many: string}} Side */

/**
 * @typedef {object} MarketData
 * @property {string[]} names
 * @property {number} leftCount
 * @property {[Side, Side]} sides
 * @property {Packed} capacity
 * @property {Packed} start
 * @property {Packed} twin
 * @property {Packed} rank
 * @property {[boolean, boolean]} hasPreferences Whether each side has any preferences.
 * @property {boolean} hasLimits Whether there are supervisors' limits or enforced minimums, which the player ignores.
 * @property {Packed | number[]} order The agents of the left side and then the right, as they are to be drawn.
 * @property {number} railRows The longest side that is drawn as one column.
 */

const LONGEST_NAMES_KEPT = 20; // the longest name is not always the widest, so several are measured
const ARRAY_TYPES = { int8: Int8Array, int16: Int16Array, int32: Int32Array, float64: Float64Array };

/**
 * Decode an array that `_packed` in payload.py has encoded.
 * @param {Packed | number[]} packed
 * @returns {Numbers}
 */
export function unpack(packed) {
  if (Array.isArray(packed)) return Int32Array.from(packed);
  const { type, bytes } = packed;
  const text = atob(bytes);
  const raw = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) raw[at] = text.charCodeAt(at);
  return new ARRAY_TYPES[type](raw.buffer);
}

/** @param {Record<string, Packed>} columns */
export function unpackAll(columns) {
  return Object.fromEntries(Object.entries(columns).map(([name, column]) => [name, unpack(column)]));
}

export class Market {
  /** @param {MarketData} data */
  constructor(data) {
    this.names = data.names;
    this.leftCount = data.leftCount;
    this.sides = data.sides;
    this.railRows = data.railRows;
    this.capacity = unpack(data.capacity);
    this.start = unpack(data.start);
    this.twin = unpack(data.twin);
    this.rank = unpack(data.rank);
    this.hasPreferences = data.hasPreferences;
    this.hasLimits = data.hasLimits;
    this.owner = new Int32Array(this.twin.length);
    for (let agent = 0; agent < this.names.length; agent++) {
      this.owner.fill(agent, this.start[agent], this.start[agent + 1]);
    }
    const order = Array.from(unpack(data.order));
    /** @type {[number[], number[]]} */
    this.columns = [order.slice(0, this.leftCount), order.slice(this.leftCount)];
    /** For each side, the few agents whose names set the width of its labels. */
    this.longestNames = this.columns.map((column) =>
      [...column].sort((a, b) => this.names[b].length - this.names[a].length).slice(0, LONGEST_NAMES_KEPT),
    );
    this.hasTies = this.rank.some(
      (rank, entry) => rank === this.rank[entry - 1] && this.owner[entry] === this.owner[entry - 1],
    );
    this.hasSeats = this.capacity.some((places) => places !== 1);
    this.hasSeatsOnTheLeft = this.capacity.subarray(0, this.leftCount).some((places) => places !== 1);
  }

  /** The agent that an entry names. @param {number} entry */
  other(entry) {
    return this.owner[this.twin[entry]];
  }

  /** The pair of an entry. A pair has the number of its left agent's entry. @param {number} entry */
  pairOf(entry) {
    return Math.min(entry, this.twin[entry]);
  }

  /**
   * Whether this agent is one of the two of an entry.
   * @param {number} entry
   * @param {number} agent
   */
  joins(entry, agent) {
    return this.owner[entry] === agent || this.other(entry) === agent;
  }

  /**
   * The one of a pair's two agents that is not this one.
   * @param {number} pair
   * @param {number} agent
   */
  partnerIn(pair, agent) {
    return this.owner[pair] === agent ? this.other(pair) : this.owner[pair];
  }

  /** Whether another entry of the same list has this one's rank. @param {number} entry */
  isTied(entry) {
    return [entry - 1, entry + 1].some(
      (near) => this.owner[near] === this.owner[entry] && this.rank[near] === this.rank[entry],
    );
  }

  /** An agent's list, in the order written. @param {number} agent */
  entries(agent) {
    return range(this.start[agent], this.start[agent + 1]);
  }

  /**
   * 0 for the left side, and 1 for the right.
   * @param {number} agent
   * @returns {0 | 1}
   */
  sideOf(agent) {
    return agent < this.leftCount ? 0 : 1;
  }

  /** Whether the agent is drawn with seats, as a hospital is. @param {number} agent */
  seated(agent) {
    return agent < this.leftCount ? this.hasSeatsOnTheLeft : this.hasSeats;
  }
}

export class Matching {
  /**
   * @param {Market} market
   * @param {Iterable<number>} [pairs]
   */
  constructor(market, pairs = []) {
    this.market = market;
    /** @type {Set<number>} */
    this.held = new Set();
    this.load = new Int32Array(market.names.length);
    for (const pair of pairs) this.change(pair, 1);
  }

  /**
   * Add (+1) or remove (-1) a pair. The changes of one iteration may come in any order.
   * @param {number} pair
   * @param {number} change
   */
  change(pair, change) {
    if (change > 0) this.held.add(pair);
    else this.held.delete(pair);
    this.load[this.market.owner[pair]] += change;
    this.load[this.market.other(pair)] += change;
  }

  /** @param {number} entry */
  has(entry) {
    return this.held.has(this.market.pairOf(entry));
  }

  /** Whether the agent has room for another partner. @param {number} agent */
  isFree(agent) {
    return this.load[agent] < this.market.capacity[agent];
  }

  /** @param {number} agent */
  partnersOf(agent) {
    const { market } = this;
    return market
      .entries(agent)
      .filter((entry) => this.has(entry))
      .map((entry) => market.other(entry));
  }

  pairs() {
    return [...this.held].sort((a, b) => a - b);
  }

  freeAgents() {
    return range(0, this.load.length).filter((agent) => this.isFree(agent));
  }
}

/**
 * What the graph shows at one moment.
 * @typedef {object} Frame
 * @property {Matching} matching
 * @property {number[]} added Pairs.
 * @property {number[]} removed Pairs.
 * @property {number[]} actors The agents that the move was about.
 * @property {Map<number, string>} marks Pairs that are a "candidate" adjustment, "blocking", "asked", "refused",
 * or in only one of two runs: "only-first" and "only-second".
 * @property {Set<number>} [struck] Pairs that a refusal has ruled out.
 * @property {string} [whatIf] What the matching is, if it is not the run's own. The graph always shows this.
 * @property {string} [caption] What the marked pairs are, if they are not those of a step.
 * @property {boolean} [isDraft] Whether the lists are in an order that the viewer has yet to send.
 * @property {(agent: number) => number[]} listOf An agent's entries, in their order at this moment.
 */

/**
 * A matching that is not the run's own. The lists are as they were written, unless `rest` has others.
 * @param {Matching} matching
 * @param {string} whatIf Its label.
 * @param {Partial<Frame>} [rest]
 * @returns {Frame}
 */
export function whatIfFrame(matching, whatIf, rest) {
  const listOf = (/** @type {number} */ agent) => matching.market.entries(agent);
  return { added: [], removed: [], actors: [], marks: new Map(), listOf, ...rest, matching, whatIf };
}
