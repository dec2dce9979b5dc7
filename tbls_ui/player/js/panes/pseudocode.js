// The search in pseudocode, with the current step's line marked.

import { html, revealIn } from "../dom.js";
import { number } from "../model/format.js";
import { NOBODY } from "../model/market.js";
import { say, wordsFor } from "../sentences/words.js";

/**
 * @param {import("../sentences/narration.js").Telling} telling
 * @param {boolean} hasTies
 * @returns {[id: string, depth: number, text: string][]}
 */
function codeLines({ base, pdb, byBias, iterates, onPlateaus }, hasTies) {
  /** @type {[string, number, string][]} */
  const opening = [
    ["lottery", 0, hasTies ? "Put every tie in some order" : "Everyone begins free"],
    ["base", 0, `${base}: while ${pdb ? "either side" : "someone"} can ask,`],
    ["accept", 1, "if the one asked gains, they pair up"],
    ["refuse", 1, "if not, the asker moves down"],
  ];
  if (!iterates || !hasTies) return [...opening, ["opened", 0, "Stop: the matching is stable"]];
  /** @type {[string, number, string][]} */
  const repair = [
    ["examine", 1, "examine each waiting agent:"],
    ["blocking", 2, "find a pair that blocks"],
    ["removal", 2, "match it; the displaced wait"],
  ];
  if (onPlateaus) {
    return [
      ...opening,
      ["opened", 0, "Keep this matching as the best"],
      ["repeat", 0, "Repeat while there may be better:"],
      ["candidates", 1, "list the adjustments"],
      ["choose", 1, "pick one, or a sidestep, and"],
      ["promote", 2, "move its agent up the tie"],
      ...repair,
      ["undo", 1, "if worse or too slow, undo it"],
      ["compare", 1, "if better, keep as the best"],
    ];
  }
  return [
    ...opening,
    ["opened", 0, "Keep this matching as the best"],
    ["repeat", 0, "Repeat while both sides have room:"],
    ["candidates", 1, byBias ? "list the favoured side's adjustments" : "list the adjustments"],
    ["unlucky", 1, "if there are none, or by chance,"],
    ["disrupt", 2, "reshuffle a few agents' ties"],
    ["choose", 1, "otherwise pick one, and"],
    ["promote", 2, "move its agent up the tie"],
    ...repair,
    ["fallback", 1, `if too slow, redo ${base}`],
    ["compare", 1, "if no worse, keep as the best"],
  ];
}

/**
 * @param {import("../model/steps.js").Steps} steps
 * @param {import("../model/steps.js").Step} step
 */
function lineOf({ timeline, iteration }, step) {
  const adjusting = timeline.rows.adjusted[iteration] !== NOBODY;
  const byHand = timeline.rows.move[iteration] === timeline.Move.HAND_REORDER;
  /** @type {Record<string, string>} */
  const lines = {
    ties: "lottery",
    proposal: step.accepted ? "accept" : "refuse",
    choice: adjusting || byHand ? "choose" : "unlucky",
    reorder: adjusting || byHand ? "promote" : "disrupt",
  };
  return lines[step.kind] ?? step.kind;
}

export class CodePane {
  #position = html("span");
  #waiting = html("p", { class: "tb-waiting" });
  #slider = html("input", { type: "range", min: 0, step: 1, "aria-label": "Step within the iteration" });

  /**
   * @param {import("../sentences/narration.js").Telling} telling
   * @param {boolean} hasTies
   * @param {(step: number) => void} onSeek
   * @param {Node} beneath
   */
  constructor(telling, hasTies, onSeek, beneath) {
    this.lines = codeLines(telling, hasTies).map(([id, depth, text]) =>
      html("li", { "data-line": id, style: `--tb-depth: ${depth}` }, text),
    );
    this.#slider.addEventListener("input", () => onSeek(this.#slider.valueAsNumber));
    const bar = html("div", { class: "tb-step-bar" }, this.#position, this.#slider);
    const code = html("ol", { class: "tb-scroll", tabindex: 0, "aria-label": "Pseudocode" }, ...this.lines);
    this.node = html("div", { class: "tb-panel tb-code" }, bar, code, this.#waiting, beneath);
  }

  /** @param {{steps: import("../model/steps.js").Steps, index: number, moment: import("../model/steps.js").Moment} | null} state */
  draw(state) {
    const current = state && (state.moment.veiled ? "base" : lineOf(state.steps, state.moment.step));
    for (const line of this.lines) line.ariaCurrent = line.dataset.line === current ? "step" : null;
    revealIn(this.lines.find((line) => line.ariaCurrent));
    this.#slider.disabled = !state;
    this.#slider.max = String(state ? state.steps.list.length - 1 : 0);
    this.#slider.value = String(state?.index ?? 0);
    this.#position.textContent = state ? `Step ${number(state.index + 1)} of ${number(state.steps.list.length)}` : "";
    const { names } = state ? wordsFor(state.steps.timeline.market) : { names: () => [] };
    this.#waiting.hidden = !state?.steps.iteration;
    this.#waiting.replaceChildren(...(state?.steps.iteration ? say`To examine: ${names(state.moment.waiting)}` : []));
  }
}
