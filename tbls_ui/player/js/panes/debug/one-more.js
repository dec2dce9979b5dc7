// The debugging panel on what it would take to place one more.

import { button, html, refill } from "../../dom.js";
import { promotionsFor, shortestChain } from "../../model/augmenting.js";
import { counted, number } from "../../model/format.js";
import { whatIfFrame } from "../../model/market.js";
import { whyItBlocks } from "../../sentences/reasons.js";
import { say, wordsFor } from "../../sentences/words.js";

const FREE_LISTED = 300;
const BLOCKERS_TOLD = 20;

export class OneMore {
  label = "Place one more";
  #status = html("p", { role: "status" });
  #node = html("div", { class: "tb-scroll tb-prose tb-one-more", tabindex: 0 });
  parts = [this.#node];

  /** @param {import("../../model/playback.js").Playback} playback */
  constructor(playback) {
    this.playback = playback;
    this.timeline = playback.timeline;
  }

  /**
   * Describe the chain from the followed agent, or else from the first free one. Returns a frame that shows it.
   * @param {import("../../model/market.js").Frame} frame
   * @returns {import("../../model/market.js").Frame}
   */
  draw(frame) {
    const { market, matching } = this.timeline;
    const { followed } = this.playback.choices;
    const free = matching.freeAgents();
    if (!free.length) {
      refill(this.#node, [html("p", {}, "Nobody is free.")]);
      return frame;
    }
    const chosen = free.includes(followed) ? followed : free[0];
    const chain = shortestChain(matching, chosen);
    this.#fill(free, chosen, chain);
    if (typeof chain === "number") return { ...frame, added: [], removed: [], actors: [chosen] };
    const { size } = matching.held;
    const label = `If ${market.names[chosen]} were placed: ${counted(size + 1, "pair")}. The run has ${number(size)}.`;
    return whatIfFrame(chain.after, label, {
      added: chain.taken.map((entry) => market.pairOf(entry)),
      removed: chain.parted,
      actors: [chosen],
      marks: new Map(chain.blocking.map((pair) => [pair, "blocking"])),
      listOf: frame.listOf,
    });
  }

  /**
   * @param {number[]} free
   * @param {number} chosen
   * @param {import("../../model/augmenting.js").Chain | number} chain
   */
  #fill(free, chosen, chain) {
    this.#status.textContent = "";
    const { market } = this.timeline;
    const option = (/** @type {number} */ agent) =>
      html("option", { value: agent }, `${market.names[agent]} (${market.sides[market.sideOf(agent)].one})`);
    const listed = new Set([...free.slice(0, FREE_LISTED), chosen]);
    const choice = html("select", { "aria-label": "The free agent" }, ...[...listed].map(option));
    choice.value = String(chosen);
    choice.addEventListener("change", () => this.playback.choose({ followed: Number(choice.value) }));
    const find = button("Find an open one", () => this.#findOpen(free), "Find a free agent whose chain nothing blocks");
    const limits = market.hasLimits
      ? [html("p", { class: "tb-note" }, "Supervisors' limits and minimums are left out here.")]
      : [];
    refill(this.#node, [
      html("div", { class: "tb-row" }, html("b", {}, "From"), choice, find),
      this.#status,
      ...this.#explanation(chosen, chain),
      ...limits,
    ]);
  }

  /** @param {number[]} free */
  #findOpen(free) {
    const tried = free.slice(0, FREE_LISTED);
    const open = tried.find((agent) => {
      const chain = shortestChain(this.timeline.matching, agent);
      return typeof chain !== "number" && !chain.blocking.length;
    });
    if (open !== undefined) this.playback.choose({ followed: open });
    else
      this.#status.textContent = `Of ${counted(tried.length, "free agent")}, none has a shortest chain that is open.`;
  }

  /**
   * Promote these entries as a move by hand. This leaves the tab, so that the graph shows the move and not the next
   * chain.
   * @param {number[]} entries
   */
  #makeByHand(entries) {
    const { playback, timeline } = this;
    const iteration = timeline.numbers[timeline.iteration] + 1;
    // What a summary shows is the best matching so far, and the search itself may have been elsewhere.
    if (timeline.isSummary(timeline.iteration)) playback.goTo(iteration - 1);
    else {
      playback.choose({ tab: "" });
      playback.steer({ type: "move", iteration, entries }, iteration);
    }
  }

  /**
   * @param {number} chosen
   * @param {import("../../model/augmenting.js").Chain | number} chain
   */
  #explanation(chosen, chain) {
    const { market } = this.timeline;
    const { name, pairs } = wordsFor(market);
    if (typeof chain === "number") {
      const why = chain
        ? `neither it nor the ${counted(chain, "rival")} whom it could displace can reach anyone who is free`
        : "nobody on its list can take it";
      return [html("p", {}, html("b", {}, "No chain exists"), ...say` for ${name(chosen)}, stable or not: ${why}.`)];
    }
    const moves = chain.taken.map((entry, at) => {
      const [mover, asked] = [market.owner[entry], market.other(entry)];
      /** @type {import("../../sentences/words.js").Sentence | string} */
      let end = market.seated(asked) ? ", which has room" : ", who is free";
      if (at < chain.parted.length) end = say`, displacing ${name(market.owner[chain.taken[at + 1]])}`;
      return html("li", {}, ...say`${name(mover)} takes ${name(asked)}${end}.`);
    });
    const description = [
      html("p", {}, `The shortest chain has ${counted(moves.length, "move")}:`),
      html("ol", {}, ...moves),
    ];
    if (chain.blocking.length) {
      const reasons = chain.blocking
        .slice(0, BLOCKERS_TOLD)
        .map((pair) => html("li", {}, ...say`${pairs([pair], "blocking")}: ${whyItBlocks(chain.after, pair)}`));
      const verdict = html("b", {}, `${counted(chain.blocking.length, "pair")} would block it`);
      return [...description, html("p", {}, verdict, ", however the ties are ordered:"), html("ul", {}, ...reasons)];
    }
    const entries = promotionsFor(chain);
    const ties = new Set(entries.map((entry) => market.owner[entry])).size;
    const verdict = html(
      "p",
      {},
      html("b", {}, "Nothing would block it."),
      ` To make it, reorder ties in ${number(ties)} of the lists.`,
    );
    if (!entries.length || this.timeline.steerUntil <= 0) return [...description, verdict];
    const make = button("Make this move by hand", () => this.#makeByHand(entries));
    make.disabled = !this.playback.requests.send;
    if (make.disabled) make.title = "Only a run that is open in the app can search on from a move";
    return [...description, verdict, make];
  }
}
