// What the player asks of Python, and what it is waiting for.

import { number } from "./format.js";
import { NOBODY } from "./market.js";

/** @typedef {import("../panes/steer.js").Steering | {type: "steps" | "moment", iteration: number} | {type: "landscape"}} Command */

export class Requests {
  /** The iteration that Python last opened. @type {number | null} */
  #opened = null;
  /** The iteration that it has been asked to open. @type {number | undefined} */
  #awaited;
  /** Where a move by hand was made, and the iteration that its run is to open at. */
  #steered = { from: NOBODY, iteration: 0 };
  #last = ""; // a request is not repeated

  /**
   * @param {import("./timeline.js").Timeline} timeline
   * @param {(command: Command) => void} [send] Absent where there is no Python, as in a replay file.
   */
  constructor(timeline, send) {
    this.timeline = timeline;
    this.send = send;
    /** Whether an iteration that the log sums up can be opened. */
    this.reopens = Boolean(send && timeline.tallies);
  }

  /** The iteration at which the next player, if a request brings one, is to begin. */
  get ahead() {
    return this.#steered.from === this.timeline.iteration ? this.#steered.iteration : this.#awaited;
  }

  get note() {
    return this.#awaited === undefined ? "" : `Opening iteration ${number(this.#awaited)}…`;
  }

  /** @param {Command} command */
  ask(command) {
    if (command.type === "moment") this.#awaited = command.iteration;
    if (this.#last !== JSON.stringify(command)) this.send?.(command);
    this.#last = JSON.stringify(command);
  }

  /** Note which iteration Python has opened. Returns it if it was being waited for. @param {number | null} opened */
  arrived(opened) {
    this.#opened = opened;
    if (this.#awaited !== opened) return undefined;
    this.#awaited = undefined;
    return opened;
  }

  /** The row to show for an iteration, or nothing if that must first be opened. @param {number} iteration */
  rowFor(iteration) {
    const { timeline } = this;
    if (timeline.rowOf(iteration) !== undefined || !this.reopens || iteration === this.#opened) {
      this.#awaited = undefined;
      return timeline.nearest(iteration);
    }
    this.ask({ type: "moment", iteration });
    return undefined;
  }

  /**
   * @param {import("../panes/steer.js").Steering} steering
   * @param {number} iteration The one to show afterwards.
   */
  steer(steering, iteration) {
    this.#steered = { from: this.timeline.iteration, iteration };
    this.send?.(steering);
  }

  /**
   * Why a row's steps cannot be shown, if they cannot.
   * @param {number} row The one on show, or the next.
   * @param {boolean} mayAsk
   */
  stepsLacking(row, mayAsk) {
    const { timeline } = this;
    if (row > timeline.last || timeline.stepsFor(row)) return "";
    const isSummed = timeline.isSummary(row) || timeline.isOpened(row);
    if (isSummed && !this.reopens)
      return "Here the log only sums up, and has no steps. The app can open any iteration.";
    if (!this.send) return "The steps of this iteration were not recorded here.";
    const iteration = isSummed ? timeline.numbers[timeline.iteration] : row;
    if (iteration === (isSummed ? this.#opened : timeline.extra?.first)) {
      return timeline.isSummary(row)
        ? "This row is no single iteration. Step back to the last."
        : "This iteration has too many steps to show.";
    }
    if (mayAsk && this.#awaited === undefined) this.ask({ type: isSummed ? "moment" : "steps", iteration });
    return "Working out the steps…";
  }
}
