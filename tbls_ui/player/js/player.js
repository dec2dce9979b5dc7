// The player: one clock that keeps the graph, the plots, the sentence and the controls on the same iteration.

import { Controls } from "./controls.js";
import { clamp, html } from "./dom.js";
import { GraphPane } from "./graph.js";
import { Market } from "./market.js";
import { narrate } from "./narration.js";
import { Plots } from "./plots.js";
import { Timeline } from "./timeline.js";

/**
 * @typedef {object} RunData
 * @property {import("./market.js").MarketData} market
 * @property {import("./timeline.js").LogData} log
 * @property {string} base The name of the base algorithm.
 * @property {string} ending Why the run stops at its last iteration.
 */

/** @typedef {{iteration: number, speed: number}} Place */

const LONGEST_FRAME = 0.25; // seconds; after a longer pause, as in a hidden tab, playback does not leap ahead

export class Player {
  #playing = false;
  #frameRequest = 0;
  #listeners = new AbortController();
  #sentence = html("p", { class: "tb-sentence" });
  #ending = html("p", { class: "tb-ending" });

  /**
   * @param {RunData} data
   * @param {any} plotly The Plotly library.
   * @param {Partial<Place>} place Where to begin.
   * @param {(place: Place) => void} onMove
   */
  constructor(data, plotly, place, onMove) {
    this.data = data;
    this.onMove = onMove;
    const market = new Market(data.market);
    const timeline = new Timeline(market, data.log);
    this.timeline = timeline;
    this.graph = new GraphPane(market, true);
    this.plots = new Plots(plotly, timeline, (iteration) => this.jump(iteration));
    this.speed = place.speed ?? (this.graph.overview ? 20 : timeline.last > 20 ? 1 : 0.5);
    this.controls = new Controls(timeline.last, {
      first: () => this.jump(0),
      back: () => this.jump(timeline.iteration - 1),
      play: () => (this.#playing ? this.jump(timeline.iteration) : this.play()),
      forward: () => this.jump(timeline.iteration + 1),
      last: () => this.jump(timeline.last),
      improve: () => this.jump(timeline.nextImprovement() ?? timeline.iteration),
      seek: (iteration) => this.jump(iteration),
      speed: (speed) => {
        this.speed = speed;
        this.#show(timeline.iteration);
      },
    });
    const stage = html("div", { class: "tb-stage" }, this.graph.node, this.plots.node);
    const story = html("div", { class: "tb-story" }, this.#sentence, this.#ending);
    this.node = html("div", { class: "tb-player" }, stage, story, this.controls.node);
    addEventListener("keydown", (event) => this.controls.press(event), { signal: this.#listeners.signal });
    this.jump(place.iteration ?? 0);
  }

  /** Stop, at this iteration. @param {number} iteration */
  jump(iteration) {
    this.#playing = false;
    cancelAnimationFrame(this.#frameRequest);
    this.#show(iteration);
  }

  /** @param {number} [lead] How much of the first iteration's time has already passed; 1 steps at once. */
  play(lead = 1) {
    const { timeline } = this;
    const restart = timeline.iteration === timeline.last;
    let due = restart ? 0 : lead;
    let before = performance.now();
    const tick = () => {
      const now = performance.now();
      due += Math.min((now - before) / 1000, LONGEST_FRAME) * this.speed;
      before = now;
      if (due >= 1) this.#show(timeline.iteration + Math.floor(due));
      due %= 1;
      if (this.#playing) this.#frameRequest = requestAnimationFrame(tick);
    };
    cancelAnimationFrame(this.#frameRequest);
    this.#playing = true;
    this.#show(restart ? 0 : timeline.iteration);
    if (this.#playing) this.#frameRequest = requestAnimationFrame(tick);
  }

  resize() {
    this.graph.resize();
    this.plots.resize();
  }

  destroy() {
    cancelAnimationFrame(this.#frameRequest);
    this.#listeners.abort();
    this.plots.destroy();
  }

  /** @param {number} wanted */
  #show(wanted) {
    const { timeline, speed } = this;
    const iteration = clamp(wanted, 0, timeline.last);
    if (iteration === timeline.last) this.#playing = false;
    timeline.seek(iteration);
    const frame = timeline.frame();
    this.graph.draw(frame);
    this.plots.draw(iteration);
    this.#sentence.ariaLive = this.#playing ? "off" : "polite";
    this.#sentence.replaceChildren(...narrate(timeline, frame, this.data.base));
    this.#ending.textContent = iteration === timeline.last ? this.data.ending : "";
    this.controls.show({
      iteration,
      speed,
      playing: this.#playing,
      canImprove: timeline.nextImprovement() !== undefined,
    });
    this.onMove({ iteration, speed });
  }
}
