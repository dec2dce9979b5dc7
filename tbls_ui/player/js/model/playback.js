// A run, and the viewer's moment in it. Every control changes this, and the screen is drawn from it.

import { Clock } from "./clock.js";
import { Market, NOBODY, unpack } from "./market.js";
import { ON_A_NEW_ROW } from "./moment.js";
import { LAST_STEP, Playhead } from "./playhead.js";
import { proposedInOrder } from "./proposals.js";
import { Requests } from "./requests.js";
import { Events, Timeline } from "./timeline.js";

/** @typedef {import("./moment.js").Moment} Moment */
/** @typedef {import("./moment.js").Choices} Choices */

/**
 * What Python sends: tbls_ui/player/payload.py makes it.
 * @typedef {object} RunData
 * @property {string} instance
 * @property {string} run Stays the same while the run is steered or extended.
 * @property {string} version Changes whenever the log does.
 * @property {string} title Of the instance.
 * @property {import("./market.js").MarketData} market
 * @property {import("./timeline.js").LogData} log
 * @property {import("../sentences/narration.js").Telling} telling
 * @property {string} ending Why the run stops at its last iteration.
 * @property {string} fileStem What the names of downloads begin with.
 * @property {string[]} views
 * @property {string} opensIn
 * @property {number[]} moves The iterations made by hand.
 * @property {number} [steerings] How many requests to steer Python has answered.
 * @property {import("../panes/plots/series.js").OverlayData | null} overlay A second run, for the plots.
 * @property {import("./timeline.js").EventsData | null} extra Steps that were asked for.
 * @property {number | null} opened The iteration that was asked for, where the log only sums up.
 * @property {import("./landscape.js").LandscapeData | null} landscape
 */

export const SPEEDS = [0.5, 1, 2, 5, 20, 60, 300, 3000]; // iterations or, inside one, steps a second
export const WHOLE_UP_TO = 24; // agents on the longer side, up to which the graph shows everyone

// The speeds at which Play begins.
const LARGE_INSTANCE_SPEED = 20;
const LONG_RUN_SPEED = 1;
const SHORT_RUN_SPEED = 0.5;
const SHORT_RUN_UP_TO = 20; // rows

/**
 * `order` if it is a valid order of the agents and differs from the run's own. Otherwise an empty list.
 * @param {number[]} order
 * @param {import("./market.js").MarketData} market
 */
function otherOrder(order, { names, leftCount, order: own }) {
  const isOnItsSide = (/** @type {number} */ agent, /** @type {number} */ at) =>
    agent in names && (at < leftCount ? agent < leftCount : agent >= leftCount);
  const isAnOrder = order.length === names.length && new Set(order).size === names.length && order.every(isOnItsSide);
  return isAnOrder && unpack(own).some((agent, at) => agent !== order[at]) ? order : [];
}

export class Playback {
  /** Called after every change. */
  onChange = () => {};
  /**
   * The first row after `from`, and no further than `to`, at which Play is to stop.
   * @type {(from: number, to: number) => number | undefined}
   */
  breakpoint = () => undefined;
  /** @type {Choices} */
  #choices;
  #row = NOBODY; // the row on show at the last change
  #changes = { agent: NOBODY, rows: /** @type {Set<number>} */ (new Set()) };

  /**
   * A moment that was written by hand may name what this run does not have. That part of it is left out.
   * @param {RunData} data
   * @param {Moment} moment
   * @param {import("./requests.js").Source} [source]
   */
  constructor(data, moment, source = {}) {
    const order = otherOrder(moment.order, data.market);
    const market = new Market(order.length ? { ...data.market, order } : data.market);
    const timeline = new Timeline(market, data.log);
    this.data = data;
    this.timeline = timeline;
    this.head = new Playhead(timeline);
    this.requests = new Requests(timeline, source);
    this.clock = new Clock(this.#usualSpeed, (count) => this.advance(count));
    const isEntry = (/** @type {number} */ entry) => entry in market.twin;
    this.#choices = {
      ...moment,
      order,
      view: [moment.view, data.opensIn].find((view) => data.views.includes(view)) ?? data.views[0],
      speed: SPEEDS.includes(moment.speed) ? moment.speed : 0,
      followed: moment.followed in market.names ? moment.followed : NOBODY,
      zoom: moment.zoom.length === 2 && moment.zoom[0] < moment.zoom[1] ? moment.zoom : [],
      draft: moment.draft.filter(isEntry),
      built: moment.built.filter(isEntry),
    };
    this.#reorderProposals(moment.proposers);
    this.update(data);
    const { at, iteration, later, step, veiled } = moment;
    this.head.go(
      iteration === null ? timeline.rowAt(at) : timeline.nearest(iteration) + Math.floor(later),
      Math.floor(step),
      veiled,
    );
    this.#row = timeline.iteration;
    this.#changed();
  }

  /** @returns {Readonly<Choices>} */
  get choices() {
    return this.#choices;
  }

  /** @returns {Moment} */
  get moment() {
    const { timeline, head, data } = this;
    const row = head.iteration;
    const number = timeline.numbers[row];
    const { view, seen, speed } = this.#choices;
    const moment = {
      ...this.#choices,
      at: Math.max(0, timeline.rows.address[row]),
      iteration: timeline.isOpened(row) ? number : null,
      later: timeline.isOpened(row) ? row - timeline.nearest(number) : 0,
      opened: data.opened,
      step: head.inside ? head.step : 0,
      veiled: head.veiled,
      view: view === data.opensIn && !head.inside ? "" : view,
      speed: speed === this.#usualSpeed ? 0 : speed,
      seen: seen > number ? seen : 0,
    };
    // While Python works on a request, the moment is the one that was asked for.
    const { ahead } = this.requests;
    return ahead === undefined ? moment : { ...moment, at: 0, iteration: ahead, later: 0, step: 0, veiled: false };
  }

  /** The rows in which the followed agent changes partner. */
  get followedChanges() {
    const agent = this.#choices.followed;
    if (agent !== this.#changes.agent) {
      this.#changes = { agent, rows: agent === NOBODY ? new Set() : this.timeline.changesOf(agent) };
    }
    return this.#changes.rows;
  }

  /** Take new data from Python for the same version of the log. @param {RunData} data */
  update(data) {
    const repeated = data.steerings === this.data.steerings ? undefined : this.requests.steeredInVain();
    if (repeated !== undefined) {
      this.head.go(this.timeline.nearest(repeated));
      this.#choices = { ...this.#choices, ...ON_A_NEW_ROW };
    }
    this.data = data;
    this.timeline.extra = data.extra ? new Events(data.extra) : undefined;
    const opened = this.requests.arrived(data.opened);
    if (typeof opened === "number") this.head.go(this.timeline.nearest(opened));
    if (this.#row !== NOBODY) this.#changed();
  }

  /** @param {Partial<Choices>} choices */
  choose(choices) {
    this.#choices = { ...this.#choices, ...choices };
    this.#changed();
  }

  /** Pause, and switch to this view. @param {string} view */
  open(view) {
    if (view === this.#choices.view || !this.data.views.includes(view)) return;
    this.clock.stop();
    this.head.go(this.head.iteration);
    this.choose({ view });
  }

  /**
   * Pause at this row and step.
   * @param {number} row
   * @param {number} [step]
   */
  jump(row, step = 0) {
    this.clock.stop();
    this.head.go(row, step);
    this.#changed();
  }

  jumpToEnd() {
    this.jump(this.head.onlyProposals ? 0 : this.timeline.last, LAST_STEP);
  }

  /**
   * Pause at an iteration. If the log only sums it up, ask for it to be expanded.
   * @param {number} iteration Whether or not it has a row.
   */
  goTo(iteration) {
    const row = this.requests.rowFor(iteration);
    if (row === undefined) this.jump(this.head.iteration, this.head.step);
    else this.jump(row);
  }

  goToImprovement() {
    const next = this.timeline.nextImprovement();
    if (next && "row" in next) this.jump(next.row);
    else if (next) this.goTo(next.number);
  }

  /** Pause, and move by this many iterations or steps. @param {number} count */
  step(count) {
    const { head, timeline } = this;
    this.clock.stop();
    const row = head.iteration;
    head.move(count);
    const leftTheOpened = timeline.isOpened(row) && !timeline.isSummary(row) && timeline.isSummary(head.iteration);
    const iteration = timeline.numbers[row] + count;
    // A step off the end of what has been opened opens more.
    if (leftTheOpened && iteration <= timeline.numbers[timeline.last] && this.requests.canOpen(iteration)) {
      head.go(row, count > 0 ? LAST_STEP : 0);
      this.goTo(iteration);
    } else this.#changed();
  }

  /** @param {number} [lead] How much of the first step's time has already passed; 1 steps at once. */
  play(lead = 1) {
    const restart = this.head.atEnd;
    if (restart) this.head.go(0);
    if (!this.head.atEnd) this.clock.start(restart ? 0 : lead);
    this.#changed();
  }

  /** Move on while playing. @param {number} count */
  advance(count) {
    const { head } = this;
    const stop = this.breakpoint(head.iteration, Math.min(head.iteration + count, this.timeline.last));
    if (stop === undefined) head.move(count);
    else head.go(stop);
    if (stop !== undefined || head.atEnd || head.veiled || (head.inside && !head.steps)) this.clock.stop();
    this.#changed();
  }

  /** Go to the last of the opening's proposals by these agents, made in this order. @param {number[]} proposers */
  letPropose(proposers) {
    const { head } = this;
    this.clock.stop();
    this.#reorderProposals(proposers);
    const first = head.steps?.list.findIndex(({ kind }) => kind === "proposal") ?? 0;
    head.go(0, first + proposers.length - 1, true);
    this.choose({ proposers });
  }

  /**
   * @param {import("./requests.js").Steering} steering
   * @param {number} iteration The one to show afterwards.
   */
  steer(steering, iteration) {
    this.requests.steer(steering, iteration);
    this.#changed();
  }

  /** Why a row's steps cannot be shown, if they cannot. They are asked for unless Play is on. @param {number} row */
  stepsLacking(row) {
    return this.requests.stepsLacking(row, !this.clock.running);
  }

  get #usualSpeed() {
    const { market, last } = this.timeline;
    const isLarge = market.columns.some(({ length }) => length > WHOLE_UP_TO);
    if (isLarge && !this.data.log.countsImprovements) return LARGE_INSTANCE_SPEED;
    return last > SHORT_RUN_UP_TO ? LONG_RUN_SPEED : SHORT_RUN_SPEED;
  }

  /** Whether the viewer can say who proposes next. */
  get takesProposers() {
    const { telling, log } = this.data;
    return (
      !telling.pdb &&
      !log.countsImprovements &&
      this.timeline.market.columns.every(({ length }) => length <= WHOLE_UP_TO)
    );
  }

  /** Replay the opening with these proposers first. The timeline must be at iteration 0. @param {number[]} proposers */
  #reorderProposals(proposers) {
    if (!proposers.length || !this.takesProposers) return;
    this.timeline.reordered = proposedInOrder(this.timeline, this.data.telling.proposing, proposers);
  }

  /** Bring the playhead and the clock into line with the choices, and call `onChange`. */
  #changed() {
    const { head, timeline } = this;
    if (head.iteration !== this.#row) {
      this.#row = head.iteration;
      this.#choices = { ...this.#choices, ...ON_A_NEW_ROW };
    }
    this.#choices.seen = Math.max(this.#choices.seen, timeline.numbers[head.iteration]);
    head.inside = this.#choices.view === "steps";
    head.predicting = this.#choices.predicting;
    this.clock.speed = this.#choices.speed || this.#usualSpeed;
    this.onChange();
  }
}
