// The player: it keeps the graph, the plots, the panels, the sentence and the controls on the same moment.

import { Clock } from "./clock.js";
import { html } from "./dom.js";
import { counted, number } from "./model/format.js";
import { Market, NOBODY } from "./model/market.js";
import { LAST_STEP, Playhead } from "./model/playhead.js";
import { Requests } from "./model/requests.js";
import { Events, Timeline } from "./model/timeline.js";
import { BuildPane } from "./panes/build.js";
import { Classroom } from "./panes/classroom.js";
import { Controls } from "./panes/controls.js";
import { DebugPane } from "./panes/debug/debug.js";
import { standing } from "./panes/graph/card.js";
import { GraphPane } from "./panes/graph/graph.js";
import { LandscapePane } from "./panes/landscape.js";
import { ListsPane } from "./panes/lists.js";
import { Plots } from "./panes/plots/plots.js";
import { CodePane } from "./panes/pseudocode.js";
import { SteerPane } from "./panes/steer.js";
import { Toolbar } from "./panes/toolbar.js";
import { savePicture } from "./save.js";
import { narrate } from "./sentences/narration.js";
import { StepNarrator } from "./sentences/step-narration.js";

/** @typedef {import("./panes/toolbar.js").View} View */

/**
 * @typedef {object} RunData
 * @property {import("./model/market.js").MarketData} market
 * @property {import("./model/timeline.js").LogData} log
 * @property {import("./sentences/narration.js").Telling} telling
 * @property {string} ending Why the run stops at its last iteration.
 * @property {string} fileStem What the names of downloads begin with.
 * @property {View[]} views
 * @property {View} opensIn
 * @property {number[]} moves The iterations made by hand.
 * @property {import("./panes/plots/series.js").OverlayData | null} overlay A second run, for the plots.
 * @property {import("./model/timeline.js").EventsData | null} extra Steps that were asked for.
 * @property {number | null} moment The iteration that was asked for, where the log only sums up.
 * @property {import("./panes/landscape.js").LandscapeData | null} landscape
 */

/**
 * Where the viewer is, and all else that outlasts a change to the run.
 * @typedef {object} Place
 * @property {number} iteration A row of the run's own log.
 * @property {number} [number] In place of that, an iteration, which the log may only sum up.
 * @property {number} step
 * @property {number} speed
 * @property {View} view
 * @property {number} followed
 * @property {string} second The measure of the second plot.
 * @property {[number, number] | null} zoom
 * @property {number} tab Of the debugging panel.
 * @property {boolean} predicting
 */

/**
 * What the page around the player provides. With no `send` there is no Python to ask, as in a replay file.
 * @typedef {object} Host
 * @property {any} plotly The Plotly library.
 * @property {import("./hosts/presenter.js").Presenter} presenter
 * @property {(place: Place) => void} onMove
 * @property {(command: import("./model/requests.js").Command) => void} [send]
 * @property {() => string | null} [link]
 */

export class Player {
  /** @type {View} */
  #view = "watch";
  /** The iterations in which the followed agent changes partner. @type {Set<number>} */
  #changes = new Set();
  #tab = 0;
  #listeners = new AbortController();
  #sentence = html("p", { class: "tb-sentence" });
  #ending = html("p", { class: "tb-ending" });
  #stage = html("div", { class: "tb-stage" });
  /** @type {DebugPane | undefined} */
  #debugPane;
  /** @type {BuildPane | undefined} */
  #buildPane;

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
    this.requests = new Requests(timeline, host.send);
    this.graph = new GraphPane(market, { onFollow: () => this.#followAnew() });
    const redraw = () => this.#draw();
    this.plots = new Plots(host.plotly, timeline, { pick: (iteration) => this.#goTo(iteration), changed: redraw });
    this.classroom = new Classroom(this.head, data.telling, () => {
      this.clock.stop();
      redraw();
    });
    this.code = new CodePane(
      data.telling,
      market.hasTies,
      (step) => this.jump(timeline.iteration, step),
      this.classroom.node,
    );
    this.steer = new SteerPane(
      timeline,
      { moves: data.moves, iterates: data.telling.iterates },
      { send: (steering, number) => this.#steer(steering, number), redraw },
    );
    this.landscape = new LandscapePane(timeline, redraw);
    this.lists = new ListsPane((entry) =>
      this.#view === "build" ? this.#build.pick(entry) : this.steer.promote(entry),
    );
    const hurried = this.graph.overview && !data.log.countsImprovements;
    const speed = place.speed ?? (hurried ? 20 : timeline.last > 20 ? 1 : 0.5);
    this.clock = new Clock(speed, (count) => this.#advance(count));
    this.controls = new Controls(timeline, this.#actions(), this.requests.reopens);
    this.toolbar = new Toolbar(data.views, this.graph.finder.node, {
      view: (view) => this.#open(view),
      picture: () =>
        savePicture(this.#shownGraph.node, `${data.fileStem}-iteration-${timeline.numbers[timeline.iteration]}.png`),
      present: () => host.presenter.toggle(),
      link: host.link,
    });
    const story = html("div", { class: "tb-story" }, this.#sentence, this.#ending);
    this.node = html(
      "div",
      { class: "tb-player" },
      this.toolbar.node,
      this.#stage,
      html("div", { class: "tb-foot" }, story, this.controls.node),
    );
    this.controls.listen(this.node, this.#listeners.signal);

    this.plots.second.value = place.second ?? timeline.secondPlot;
    this.plots.zoom = place.zoom ?? null;
    this.head.predicting = place.predicting ?? false;
    this.#tab = place.tab ?? 0;
    this.update(data, false);
    this.head.go(
      place.number === undefined ? timeline.rowAt(place.iteration ?? 0) : timeline.nearest(place.number),
      place.step,
    );
    this.#arrange([place.view, data.opensIn].find((view) => view && data.views.includes(view)) ?? data.views[0]);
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
    this.landscape.data = data.landscape;
    const opened = this.requests.arrived(data.moment);
    if (typeof opened === "number") this.head.go(this.timeline.nearest(opened));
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
    for (const pane of [this.#shownGraph, this.plots, this.lists]) pane.resize();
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

  /** @returns {import("./panes/controls.js").Actions} */
  #actions() {
    const { head, timeline } = this;
    const step = (/** @type {number} */ count) => {
      this.clock.stop();
      const row = head.iteration;
      head.move(count);
      // A step off the end of what has been opened opens more.
      if (
        this.requests.reopens &&
        timeline.isOpened(row) &&
        !timeline.isSummary(row) &&
        timeline.isSummary(head.iteration)
      ) {
        const number = timeline.numbers[row] + count;
        if (number <= timeline.numbers[timeline.last]) {
          head.go(row, count > 0 ? LAST_STEP : 0);
          this.#goTo(number);
        }
      }
      this.#draw();
    };
    return {
      first: () => this.jump(0),
      back: () => step(-1),
      play: () => (this.clock.running ? step(0) : this.play()),
      forward: () => step(1),
      last: () => this.jump(head.onlyProposals ? 0 : timeline.last, LAST_STEP),
      previous: () => this.jump(head.iteration - 1),
      next: () => this.jump(head.iteration + 1),
      improve: () => {
        const next = timeline.nextImprovement();
        if (next && "row" in next) this.jump(next.row);
        else if (next) this.#goTo(next.number);
      },
      inside: () => this.#open(this.#view === "steps" ? "watch" : "steps"),
      present: () => this.host.presenter.toggle(),
      seek: (iteration) => this.jump(iteration),
      goTo: (iteration) => this.#goTo(iteration),
      zoomIn: () => this.plots.zoomBy(0.5),
      zoomOut: () => this.plots.zoomBy(2),
      zoomOff: () => this.plots.zoomBy(Number.POSITIVE_INFINITY),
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
    if (stop !== undefined || head.atEnd || head.veiled || (head.inside && !head.steps)) this.clock.stop();
    this.#draw();
  }

  /** @param {number} iteration Whether or not it has a row. */
  #goTo(iteration) {
    const { head } = this;
    const row = this.requests.rowFor(iteration);
    this.jump(row ?? head.iteration, row === undefined ? head.step : 0);
  }

  /**
   * @param {import("./panes/steer.js").Steering} steering
   * @param {number} iteration The one to show afterwards.
   */
  #steer(steering, iteration) {
    this.requests.steer(steering, iteration);
    this.host.onMove(this.#place);
  }

  /** Made on first use, since it reads the whole run. */
  get #debug() {
    const { timeline, data } = this;
    const move = (/** @type {number[]} */ entries) => {
      const iteration = timeline.numbers[timeline.iteration] + 1;
      // What a summary shows is the best matching so far, and the search itself may have been elsewhere.
      if (timeline.isSummary(timeline.iteration)) this.#goTo(iteration - 1);
      else this.#steer({ type: "move", iteration, entries }, iteration);
    };
    /** @type {import("./panes/debug/debug.js").Debugged} */
    const player = {
      changes: () => this.#changes,
      followed: () => this.graph.followed,
      follow: (agent) => this.graph.follow(agent),
      jump: (row) => this.jump(row),
      redraw: () => this.#draw(),
      move: data.views.includes("steer") && timeline.steerUntil > 0 ? move : undefined,
    };
    this.#debugPane ??= new DebugPane(timeline, player, data.telling, {
      fileName: `${data.fileStem}-iterations.csv`,
      tab: this.#tab,
    });
    return this.#debugPane;
  }

  get #build() {
    this.#buildPane ??= new BuildPane(this.data.market, () => this.#draw());
    return this.#buildPane;
  }

  get #shownGraph() {
    return this.#view === "build" ? this.#build.graph : this.graph;
  }

  /** @returns {Place} */
  get #place() {
    const { timeline, head, plots } = this;
    const { ahead } = this.requests;
    return {
      iteration: Math.max(0, timeline.rows.address[head.iteration]),
      number: ahead ?? (timeline.isOpened(head.iteration) ? timeline.numbers[head.iteration] : undefined),
      step: ahead === undefined ? head.step : 0,
      speed: this.clock.speed,
      view: this.#view,
      followed: this.graph.followed,
      second: plots.second.value === timeline.secondPlot ? "" : plots.second.value,
      zoom: plots.zoom,
      tab: this.#debugPane?.tab ?? this.#tab,
      predicting: head.predicting,
    };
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
      build: () => [this.lists, this.#build],
      all: () => [this.lists, this.landscape],
    }[view]();
    this.#stage.replaceChildren(this.#shownGraph.node, ...panes.map(({ node }) => node));
    this.controls.node.hidden =
      view === "build" || (view === "all" && !(this.timeline.market.hasTies && this.timeline.last));
  }

  #followAnew() {
    const { followed } = this.graph;
    this.#changes = followed === NOBODY ? new Set() : this.timeline.changesOf(followed);
    this.plots.mark("followed", [...this.#changes]);
    this.#debugPane?.table.refilter();
    this.#draw();
  }

  /** The panes that show a matching other than the run's own draw themselves, and say what that is. */
  #elsewhere() {
    if (this.#view === "build") return this.#build.draw();
    if (this.#view !== "all") return undefined;
    if (!this.data.landscape) this.requests.ask({ type: "landscape" });
    return this.landscape.draw();
  }

  #draw() {
    const { timeline, head, data } = this;
    const { iteration, steps } = head;
    const view = this.#view;
    const moment = steps?.at(head.step, { veiled: head.veiled, final: !data.telling.pdb });
    const elsewhere = this.#elsewhere();
    const lacking = (/** @type {number} */ row) => this.requests.stepsLacking(row, !this.clock.running);
    const whole = elsewhere?.frame ?? moment?.frame ?? timeline.frame();
    const frame = view === "steer" ? this.steer.preview(whole) : view === "debug" ? this.#debug.preview(whole) : whole;
    const { followed } = this.graph;

    // Plotly goes first: it measures the page, which is quick while nothing else has changed.
    const hasPlots = view === "watch" || view === "debug";
    this.plots.mark("cycle", view === "debug" ? this.#debug.cycles.marked : []);
    if (hasPlots) this.plots.draw(iteration);
    this.#shownGraph.draw(frame);
    if (!hasPlots) {
      const clicks = view === "steer" ? "promote" : view === "build" ? "match" : "none";
      this.lists.draw(frame, this.#shownGraph.shown, { followed, clicks });
    }
    if (view === "debug") this.#debug.draw(iteration);
    if (view === "steps") {
      this.classroom.draw(moment);
      this.code.draw(steps && moment ? { steps, index: head.step, moment } : null);
    }
    if (view === "steer") this.steer.draw(followed, lacking(iteration + Number(!timeline.isSummary(iteration))));

    this.#sentence.ariaLive = this.clock.running ? "off" : "polite";
    const sentence =
      steps && moment
        ? new StepNarrator(steps, data.telling, moment).sentence()
        : narrate(timeline, whole, data.telling);
    this.#sentence.replaceChildren(...(elsewhere?.sentence ?? sentence));
    const notes = [
      head.inside ? lacking(iteration) : "",
      this.requests.note,
      head.atEnd ? data.ending : "",
      this.#following(whole),
    ];
    this.#ending.textContent = elsewhere ? "" : (notes.find(Boolean) ?? "");

    this.toolbar.show(view, this.host.presenter.active);
    const canImprove = timeline.nextImprovement() !== undefined;
    this.controls.show(head, { speed: this.clock.speed, playing: this.clock.running, canImprove });
    this.host.onMove(this.#place);
  }

  /** @param {import("./model/market.js").Frame} frame */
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
