// The search in pseudocode, with the current step's line marked.

import { fitType, html, revealIn } from "../dom.js";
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
 * The id of the line of pseudocode that a step belongs to.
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

// Font sizes, in pixels at the usual scale.
const LARGEST_CODE = 14;
const SMALLEST_UNFOLDED = 12; // if the code does not fit at this size, a part of it is folded away
const SMALLEST_CODE = 9;

export class CodePane {
  /**
   * How the code was fitted, for each state of the panel. It lasts until a resize, so that it does not change from step
   * to step.
   * @type {Map<string, {size: number, isFolded: boolean}>}
   */
  #fitted = new Map();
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
    this.code = html("ol", { class: "tb-scroll", tabindex: 0, "aria-label": "Pseudocode" }, ...this.lines);
    this.node = html("div", { class: "tb-panel tb-code" }, bar, this.code, this.#waiting, beneath);
  }

  resize() {
    this.#fitted.clear();
  }

  /** @param {{steps: import("../model/steps.js").Steps, index: number, state: import("../model/steps.js").StepState} | null} shown */
  draw(shown) {
    const current = shown && (shown.state.veiled ? "base" : lineOf(shown.steps, shown.state.step));
    for (const line of this.lines) line.ariaCurrent = line.dataset.line === current ? "step" : null;
    this.#slider.disabled = !shown;
    this.#slider.max = String(shown ? shown.steps.list.length - 1 : 0);
    this.#slider.value = String(shown?.index ?? 0);
    this.#position.textContent = shown ? `Step ${number(shown.index + 1)} of ${number(shown.steps.list.length)}` : "";
    const { names } = shown ? wordsFor(shown.steps.timeline.market) : { names: () => [] };
    this.#waiting.hidden = !shown?.steps.iteration;
    this.#waiting.replaceChildren(...(shown?.steps.iteration ? say`To examine: ${names(shown.state.waiting)}` : []));
    this.#fit(shown?.steps.iteration === 0);
    revealIn(this.lines.find((line) => line.ariaCurrent));
  }

  /**
   * Where the type would get too small, fold the opening or the loop, whichever the current line is not in.
   * @param {boolean} isOpening The panel then also holds the count of proposals.
   */
  #fit(isOpening) {
    const { code, lines } = this;
    const loop = lines.findIndex((line) => line.dataset.line === "repeat");
    const inOpening = lines.slice(0, Math.max(loop, 0)).some((line) => line.ariaCurrent);
    const fold = (/** @type {boolean} */ isFolded) => {
      const otherPart = inOpening ? "loop" : "opening";
      code.dataset.folded = isFolded ? otherPart : "";
      for (const [at, line] of lines.entries()) line.hidden = isFolded && (inOpening ? at > loop : at < loop);
    };
    const key = `${isOpening} ${inOpening}`;
    let fitted = this.#fitted.get(key);
    if (!fitted) {
      fold(false);
      const size = fitType(code, LARGEST_CODE, SMALLEST_UNFOLDED);
      const isFolded = loop >= 0 && code.scrollHeight > code.clientHeight;
      fitted = { size: isFolded ? LARGEST_CODE : size, isFolded };
    }
    fold(fitted.isFolded);
    this.#fitted.set(key, { ...fitted, size: fitType(code, fitted.size, SMALLEST_CODE) });
  }
}
