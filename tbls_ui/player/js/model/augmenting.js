// The shortest chain of moves that would place one more, starting from a free agent.

import { barsIn, blockingPairs } from "./blocking.js";
import { Matching } from "./market.js";

const CHAINS_TRIED = 300; // the most chains of equal length that are compared

/** @typedef {{taken: number, parted: number}} Way How an agent is displaced: the entry taken, and the pair parted. */

/**
 * @typedef {object} Chain
 * @property {number[]} taken Entries, from the free agent on: each one's owner takes whom it names.
 * @property {number[]} parted The pairs that make way.
 * @property {number[]} agents
 * @property {Matching} after
 * @property {number[]} blocking The pairs that would block it.
 */

/**
 * Of the shortest chains from a free agent, one that the fewest pairs would block. If no chain exists, the result is a
 * number: how many rivals the search reached.
 * @param {Matching} matching
 * @param {number} free
 * @returns {Chain | number}
 */
export function shortestChain(matching, free) {
  const { market } = matching;
  /** For each agent who may have to move on: its depth in the search, and the ways in which it can be displaced. */
  const reached = new Map([[free, { depth: 0, ways: /** @type {Way[]} */ ([]) }]]);
  /** By agent: the entries of its partners. A cache. */
  const held = new Map();
  for (let movers = [free], depth = 1; movers.length; depth++) {
    const offers = movers.flatMap((agent) => market.entries(agent)).filter((entry) => !matching.has(entry));
    const ends = offers.filter((entry) => matching.isFree(market.other(entry)));
    if (ends.length) return leastBlocked(matching, pathsTo(market, reached, ends));
    movers = [];
    for (const entry of offers) {
      const asked = market.other(entry);
      if (!held.has(asked))
        held.set(
          asked,
          market.entries(asked).filter((own) => matching.has(own)),
        );
      for (const own of held.get(asked)) {
        const rival = market.other(own);
        if (!reached.has(rival)) {
          reached.set(rival, { depth, ways: [] });
          movers.push(rival);
        }
        const known = reached.get(rival);
        if (known?.depth === depth && known.ways.length < CHAINS_TRIED) {
          known.ways.push({ taken: entry, parted: market.pairOf(own) });
        }
      }
    }
  }
  return reached.size - 1;
}

/**
 * Trace the paths back from their last entries, `ends`, to the free agent.
 * @param {import("./market.js").Market} market
 * @param {Map<number, {ways: Way[]}>} reached
 * @param {number[]} ends
 */
function pathsTo(market, reached, ends) {
  let paths = ends.slice(0, CHAINS_TRIED).map((entry) => ({ taken: [entry], parted: /** @type {number[]} */ ([]) }));
  const waysTo = (/** @type {number[]} */ [entry]) => reached.get(market.owner[entry])?.ways ?? [];
  while (waysTo(paths[0].taken).length) {
    paths = paths
      .flatMap(({ taken, parted }) =>
        waysTo(taken).map((way) => ({ taken: [way.taken, ...taken], parted: [way.parted, ...parted] })),
      )
      .slice(0, CHAINS_TRIED);
  }
  return paths;
}

/**
 * The path that leaves the fewest blocking pairs, as a chain.
 * @param {Matching} matching
 * @param {{taken: number[], parted: number[]}[]} paths
 * @returns {Chain}
 */
function leastBlocked(matching, paths) {
  const { market } = matching;
  const after = new Matching(market, matching.pairs());
  const make = (/** @type {typeof paths[0]} */ { taken, parted }, /** @type {number} */ direction) => {
    for (const pair of parted) after.change(pair, -direction);
    for (const entry of taken) after.change(market.pairOf(entry), direction);
  };
  /** @type {Chain | undefined} */
  let best;
  for (const path of paths) {
    const agents = path.taken.flatMap((entry) => [market.owner[entry], market.other(entry)]);
    make(path, 1);
    const blocking = blockingPairs(after, agents);
    make(path, -1);
    if (!best || blocking.length < best.blocking.length) best = { ...path, agents, after, blocking };
    if (!blocking.length) break;
  }
  const chain = /** @type {Chain} */ (best);
  make(chain, 1);
  return chain;
}

/**
 * The entries to move up so that a chain which nothing blocks is stable under the order of the ties too. All the
 * stable matchings of one order have the same size, so the repair must then place one more.
 * @param {Chain} chain
 */
export function promotionsFor({ after, agents }) {
  const { market } = after;
  const bar = barsIn(after);
  const neighbours = agents.flatMap((agent) =>
    market
      .entries(agent)
      .filter((entry) => market.rank[entry] < bar(agent))
      .map((entry) => market.other(entry)),
  );
  return [...new Set([...agents, ...neighbours])].flatMap((agent) =>
    market
      .entries(agent)
      .filter((entry) => after.has(entry) && market.rank[entry] === bar(agent) && market.isTied(entry)),
  );
}
