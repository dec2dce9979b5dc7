import assert from "node:assert/strict";
import test from "node:test";
import { facts, playbackOf, seeded } from "./facts.mjs";

test("the matching is Python's wherever the viewer jumps", () => {
  const [playback, below] = [playbackOf("short"), seeded(3)];
  for (let count = 0; count < 50; count++) {
    const row = below(facts.matchings.length);
    playback.jump(row);
    assert.deepEqual(playback.timeline.matching.pairs(), facts.matchings[row]);
  }
});

test("steps run on through every iteration and back, and each iteration's last has its matching", () => {
  const playback = playbackOf("short", { view: "steps" });
  const { head } = playback;
  const visited = [];
  for (; !head.atEnd; playback.step(1)) {
    visited.push([head.iteration, head.step]);
    const { frame } = head.steps.at(head.steps.list.length - 1, { veiled: false, final: true });
    assert.deepEqual(frame.matching.pairs(), facts.matchings[head.iteration]);
  }
  assert.equal(head.iteration, facts.matchings.length - 1);
  for (const place of visited.reverse()) {
    playback.step(-1);
    assert.deepEqual([head.iteration, head.step], place);
  }
});

test("while predicting, a proposal takes one step to show and another to answer", () => {
  const playback = playbackOf("strict", { predicting: true });
  const seen = [1, 2, 3].map(() => {
    playback.step(1);
    return [playback.head.step, playback.head.veiled];
  });
  assert.deepEqual(seen, [
    [1, true],
    [1, false],
    [2, true],
  ]);
});

test("whoever proposes first, the proposals end in the same matching", () => {
  const playback = playbackOf("strict");
  const { head, timeline } = playback;
  playback.letPropose([5, 3]);
  const at = (step) => head.steps.at(step, { veiled: false, final: true });
  assert.deepEqual(
    at(head.step).proposals.map((entry) => timeline.market.owner[entry]),
    [5, 3],
  );
  assert.deepEqual(at(head.steps.list.length - 1).frame.matching.pairs(), timeline.matching.pairs());
});

test("playing stops at a breakpoint that it would have passed", () => {
  const playback = playbackOf("short");
  playback.breakpoint = (from, to) => (from < 3 && to >= 3 ? 3 : undefined);
  playback.advance(7);
  assert.equal(playback.timeline.iteration, 3);
});

test("a choice about one row is dropped on leaving it, and the others stay", () => {
  const playback = playbackOf("short", { at: 2, draft: [24], matching: 1, followed: 4 });
  playback.open("debug");
  assert.deepEqual([playback.choices.draft, playback.choices.matching], [[24], 1]);
  playback.step(1);
  assert.deepEqual([playback.choices.draft, playback.choices.matching, playback.choices.followed], [[], -1, 4]);
});

test("an iteration that is summed up is asked for once, and is the moment meanwhile", () => {
  const asked = [];
  const playback = playbackOf("summed", {}, { has: () => true, open: (iteration) => asked.push(iteration) });
  playback.goTo(120);
  playback.goTo(2501);
  playback.goTo(2501);
  assert.deepEqual([asked, playback.timeline.iteration, playback.moment.iteration], [[2501], 120, 2501]);
  assert.match(playback.requests.note, /Opening iteration 2,501/);
});

test("where it cannot be opened, its summary is shown and the player says so", () => {
  const playback = playbackOf("summed");
  const { timeline, requests } = playback;
  playback.goTo(2501);
  assert.ok(timeline.numbers[timeline.iteration - 1] < 2501 && timeline.numbers[timeline.iteration] > 2501);
  assert.match(requests.note, /iteration 2,501 is only summed up/);
  playback.step(1);
  assert.equal(requests.note, "");
});

test("a move that leaves the run as it was still leads to its iteration", () => {
  const sent = [];
  const playback = playbackOf("steered", {}, { send: (command) => sent.push(command.type) });
  playback.steer({ type: "move", iteration: 1, entries: [24] }, 1);
  playback.update({ ...playback.data });
  assert.deepEqual([sent, playback.timeline.iteration, playback.requests.note], [["move"], 0, "Searching again…"]);
  playback.update({ ...playback.data, steerings: 1 });
  assert.deepEqual([playback.timeline.iteration, playback.requests.note, playback.moment.at], [1, "", 1]);
});
