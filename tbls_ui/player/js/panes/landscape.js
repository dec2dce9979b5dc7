// All the stable matchings of a small instance: choosing one, and saying what it is.

import { button, html, refill, scaleOf, svg } from "../dom.js";
import { counted, number } from "../model/format.js";
import { frameOf, Matching, NOBODY } from "../model/market.js";
import { say, wordsFor } from "../sentences/words.js";
import { drawLattice, drawMap, standOut } from "./landscape-drawings.js";

/** @typedef {{pairs: number[], sums: [number, number], kind: "weak" | "strong" | "super"}} Stable */
/** @typedef {{levels: number[][], edges: number[][], rotations: number[][][]}} Lattice */
/** @typedef {{matchings: Stable[], lattice: Lattice | null, note: string}} LandscapeData */

const KIND_WORDS = {
  weak: "only weakly stable",
  strong: "strongly stable, but not super-stable",
  super: "super-stable",
};

export class LandscapePane {
  /** @type {LandscapeData | null} */
  data = null;
  /** The matchings at the point that was clicked, the one on show first. @type {number[]} */
  #chosen = [];
  #chosenAt = NOBODY;
  #title = html("b");
  #picture = svg("svg", { class: "tb-landscape", role: "group", "aria-label": "The stable matchings" });
  #key = html("div", { class: "tb-landscape-key", tabindex: 0, role: "group", "aria-label": "Key" });
  #another = button("Another at this point", () => this.#choose([...this.#chosen.slice(1), this.#chosen[0]]));

  /**
   * @param {import("../model/timeline.js").Timeline} timeline
   * @param {() => void} redraw
   */
  constructor(timeline, redraw) {
    this.timeline = timeline;
    this.redraw = redraw;
    this.node = html(
      "div",
      { class: "tb-panel tb-all" },
      html("div", { class: "tb-row" }, this.#title, this.#another),
      this.#picture,
      this.#key,
    );
  }

  /** @param {number[]} matchings */
  #choose(matchings) {
    [this.#chosen, this.#chosenAt] = [matchings, this.timeline.iteration];
    this.redraw();
  }

  /** Draws the panel. If a matching has been chosen, returns what the graph and the sentence are to show. */
  draw() {
    const { data, timeline } = this;
    if (this.#chosenAt !== timeline.iteration) this.#chosen = [];
    this.#another.hidden = this.#chosen.length < 2;
    if (!data?.matchings.length) {
      this.#key.replaceChildren(data?.note ?? "Listing the stable matchings…");
      return undefined;
    }
    const { matchings, lattice } = data;
    const weakly = timeline.market.hasTies ? "weakly " : "";
    this.#title.textContent = counted(matchings.length, `${weakly}stable matching`);
    this.#key.replaceChildren(...(lattice ? this.#rotations(lattice) : this.#marks(matchings)), data.note);
    const { width, height } = this.#picture.getBoundingClientRect();
    const own = timeline.matching.pairs().join();
    const view = {
      matchings,
      width,
      height,
      scale: scaleOf(this.node),
      shown: this.#chosen[0] ?? matchings.findIndex(({ pairs }) => pairs.join() === own),
      choose: (/** @type {number[]} */ chosen) => this.#choose(chosen),
    };
    refill(this.#picture, lattice ? drawLattice(view, lattice, timeline.market) : drawMap(view, timeline));
    return this.#chosen.length ? this.#told(data, this.#chosen[0]) : undefined;
  }

  /** @param {Stable[]} matchings */
  #marks(matchings) {
    const having = (/** @type {string[]} */ ...kinds) =>
      number(matchings.filter(({ kind }) => kinds.includes(kind)).length);
    const strict = `◆ ${having("strong", "super")} strongly stable, of which ★ ${having("super")} super-stable. `;
    return [strict, "A point counts its matchings; click it to see them. The line is the search's path. "];
  }

  /** @param {Lattice} lattice */
  #rotations({ rotations }) {
    const { market } = this.timeline;
    const { name } = wordsFor(market);
    if (!rotations.length) return ["It is the best for both sides."];
    return rotations.map((moves, at) => {
      const told = moves.flatMap(
        ([, taken], link) => say`${link ? ", " : ""}${name(market.owner[taken])} → ${name(market.other(taken))}`,
      );
      return html("div", {}, html("b", {}, `ρ${at + 1}`), ": ", ...told);
    });
  }

  /**
   * @param {LandscapeData} data
   * @param {number} at
   */
  #told({ matchings, lattice }, at) {
    const { market } = this.timeline;
    const { pairs, sums, kind } = matchings[at];
    const [left, right] = market.sides;
    const ranks = `The ranks add up to ${number(sums[0])} for the ${left.many} and ${number(sums[1])} for the ${right.many}, a cost of ${number(Math.abs(sums[0] - sums[1]))}.`;
    const what = lattice
      ? standOut(matchings, lattice, market, at).join(", and ") || "stable"
      : market.hasTies
        ? KIND_WORDS[kind]
        : "stable";
    const sentence = [`This matching of ${counted(pairs.length, "pair")} is ${what}. ${ranks}`];
    return { frame: frameOf(new Matching(market, pairs)), sentence };
  }
}
