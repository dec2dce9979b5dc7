// The pane with all the stable matchings of a small instance, in which one can be chosen.

import { button, html, refill, revealIn, scaleOf, svg } from "../dom.js";
import { counted, number } from "../model/format.js";
import { pointsOf } from "../model/landscape.js";
import { say, wordsFor } from "../sentences/words.js";
import { drawLattice, drawMap } from "./landscape-drawings.js";

export class LandscapePane {
  #title = html("b");
  #picture = svg("svg", { class: "tb-landscape", role: "group", "aria-label": "The stable matchings" });
  #room = html("div", { class: "tb-scroll tb-landscape-room" }, this.#picture);
  #key = html("div", { class: "tb-landscape-key", tabindex: 0, role: "group", "aria-label": "Key" });
  #another = button("Another at this point", () => this.#chooseAnother());

  /**
   * @param {import("../model/playback.js").Playback} playback
   * @param {{isFigure?: boolean}} [options] A figure has nothing to click.
   */
  constructor(playback, { isFigure = false } = {}) {
    this.playback = playback;
    this.isFigure = isFigure;
    const heading = html("div", { class: "tb-row" }, this.#title, isFigure ? "" : this.#another);
    this.node = html("div", { class: "tb-panel tb-all" }, heading, this.#room, this.#key);
  }

  /** The matchings at the chosen one's point of the map. */
  get #alike() {
    const { data, choices } = this.playback;
    if (!data.landscape || data.landscape.lattice) return [];
    return pointsOf(data.landscape.matchings).find((point) => point.includes(choices.matching)) ?? [];
  }

  #chooseAnother() {
    const alike = this.#alike;
    const next = (alike.indexOf(this.playback.choices.matching) + 1) % alike.length;
    this.playback.choose({ matching: alike[next] });
  }

  draw() {
    const { timeline, choices } = this.playback;
    const data = this.playback.data.landscape;
    this.#another.hidden = !(data?.matchings[choices.matching] && this.#alike.length > 1);
    if (!data?.matchings.length) {
      this.#key.replaceChildren(data?.note ?? "Listing the stable matchings…");
      return;
    }
    const { matchings, lattice } = data;
    const weakly = timeline.market.hasTies ? "weakly " : "";
    this.#title.textContent = counted(matchings.length, `${weakly}stable matching`);
    this.#key.replaceChildren(...(lattice ? this.#rotations(lattice) : this.#marks(matchings)), data.note);
    const { clientWidth: width, clientHeight: height } = this.#room;
    if (!width || !height) return;
    const own = timeline.matching.pairs().join();
    const canvas = {
      matchings,
      width,
      height,
      scale: scaleOf(this.node),
      shown:
        choices.matching in matchings ? choices.matching : matchings.findIndex(({ pairs }) => pairs.join() === own),
      choose: (/** @type {number} */ matching) => this.playback.choose({ matching }),
    };
    const drawing = lattice ? drawLattice(canvas, lattice, timeline.market) : drawMap(canvas, timeline);
    this.#picture.style.height = `${drawing.height}px`;
    refill(this.#picture, drawing.parts);
    if (!this.isFigure) revealIn(this.#picture.querySelector("[aria-pressed=true]"));
  }

  /** @param {import("../model/landscape.js").Stable[]} matchings */
  #marks(matchings) {
    const having = (/** @type {string[]} */ ...kinds) =>
      number(matchings.filter(({ kind }) => kinds.includes(kind)).length);
    const strict = `◆ ${having("strong", "super")} strongly stable, of which ★ ${having("super")} super-stable. `;
    const click = this.isFigure ? "" : "; click it to see them";
    return [
      strict,
      `The number in a point is how many matchings it stands for${click}. The line is the search's path. `,
    ];
  }

  /** @param {import("../model/landscape.js").Lattice} lattice */
  #rotations({ rotations }) {
    const { market } = this.playback.timeline;
    const { name } = wordsFor(market);
    if (!rotations.length) return ["It is the best for both sides."];
    return rotations.map((moves, at) => {
      const arrows = moves.flatMap(
        ([, taken], link) => say`${link ? ", " : ""}${name(market.owner[taken])} → ${name(market.other(taken))}`,
      );
      return html("div", {}, html("b", {}, `ρ${at + 1}`), ": ", ...arrows);
    });
  }
}
