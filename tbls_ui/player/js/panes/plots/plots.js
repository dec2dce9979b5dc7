// Matching size and a second measure against the iteration: one Plotly figure, updated in place.

import { html, paletteOf, scaleOf, showChoice } from "../../dom.js";
import { Axis, tickStep } from "../../model/axis.js";
import { number } from "../../model/format.js";
import { unpackAll } from "../../model/market.js";
import { measuresOf } from "../../model/measures.js";
import { clamp, lastUpTo, range } from "../../model/numbers.js";
import { Quantity } from "./series.js";
import { curvesOf, strokesOf } from "./traces.js";

const CLICK_SLOP = 4; // pixels; a press that moves further is a zoom
const LANE = 14; // the height of a row of marks under the plots, in pixels
const NARROWEST = 4; // the fewest iterations that the keys zoom in to
const FIRST_AXIS_END = 25; // iterations

export class Plots {
  /** Plotly draws at once, and finishes its book-keeping later. */
  #drawing = Promise.resolve();
  #pressed = false;
  #listening = false;
  /** @type {import("../../dom.js").Palette | undefined} */
  #palette;
  #size = { width: 0, height: 0 };
  #family = "";
  #scale = 1;
  #margin = { l: 0, r: 0, t: 0, b: 0 };
  /** The lanes that are the same at every moment. @type {import("./traces.js").Lane[]} */
  #ownLanes;
  /** @type {import("./traces.js").Lane[]} */
  #shownLanes = [];
  /** @type {Quantity[]} */
  #quantities = [];
  /** @type {import("./series.js").OverlayData | null | undefined} */
  #overlay;
  #measured = ""; // the name of the second quantity
  #figure = html("div", { class: "tb-figure", role: "img" });
  #readouts = html("div");
  #reset = html("button", { type: "button", class: "tb-reset", hidden: "", title: "0" }, "Reset zoom");

  /**
   * @param {any} plotly The Plotly library.
   * @param {import("../../model/playback.js").Playback} playback
   * @param {{isFigure?: boolean}} [options] A figure has nothing to click.
   */
  constructor(plotly, playback, { isFigure = false } = {}) {
    const { timeline } = playback;
    this.plotly = plotly;
    this.playback = playback;
    this.timeline = timeline;
    this.isFigure = isFigure;
    this.measures = measuresOf(timeline.market);
    const offered = Object.entries(this.measures)
      .slice(1)
      .filter(([, { ofMoves }]) => !ofMoves || timeline.steerUntil > 0);
    const options = offered.map(([value, { title }]) => html("option", { value }, title));
    this.second = html("select", { class: "tb-title", "aria-label": "The second plot" }, ...options);
    this.second.addEventListener("change", () => {
      const focused = this.second.matches(":focus-visible:not(:hover)");
      playback.choose({ plot: this.second.value === timeline.secondPlot ? "" : this.second.value });
      if (focused) this.second.focus();
    });
    const { rows, Move } = timeline;
    const where = (/** @type {(row: number) => unknown} */ test) => range(0, timeline.last + 1).filter(test);
    const disruptions = [Move.CHANCE_DISRUPTION, Move.FORCED_DISRUPTION, Move.HAND_DISRUPTION];
    const { moves, telling } = playback.data;
    const ruledUntil = telling.rule?.until ?? -1;
    const byHand = moves.filter((move) => move > ruledUntil); // a rule makes every move, so its lane would say nothing
    this.#ownLanes = [
      { name: "disruption", rows: where((row) => disruptions.includes(rows.move[row])), colour: "free" },
      { name: "fall-back", rows: where((row) => rows.fellBack[row]), colour: "blocking" },
      {
        name: "by hand",
        rows: byHand.map((move) => timeline.nearest(move)),
        iterations: byHand,
        colour: "added",
        width: 3,
      },
    ];
    this.node = html("div", { class: "tb-plots" }, this.#figure, this.#readouts, isFigure ? "" : this.#reset);
    const zoomIn = { of: this.node, act: () => this.#zoomBy(0.5) };
    /** @type {Record<string, import("../keys.js").Key>} */
    this.keys = {
      "+": zoomIn,
      "=": zoomIn,
      "-": { of: this.node, act: () => this.#zoomBy(2) },
      0: { of: this.node, act: () => this.#zoomTo([]) },
    };

    this.#reset.addEventListener("click", () => this.#zoomTo([]));
    this.#figure.addEventListener("pointerdown", (down) => {
      if (down.button !== 0) return;
      this.#pressed = true; // a redraw would break off the drag
      const gesture = new AbortController();
      const release = (/** @type {PointerEvent} */ up) => {
        gesture.abort();
        const picked = this.#iterationAt(down.clientX);
        const clicked =
          up.type === "pointerup" && Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) <= CLICK_SLOP;
        // Plotly finishes its drag on the mouse event that follows this one.
        setTimeout(() => {
          this.#pressed = false;
          if (clicked) playback.goTo(picked);
          else this.draw();
        });
      };
      for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
        addEventListener(type, release, { capture: true, signal: gesture.signal });
      }
    });
  }

  /** Zoom in, by a factor under 1, or out, around the iteration on show. @param {number} factor */
  #zoomBy(factor) {
    const { from, to } = this.#axis;
    const span = Math.max((to - from) * factor, NARROWEST);
    const first = clamp(this.#numbers[this.#row] - span / 2, 0, Math.max(0, this.#end - span));
    this.#zoomTo(span >= this.#end ? [] : [first, first + span]);
  }

  resize() {
    if (!this.node.isConnected) return;
    this.#measure();
    const { width, height } = this.node.getBoundingClientRect();
    const scale = scaleOf(this.node);
    for (const quantity of this.#quantities) quantity.read(this.#row, this.#otherRow);
    const readout = Math.max(...this.#quantities.map(({ node }) => node.offsetHeight)) + 12;
    this.#size = { width, height };
    this.#scale = scale;
    this.#margin = { l: 62 * scale, r: 22 * scale, t: readout, b: 42 * scale };
    this.#palette = paletteOf(this.node);
    this.#family = getComputedStyle(this.node).fontFamily;
  }

  draw() {
    const { timeline, playback } = this;
    if (this.#measure()) this.resize();
    /** @type {import("./traces.js").Lane[]} */
    const chosen = [
      { name: "cycle", rows: timeline.cycles[playback.choices.cycle]?.rows ?? [], colour: "other" },
      { name: "followed", rows: [...playback.followedChanges], colour: "text" },
    ];
    this.#shownLanes = [...this.#ownLanes, ...chosen].filter(({ rows }) => rows.length);
    const row = this.#row;
    if (!this.#pressed && this.#palette && this.#plotHeight > 0) this.#plot(row, this.#palette);
    this.#reset.hidden = !this.#zoom;
    for (const quantity of this.#quantities) quantity.read(row, this.#otherRow);
  }

  /**
   * @param {number} row
   * @param {import("../../dom.js").Palette} palette
   */
  #plot(row, palette) {
    this.#quantities[1].node.style.top = `${this.#margin.t + this.#plotHeight + 16}px`;
    const axis = this.#axis;
    const drawn = { axis, palette, scale: this.#scale, now: row, reached: this.#reached, otherNow: this.#otherRow };
    const traces = this.#quantities.flatMap((quantity, at) => curvesOf(quantity, at ? "y2" : "y", drawn));
    const strokes = this.#shownLanes.map((lane, at) => strokesOf(lane, at, this.#numbers, drawn));
    const config = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
    this.#drawing = this.plotly.react(this.#figure, traces, this.#layout(axis, palette, strokes), config);
    if (this.#listening) return;
    this.#listening = true;
    /** @type {any} */ (this.#figure).on("plotly_relayout", (/** @type {Record<string, number>} */ change) => {
      if (!("xaxis.range[0]" in change)) return;
      const [from, to] = [0, 1].map((end) => Math.max(0, this.#axis.iterationAt(change[`xaxis.range[${end}]`])));
      this.#zoomTo([from, Math.max(to, from + 1)]);
    });
  }

  destroy() {
    this.#palette = undefined;
    this.#drawing.then(() => this.plotly.purge(this.#figure));
  }

  /** Compute the curves if the measure or the second run has changed. Returns whether it had. */
  #measure() {
    const { timeline, measures } = this;
    const { data, choices } = this.playback;
    showChoice(this.second, choices.plot || timeline.secondPlot, timeline.secondPlot);
    if (this.#measured === this.second.value && this.#overlay === data.overlay) return false;
    [this.#measured, this.#overlay] = [this.second.value, data.overlay];
    const { SUMMARY, RESUMED } = timeline.Move;
    const plotted = (/** @type {import("../../model/measures.js").Rows} */ rows, numbers = rows.iteration) => ({
      rows,
      numbers,
      isSingle: (/** @type {number} */ row) => rows.move[row] !== SUMMARY && rows.move[row] !== RESUMED,
    });
    const own = plotted(timeline.rows, this.#numbers);
    const other = this.#overlay ? { label: this.#overlay.label, ...plotted(unpackAll(this.#overlay.rows)) } : undefined;
    const second = measures[this.second.value];
    const title = (/** @type {{title: string}} */ measure) => html("span", { class: "tb-title" }, measure.title);
    this.#quantities = [
      new Quantity(measures.size, own, other, title(measures.size)),
      new Quantity(second, own, other, this.isFigure ? title(second) : this.second),
    ];
    this.#readouts.replaceChildren(...this.#quantities.map(({ node }) => node));
    this.#figure.ariaLabel = `Matching size and ${second.title.toLowerCase()} by iteration`;
    return true;
  }

  get #row() {
    return this.timeline.iteration;
  }

  /** The furthest row shown so far. The plots grow with it. */
  get #reached() {
    const { numbers } = this.timeline;
    const { seen } = this.playback.choices;
    return seen > numbers[this.#row] ? lastUpTo(numbers, seen) : this.#row;
  }

  /** The stretch of iterations that the viewer has zoomed to. */
  get #zoom() {
    const { zoom } = this.playback.choices;
    return zoom.length ? zoom : undefined;
  }

  /** Each row's position on the axis. With a second run it is the iteration, the only unit that both share. */
  get #numbers() {
    return this.#overlay ? this.timeline.rows.iteration : this.timeline.numbers;
  }

  get #lanesHeight() {
    return this.#shownLanes.length * LANE * this.#scale;
  }

  /** The gap between the two plots, in pixels. It holds the second plot's readout. */
  get #between() {
    return this.#margin.t + 10;
  }

  get #plotHeight() {
    return (this.#size.height - this.#margin.t - this.#margin.b - this.#between - this.#lanesHeight) / 2;
  }

  get #otherNumbers() {
    return this.#quantities[0].other?.numbers ?? [0];
  }

  /** The last iteration of either run. */
  get #end() {
    return Math.max(1, this.#numbers[this.timeline.last], this.#otherNumbers[this.#otherNumbers.length - 1]);
  }

  /** The second run keeps pace with this one and, if it is longer, is shown whole when this one ends. */
  get #otherRow() {
    return lastUpTo(this.#otherNumbers, this.#row === this.timeline.last ? this.#end : this.#numbers[this.#row]);
  }

  /** The axis of iterations. Unless zoomed, it doubles in length whenever playback reaches its end. */
  get #axis() {
    if (this.#zoom) return new Axis(this.#zoom[0], this.#zoom[1], false);
    const furthest = this.#reached === this.timeline.last ? this.#end : this.#numbers[this.#reached];
    let end = FIRST_AXIS_END;
    while (end < furthest) end *= 2;
    return new Axis(0, Math.min(this.#end, end), true);
  }

  /** The number of the iteration, or improvement, under a point of the screen. @param {number} clientX */
  #iterationAt(clientX) {
    const share =
      (clientX - this.node.getBoundingClientRect().left - this.#margin.l) /
      (this.#size.width - this.#margin.l - this.#margin.r);
    const { numbers, last } = this.timeline;
    const iteration = clamp(Math.round(this.#axis.along(clamp(share, 0, 1))), 0, this.#numbers[last]);
    return this.#numbers === numbers ? iteration : numbers[lastUpTo(this.#numbers, iteration)];
  }

  /** @param {number[]} ends */
  #zoomTo(ends) {
    this.playback.choose({ zoom: ends.map((end) => Math.round(end * 100) / 100) });
  }

  /**
   * @param {Axis} axis
   * @param {import("../../dom.js").Palette} palette
   * @param {object[]} strokes
   */
  #layout(axis, palette, strokes) {
    const { bound } = this.timeline;
    const whole = 2 * this.#plotHeight + this.#between + this.#lanesHeight;
    const [share, floor] = [this.#plotHeight / whole, this.#lanesHeight / whole];
    const plain = { zeroline: false, tickangle: 0, ticklabeloverflow: "allow" }; // so that no label is measured
    const common = { ...plain, gridcolor: palette.grid, tick0: 0, fixedrange: true };
    const [yaxis, yaxis2] = this.#quantities.map((quantity, row) => {
      const [low, highest] = quantity.extent(axis);
      // A zoom is for looking closely, which a distant bound would prevent.
      const high = row || this.#zoom ? highest : Math.max(highest, bound);
      const finest = quantity.measure.fractional ? 0.001 : 1;
      const pad = Math.max((high - low) * 0.08, 0.4 * finest);
      const domain = row ? [floor, floor + share] : [1 - share, 1];
      const dtick = high > low ? Math.max(finest, tickStep(high - low, 4)) : finest;
      return { ...common, domain, range: [low - pad, high + pad], dtick, tickformat: ",.9~r" };
    });
    const lanes = this.#shownLanes;
    const yaxis3 = {
      ...common,
      domain: [0, Math.max(floor, 0.001)],
      range: [lanes.length - 0.5, -0.5],
      tickvals: range(0, lanes.length),
      ticktext: lanes.map(({ name }) => name),
      tickfont: { size: 11 * this.#scale },
      showgrid: false,
    };
    const unit = `${this.#overlay ? "Iteration" : this.timeline.unit}${axis.isLog ? ", logarithmic" : ""}`;
    const isRoomy = !this.isFigure && !this.#zoom && this.#size.width > 380 * this.#scale;
    const title = {
      text: isRoomy ? `${unit} (click to jump; drag or + to zoom)` : unit,
      standoff: 4,
      font: { size: 12 * this.#scale },
    };
    return {
      ...this.#size,
      margin: { ...this.#margin, autoexpand: false },
      font: { family: this.#family, size: 13 * this.#scale, color: palette.text },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      shapes: [
        {
          type: "line",
          name: "bound",
          xref: "paper",
          x0: 0,
          x1: 1,
          y0: bound,
          y1: bound,
          line: { color: palette.text, width: 1, dash: "dash" },
          label: {
            text: `at most ${number(bound)}`,
            textposition: "start",
            yanchor: "top",
            font: { size: 12 * this.#scale },
          },
        },
        ...strokes,
      ],
      showlegend: false,
      hovermode: "closest",
      dragmode: "zoom",
      xaxis: {
        ...plain,
        anchor: lanes.length ? "y3" : "y2",
        showgrid: false,
        range: [...axis.range],
        ...axis.ticks((this.#size.width - this.#margin.l) / this.#scale),
        title,
      },
      yaxis,
      yaxis2,
      yaxis3,
    };
  }
}
