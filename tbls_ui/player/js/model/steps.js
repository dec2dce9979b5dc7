// The steps inside one iteration: its detailed events in groups, and the picture after each group.

import { Matching, NOBODY } from "./market.js";

/**
 * @typedef {"ties" | "lottery" | "proposal" | "opened" | "candidates" | "choice" | "reorder" | "examine"
 *   | "blocking" | "removal" | "fallback" | "undo" | "compare"} StepKind
 */

/**
 * @typedef {object} Step
 * @property {StepKind} kind
 * @property {number} subject The agent examined, or the entry that is proposed to or that blocks.
 * @property {number[]} left The pairs that part; for "blocking", those that are about to.
 * @property {number[]} queued The agents who join those waiting to be examined.
 * @property {boolean} accepted For a proposal. For "examine", whether a blocking pair is found.
 */

/** @typedef {{step: Step, frame: import("./market.js").Frame, waiting: number[], proposals: number[], veiled: boolean}} StepState */

const BEFORE_REORDERING = ["ties", "candidates", "choice"];

export class Steps {
  /** @type {Step[]} */
  list = [];

  /**
   * The steps of the iteration that the timeline is at.
   * @param {import("./timeline.js").Timeline} timeline
   * @param {import("./timeline.js").Events} events
   */
  constructor(timeline, events) {
    const { Event, iteration, market } = timeline;
    this.timeline = timeline;
    this.events = events;
    this.iteration = iteration;
    this.actors = timeline.actors(iteration);
    this.candidates = events.subjectsOf(Event.CANDIDATE, iteration).sort((a, b) => market.twin[a] - market.twin[b]);
    const added = new Set(events.subjectsOf(Event.ADDED, iteration));
    const kept = timeline.matching.pairs().filter((pair) => !added.has(pair));
    /** The pairs matched when the iteration began. */
    this.before = [...kept, ...events.subjectsOf(Event.REMOVED, iteration)];

    /** @type {StepKind[]} */
    let opening = ["candidates", "choice", "reorder"];
    if (iteration === 0) opening = market.hasTies ? ["ties", "lottery"] : ["ties"];
    for (const kind of opening) this.#add(kind);
    for (let at = events.end(iteration - 1); at < events.end(iteration); at++) {
      this.#take(events.kinds[at], events.subjects[at]);
    }
    this.#add(iteration ? "compare" : "opened");
  }

  /**
   * @param {StepKind} kind
   * @param {number} [subject]
   */
  #add(kind, subject = NOBODY) {
    /** @type {Step} */
    const step = { kind, subject, left: [], queued: [], accepted: false };
    this.list.push(step);
    return step;
  }

  /**
   * Add an event to the steps: it either begins a step or adds to the last one.
   * @param {number} event
   * @param {number} subject
   */
  #take(event, subject) {
    const { Event } = this.timeline;
    const step = this.list[this.list.length - 1];
    if (event === Event.EXAMINED) this.#add("examine", subject);
    else if (event === Event.PROPOSED) this.#add("proposal", subject);
    else if (event === Event.FELL_BACK) this.#add("fallback");
    else if (event === Event.UNDONE) this.#add("undo");
    else if (event === Event.LEFT) step.left.push(subject);
    else if (event === Event.QUEUED) step.queued.push(subject);
    else if (event === Event.JOINED) step.accepted = true;
    else if (event === Event.BLOCKING) {
      step.accepted = true;
      // The two steps share one `left` array, which the events that follow fill.
      const blocking = this.#add("blocking", subject);
      this.#add("removal", subject).left = blocking.left;
    }
  }

  /**
   * Replay the steps up to this one, and return what is then on screen.
   * @param {number} index
   * @param {{veiled: boolean, final: boolean}} how Whether to leave out a proposal's answer, and whether refusals are final.
   * @returns {StepState}
   */
  at(index, { veiled, final }) {
    const { timeline } = this;
    const { market } = timeline;
    let matching = new Matching(market, this.before);
    const waiting = new Set();
    const struck = new Set();
    /** @type {number[]} */
    const proposals = [];
    const stepsDone = veiled ? index : index + 1;
    for (const step of this.list.slice(0, stepsDone)) {
      if (step.kind === "proposal") {
        proposals.push(step.subject);
        if (final) for (const pair of step.accepted ? step.left : [market.pairOf(step.subject)]) struck.add(pair);
      }
      if (step.kind === "reorder") for (const agent of this.#altered()) waiting.add(agent);
      else if (step.kind === "examine") waiting.delete(step.subject);
      else if (step.kind === "fallback" || step.kind === "undo") {
        matching = new Matching(market, step.kind === "undo" ? this.before : []);
        waiting.clear();
      } else if (pairsUp(step)) {
        for (const pair of step.left) matching.change(pair, -1);
        matching.change(market.pairOf(step.subject), 1);
        for (const agent of step.queued) waiting.add(agent);
      }
    }
    const step = this.list[index];
    const early = BEFORE_REORDERING.includes(step.kind);
    const late = step.kind === "undo" || step.kind === "compare";
    const listOf = (/** @type {number} */ agent) => (early || late ? timeline.listOf(agent, early) : this.tried(agent));
    const plain = { matching, added: [], removed: [], actors: [], marks: new Map(), struck, listOf };
    if (veiled) proposals.push(step.subject);
    const frame = { ...plain, ...this.#highlights(step, veiled) };
    return { step, waiting: [...waiting], proposals, veiled, frame };
  }

  /**
   * An agent's list after the move. If the move was undone, the log lacks that order, so it is rebuilt.
   * @param {number} agent
   */
  tried(agent) {
    const { rows, market } = this.timeline;
    const list = this.timeline.listOf(agent);
    const moved = (/** @type {number} */ entry) => (entry === rows.adjusted[this.iteration] ? 1 : 0);
    return rows.undone[this.iteration]
      ? list.sort((a, b) => market.rank[a] - market.rank[b] || moved(b) - moved(a))
      : list;
  }

  /** The agents whose lists this iteration's move alters. */
  #altered() {
    return this.timeline.rows.adjusted[this.iteration] === NOBODY ? this.actors : this.actors.slice(1);
  }

  /**
   * @param {Step} step
   * @param {boolean} veiled
   * @returns {Partial<import("./market.js").Frame>}
   */
  #highlights(step, veiled) {
    const { market, rows } = this.timeline;
    const marked = (/** @type {number[]} */ entries, /** @type {string} */ mark) =>
      new Map(entries.map((entry) => [market.pairOf(entry), mark]));
    const adjusted = rows.adjusted[this.iteration];
    const couple = () => [market.owner[step.subject], market.other(step.subject)];
    if (veiled) return { actors: couple(), marks: marked([step.subject], "asked") };
    if (pairsUp(step)) return { actors: couple(), added: [market.pairOf(step.subject)], removed: step.left };
    switch (step.kind) {
      case "candidates":
        return { marks: marked(this.candidates, "candidate") };
      case "choice":
      case "reorder":
        return { actors: this.actors, marks: marked(adjusted === NOBODY ? [] : [adjusted], "candidate") };
      case "examine":
        return { actors: [step.subject] };
      case "blocking":
        return { actors: couple(), marks: marked([step.subject], "blocking") };
      case "proposal":
        return { actors: couple(), marks: marked([step.subject], "refused") };
      case "compare":
        return this.timeline.frame();
      default:
        return {};
    }
  }
}

/** Whether this step matches a pair. @param {Step} step */
function pairsUp(step) {
  return step.accepted && (step.kind === "removal" || step.kind === "proposal");
}
