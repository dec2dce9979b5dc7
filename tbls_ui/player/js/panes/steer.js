// The steering panel. It collects a move and sends it to Python, which runs the search on from there.

import { button, html } from "../dom.js";
import { counted, number } from "../model/format.js";
import { NOBODY } from "../model/market.js";
import { say, wordsFor } from "../sentences/words.js";

const ADJUSTMENTS_OFFERED = 60;
const MOVES_LISTED = 20;

/** @typedef {{type: "move", iteration: number, entries: number[]} | {type: "undo"} | {type: "clear"}} Steering */

export class SteerPane {
  /** Entries moved to the front of their ties but not yet sent, the latest first. @type {number[]} */
  #draft = [];
  #draftAt = NOBODY;
  #body = html("div", { class: "tb-scroll" });

  /**
   * @param {import("../model/timeline.js").Timeline} timeline
   * @param {{moves: number[], iterates: boolean}} run `moves` are the iterations already made by hand.
   * @param {{send: (steering: Steering, showAt: number) => void, redraw: () => void}} player
   */
  constructor(timeline, run, player) {
    this.timeline = timeline;
    this.run = run;
    this.player = player;
    this.node = html("div", { class: "tb-panel tb-steer" }, this.#body);
  }

  /** @param {number} entry */
  promote(entry) {
    this.#draft = [entry, ...this.#draft.filter((other) => other !== entry)];
    this.player.redraw();
  }

  /** The number of the iteration that a move would make. */
  get #next() {
    return this.timeline.numbers[this.timeline.iteration] + 1;
  }

  /** The adjustments that the next iteration has to choose from, if they are known. */
  get #adjustments() {
    const { timeline } = this;
    const next = timeline.iteration + 1;
    const entries = timeline.stepsFor(next)?.subjectsOf(timeline.Event.CANDIDATE, next);
    return entries?.sort((a, b) => timeline.market.twin[a] - timeline.market.twin[b]);
  }

  /**
   * The frame with the adjustments on offer marked, and the lists as the draft would leave them.
   * @param {import("../model/market.js").Frame} frame
   * @returns {import("../model/market.js").Frame}
   */
  preview(frame) {
    const { market, iteration } = this.timeline;
    if (iteration !== this.#draftAt) this.#draft = [];
    this.#draftAt = iteration;
    const lead = (/** @type {number} */ entry) => this.#draft.indexOf(entry) + 1 || this.#draft.length + 1;
    return {
      ...frame,
      marks: new Map(this.#adjustments?.map((entry) => [market.pairOf(entry), "candidate"])),
      listOf: (agent) => frame.listOf(agent).sort((a, b) => market.rank[a] - market.rank[b] || lead(a) - lead(b)),
    };
  }

  /**
   * @param {number} followed
   * @param {string} lacking What to say if the next iteration's adjustments are not known.
   */
  draw(followed, lacking) {
    const focusLost = this.#body.contains(document.activeElement);
    if (this.timeline.isSummary(this.timeline.iteration)) {
      this.#body.replaceChildren(html("p", {}, lacking), ...this.#history());
      return;
    }
    const next = this.run.iterates ? this.#offer(followed, lacking) : [];
    this.#body.replaceChildren(...next, ...this.#reordering(), ...this.#history());
    if (focusLost) this.#body.querySelector("button")?.focus();
  }

  /**
   * @param {number} iteration
   * @param {number[]} entries
   */
  #move(iteration, entries) {
    this.player.send({ type: "move", iteration, entries }, iteration);
  }

  /**
   * @param {number} followed
   * @param {string} lacking
   */
  #offer(followed, lacking) {
    const { market, iteration, last, numbers } = this.timeline;
    const { name } = wordsFor(market);
    const heading = html("h2", {}, `Choose the adjustment of iteration ${number(this.#next)}`);
    const all = this.#adjustments;
    if (!all?.length) {
      const why = all
        ? "There is none here."
        : numbers[iteration] === numbers[last]
          ? "The run ends here. Step back to steer it."
          : lacking;
      return [heading, html("p", {}, why)];
    }
    const concerns = (/** @type {number} */ entry) => Number(market.joins(entry, followed));
    const buttons = all
      .toSorted((a, b) => concerns(b) - concerns(a))
      .slice(0, ADJUSTMENTS_OFFERED)
      .map((entry) => {
        const choice = button("", () => this.#move(this.#next, [entry]));
        choice.append(
          html("span", {}, ...say`Move ${name(market.other(entry))} up in the list of ${name(market.owner[entry])}`),
        );
        return choice;
      });
    const rest = all.length - buttons.length;
    const more = rest ? `${number(rest)} more: follow an agent to bring its adjustments to the top.` : "";
    return [heading, html("div", { class: "tb-choices" }, ...buttons), html("p", { class: "tb-note" }, more)];
  }

  #reordering() {
    const { iteration } = this.timeline;
    const draft = this.#draft;
    const heading = html("h2", {}, this.run.iterates ? "Or reorder ties" : "Reorder ties");
    if (!draft.length) {
      const opening = iteration
        ? "Go to iteration 0 to set the opening order."
        : "Here that can also set the opening order.";
      return [heading, html("p", {}, `Click a name inside brackets to move it to the front of its tie. ${opening}`)];
    }
    const discard = () => {
      this.#draft = [];
      this.player.redraw();
    };
    const choices = [
      ...(iteration === 0 ? [button("Open with this order", () => this.#move(0, draft))] : []),
      ...(this.run.iterates ? [button("Continue with this order", () => this.#move(this.#next, draft))] : []),
      button("Discard", discard),
    ];
    return [heading, html("div", { class: "tb-choices" }, ...choices)];
  }

  #history() {
    const { moves } = this.run;
    if (!moves.length) return [];
    const lastMove = moves[moves.length - 1];
    return [
      html("h2", {}, `${counted(moves.length, "move")} by hand`),
      html(
        "p",
        { class: "tb-note" },
        `At iteration ${moves.length > MOVES_LISTED ? "…, " : ""}${moves.slice(-MOVES_LISTED).map(number).join(", ")}. A new move replaces any after it.`,
      ),
      html(
        "div",
        { class: "tb-row" },
        button("Undo the last", () => this.player.send({ type: "undo" }, Math.max(0, lastMove - 1))),
        button("Clear all", () => this.player.send({ type: "clear" }, 0)),
      ),
    ];
  }
}
