// Real runs, and what Python knows of them. test_model.py writes the file and starts these tests.

import { readFileSync } from "node:fs";
import { OPENING } from "../../../../tbls_ui/player/js/model/moment.js";
import { Playback } from "../../../../tbls_ui/player/js/model/playback.js";

if (!process.env.TBLS_FACTS) throw new Error("Run these with: pytest tests/ui/player/test_model.py");
export const facts = JSON.parse(readFileSync(process.env.TBLS_FACTS, "utf8"));

export function playbackOf(run, moment = {}, source = {}) {
  return new Playback(facts.runs[run], { ...OPENING, ...moment }, source);
}

/** Gives whole numbers below a bound, the same for the same seed. */
export function seeded(seed) {
  let state = seed;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
}
