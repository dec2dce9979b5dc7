import assert from "node:assert/strict";
import test from "node:test";
import { bookmarkOf, resumed } from "../../../../tbls_ui/player/js/model/bookmark.js";
import { MOMENT_KEYS, momentOf, OPENING, queryOf } from "../../../../tbls_ui/player/js/model/moment.js";
import { Playback } from "../../../../tbls_ui/player/js/model/playback.js";
import { ableToPropose } from "../../../../tbls_ui/player/js/model/proposals.js";
import { facts, playbackOf, seeded } from "./facts.mjs";

test("Python checks the very keys that the player writes", () => {
  assert.deepEqual([...MOMENT_KEYS].sort(), [...facts.momentKeys].sort());
});

test("the links of version 1 mean what they meant, and are still written as they were", () => {
  for (const [query, meaning] of [
    ["", {}],
    ["at=5", { at: 5, view: "watch" }],
    ["at=1&step=5", { at: 1, step: 4, view: "steps" }],
    ["step=1", { view: "steps" }],
    ["moment=2501&view=debug", { iteration: 2501, opened: 2501, view: "debug" }],
  ]) {
    assert.deepEqual(momentOf(query), { ...OPENING, ...meaning });
    assert.equal(
      queryOf(new Playback(facts.runs[query.includes("moment") ? "opened" : "short"], momentOf(query)).moment),
      query,
    );
  }
});

test("the saved link of version 2 keeps every choice", () => {
  const { moment } = new Playback(facts.runs.short, momentOf(facts.savedLink));
  const saved = new URLSearchParams(facts.savedLink);
  const ofTheMoment = [...saved].filter(([key]) => [...MOMENT_KEYS, "v"].includes(key));
  assert.deepEqual([...new URLSearchParams(queryOf(moment))].sort(), ofTheMoment.sort());
  assert.deepEqual([moment.followed, moment.zoom, moment.proposers], [12, [1, 5.5], [4, 2]]);
});

test("what a run does not have is left out of a moment", () => {
  const query = "at=99&view=steer&follow=500&order=1-0&zoom=7-2&speed=7&built=9999&draft=x&proposers=19-19";
  const { moment } = new Playback(facts.runs.short, momentOf(query));
  assert.equal(queryOf(moment), "at=8&proposers=19-19&v=2");
});

/** All that the panes draw from. */
function screenOf({ timeline, head, choices, clock }) {
  const state = head.steps?.at(head.step, { veiled: head.veiled, final: true });
  const frame = state?.frame ?? timeline.frame();
  const { at, iteration, later, opened, step, veiled, speed, ...chosen } = choices;
  return {
    chosen,
    speed: clock.speed,
    row: timeline.iteration,
    step: state && [head.step, state.veiled, state.proposals],
    pairs: frame.matching.pairs(),
    lists: timeline.market.names.map((_, agent) => frame.listOf(agent)),
  };
}

for (const run of ["short", "strict", "residents", "summed", "opened"]) {
  test(`after every step of a random walk on the run "${run}", its query opens the same screen`, () => {
    const below = seeded(7);
    const playback = playbackOf(run);
    const { timeline, head, data } = playback;
    const propose = () => {
      const state = timeline.iteration === 0 && head.steps?.at(head.step, { veiled: false, final: true });
      const able = state ? ableToPropose(state.frame.matching, state.proposals, 0) : [];
      if (!able.length) return;
      playback.letPropose([...state.proposals.map((entry) => timeline.market.owner[entry]), able[below(able.length)]]);
    };
    const actions = [
      () => playback.step(1),
      () => playback.step(1),
      () => playback.step(-1),
      () => playback.jump(0),
      () => playback.jump(below(timeline.last + 1)),
      () => playback.jumpToEnd(),
      () => playback.goToImprovement(),
      () => playback.goTo(below(timeline.numbers[timeline.last] + 1)),
      () => playback.open(data.views[below(data.views.length)]),
      () => playback.open("steps"),
      () => playback.choose({ predicting: !playback.choices.predicting }),
      () => playback.choose({ followed: below(timeline.market.names.length), speed: [0.5, 1, 60][below(3)] }),
      () => playback.choose({ draft: [below(10)], matching: below(3), named: "a&b=c ü" }),
      propose,
      propose,
    ];
    for (let count = 0; count < 300; count++) {
      actions[below(actions.length)]();
      const query = queryOf(playback.moment);
      assert.deepEqual(screenOf(new Playback(data, momentOf(query))), screenOf(playback), query);
    }
  });
}

test("every row of an opened log has a moment of its own", () => {
  const playback = playbackOf("opened");
  for (let row = playback.timeline.last; row > 290; row--) {
    playback.jump(row);
    assert.equal(new Playback(playback.data, momentOf(queryOf(playback.moment))).timeline.iteration, row);
  }
});

test("steering keeps the place and the order of the agents, and another run only the way of looking", () => {
  const { short, steered, otherSeed, strict } = facts.runs;
  const playback = playbackOf("short", { at: 1, view: "debug", followed: 3, draft: [24], zoom: [1, 4] });
  const bookmark = bookmarkOf(short, playback.moment);
  assert.deepEqual(resumed(bookmark, short), playback.moment);

  const after = new Playback(steered, resumed(bookmark, steered));
  assert.notDeepEqual(playbackOf("steered").timeline.market.columns, playback.timeline.market.columns);
  assert.deepEqual(after.timeline.market.columns, playback.timeline.market.columns);
  assert.deepEqual([after.moment.at, after.moment.zoom, after.moment.draft], [1, [1, 4], []]);
  assert.deepEqual(new Playback(short, resumed(bookmarkOf(steered, after.moment), short)).moment.order, []);

  assert.deepEqual(resumed(bookmark, otherSeed), { ...OPENING, view: "debug", followed: 3 });
  assert.deepEqual(resumed(bookmark, strict), OPENING);
});
