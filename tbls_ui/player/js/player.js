// The player: it keeps the graph, the plots, the panels, the sentence and the controls on the same moment.

import { standing } from "./card.js";
import { Clock } from "./clock.js";
import { Controls } from "./controls.js";
import { DebugPane } from "./debug.js";
import { counted, html, number } from "./dom.js";
import { GraphPane } from "./graph.js";
import { ListsPane } from "./lists.js";
import { Market, NOBODY } from "./market.js";
import { narrate } from "./narration.js";
import { LAST_STEP, Playhead } from "./playhead.js";
import { Plots } from "./plots.js";
import { CodePane } from "./pseudocode.js";
import { savePicture } from "./save.js";
import { SteerPane } from "./steer.js";
import { StepNarrator } from "./step-narration.js";
import { Events, Timeline } from "./timeline.js";
import { Toolbar } from "./toolbar.js";

/** @typedef {import("./toolbar.js").View} View */

/**
 * @typedef {object} RunData
 * @property {import("./market.js").MarketData} market
 * @property {import("./timeline.js").LogData} log
 * @property {import("./narration.js").Telling} telling
 * @property {string} ending Why the run stops at its last iteration.
 * @property {string} fileStem What the names of downloads begin with.
 * @property {View[]} views
 * @property {number[]} moves The iterations made by hand.
 * @property {import("./series.js").OverlayData | null} overlay A second run, for the plots.
 * @property {import("./timeline.js").EventsData | null} extra Steps that were asked for.
 */

/** @typedef {{iteration: number, step: number, speed: number, view: View, followed: number}} Place */
/** @typedef {import("./steer.js").Steering | {type: "steps", iteration: number}} Command */

/**
 * What the page around the player provides. With no `send` there is no Python to ask, as in a replay file.
 * @typedef {object} Host
 * @property {any} plotly The Plotly library.
 * @property {import("./presenter.js").Presenter} presenter
 * @property {(place: Place) => void} onMove
 * @property {(command: Command) => void} [send]
 * @property {() => string | null} [link]
 */

/** @type {Record<View, string[]>} */
const LEGENDS = {
  watch: ["added", "removed", "actor"],
  debug: ["added", "removed", "actor"],
  steps: ["added", "removed", "actor", "candidate", "blocking", "refused"],
  steer: ["added", "removed", "actor", "candidate"],
};

export class Player {
  /** @type {View} */
  #view = "watch";
  /** The iterations in which the followed agent changes partner. @type {Set<number>} */
  #changes = new Set();
  #asked = NOBODY; // the iteration whose steps were last requested
  #listeners = new AbortController();
  #sentence = html("p", { class: "tb-sentence" });
  #ending = html("p", { class: "tb-ending" });
  #stage = html("div", { class: "tb-stage" });
  /** @type {DebugPane | undefined} */
  #debugPane;

  /**
   * @param {RunData} data
   * @param {Host} host
   * @param {Partial<Place>} place Where to begin.
   */
  constructor(data, host, place) {
    this.data = data;
    this.host = host;
    const market = new Market(data.market);
    const timeline = new Timeline(market, data.log);
    this.timeline = timeline;
    this.head = new Playhead(timeline);
    this.graph = new GraphPane(market, { onFollow: () => this.#followAnew() });
    this.plots = new Plots(host.plotly, timeline, (iteration) => this.jump(iteration));
    this.code = new CodePane(data.telling, (step) => this.jump(timeline.iteration, step));
    this.steer = new SteerPane(
      timeline,
      { moves: data.moves, iterates: data.telling.iterates },
      {
        send: (steering, iteration) => {
          host.onMove({ ...this.#place, iteration });
          host.send?.(steering);
        },
        redraw: () => this.#draw(),
      },
    );
    this.lists = new ListsPane((entry) => this.steer.promote(entry));
    const hurried = this.graph.overview && !data.log.countsImprovements;
    const speed = place.speed ?? (hurried ? 20 : timeline.last > 20 ? 1 : 0.5);
    this.clock = new Clock(speed, (count) => this.#advance(count));
    this.controls = new Controls(timeline, this.#actions());
    this.toolbar = new Toolbar(data.views, this.graph.finder.node, {
      view: (view) => this.#open(view),
      picture: () => savePicture(this.graph.node, `${data.fileStem}-iteration-${timeline.iteration}.png`),
      present: () => host.presenter.toggle(),
      link: host.link,
    });
    const story = html("div", { class: "tb-story" }, this.#sentence, this.#ending);
    this.node = html("div", { class: "tb-player" }, this.toolbar.node, this.#stage, story, this.controls.node);
    this.controls.listen(this.node, this.#listeners.signal);

    this.update(data, false);
    this.head.go(place.iteration ?? 0, place.step);
    this.#arrange(place.view && data.views.includes(place.view) ? place.view : data.views[0]);
    this.graph.follow(place.followed ?? NOBODY);
  }

  /**
   * Take in what can change without the run changing.
   * @param {RunData} data
   * @param {boolean} [redraw]
   */
  update(data, redraw = true) {
    this.data = data;
    this.timeline.extra = data.extra ? new Events(data.extra) : undefined;
    this.plots.overlay(data.overlay);
    if (redraw) this.#draw();
  }

  /**
   * Stop, at this point.
   * @param {number} iteration
   * @param {number} [step]
   */
  jump(iteration, step = 0) {
    this.clock.stop();
    this.head.go(iteration, step);
    this.#draw();
  }

  /** @param {number} [lead] How much of the first step's time has already passed; 1 steps at once. */
  play(lead = 1) {
    const restart = this.head.atEnd;
    if (restart) this.head.go(0);
    if (!this.head.atEnd) this.clock.start(restart ? 0 : lead);
    this.#draw();
  }

  resize() {
    this.graph.resize();
    this.plots.resize();
    this.#draw();
  }

  /** Give the keyboard somewhere to be, after the player that had it has been replaced. */
  focus() {
    this.toolbar.tabs.get(this.#view)?.focus({ preventScroll: true });
  }

  destroy() {
    this.clock.stop();
    this.#listeners.abort();
    this.plots.destroy();
  }

  /** @returns {import("./controls.js").Actions} */
  #actions() {
    const { head, timeline } = this;
    const step = (/** @type {number} */ count) => {
      this.clock.stop();
      head.move(count);
      this.#draw();
    };
    return {
      first: () => this.jump(0),
      back: () => step(-1),
      play: () => (this.clock.running ? step(0) : this.play()),
      forward: () => step(1),
      last: () => this.jump(timeline.last, LAST_STEP),
      previous: () => this.jump(head.iteration - 1),
      next: () => this.jump(head.iteration + 1),
      improve: () => {
        const next = timeline.nextImprovement();
        if (next !== undefined) this.jump(next);
      },
      inside: () => this.#open(this.#view === "steps" ? "watch" : "steps"),
      present: () => this.host.presenter.toggle(),
      seek: (iteration) => this.jump(iteration),
      speed: (speed) => {
        this.clock.speed = speed;
        this.#draw();
      },
    };
  }

  /** @param {number} count */
  #advance(count) {
    const { head } = this;
    const reach = Math.min(head.iteration + count, this.timeline.last);
    const stop = this.#view === "debug" ? this.#debug.breakpoint(head.iteration, reach) : undefined;
    if (stop === undefined) head.move(count);
    else head.go(stop);
    if (stop !== undefined || head.atEnd || (head.inside && !head.steps)) this.clock.stop();
    this.#draw();
  }

  /** Made on first use, since it reads the whole run. */
  get #debug() {
    const player = {
      changes: () => this.#changes,
      following: () => this.graph.followed !== NOBODY,
      jump: (/** @type {number} */ iteration) => this.jump(iteration),
    };
    this.#debugPane ??= new DebugPane(this.timeline, player, this.data.telling, `${this.data.fileStem}-iterations.csv`);
    return this.#debugPane;
  }

  /** @returns {Place} */
  get #place() {
    const { iteration, step } = this.head;
    return { iteration, step, speed: this.clock.speed, view: this.#view, followed: this.graph.followed };
  }

  /** @param {View} view */
  #open(view) {
    if (view === this.#view || !this.data.views.includes(view)) return;
    this.clock.stop();
    this.head.go(this.head.iteration);
    this.#arrange(view);
    this.resize();
  }

  /** @param {View} view */
  #arrange(view) {
    this.#view = view;
    this.head.inside = view === "steps";
    this.#stage.dataset.view = view;
    const panes = {
      watch: () => [this.plots],
      steps: () => [this.lists, this.code],
      debug: () => [this.#debug, this.plots],
      steer: () => [this.lists, this.steer],
    }[view]();
    this.#stage.replaceChildren(this.graph.node, ...panes.map(({ node }) => node));
    this.graph.explain(LEGENDS[view]);
  }

  #followAnew() {
    const { followed } = this.graph;
    this.#changes = followed === NOBODY ? new Set() : this.timeline.changesOf(followed);
    this.plots.mark([...this.#changes]);
    this.#debugPane?.table.refilter();
    this.#draw();
  }

  /** Ask for an iteration's steps if they are missing, and say why they cannot be shown. @param {number} iteration */
  #lacking(iteration) {
    const { timeline, host } = this;
    if (iteration > timeline.last || timeline.stepsFor(iteration)) return "";
    if (timeline.isSummary(iteration)) return "From here on the log only sums up, and has no steps.";
    if (!host.send) return "The steps of this iteration were not recorded here.";
    if (timeline.extra?.first === iteration) return "This iteration has too many steps to show.";
    if (this.#asked !== iteration && !this.clock.running) {
      this.#asked = iteration;
      host.send({ type: "steps", iteration });
    }
    return "Working out the steps…";
  }

  #draw() {
    const { timeline, head, data } = this;
    const { iteration, steps } = head;
    const view = this.#view;
    const moment = steps?.at(head.step);
    const whole = moment?.frame ?? timeline.frame();
    const frame = view === "steer" ? this.steer.preview(whole) : whole;
    const { followed } = this.graph;

    this.graph.draw(frame);
    if (view === "watch" || view === "debug") this.plots.draw(iteration);
    else this.lists.draw(frame, this.graph.shown, { followed, editable: view === "steer" });
    if (view === "debug") this.#debug.draw(iteration);
    if (view === "steps") this.code.draw(steps && moment ? { steps, index: head.step, moment } : null);
    if (view === "steer") this.steer.draw(followed, this.#lacking(iteration + 1));

    this.#sentence.ariaLive = this.clock.running ? "off" : "polite";
    const sentence =
      steps && moment
        ? new StepNarrator(steps, data.telling, moment).sentence()
        : narrate(timeline, whole, data.telling);
    this.#sentence.replaceChildren(...sentence);
    const notes = [head.inside ? this.#lacking(iteration) : "", head.atEnd ? data.ending : "", this.#following(frame)];
    this.#ending.textContent = notes.find(Boolean) ?? "";

    this.toolbar.show(view, this.host.presenter.active);
    const canImprove = timeline.nextImprovement() !== undefined;
    this.controls.show(head, { speed: this.clock.speed, playing: this.clock.running, canImprove });
    this.host.onMove(this.#place);
  }

  /** @param {import("./market.js").Frame} frame */
  #following({ matching }) {
    const { followed } = this.graph;
    if (followed === NOBODY) return "";
    const past = [...this.#changes].filter((iteration) => iteration <= this.head.iteration);
    const history = past.length
      ? `, the last in ${this.timeline.unit.toLowerCase()} ${number(this.timeline.numbers[past[past.length - 1]])}`
      : "";
    const changes = `${number(past.length)} of ${counted(this.#changes.size, "change")} of partner so far${history}`;
    return `Following ${matching.market.names[followed]}: ${standing(matching, followed)}; ${changes}.`;
  }
}
