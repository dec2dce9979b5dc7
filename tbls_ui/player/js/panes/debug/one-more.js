// The debugging panel on what it would take to place one more.

import { button, html, refill } from "../../dom.js";
import { promotionsFor, shortestChain } from "../../model/augmenting.js";
import { counted, number } from "../../model/format.js";
import { NOBODY } from "../../model/market.js";
import { whyItBlocks } from "../../sentences/reasons.js";
import { say, wordsFor } from "../../sentences/words.js";

const FREE_LISTED = 300;
const BLOCKERS_TOLD = 20;

export class OneMore {
  #chosen = NOBODY;
  /** @type {import("../../model/augmenting.js").Chain | number} */
  #chain = 0;
  /** @type {number[]} */
  #free = [];
  #status = html("p", { role: "status" });
  node = html("div", { class: "tb-scroll tb-prose tb-one-more", tabindex: 0 });

  /**
   * @param {import("../../model/timeline.js").Timeline} timeline
   * @param {import("./debug.js").Debugged} player
   */
  constructor(timeline, player) {
    this.timeline = timeline;
    this.player = player;
  }

  /**
   * The chain, drawn over the matching.
   * @param {import("../../model/market.js").Frame} frame
   * @returns {import("../../model/market.js").Frame}
   */
  preview(frame) {
    const { matching } = frame;
    const { market } = matching;
    this.#free = matching.freeAgents();
    this.#chosen =
      [this.player.followed(), this.#chosen, ...this.#free].find((each) => this.#free.includes(each)) ?? NOBODY;
    const chain = this.#chosen === NOBODY ? 0 : shortestChain(matching, this.#chosen);
    this.#chain = chain;
    if (typeof chain === "number")
      return { ...frame, added: [], removed: [], actors: this.#free.includes(this.#chosen) ? [this.#chosen] : [] };
    return {
      ...frame,
      matching: chain.after,
      added: chain.taken.map((entry) => market.pairOf(entry)),
      removed: chain.parted,
      actors: [this.#chosen],
      marks: new Map(chain.blocking.map((pair) => [pair, "blocking"])),
      caption: `If one more were placed, from ${market.names[this.#chosen]}`,
    };
  }

  draw() {
    this.#status.textContent = "";
    const { market } = this.timeline;
    if (this.#chosen === NOBODY) {
      refill(this.node, [html("p", {}, "Nobody is free.")]);
      return;
    }
    const option = (/** @type {number} */ agent) =>
      html("option", { value: agent }, `${market.names[agent]} (${market.sides[market.sideOf(agent)].one})`);
    const listed = new Set([...this.#free.slice(0, FREE_LISTED), this.#chosen]);
    const choice = html("select", { "aria-label": "The free agent" }, ...[...listed].map(option));
    choice.value = String(this.#chosen);
    choice.addEventListener("change", () => this.player.follow(Number(choice.value)));
    const find = button("Find an open one", () => this.#findOpen(), "Find a free agent whose chain nothing blocks");
    const limits = market.hasLimits
      ? [html("p", { class: "tb-note" }, "Supervisors' limits and minimums are left out here.")]
      : [];
    refill(this.node, [
      html("div", { class: "tb-row" }, html("b", {}, "From"), choice, find),
      this.#status,
      ...this.#told(),
      ...limits,
    ]);
  }

  #findOpen() {
    const tried = this.#free.slice(0, FREE_LISTED);
    const open = tried.find((agent) => {
      const chain = shortestChain(this.timeline.matching, agent);
      return typeof chain !== "number" && !chain.blocking.length;
    });
    if (open !== undefined) this.player.follow(open);
    else
      this.#status.textContent = `Of ${counted(tried.length, "free agent")}, none has a shortest chain that is open.`;
  }

  #told() {
    const chain = this.#chain;
    const { market } = this.timeline;
    const { name, pairs } = wordsFor(market);
    if (typeof chain === "number") {
      const why = chain
        ? `neither it nor the ${counted(chain, "rival")} whom it could displace can reach anyone who is free`
        : "nobody on its list can take it";
      return [
        html("p", {}, html("b", {}, "No chain exists"), ...say` for ${name(this.#chosen)}, stable or not: ${why}.`),
      ];
    }
    const moves = chain.taken.map((entry, at) => {
      const [mover, asked] = [market.owner[entry], market.other(entry)];
      const end =
        at < chain.parted.length
          ? say`, displacing ${name(market.owner[chain.taken[at + 1]])}`
          : market.seated(asked)
            ? ", which has room"
            : ", who is free";
      return html("li", {}, ...say`${name(mover)} takes ${name(asked)}${end}.`);
    });
    const told = [html("p", {}, `The shortest chain has ${counted(moves.length, "move")}:`), html("ol", {}, ...moves)];
    if (chain.blocking.length) {
      const reasons = chain.blocking
        .slice(0, BLOCKERS_TOLD)
        .map((pair) => html("li", {}, ...say`${pairs([pair], "blocking")}: ${whyItBlocks(chain.after, pair)}`));
      const verdict = html("b", {}, `${counted(chain.blocking.length, "pair")} would block it`);
      return [...told, html("p", {}, verdict, ", however the ties are ordered:"), html("ul", {}, ...reasons)];
    }
    const entries = promotionsFor(chain);
    const { move } = this.player;
    const ties = new Set(entries.map((entry) => market.owner[entry])).size;
    const verdict = html(
      "p",
      {},
      html("b", {}, "Nothing would block it."),
      ` It can be had by reordering ties in ${number(ties)} of the lists.`,
    );
    return [
      ...told,
      verdict,
      ...(move && entries.length ? [button("Make this move by hand", () => move(entries))] : []),
    ];
  }
}
