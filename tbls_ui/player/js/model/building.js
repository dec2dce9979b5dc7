// A matching that the viewer makes by clicks.

import { Matching } from "./market.js";

/**
 * The pairs after a click on an entry. A matched pair parts. Any other pair is matched, and an agent who is full drops
 * its worst partner.
 * @param {import("./market.js").Market} market
 * @param {number[]} pairs
 * @param {number} entry
 */
export function afterPicking(market, pairs, entry) {
  const matching = new Matching(market, pairs);
  const pair = market.pairOf(entry);
  const agents = [market.owner[pair], market.other(pair)];
  if (matching.has(pair)) matching.change(pair, -1);
  else if (agents.every((agent) => market.capacity[agent])) {
    for (const agent of agents.filter((member) => !matching.isFree(member))) {
      const last = market.entries(agent).findLast((own) => matching.has(own));
      if (last !== undefined) matching.change(market.pairOf(last), -1);
    }
    matching.change(pair, 1);
  }
  return matching.pairs();
}

/**
 * The matching that clicking these pairs in turn would make. It is within the capacities, whatever a link says.
 * @param {import("./market.js").Market} market
 * @param {number[]} pairs
 */
export function builtFrom(market, pairs) {
  let made = /** @type {number[]} */ ([]);
  for (const pair of pairs) made = afterPicking(market, made, pair);
  return new Matching(market, made);
}
