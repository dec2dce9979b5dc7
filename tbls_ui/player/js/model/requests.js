// What the player asks of Python, and what it is waiting for.

import { number } from "./format.js";
import { NOBODY } from "./market.js";

/** @typedef {{type: "move", iteration: number, entries: number[]} | {type: "undo"} | {type: "clear"}} Steering */
/** @typedef {Steering | {type: "steps" | "open", iteration: number} | {type: "landscape"}} Command */

/**
 * Where more of the run can be had.
 * @typedef {object} Source
 * @property {(command: Command) => void} [send] To Python. A replay file has none.
 * @property {(iteration: number) => boolean} [has] Whether another log can be had, with this iteration one by one.
 * @property {(iteration: number) => void} [open] Brings that log.
 */

export class Requests {
  /** The iteration that Python last opened. @type {number | null} */
  #opened = null;
  /** The iteration that it has been asked to open. @type {number | undefined} */
  #awaited;
  /** Where a move by hand was made, and the iteration that its run is to open at. */
  #steered = { from: NOBODY, iteration: 0 };
  /** An iteration that could not be opened, and the row that was shown for it. */
  #missed = { row: NOBODY, iteration: 0 };
  /** The last command as JSON, so that it is not sent twice. */
  #lastCommand = "";

  /**
   * @param {import("./timeline.js").Timeline} timeline
   * @param {Source} source
   */
  constructor(timeline, { send, has, open }) {
    this.timeline = timeline;
    this.send = send;
    this.open = open;
    this.has = has;
  }

  /** Whether an iteration that the log sums up can be opened. @param {number} iteration */
  canOpen(iteration) {
    return Boolean(this.timeline.tallies && this.has?.(iteration));
  }

  /** The iteration at which the next player, if a request brings one, is to begin. */
  get ahead() {
    return this.#steered.from === this.timeline.iteration ? this.#steered.iteration : this.#awaited;
  }

  /** What to tell the viewer about a request that is under way or has failed. Empty if there is none. */
  get note() {
    if (this.#steered.from === this.timeline.iteration) return "Searching again…";
    if (this.#awaited !== undefined) return `Opening iteration ${number(this.#awaited)}…`;
    const { row, iteration } = this.#missed;
    if (row !== this.timeline.iteration) return "";
    return `In this log, iteration ${number(iteration)} is only summed up. The app can open any iteration.`;
  }

  /** Send a command, unless it repeats the last one. @param {Command} command */
  ask(command) {
    const isNew = this.#lastCommand !== JSON.stringify(command);
    this.#lastCommand = JSON.stringify(command);
    if (command.type === "open") this.#awaited = command.iteration;
    if (isNew && command.type === "open") this.open?.(command.iteration);
    else if (isNew) this.send?.(command);
  }

  /** Note which iteration Python has opened. Returns it if it was being waited for. @param {number | null} opened */
  arrived(opened) {
    this.#opened = opened;
    if (this.#awaited !== opened) return undefined;
    this.#awaited = undefined;
    return opened;
  }

  /** End a request to steer that left the run unchanged. Returns the iteration to show, if any. */
  steeredInVain() {
    const { from, iteration } = this.#steered;
    this.#steered = { from: NOBODY, iteration: 0 };
    return from === this.timeline.iteration ? iteration : undefined;
  }

  /** The row to show for an iteration, or nothing if that must first be opened. @param {number} iteration */
  rowFor(iteration) {
    const { timeline } = this;
    if (timeline.rowOf(iteration) !== undefined || !this.canOpen(iteration) || iteration === this.#opened) {
      this.#awaited = undefined;
      const row = timeline.nearest(iteration);
      this.#missed = { row: timeline.numbers[row] > iteration ? row : NOBODY, iteration };
      return row;
    }
    this.ask({ type: "open", iteration });
    return undefined;
  }

  /**
   * @param {Steering} steering
   * @param {number} iteration The one to show afterwards.
   */
  steer(steering, iteration) {
    this.#steered = { from: this.timeline.iteration, iteration };
    this.#lastCommand = "";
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
    const iteration = isSummed ? timeline.numbers[timeline.iteration] : row;
    if (iteration === (isSummed ? this.#opened : timeline.extra?.first)) {
      return timeline.isSummary(row)
        ? "This row is a summary, not one iteration. Step back to reach a single iteration."
        : "This iteration has too many steps to show.";
    }
    if (isSummed && !this.canOpen(iteration))
      return "This part of the log is a summary, without steps. The app can open any iteration.";
    if (!isSummed && !this.send) return "The steps of this iteration were not recorded here.";
    if (mayAsk && this.#awaited === undefined) this.ask({ type: isSummed ? "open" : "steps", iteration });
    return "Working out the steps…";
  }
}
