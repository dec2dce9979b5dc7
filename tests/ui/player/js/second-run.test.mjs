import assert from "node:assert/strict";
import { test } from "node:test";
import { SecondRun } from "../../../../tbls_ui/player/js/model/second-run.js";
import { facts, playbackOf } from "./facts.mjs";

test("a second run keeps pace in any order, and has the pairs that Python says differ", () => {
  const playback = playbackOf("short");
  const second = new SecondRun(playback.timeline.market, facts.second.comparison);
  const { matchings } = facts.second;
  for (const iteration of [2, 0, facts.matchings.length - 1, 1]) {
    playback.jump(iteration);
    const hasEnded = iteration >= matchings.length;
    assert.equal(second.follow(playback.timeline), hasEnded ? "ended" : "alongside");
    const [own, other] = [facts.matchings[iteration], matchings.at(hasEnded ? -1 : iteration)];
    assert.deepEqual(second.differences(playback.timeline), {
      onlyFirst: own.filter((pair) => !other.includes(pair)),
      onlySecond: other.filter((pair) => !own.includes(pair)),
    });
  }
});

test("an iteration that either log only sums up has no move to show", () => {
  const opened = playbackOf("opened", { iteration: 2501 });
  const { market } = opened.timeline;
  assert.equal(new SecondRun(market, facts.runs.summed).follow(opened.timeline), "summed");
  assert.equal(new SecondRun(market, facts.runs.opened).follow(opened.timeline), "alongside");
});
