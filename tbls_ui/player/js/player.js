// The player: the toolbar, the view that is open, the sentence and the controls, all drawn from one Playback.

import { html } from "./dom.js";
import { figuresOf } from "./figures/figures.js";
import { saveFigure } from "./figures/slide.js";
import { counted, number } from "./model/format.js";
import { NOBODY } from "./model/market.js";
import { Playback } from "./model/playback.js";
import { Controls } from "./panes/controls.js";
import { TWO_RUNS_TAB } from "./panes/debug/two-runs.js";
import { standing } from "./panes/graph/card.js";
import { GraphPane } from "./panes/graph/graph.js";
import { Keys } from "./panes/keys.js";
import { Plots } from "./panes/plots/plots.js";
import { Toolbar } from "./panes/toolbar.js";
import { VIEWS } from "./views/views.js";

/**
 * What the page around the player provides.
 * @typedef {object} Host
 * @property {any} plotly The Plotly library.
 * @property {import("./hosts/presenter.js").Presenter} presenter
 * @property {(moment: import("./model/moment.js").Moment) => void} onMoment Called whenever the screen has been drawn.
 * @property {import("./model/requests.js").Source} source
 * @property {() => string | null} [link]
 */

export class Player {
  /** A view is made on first use, since some read the whole run. @type {Map<string, import("./views/views.js").View>} */
  #views = new Map();
  /** The view whose panes are laid out at the present size. @type {import("./views/views.js").View | undefined} */
  #arranged;
  #listeners = new AbortController();
  #sentence = html("p", { class: "tb-sentence" });
  #ending = html("p", { class: "tb-ending" });
  #stage = html("div", { class: "tb-stage" });
  /** What the view last drew. @type {import("./model/market.js").Frame} */
  #frame;

  /**
   * Nothing is drawn until `resize` is called, once the node is in the page.
   * @param {import("./model/playback.js").RunData} data
   * @param {Host} host
   * @param {import("./model/moment.js").Moment} moment Where to begin.
   */
  constructor(data, host, moment) {
    const playback = new Playback(data, moment, host.source);
    this.host = host;
    this.playback = playback;
    this.#frame = playback.timeline.frame();
    this.graph = new GraphPane(playback.timeline.market, { onFollow: (followed) => playback.choose({ followed }) });
    this.plots = new Plots(host.plotly, playback);
    this.controls = new Controls(playback);
    const offered = Object.entries(VIEWS).filter(([name]) => data.views.includes(name));
    this.toolbar = new Toolbar(offered, this.graph.finder.node, {
      open: (view) => playback.open(view),
      figures: () => figuresOf({ playback, view: this.#view, frame: this.#frame, plotly: host.plotly }),
      save: (figure, format) => saveFigure(figure, format, playback, this.node),
      toFirstDifference: () => this.#toFirstDifference(),
      present: host.presenter.hasOwnButton ? undefined : () => host.presenter.toggle(),
      link: host.link,
    });
    const story = html("div", { class: "tb-story" }, this.#sentence, this.#ending);
    const foot = html("div", { class: "tb-foot" }, story, this.controls.node);
    this.node = html("div", { class: "tb-player" }, this.toolbar.node, this.#stage, foot);

    const toggleSteps = () => playback.open(playback.head.inside ? "watch" : "steps");
    new Keys(this.node, this.#listeners.signal, {
      ...this.controls.keys,
      ...this.plots.keys,
      s: { of: this.toolbar.tabs.get("steps"), act: toggleSteps },
      f: { of: this.node, act: () => host.presenter.toggle() },
    });
    playback.breakpoint = (from, to) => this.#view.breakpoint?.(from, to);
    playback.onChange = () => this.#draw();
  }

  resize() {
    this.#arranged = undefined;
    this.#draw();
  }

  /** Focus the current view's tab. Call this when the player replaces one that had the focus. */
  focus() {
    this.toolbar.tabs.get(this.playback.choices.view)?.focus({ preventScroll: true });
  }

  destroy() {
    this.playback.clock.stop();
    this.playback.onChange = () => {};
    this.#listeners.abort();
    this.plots.destroy();
  }

  #toFirstDifference() {
    const { playback } = this;
    const iteration = playback.data.overlay?.comparison?.firstMove ?? null;
    playback.open("debug");
    playback.choose({ tab: TWO_RUNS_TAB });
    if (iteration !== null) playback.goTo(iteration);
  }

  get #view() {
    const { playback, graph, plots } = this;
    const name = playback.choices.view;
    const view = this.#views.get(name) ?? new VIEWS[name]({ playback, graph, plots });
    this.#views.set(name, view);
    return view;
  }

  /** Put a view's panes on the stage, and size them. @param {import("./views/views.js").View} view */
  #arrange(view) {
    const panes = [view.graph, ...view.panes];
    if (this.#stage.dataset.view !== this.playback.choices.view) {
      this.#stage.dataset.view = this.playback.choices.view;
      this.#stage.replaceChildren(...panes.map(({ node }) => node));
    }
    this.controls.node.hidden = !view.hasControls;
    for (const pane of panes) pane.resize?.();
    this.#arranged = view;
  }

  #draw() {
    if (!this.node.isConnected) return;
    const { playback } = this;
    const view = this.#view;
    if (view !== this.#arranged) this.#arrange(view);
    for (const graph of [this.graph, view.graph]) graph.follow(playback.choices.followed);
    const { frame, sentence, note = this.#note() } = view.draw();
    this.#frame = frame;

    this.#sentence.ariaLive = playback.clock.running ? "off" : "polite";
    this.#sentence.replaceChildren(...sentence);
    this.#ending.textContent = note;
    this.toolbar.show(playback.choices.view, this.host.presenter.active, Boolean(playback.data.overlay?.comparison));
    this.controls.draw();
    this.host.onMoment(playback.moment);
  }

  /** What is said under the sentence, unless the view has something to say. */
  #note() {
    const { requests, head, data } = this.playback;
    return requests.note || (head.atEnd && data.ending) || this.#following();
  }

  /** The note on the agent that is being followed, if any. */
  #following() {
    const { timeline, choices, followedChanges } = this.playback;
    const { followed } = choices;
    if (followed === NOBODY) return "";
    const past = [...followedChanges].filter((row) => row <= timeline.iteration);
    const history = past.length
      ? `, the last in ${timeline.unit.toLowerCase()} ${number(timeline.numbers[past[past.length - 1]])}`
      : "";
    const changes = `${number(past.length)} of ${counted(followedChanges.size, "change")} of partner so far${history}`;
    return `Following ${timeline.market.names[followed]}: ${standing(timeline.matching, followed)}; ${changes}.`;
  }
}
