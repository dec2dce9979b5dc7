// A graph of one matching, with no run behind it.

import { Market, Matching, unpack } from "../model/market.js";
import { GraphPane } from "../panes/graph/graph.js";

/**
 * @typedef {object} GraphData
 * @property {"graph"} kind
 * @property {import("../model/market.js").MarketData} market
 * @property {import("../model/market.js").Packed} matching
 * @property {Record<string, number[]>} marks Pairs to mark, under "added", "removed", "candidate" or "blocking".
 * @property {import("../model/market.js").Packed | null} order Every entry in its strict order, if the ties are broken.
 * @property {boolean} pickable Whether choosing a line tells Python.
 * @property {number} [wholeUpTo] How many of a side there is room to draw by name, if more than usual.
 */

/**
 * @param {GraphData} data
 * @param {(command: object) => void} send
 */
export function stillGraph(data, send) {
  const market = new Market(data.market);
  const onPick = data.pickable ? (/** @type {number} */ pair) => send({ type: "pick", pair }) : undefined;
  const graph = new GraphPane(market, { onPick, wholeUpTo: data.wholeUpTo });
  const { added = [], removed = [], ...marks } = data.marks;
  const order = data.order && unpack(data.order);
  graph.draw({
    matching: new Matching(market, unpack(data.matching)),
    added,
    removed,
    actors: [],
    marks: new Map(Object.entries(marks).flatMap(([mark, pairs]) => pairs.map((pair) => [pair, mark]))),
    listOf: (agent) => market.entries(agent).map((position) => order?.[position] ?? position),
  });
  return graph;
}
