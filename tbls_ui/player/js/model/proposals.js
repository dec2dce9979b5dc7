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
 * The opening's events when the agents in `first` propose first. After them, the next proposer is always the earliest
 * in the file who can propose.
 * @param {import("./timeline.js").Timeline} timeline At iteration 0.
 * @param {0 | 1} side
 * @param {number[]} first
 */
export function proposedInOrder(timeline, side, first) {
  const { market, Event } = timeline;
  const matching = new Matching(market);
  /** @type {[number[], number[], number[]]} */
  const [kinds, subjects, proposals] = [[], [], []];
  const record = (/** @type {number} */ kind, /** @type {number} */ subject) => {
    kinds.push(kind);
    subjects.push(subject);
  };
  for (let able = ableToPropose(matching, [], side); able.length; able = ableToPropose(matching, proposals, side)) {
    const list = timeline.listOf(able.find((agent) => agent === first[proposals.length]) ?? able[0]);
    const entry = /** @type {number} */ (list.find((own) => !proposals.includes(own)));
    proposals.push(entry);
    record(Event.PROPOSED, entry);
    const asked = market.other(entry);
    if (!matching.isFree(asked)) {
      const askedList = timeline.listOf(asked);
      const worst = askedList.findLastIndex((own) => matching.has(own));
      if (worst < askedList.indexOf(market.twin[entry])) continue;
      matching.change(market.pairOf(askedList[worst]), -1);
      record(Event.LEFT, market.pairOf(askedList[worst]));
    }
    matching.change(market.pairOf(entry), 1);
    record(Event.JOINED, market.pairOf(entry));
  }
  for (const pair of matching.pairs()) record(Event.ADDED, pair);
  return new Events({ first: 0, kinds, subjects, ends: [kinds.length], detailed: [1] });
}
