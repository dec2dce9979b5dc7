import assert from "node:assert/strict";
import test from "node:test";
import { shortestChain } from "../../../../tbls_ui/player/js/model/augmenting.js";
import { blockingPairs } from "../../../../tbls_ui/player/js/model/blocking.js";
import { afterPicking, builtFrom } from "../../../../tbls_ui/player/js/model/building.js";
import { Matching } from "../../../../tbls_ui/player/js/model/market.js";
import { facts, playbackOf, seeded } from "./facts.mjs";

const withinCapacities = ({ load, market }) => load.every((taken, agent) => taken <= market.capacity[agent]);

test("the blocking pairs are those of Python's checker", () => {
  const { market } = playbackOf("short").timeline;
  const names = (pair) => [market.names[market.owner[pair]], market.names[market.other(pair)]];
  for (const { pairs, blocking } of facts.unstable) {
    assert.ok(blocking.length);
    assert.deepEqual(blockingPairs(new Matching(market, pairs), market.columns[0]).map(names).sort(), blocking.sort());
  }
});

test("a click makes or parts its pair within the capacities, and the pairs alone make the matching again", () => {
  const [{ market }, below] = [playbackOf("residents").timeline, seeded(5)];
  let pairs = [];
  for (let count = 0; count < 200; count++) {
    const entry = below(market.twin.length);
    const wasMade = pairs.includes(market.pairOf(entry));
    pairs = afterPicking(market, pairs, entry);
    assert.equal(pairs.includes(market.pairOf(entry)), !wasMade);
    assert.ok(withinCapacities(new Matching(market, pairs)));
    assert.deepEqual(builtFrom(market, pairs).pairs(), pairs);
  }
  assert.ok(withinCapacities(builtFrom(market, [...market.twin.keys()].slice(0, market.twin.length / 2))));
});

test("a chain places its free agent, loses nobody, and leaves the run's matching alone", () => {
  const { matching } = playbackOf("short").timeline;
  const chains = matching.freeAgents().map((agent) => [agent, shortestChain(matching, agent)]);
  assert.ok(chains.length && chains.every(([, chain]) => typeof chain !== "number"));
  for (const [agent, { after }] of chains) {
    assert.deepEqual([after.load[agent], after.held.size], [1, matching.held.size + 1]);
    assert.ok(withinCapacities(after) && matching.load.every((taken, each) => after.load[each] >= taken));
  }
  assert.deepEqual(matching.pairs(), facts.matchings[0]);
});
