// Why a pair blocks a matching.

import { say, wordsFor } from "./words.js";

/**
 * @param {import("../model/market.js").Matching} matching
 * @param {number} pair
 */
export function whyItBlocks(matching, pair) {
  const { market } = matching;
  const { name } = wordsFor(market);
  const [left, right] = [pair, market.twin[pair]].map((entry) => {
    const agent = market.owner[entry];
    if (matching.isFree(agent)) return say`${name(agent)} ${market.seated(agent) ? "has room" : "is free"}`;
    return say`${name(agent)} prefers ${name(market.other(entry))} to ${name(matching.partnersOf(agent).at(-1) ?? agent)}`;
  });
  return say`${left}, and ${right}.`;
}
