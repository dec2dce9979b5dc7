// The pairs that block a matching made by clicks, each with its reason.

import { button, html, refill } from "../dom.js";
import { whyItBlocks } from "../sentences/reasons.js";
import { say, wordsFor } from "../sentences/words.js";

export class BuildPane {
  #body = html("div", { class: "tb-scroll tb-prose", tabindex: 0, role: "group", "aria-label": "Blocking pairs" });

  /** @param {() => void} startAgain */
  constructor(startAgain) {
    const row = html("div", { class: "tb-row" }, button("Start again", startAgain));
    this.node = html("div", { class: "tb-panel tb-build" }, this.#body, row);
  }

  /**
   * @param {import("../model/market.js").Matching} matching
   * @param {number[]} blocking
   */
  draw(matching, blocking) {
    const { pairs } = wordsFor(matching.market);
    const reason = (/** @type {number} */ pair) =>
      html("li", {}, ...say`${pairs([pair], "blocking")}: ${whyItBlocks(matching, pair)}`);
    const reasons =
      blocking.length && matching.held.size
        ? html("ul", {}, ...blocking.map(reason))
        : html("p", {}, blocking.length ? "While nobody is matched, every acceptable pair blocks." : "None.");
    refill(this.#body, [html("b", {}, "Blocking pairs"), reasons]);
  }
}
