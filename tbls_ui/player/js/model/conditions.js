// Tests on an iteration, such as "the size rises". Breakpoints, the table's filter and the counts all use these.

import { NOBODY } from "./market.js";

/** @typedef {(iteration: number) => boolean} Test */
/** @typedef {Record<string, {label: string, test: Test}>} Conditions */

/**
 * The kinds of move, by their codes in the log.
 * @param {import("./timeline.js").Timeline} timeline
 * @param {import("../sentences/narration.js").Telling} telling
 */
export function moveNames({ Move }, telling) {
  const steered = telling.rule ? "Chosen" : "Hand"; // the log does not tell a rule's moves from those by hand
  return new Map([
    [Move.START, "Start"],
    [Move.ADJUSTMENT, "Adjustment"],
    [Move.CHANCE_DISRUPTION, "Chance disruption"],
    [Move.FORCED_DISRUPTION, "Forced disruption"],
    [Move.SIDESTEP, "Sidestep"],
    [Move.SUMMARY, "Summary"],
    [Move.IMPROVEMENT, "Improvement"],
    [Move.HAND_ADJUSTMENT, `${steered} adjustment`],
    [Move.HAND_REORDER, "Hand reorder"],
    [Move.HAND_DISRUPTION, `${steered} disruption`],
    [Move.RESUMED, "Resumed"],
  ]);
}

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {() => Set<number>} followedChanges
 * @param {boolean} onPlateaus Our searches replace the best only by a better one, and not by the paper's E.
 * @returns {Conditions}
 */
export function conditionsOf(timeline, followedChanges, onPlateaus) {
  const { move, fellBack, adjusted, bestIteration } = timeline.rows;
  const { Move } = timeline;
  const isOneOf = (/** @type {number[]} */ moves) => (/** @type {number} */ at) => moves.includes(move[at]);
  const beginnings = new Set(timeline.cycles.flatMap((cycle) => cycle.beginnings));
  return {
    rises: { label: "the size rises", test: (at) => timeline.sizeChange(at) > 0 },
    falls: { label: "the size falls", test: (at) => timeline.sizeChange(at) < 0 },
    // A matching that only equals the best replaces it too, but is no news.
    best: {
      label: "a new best",
      test: (at) =>
        at > 0 &&
        (onPlateaus ? bestIteration[at] === at : timeline.evaluation(at) > timeline.evaluation(bestIteration[at - 1])),
    },
    adjustment: { label: "an adjustment", test: (at) => adjusted[at] !== NOBODY && move[at] !== Move.SIDESTEP },
    disruption: {
      label: "a disruption",
      test: isOneOf([Move.CHANCE_DISRUPTION, Move.FORCED_DISRUPTION, Move.HAND_DISRUPTION]),
    },
    fallback: { label: "a fall-back", test: (at) => Boolean(fellBack[at]) },
    hand: { label: "a move by hand", test: isOneOf([Move.HAND_ADJUSTMENT, Move.HAND_REORDER, Move.HAND_DISRUPTION]) },
    cycle: { label: "a cycle begins", test: (at) => beginnings.has(at) },
    followed: { label: "the followed agent changes partner", test: (at) => followedChanges().has(at) },
  };
}
