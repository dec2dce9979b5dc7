// The debugging panel on a second run: where the two part, both runs' moves, and the pairs that differ.

import { button, html, refill } from "../../dom.js";
import { counted, number } from "../../model/format.js";
import { SecondRun } from "../../model/second-run.js";
import { narrate } from "../../sentences/narration.js";
import { wordsFor } from "../../sentences/words.js";

export const TWO_RUNS_TAB = "two-runs";
const PAIRS_LISTED = 40; // of each run

export class TwoRuns {
  label = "Two runs";
  #node = html("div", { class: "tb-scroll tb-prose tb-two-runs", tabindex: 0 });
  parts = [this.#node];
  /** @type {SecondRun | undefined} */
  #second;

  /** @param {import("../../model/playback.js").Playback} playback */
  constructor(playback) {
    this.playback = playback;
  }

  get isOffered() {
    return Boolean(this.playback.data.overlay?.comparison);
  }

  /**
   * Returns the first run's matching, with the pairs that differ marked.
   * @param {import("../../model/market.js").Frame} frame
   * @returns {import("../../model/market.js").Frame}
   */
  draw(frame) {
    const { timeline, data } = this.playback;
    const comparison = data.overlay?.comparison;
    if (!data.overlay || !comparison) return frame;
    if (this.#second?.data.version !== comparison.version) this.#second = new SecondRun(timeline.market, comparison);
    const second = this.#second;
    const alignment = second.follow(timeline);
    const parting = this.#parting(comparison);
    if (alignment === "summed") {
      refill(this.#node, [
        parting,
        html("p", {}, "One of the logs has only a summary here, so there are no moves to show."),
      ]);
      return frame;
    }
    const secondMove =
      alignment === "ended"
        ? [`It ended after ${counted(second.timeline.numbers[second.timeline.last], "iteration")}.`]
        : narrate(second.timeline, second.timeline.frame(), comparison.telling);
    const { onlyFirst, onlySecond } = second.differences(timeline);
    refill(this.#node, [
      parting,
      html("p", {}, html("b", {}, "This run: "), ...narrate(timeline, frame, data.telling)),
      html("p", {}, html("b", {}, `The second run, ${data.overlay.label}: `), ...secondMove),
      ...(onlyFirst.length || onlySecond.length
        ? [this.#pairs("Only in this run", onlyFirst), this.#pairs("Only in the second run", onlySecond)]
        : [html("p", {}, "Both have the same pairs.")]),
    ]);
    return withDifferences(frame, onlyFirst, onlySecond);
  }

  /** @param {import("../../model/second-run.js").ComparisonData} comparison */
  #parting({ firstMove, firstMatching, comparedUntil }) {
    const link = (/** @type {number} */ iteration) =>
      button(`iteration ${number(iteration)}`, () => this.playback.goTo(iteration));
    const limit = `up to iteration ${number(comparedUntil)}`;
    if (firstMove === null) return html("p", {}, `The runs make the same moves ${limit}.`);
    const parts = ["The runs part in ", link(firstMove)];
    if (firstMove === 0) parts.push(", their opening");
    if (firstMatching === null) parts.push(`, but have the same pairs ${limit}`);
    else if (firstMatching > firstMove) parts.push(", and first have different pairs after ", link(firstMatching));
    return html("p", {}, ...parts, ".");
  }

  /**
   * @param {string} heading
   * @param {number[]} pairs
   */
  #pairs(heading, pairs) {
    const words = wordsFor(this.playback.timeline.market);
    const names = pairs
      .slice(0, PAIRS_LISTED)
      .flatMap((pair, at) => [at ? ", " : "", ...words.pairs([pair], "matched")]);
    const rest = pairs.length > PAIRS_LISTED ? ` and ${number(pairs.length - PAIRS_LISTED)} more` : "";
    return html("p", {}, html("b", {}, `${heading}: `), ...(pairs.length ? names : ["no pair"]), `${rest}.`);
  }
}

/**
 * @param {import("../../model/market.js").Frame} frame
 * @param {number[]} onlyFirst
 * @param {number[]} onlySecond
 * @returns {import("../../model/market.js").Frame}
 */
function withDifferences(frame, onlyFirst, onlySecond) {
  /** @type {Map<number, string>} */
  const marks = new Map();
  for (const pair of onlyFirst) marks.set(pair, "only-first");
  for (const pair of onlySecond) marks.set(pair, "only-second");
  return { ...frame, added: [], removed: [], marks, caption: marks.size ? "The pairs that differ" : undefined };
}
