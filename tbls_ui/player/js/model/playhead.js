// Where in a run the viewer is: an iteration and, while stepping inside it, one of its steps.

import { clamp } from "./numbers.js";
import { Steps } from "./steps.js";

export const LAST_STEP = 999_999_999; // beyond any iteration's last, and still one that a link can name

export class Playhead {
  /** Whether the viewer moves by steps, inside an iteration. */
  inside = false;
  /** Whether each proposal is first shown without its answer. */
  predicting = false;
  #veiled = false;
  #step = 0;
  /** @type {Steps | undefined} */
  #steps;

  /** @param {import("./timeline.js").Timeline} timeline */
  constructor(timeline) {
    this.timeline = timeline;
  }

  get iteration() {
    return this.timeline.iteration;
  }

  /** This iteration's steps, if the viewer is inside it and they are known. */
  get steps() {
    const events = this.inside ? this.timeline.stepsFor(this.iteration) : undefined;
    if (!events) return undefined;
    if (this.#steps?.iteration !== this.iteration || this.#steps.events !== events)
      this.#steps = new Steps(this.timeline, events);
    return this.#steps;
  }

  get step() {
    return this.steps ? Math.min(this.#step, this.#lastStep) : this.#step;
  }

  get #lastStep() {
    return (this.steps?.list.length ?? 1) - 1;
  }

  /** Whether the answer to the proposal on show is still hidden. */
  get veiled() {
    return this.predicting && this.#veiled && this.steps?.list[this.step].kind === "proposal";
  }

  /**
   * The last iteration to step through. Without ties it is the opening, since nothing later can change the matching.
   */
  get #lastIteration() {
    return this.inside && this.iteration === 0 && !this.timeline.market.hasTies ? 0 : this.timeline.last;
  }

  /** Whether the proposals are all that there is to step through. */
  get onlyProposals() {
    return this.inside && this.#lastIteration === 0;
  }

  get atStart() {
    return this.iteration === 0 && !(this.steps && this.step > 0);
  }

  get atEnd() {
    return this.iteration === this.#lastIteration && this.step >= this.#lastStep;
  }

  /**
   * @param {number} iteration
   * @param {number} [step]
   * @param {boolean} [veiled] Whether a proposal there begins without its answer, while predicting.
   */
  go(iteration, step = 0, veiled = false) {
    this.timeline.seek(clamp(iteration, 0, this.timeline.last));
    this.#step = step;
    this.#veiled = veiled;
  }

  /** Move by this many iterations or, inside one, steps. Steps run on into the next iteration. @param {number} count */
  move(count) {
    if (!this.steps) {
      this.go(this.iteration + count, count < 0 && this.inside ? LAST_STEP : 0);
      return;
    }
    if (count === 0) return;
    const revealing = count > 0 && this.veiled;
    this.#veiled = count > 0 && !revealing;
    if (revealing) return;
    let target = this.step + (this.predicting ? Math.sign(count) : count);
    if (target < 0 && this.iteration > 0) this.go(this.iteration - 1, LAST_STEP);
    else {
      while (this.steps && target > this.#lastStep && this.iteration < this.#lastIteration) {
        target -= this.#lastStep + 1;
        this.go(this.iteration + 1);
      }
      this.#step = clamp(target, 0, this.#lastStep);
    }
  }
}
