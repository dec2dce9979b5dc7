// Beside the proposals: their count, the choice of who is next, and a switch that hides each answer.

import { button, html, refill } from "../dom.js";
import { number } from "../model/format.js";
import { ableToPropose, proposedInOrder } from "../model/proposals.js";

const CHOOSE_UP_TO = 24; // agents on the longer side

export class Classroom {
  #count = html("p", { class: "tb-count-of-proposals" });
  #next = html("div", { class: "tb-next", role: "group", "aria-label": "Who proposes next" });
  #predict = html("input", { type: "checkbox" });

  /**
   * @param {import("../model/playhead.js").Playhead} head
   * @param {import("../sentences/narration.js").Telling} telling
   * @param {() => void} onChange
   */
  constructor(head, telling, onChange) {
    this.head = head;
    this.telling = telling;
    this.onChange = onChange;
    this.#predict.addEventListener("change", () => {
      head.predicting = this.#predict.checked;
      head.go(head.iteration, head.step);
      onChange();
    });
    const hint = { title: "Show each proposal without its answer, until the next step" };
    const predict = html("label", hint, this.#predict, " Predict first");
    this.node = html("div", { class: "tb-classroom" }, this.#count, predict, this.#next);
  }

  /** @param {import("../model/steps.js").Moment | undefined} moment */
  draw(moment) {
    const { head, telling } = this;
    const { market } = head.timeline;
    this.node.hidden = !moment || head.iteration > 0;
    if (!moment || head.iteration > 0) return;
    this.#predict.checked = head.predicting;
    const bound = telling.pdb ? "" : ` of at most ${number(market.twin.length / 2)}, one for each acceptable pair`;
    this.#count.replaceChildren("Proposals: ", html("b", {}, number(moment.proposals.length)), bound);
    const isOpen = !telling.pdb && !moment.veiled && market.columns.every(({ length }) => length <= CHOOSE_UP_TO);
    const able = isOpen ? ableToPropose(moment.frame.matching, moment.proposals, telling.proposing) : [];
    const choices = able.map((agent) =>
      button(market.names[agent], () => this.#choose(moment, agent), `Let ${market.names[agent]} propose`),
    );
    refill(this.#next, choices.length ? [html("span", {}, "Who is next?"), ...choices] : []);
  }

  /**
   * @param {import("../model/steps.js").Moment} moment
   * @param {number} agent
   */
  #choose({ proposals }, agent) {
    const { head } = this;
    const { timeline } = head;
    const order = [...proposals.map((entry) => timeline.market.owner[entry]), agent];
    timeline.reordered = proposedInOrder(timeline, this.telling.proposing, order);
    const before = head.steps?.list.findIndex(({ kind }) => kind === "proposal") ?? 0;
    head.go(0, before - 1 + proposals.length);
    head.move(1);
    this.onChange();
  }
}
