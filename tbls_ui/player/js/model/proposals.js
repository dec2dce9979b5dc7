// Gale-Shapley with the proposers taken in an order of the viewer's choosing.

import { Matching } from "./market.js";
import { range } from "./numbers.js";
import { Events } from "./timeline.js";

/**
 * Those of a side who have room, and someone left to ask.
 * @param {Matching} matching
 * @param {number[]} proposals The entries proposed to so far.
 * @param {0 | 1} side
 */
export function ableToPropose(matching, proposals, side) {
  const { market } = matching;
  const asked = new Set(proposals);
  const agents = side ? range(market.leftCount, market.names.length) : range(0, market.leftCount);
  return agents.filter((agent) => matching.isFree(agent) && market.entries(agent).some((entry) => !asked.has(entry)));
}

/**
 * The opening's events if these propose first, and after them always the first in the file who can.
 * @param {import("./timeline.js").Timeline} timeline At iteration 0.
 * @param {0 | 1} side
 * @param {number[]} first
 */
export function proposedInOrder(timeline, side, first) {
  const { market, Event } = timeline;
  const matching = new Matching(market);
  /** @type {[number[], number[], number[]]} */
  const [kinds, subjects, proposals] = [[], [], []];
  const note = (/** @type {number} */ kind, /** @type {number} */ subject) => {
    kinds.push(kind);
    subjects.push(subject);
  };
  for (let able = ableToPropose(matching, [], side); able.length; able = ableToPropose(matching, proposals, side)) {
    const list = timeline.listOf(able.find((agent) => agent === first[proposals.length]) ?? able[0]);
    const entry = /** @type {number} */ (list.find((each) => !proposals.includes(each)));
    proposals.push(entry);
    note(Event.PROPOSED, entry);
    const asked = market.other(entry);
    if (!matching.isFree(asked)) {
      const standing = timeline.listOf(asked);
      const worst = standing.findLastIndex((each) => matching.has(each));
      if (worst < standing.indexOf(market.twin[entry])) continue;
      matching.change(market.pairOf(standing[worst]), -1);
      note(Event.LEFT, market.pairOf(standing[worst]));
    }
    matching.change(market.pairOf(entry), 1);
    note(Event.JOINED, market.pairOf(entry));
  }
  for (const pair of matching.pairs()) note(Event.ADDED, pair);
  return new Events({ first: 0, kinds, subjects, ends: [kinds.length], detailed: [1] });
}
