// Beside the proposals: their count, the choice of who is next, and a switch that hides each answer.

import { button, html, refill } from "../dom.js";
import { number } from "../model/format.js";
import { ableToPropose } from "../model/proposals.js";

export class Classroom {
  #count = html("p", { class: "tb-count-of-proposals" });
  #next = html("div", { class: "tb-next", role: "group", "aria-label": "Who proposes next" });
  #predict = html("input", { type: "checkbox" });

  /** @param {import("../model/playback.js").Playback} playback */
  constructor(playback) {
    this.playback = playback;
    this.#predict.addEventListener("change", () => {
      const predicting = this.#predict.checked;
      playback.jump(playback.head.iteration, playback.head.step);
      playback.choose({ predicting });
    });
    const hint = { title: "Show each proposal without its answer, until the next step" };
    const predict = html("label", hint, this.#predict, " Predict first");
    this.node = html("div", { class: "tb-classroom" }, this.#count, predict, this.#next);
  }

  /** @param {import("../model/steps.js").StepState | undefined} state */
  draw(state) {
    const { playback } = this;
    const { telling } = playback.data;
    const { market, iteration } = playback.timeline;
    this.node.hidden = !state || iteration > 0;
    if (!state || iteration > 0) return;
    this.#predict.checked = playback.choices.predicting;
    const reason = html("span", { class: "tb-if-room" }, ", one for each acceptable pair");
    const bound = telling.pdb ? [] : [` of at most ${number(market.twin.length / 2)}`, reason];
    this.#count.replaceChildren("Proposals: ", html("b", {}, number(state.proposals.length)), ...bound);
    this.#next.hidden = !playback.takesProposers;
    const isOpen = playback.takesProposers && !state.veiled;
    const able = isOpen ? ableToPropose(state.frame.matching, state.proposals, telling.proposing) : [];
    const soFar = state.proposals.map((entry) => market.owner[entry]);
    const choices = able.map((agent) =>
      button(market.names[agent], () => playback.letPropose([...soFar, agent]), `Let ${market.names[agent]} propose`),
    );
    refill(this.#next, choices.length ? [html("span", {}, "Who is next?"), ...choices] : []);
  }
}
