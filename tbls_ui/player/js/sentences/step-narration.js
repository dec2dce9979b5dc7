// A sentence on each step inside an iteration.

import { html } from "../dom.js";
import { counted, number } from "../model/format.js";
import { NOBODY } from "../model/market.js";
import { chosenBy } from "./narration.js";
import { listed, say, wordsFor } from "./words.js";

/** @typedef {import("./words.js").Sentence} Sentence */

const TIE_NAMED = 6; // the most members of a tie that are named

/** A score, to one decimal place. @param {number} value */
export function score(value) {
  return number(Math.round(value * 10) / 10);
}

/** Writes the sentence for one step. Each kind of step has a method of the same name. */
export class StepNarrator {
  /**
   * @param {import("../model/steps.js").Steps} steps
   * @param {import("./narration.js").Telling} telling
   * @param {import("../model/steps.js").StepState} state
   */
  constructor(steps, telling, { step, frame, proposals, veiled }) {
    this.proposals = proposals;
    this.veiled = veiled;
    this.steps = steps;
    this.telling = telling;
    this.step = step;
    this.frame = frame;
    this.timeline = steps.timeline;
    this.market = steps.timeline.market;
    this.words = wordsFor(this.market);
  }

  /** @returns {Sentence} */
  sentence() {
    return this[this.step.kind]();
  }

  ties() {
    if (!this.market.hasTies) {
      const who = this.telling.pdb
        ? "two sides will take turns to"
        : `${this.market.sides[this.telling.proposing].many} will`;
      return say`Nobody is matched yet, and there are no ties to put in order. The ${who} propose, each going down their own list.`;
    }
    return say`Nobody is matched yet. ${this.telling.base} needs strict lists, so the ties, shown in brackets, must first be put in some order.`;
  }

  lottery() {
    const how = this.telling.openedByHand ? "as set by hand, and otherwise by lottery" : "by lottery";
    return say`Each tie is put in order ${how}. From now on, whoever stands earlier inside the brackets counts as the better choice.`;
  }

  proposal() {
    const { market, step } = this;
    const { name } = this.words;
    const [asker, asked] = [market.owner[step.subject], market.other(step.subject)];
    const entry = market.twin[step.subject];
    const asks = say`${name(asker)} proposes to ${name(asked)}`;
    if (this.veiled) return say`${asks}. What will ${name(asked)} do? Step forward to see.`;
    if (step.accepted && !step.left.length) return say`${asks}, ${this.#who(asked)} ${this.#room(asked)} and accepts.`;
    if (step.accepted) {
      const dropped = name(market.partnerIn(step.left[0], asked));
      return say`${asks}, ${this.#who(asked)} ${this.#gain(entry)} and accepts, so ${dropped} must look again.`;
    }
    if (market.capacity[asked] === 0) return say`${asks}, which has no places and refuses.`;
    if (this.frame.matching.isFree(asked)) {
      return say`${asks}, who is free but refuses: in PDB nobody accepts a name until they have tried everyone above it.`;
    }
    const worst = this.frame.listOf(asked).findLast((own) => this.frame.matching.has(own)) ?? entry;
    const tie = market.rank[worst] === market.rank[entry] ? " (by the order of a tie)" : "";
    const held = name(market.other(worst));
    const kept = market.seated(asked) ? say`even its last choice, ${held},` : say`the present partner, ${held},`;
    return say`${asks}, ${this.#who(asked)} refuses: ${kept} stands ahead of ${name(asker)} in the list${tie}.`;
  }

  opened() {
    const size = counted(this.timeline.rows.size[0], "pair");
    const kept = this.telling.iterates && this.market.hasTies ? ", and is kept as the best so far" : "";
    const isSame = this.frame.matching.pairs().join() === this.timeline.matching.pairs().join();
    const comparison = isSame ? "the same matching as" : "a different matching from";
    const order = ` Your order took ${counted(this.proposals.length, "proposal")}, and ends in ${comparison} the usual order.`;
    return say`Nobody who is free has anyone left to ask, so the matching is stable. It has ${size}${kept}.${this.timeline.reordered ? order : ""}`;
  }

  candidates() {
    const { market, steps } = this;
    const { name } = this.words;
    if (!steps.candidates.length) {
      return say`There is no adjustment: no free agent is tied, in anyone's list, with that agent's partner.`;
    }
    const options = listed(steps.candidates, (entry) =>
      html("span", {}, ...say`${name(market.other(entry))} in the list of ${name(market.owner[entry])}`),
    );
    const side = this.telling.byBias ? " (TBLS-E keeps to the favoured side while it can)" : "";
    return say`A free agent who is tied with someone's partner can be moved ahead. That gives ${counted(steps.candidates.length, "adjustment")}${side}: ${options}.`;
  }

  choice() {
    const { Move, rows } = this.timeline;
    const { name, names } = this.words;
    const { actors, iteration } = this.steps;
    const move = rows.move[iteration];
    const by = chosenBy(this.timeline, iteration, this.telling);
    if (move === Move.HAND_REORDER)
      return say`Instead of the search's own choice, ${names(actors)} will have ties reordered by hand.`;
    if (move === Move.HAND_DISRUPTION) return say`A disruption is chosen ${by}, and picks ${names(actors)} at random.`;
    if (move === Move.SIDESTEP) {
      return say`This time the search takes a sidestep, which may open a way for later moves: it picks ${name(actors[0])}, in the list of ${name(actors[1])}.`;
    }
    if (rows.adjusted[iteration] !== NOBODY) {
      const how = move === Move.HAND_ADJUSTMENT ? `chosen ${by}` : "drawn at random";
      return say`The adjustment ${how} is for ${name(actors[0])}, in the list of ${name(actors[1])}.`;
    }
    const why =
      move === Move.FORCED_DISRUPTION
        ? "With no adjustment to make, the search would be stuck"
        : `So as not to go round in circles, the search ignores its adjustments ${number(this.telling.disruptionProbability * 100)}% of the time, and this is such a time`;
    return say`${why}: it picks ${names(actors)} at random for a disruption.`;
  }

  reorder() {
    const { market, timeline } = this;
    const { name, names } = this.words;
    const { actors, iteration } = this.steps;
    const adjusted = timeline.rows.adjusted[iteration];
    if (adjusted !== NOBODY) {
      const tie = (/** @type {boolean} */ before) =>
        (before ? timeline.listOf(actors[1], true) : this.steps.tried(actors[1])).filter(
          (entry) => market.rank[entry] === market.rank[adjusted],
        );
      return say`${name(actors[0])} moves to the front of the tie in the list of ${name(actors[1])}: ${this.#tie(tie(true))} becomes ${this.#tie(tie(false))}.`;
    }
    const changed = actors.filter((agent) => timeline.listOf(agent, true).join() !== timeline.listOf(agent).join());
    const how = timeline.rows.move[iteration] === timeline.Move.HAND_REORDER ? "reordered" : "reshuffled";
    const outcome = changed.length ? say`the order changes for ${names(changed)}` : "no order comes out different";
    return say`Any ties in the lists of ${names(actors)} are ${how}, and ${outcome}.`;
  }

  examine() {
    const agent = this.words.name(this.step.subject);
    const examines = say`The repair goes down the list of ${agent}, looking for someone who would rather have ${agent} and whom ${agent} would rather have`;
    return say`${examines}${this.step.accepted ? "." : ", and finds nobody."}`;
  }

  blocking() {
    const { market, step } = this;
    const { name } = this.words;
    const [one, other] = [market.owner[step.subject], market.other(step.subject)];
    return say`${name(one)} and ${name(other)} are a blocking pair: ${name(one)} ${this.#gain(step.subject)}, and ${name(other)} ${this.#gain(market.twin[step.subject])}.`;
  }

  removal() {
    const { market, step } = this;
    const { names, pairs } = this.words;
    const made = pairs([market.pairOf(step.subject)], "added");
    if (!step.left.length) return say`${made} pair up. Both had room, so nobody is displaced.`;
    const next = step.queued.length
      ? say` That displaces ${names(step.queued)}, to be examined in turn.`
      : " The side that loses a partner had a free place already, so it need not be examined again.";
    return say`${made} pair up, and ${pairs(step.left, "removed")} part.${next}`;
  }

  fallback() {
    const { rows, repairBudget } = this.timeline;
    const examined = counted(rows.examined[this.steps.iteration], "list entry", "list entries");
    return say`The repair has examined ${examined}, over its budget of ${number(repairBudget)}, and might never end. All pairs part, and ${this.telling.base} starts afresh.`;
  }

  undo() {
    const { rows, repairBudget } = this.timeline;
    const worse = this.telling.evensOut ? "smaller or too much less fair" : "smaller";
    const why =
      rows.examined[this.steps.iteration] > repairBudget
        ? "The repair is taking too long"
        : `The matching has become ${worse}`;
    return say`${why}, so the move and its repair are undone.`;
  }

  compare() {
    const { timeline } = this;
    const { size, bestIteration } = timeline.rows;
    const { iteration } = this.steps;
    const bestBefore = bestIteration[iteration - 1];
    const outcome = bestIteration[iteration] === iteration ? "so it becomes the best" : "so the best stays as it was";
    if (this.telling.onPlateaus) {
      const order = `size, then ${this.telling.evensOut ? "sex-equality cost, then " : ""}total rank`;
      const verdict = bestIteration[iteration] === iteration ? "beats" : "does not beat";
      return say`The matching is stable, with ${counted(size[iteration], "pair")}. By ${order} it ${verdict} the best, ${outcome}.`;
    }
    const level =
      size[iteration] === size[bestBefore] ? " (at equal size, free agents with longer lists score more)" : "";
    return say`The matching is stable again, with ${counted(size[iteration], "pair")}. It scores ${score(timeline.evaluation(iteration))} against the best's ${score(timeline.evaluation(bestBefore))}${level}, ${outcome}.`;
  }

  /** @param {number} agent */
  #who(agent) {
    return this.market.seated(agent) && this.market.sideOf(agent) ? "which" : "who";
  }

  /** @param {number} agent */
  #room(agent) {
    return this.market.seated(agent) ? "has a free place" : "is free";
  }

  /** Why the owner of an entry would take the agent that it names. @param {number} entry */
  #gain(entry) {
    const { market } = this;
    const { name } = this.words;
    const agent = market.owner[entry];
    const pair = this.step.left.find((left) => market.joins(left, agent));
    if (pair === undefined) return this.#room(agent);
    const held = market.owner[pair] === agent ? pair : market.twin[pair];
    const [better, worse] = [name(market.other(entry)), name(market.other(held))];
    return market.rank[entry] === market.rank[held]
      ? say`has ${better} ahead of ${worse} in a tie`
      : say`prefers ${better} to ${worse}`;
  }

  /** @param {number[]} entries */
  #tie(entries) {
    const members = entries.slice(0, TIE_NAMED).map((entry) => this.words.name(this.market.other(entry)));
    return say`(${members.flatMap((member, at) => (at ? [", ", member] : [member]))}${entries.length > TIE_NAMED ? ", …" : ""})`;
  }
}
