// Who would rather be together, in a matching that the viewer has made or asked about.

/** @typedef {import("./market.js").Matching} Matching */

/**
 * A cached function that gives an agent's bar: the rank that a newcomer must beat. The bar of an agent with room is
 * infinite.
 * @param {Matching} matching
 */
export function barsIn(matching) {
  const { market } = matching;
  /** @type {Map<number, number>} */
  const cache = new Map();
  return (/** @type {number} */ agent) => {
    if (matching.isFree(agent)) return Number.POSITIVE_INFINITY;
    if (!cache.has(agent)) {
      const worst = market.entries(agent).findLast((entry) => matching.has(entry));
      cache.set(agent, worst === undefined ? 0 : market.rank[worst]);
    }
    return cache.get(agent) ?? 0;
  };
}

/**
 * The pairs, with one of these agents in them, that block under weak stability.
 * @param {Matching} matching
 * @param {number[]} agents
 */
export function blockingPairs(matching, agents) {
  const { market } = matching;
  const bar = barsIn(matching);
  const gains = (/** @type {number} */ entry) => market.rank[entry] < bar(market.owner[entry]);
  const entries = agents.flatMap((agent) => market.entries(agent));
  const blocking = entries.filter((entry) => !matching.has(entry) && gains(entry) && gains(market.twin[entry]));
  return [...new Set(blocking.map((entry) => market.pairOf(entry)))].sort((a, b) => a - b);
}
