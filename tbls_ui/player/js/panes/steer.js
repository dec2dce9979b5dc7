// The steering panel. It collects a move and sends it to Python, which runs the search on from there.

import { button, html } from "../dom.js";
import { counted, number } from "../model/format.js";
import { say, wordsFor } from "../sentences/words.js";

const ADJUSTMENTS_OFFERED = 60;
const MOVES_LISTED = 20;

export class SteerPane {
  #body = html("div", { class: "tb-scroll" });

  /** @param {import("../model/playback.js").Playback} playback */
  constructor(playback) {
    this.playback = playback;
    this.timeline = playback.timeline;
    this.iterates = playback.data.telling.iterates;
    const why = "A replay cannot search on from a move. Open the run in the app to make one.";
    const note = playback.requests.send ? "" : html("p", { class: "tb-note" }, why);
    this.node = html("div", { class: "tb-panel tb-steer" }, this.#body, note);
  }

  /** Move an entry to the front of its tie in the draft. @param {number} entry */
  promote(entry) {
    const others = this.playback.choices.draft.filter((other) => other !== entry);
    this.playback.choose({ draft: [entry, ...others] });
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
    const { market } = this.timeline;
    const { draft } = this.playback.choices;
    const draftPosition = (/** @type {number} */ entry) =>
      draft.includes(entry) ? draft.indexOf(entry) : draft.length;
    return {
      ...frame,
      isDraft: draft.length > 0,
      marks: new Map(this.#adjustments?.map((entry) => [market.pairOf(entry), "candidate"])),
      listOf: (agent) =>
        frame.listOf(agent).sort((a, b) => market.rank[a] - market.rank[b] || draftPosition(a) - draftPosition(b)),
    };
  }

  draw() {
    const { timeline, playback } = this;
    const hadFocus = this.#body.contains(document.activeElement);
    if (timeline.isSummary(timeline.iteration)) {
      this.#body.replaceChildren(html("p", {}, playback.stepsLacking(timeline.iteration)), ...this.#history());
      return;
    }
    const next = this.iterates ? this.#offer(playback.stepsLacking(timeline.iteration + 1)) : [];
    this.#body.replaceChildren(...next, ...this.#reordering(), ...this.#history());
    if (hadFocus) this.#body.querySelector("button")?.focus();
  }

  /**
   * A button that has Python run the search again.
   * @param {string} label
   * @param {import("../model/requests.js").Steering} steering
   * @param {number} iteration The one to show afterwards.
   */
  #button(label, steering, iteration) {
    const node = button(label, () => this.playback.steer(steering, iteration));
    node.disabled = !this.playback.requests.send;
    return node;
  }

  /**
   * @param {string} label
   * @param {number} iteration
   * @param {number[]} entries
   */
  #moveButton(label, iteration, entries) {
    return this.#button(label, { type: "move", iteration, entries }, iteration);
  }

  /** @param {string} lacking What to say if the next iteration's adjustments are not known. */
  #offer(lacking) {
    const { followed } = this.playback.choices;
    const { market, iteration, last, numbers } = this.timeline;
    const { name } = wordsFor(market);
    const heading = html("h2", {}, `Choose the adjustment of iteration ${number(this.#next)}`);
    const all = this.#adjustments;
    if (!all?.length) {
      let why = lacking;
      if (all) why = "There is none here.";
      else if (numbers[iteration] === numbers[last]) why = "The run ends here. Step back to steer it.";
      return [heading, html("p", {}, why)];
    }
    const ofFollowed = all.filter((entry) => market.joins(entry, followed));
    const ofOthers = all.filter((entry) => !market.joins(entry, followed));
    const buttons = [...ofFollowed, ...ofOthers].slice(0, ADJUSTMENTS_OFFERED).map((entry) => {
      const choice = this.#moveButton("", this.#next, [entry]);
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
    const { draft } = this.playback.choices;
    const heading = html("h2", {}, this.iterates ? "Or reorder ties" : "Reorder ties");
    if (!draft.length) {
      const opening = iteration
        ? "Go to iteration 0 to set the opening order."
        : "At iteration 0, this can also set the opening order.";
      return [heading, html("p", {}, `Click a name inside brackets to move it to the front of its tie. ${opening}`)];
    }
    const choices = [
      ...(iteration === 0 ? [this.#moveButton("Open with this order", 0, draft)] : []),
      ...(this.iterates ? [this.#moveButton("Continue with this order", this.#next, draft)] : []),
      button("Discard", () => this.playback.choose({ draft: [] })),
    ];
    return [heading, html("div", { class: "tb-choices" }, ...choices)];
  }

  #history() {
    const { moves, telling } = this.playback.data;
    if (!moves.length) return [];
    const { rule } = telling;
    const movesByRule = rule ? moves.filter((move) => move <= rule.until).length : 0;
    const makers = [];
    if (rule) makers.push(`${counted(movesByRule, "move")} by the rule “${rule.name}”`);
    if (moves.length > movesByRule) makers.push(`${counted(moves.length - movesByRule, "move")} by hand`);
    const lastMove = moves[moves.length - 1];
    return [
      html("h2", {}, makers.join(" and ")),
      html(
        "p",
        { class: "tb-note" },
        `At iteration ${moves.length > MOVES_LISTED ? "…, " : ""}${moves.slice(-MOVES_LISTED).map(number).join(", ")}. A new move replaces any after it.`,
      ),
      html(
        "div",
        { class: "tb-row" },
        this.#button("Undo the last", { type: "undo" }, Math.max(0, lastMove - 1)),
        this.#button("Clear all", { type: "clear" }, 0),
      ),
    ];
  }
}
