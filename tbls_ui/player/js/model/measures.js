// What can be plotted against the iteration.

import { counted, number } from "./format.js";

/** @typedef {Record<string, import("./market.js").Numbers>} Rows */

/**
 * @typedef {object} Measure
 * @property {string} title
 * @property {string} help
 * @property {(rows: Rows, isSingle: (row: number) => boolean) => ArrayLike<number>} of NaN where a row has no value.
 * @property {(value: number) => string} say
 * @property {boolean} [ofMoves] Whether it is of the move, and so has no value for the best matching.
 * @property {boolean} [fractional]
 */

const RECENT = 100; // moves

/**
 * A column's values, with NaN for the opening and for summaries.
 * @param {string} column
 * @returns {Measure["of"]}
 */
function ofEachMove(column) {
  return (rows, isSingle) =>
    Float64Array.from(rows[column], (value, row) => (row && isSingle(row) ? value : Number.NaN));
}

/** For each row, the percentage of the recent moves that ended on a matching seen before. @type {Measure["of"]} */
function recentRevisits({ revisit }, isSingle) {
  let moves = 0; // since the opening or the last summary
  let revisits = 0; // among the recent moves
  return Float64Array.from(revisit, (value, row) => {
    if (row === 0 || !isSingle(row)) {
      moves = 0;
      revisits = 0;
      return Number.NaN;
    }
    moves++;
    revisits += value;
    if (moves > RECENT) revisits -= revisit[row - RECENT];
    return (100 * revisits) / Math.min(moves, RECENT);
  });
}

/**
 * @param {import("./market.js").Market} market
 * @returns {Record<string, Measure>}
 */
export function measuresOf({ sides, hasSeatsOnTheLeft }) {
  const ranks = (/** @type {number} */ value) => counted(value, "rank");
  /** @returns {Measure} */
  const rankSum = (/** @type {string} */ column, /** @type {string} */ many) => ({
    title: `Rank sum, ${many}`,
    help: `The choices that the ${many} get, added up; at one size, lower is better.`,
    of: (rows) => rows[column],
    say: ranks,
  });
  return {
    size: {
      title: "Matching size",
      help: "How many pairs are matched.",
      of: (rows) => rows.size,
      say: (value) => counted(value, "pair"),
    },
    cost: {
      title: hasSeatsOnTheLeft ? "Gap between the rank sums" : "Sex-equality cost",
      help: hasSeatsOnTheLeft
        ? "The sex-equality cost is defined for one partner each. This is the same difference, over all the pairs."
        : "The gap between the two sides' rank sums; 0 is fairest.",
      of: (rows) => rows.cost,
      say: ranks,
    },
    meanChoice: {
      title: `Mean choice, ${sides[0].many}`,
      help: `The mean rank that the matched ${sides[0].many} give their partners; 1 is best.`,
      of: ({ leftSum, size }) => Float64Array.from(leftSum, (sum, row) => sum / size[row]),
      say: (value) => value.toFixed(3),
      fractional: true,
    },
    leftSum: rankSum("leftSum", sides[0].many),
    rightSum: rankSum("rightSum", sides[1].many),
    candidates: {
      title: "Adjustments on offer",
      help: "The size of the balanced set that the move was drawn from.",
      of: ofEachMove("candidates"),
      say: number,
      ofMoves: true,
    },
    repairs: {
      title: "Repair length",
      help: "The blocking pairs that the repair removed.",
      of: ofEachMove("repairs"),
      say: (value) => counted(value, "pair"),
      ofMoves: true,
    },
    revisits: {
      title: "Revisits, % of moves",
      help: `The share of the last ${RECENT} moves that ended on a matching seen before.`,
      of: recentRevisits,
      say: (value) => `${Math.round(value)}%`,
      ofMoves: true,
    },
  };
}
