// One sentence on what a whole iteration did.

import { counted, number } from "../model/format.js";
import { NOBODY } from "../model/market.js";
import { tellImprovement } from "./chains.js";
import { NAMED, say, wordsFor } from "./words.js";

/**
 * What the sentences need to know besides the log.
 * @typedef {object} Telling
 * @property {string} base The name of the base algorithm.
 * @property {boolean} pdb Whether that is PDB, in which both sides propose.
 * @property {0 | 1} proposing The side that proposes in Gale-Shapley.
 * @property {boolean} byBias Whether only the favoured side's adjustments are allowed, as in TBLS-E.
 * @property {boolean} onPlateaus Whether this is one of our searches, with sidesteps and undoing.
 * @property {boolean} evensOut
 * @property {boolean} iterates Whether anything follows the base algorithm.
 * @property {boolean} openedByHand
 * @property {{name: string, until: number} | null} rule A user's rule that chose the moves, up to an iteration.
 * @property {number} disruptionProbability
 */

/**
 * Who chose the move of a steered row: "by hand", or "by the rule “tabu”".
 * @param {import("../model/timeline.js").Timeline} timeline
 * @param {number} row
 * @param {Telling} telling
 */
export function chosenBy(timeline, row, { rule }) {
  return rule && timeline.numbers[row] <= rule.until ? `by the rule “${rule.name}”` : "by hand";
}

/**
 * The sentence for a row that stands for many iterations.
 * @param {import("../model/timeline.js").Timeline} timeline
 * @param {import("../model/market.js").Frame} frame
 */
function summary({ rows, iteration, Move }, { added, removed }) {
  const [from, to] = [rows.iteration[iteration - 1], rows.iteration[iteration]];
  const size = counted(rows.size[iteration], "pair");
  const changes = `${counted(added.length, "pair")} made and ${number(removed.length)} parted`;
  if (rows.move[iteration] === Move.RESUMED)
    return `After iteration ${number(to)} the search is at this matching, with ${size}. The next iterations are shown one by one.`;
  if (from === to && rows.bestIteration[iteration] !== iteration) return `The best matching of the run has ${size}.`;
  if (from === to) return `The exact solver finds a larger matching, of ${size}: ${changes}.`;
  const span = `Iterations ${number(from + 1)} to ${number(to)}`;
  if (rows.bestIteration[iteration] !== iteration)
    return `${span} find nothing better, and the best still has ${size}.`;
  return `${span} find a better matching, of ${size} and cost ${number(rows.cost[iteration])}: ${changes}.`;
}

/**
 * The end of a sentence that says who is free: a few by name, or else a count for each side.
 * @param {import("../model/market.js").Matching} matching
 */
function leftFree(matching) {
  const { market } = matching;
  const free = matching.freeAgents();
  if (!free.length) return "which leaves nobody free";
  if (free.length <= NAMED) return say`leaving ${wordsFor(market).names(free)} free`;
  const [left, right] = market.sides.map(({ one, many }, side) =>
    counted(free.filter((agent) => market.sideOf(agent) === side).length, one, many),
  );
  if (market.hasSeatsOnTheLeft) return `leaving ${left} and ${right} with room`;
  return market.hasSeats ? `leaving ${left} free and ${right} with room` : `leaving ${left} and ${right} free`;
}

/**
 * The sentence for the timeline's current row.
 * @param {import("../model/timeline.js").Timeline} timeline
 * @param {import("../model/market.js").Frame} frame
 * @param {Telling} telling
 * @returns {import("./words.js").Sentence}
 */
export function narrate(timeline, frame, telling) {
  const { base, openedByHand } = telling;
  const { market, rows, iteration, Move } = timeline;
  const { name, names, pairs } = wordsFor(market);
  const { actors, removed } = frame;
  const move = rows.move[iteration];

  if (move === Move.START) {
    const broken = openedByHand ? "The ties are broken as set by hand" : "A lottery breaks the ties";
    const opening = market.hasTies ? broken : "There are no ties to break,";
    return say`${opening} and ${base} matches ${counted(rows.size[0], "pair")}, ${leftFree(frame.matching)}.`;
  }

  if (timeline.isSummary(iteration)) return [summary(timeline, frame)];

  if (move === Move.IMPROVEMENT) return tellImprovement(timeline, frame);

  let cause;
  if (move === Move.SIDESTEP) {
    cause = say`As a sidestep, ${name(actors[0])} moves to the front of a tie in the list of ${name(actors[1])}`;
  } else if (rows.adjusted[iteration] !== NOBODY) {
    const who = market.sideOf(actors[0]) ? "which" : "who";
    const state = market.seated(actors[0]) ? `${who} had a free place` : "who was free";
    const verb = move === Move.HAND_ADJUSTMENT ? `is moved ${chosenBy(timeline, iteration, telling)}` : "moves";
    cause = say`${name(actors[0])}, ${state}, ${verb} to the front of a tie in the list of ${name(actors[1])}`;
  } else if (move === Move.HAND_REORDER) {
    cause = say`Ties in the ${actors.length > 1 ? "lists" : "list"} of ${names(actors)} are reordered by hand`;
  } else {
    let why = "By chance";
    if (move === Move.FORCED_DISRUPTION) why = "With no adjustment to make";
    if (move === Move.HAND_DISRUPTION) why = "By choice";
    const what = actors.length ? say`reshuffles the ties of ${names(actors)}` : "is due, but is set to touch nobody";
    cause = say`${why}, a disruption ${what}`;
  }
  if (rows.undone[iteration])
    return say`${cause}; that turns out worse, so it is undone and the size stays at ${number(rows.size[iteration])}.`;
  const fallBack = rows.fellBack[iteration] ? `, and the repair takes so long that ${base} starts afresh` : "";

  // The pairs of those who made the move are named first.
  const ofTheMove = (/** @type {number} */ pair) => actors.includes(market.owner[pair]);
  const added = [...frame.added.filter(ofTheMove), ...frame.added.filter((pair) => !ofTheMove(pair))];
  const made = added.length ? say`${pairs(added, "added")} pair up${removed.length ? " while " : ""}` : "";
  const parted = removed.length ? say`${pairs(removed, "removed")} part` : "";
  const changes = added.length || removed.length ? say`${made}${parted}` : "no pair changes";

  const change = added.length - removed.length;
  let verb = "stays at";
  if (change > 0) verb = "rises to";
  if (change < 0) verb = "falls to";
  const record = timeline.improvements.includes(iteration) ? ", the largest yet" : "";
  return say`${cause}${fallBack}; ${changes}, so the size ${verb} ${number(rows.size[iteration])}${record}.`;
}
