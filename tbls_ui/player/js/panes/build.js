// Building a matching by clicks, with the pairs that block it.

import { button, html, refill } from "../dom.js";
import { blockingPairs } from "../model/blocking.js";
import { counted } from "../model/format.js";
import { frameOf, Market, Matching, NOBODY } from "../model/market.js";
import { range } from "../model/numbers.js";
import { whyItBlocks } from "../sentences/reasons.js";
import { say, wordsFor } from "../sentences/words.js";
import { GraphPane } from "./graph/graph.js";

export class BuildPane {
  #body = html("div", { class: "tb-scroll tb-prose", tabindex: 0, role: "group", "aria-label": "Blocking pairs" });

  /**
   * It has a graph of its own, since the player's may be arranged for the answer.
   * @param {import("../model/market.js").MarketData} data
   * @param {() => void} redraw
   */
  constructor(data, redraw) {
    this.market = new Market({ ...data, order: range(0, data.names.length) });
    this.matching = new Matching(this.market);
    this.redraw = redraw;
    this.graph = new GraphPane(this.market, { onPick: (pair) => this.pick(pair) });
    const again = button("Start again", () => {
      this.matching = new Matching(this.market);
      redraw();
    });
    this.node = html("div", { class: "tb-panel tb-build" }, this.#body, html("div", { class: "tb-row" }, again));
  }

  /** Part this pair, or make it, in which case anyone who is full lets their last choice go. @param {number} entry */
  pick(entry) {
    const { market, matching } = this;
    const pair = market.pairOf(entry);
    const agents = [market.owner[pair], market.other(pair)];
    if (matching.has(pair)) matching.change(pair, -1);
    else if (agents.every((agent) => market.capacity[agent])) {
      for (const agent of agents) {
        const last = matching.isFree(agent) ? NOBODY : market.entries(agent).findLast((own) => matching.has(own));
        if (last !== undefined && last !== NOBODY) matching.change(market.pairOf(last), -1);
      }
      matching.change(pair, 1);
    }
    this.redraw();
  }

  /** Draws the panel, and returns what the graph and the sentence are to show. */
  draw() {
    const { market, matching } = this;
    const { pairs } = wordsFor(market);
    const size = matching.pairs().length;
    const blocking = blockingPairs(matching, market.columns[0]);
    const shown = size ? blocking : [];
    const reasons = shown.map((pair) =>
      html("li", {}, ...say`${pairs([pair], "blocking")}: ${whyItBlocks(matching, pair)}`),
    );
    refill(this.#body, [
      html("b", {}, "Blocking pairs"),
      reasons.length
        ? html("ul", {}, ...reasons)
        : html("p", {}, size || !blocking.length ? "None." : "So far, every acceptable pair."),
    ]);
    const made = `Your matching has ${counted(size, "pair")}`;
    const sentence = !size
      ? "Click a line, or a name in a list, to match two agents. Click it again to part them."
      : blocking.length
        ? `${made}, and is not stable: ${counted(blocking.length, "pair")} would both rather be together.`
        : `${made}, and is stable: no pair blocks it.`;
    return {
      frame: frameOf(matching, { marks: new Map(shown.map((pair) => [pair, "blocking"])) }),
      sentence: [sentence],
    };
  }
}
