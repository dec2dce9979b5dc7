// Matching size and a measure of the ranks against the iteration: one Plotly figure, updated in place.

import { clamp, html, number, paletteOf, range, scaleOf } from "./dom.js";
import { unpack } from "./market.js";
import { Quantity, stretch } from "./series.js";

const BEST_HELP = "“Best” is the best matching so far, which is chosen for its size.";
const POINTS = 600; // a longer stretch is thinned to about this many points
const MARKERS_UP_TO = 40;
const CLICK_SLOP = 4; // a press that moves further is a zoom

/** @param {import("./timeline.js").Timeline} timeline */
function plotted({ market, secondPlot }) {
  const { many } = market.sides[0];
  const [title, help] = {
    cost: ["Sex-equality cost", "The gap between the two sides' rank sums; 0 is fairest."],
    leftSum: [`Rank sum, ${many}`, `The choices that the ${many} get, added up; at one size, lower is better.`],
  }[secondPlot];
  return [
    { column: "size", title: "Matching size", unit: "pair", help: `How many pairs are matched. ${BEST_HELP}` },
    { column: secondPlot, title, unit: "rank", help: `${help} ${BEST_HELP}` },
  ];
}

/**
 * A round, whole step that puts at most about `count` ticks on a span.
 * @param {number} span
 * @param {number} count
 */
function tickStep(span, count) {
  const power = 10 ** Math.max(0, Math.floor(Math.log10(span / count)));
  return power * ([1, 2, 5].find((step) => span / (step * power) <= count) ?? 10);
}

export class Plots {
  #iteration = 0;
  #reached = 0; // the furthest iteration shown so far; the plots grow with it
  /** The stretch of iterations that the viewer has zoomed to. @type {[number, number] | null} */
  #zoom = null;
  #pressed = false;
  #listening = false;
  /** @type {import("./dom.js").Palette | undefined} */
  #palette;
  #size = { width: 0, height: 0 };
  #family = "";
  #scale = 1;
  #margin = { l: 0, r: 0, t: 0, b: 0 };
  /** @type {number[]} */
  #marked = [];
  #figure = html("div", { class: "tb-figure", role: "img" });
  #reset = html("button", { type: "button", class: "tb-reset", hidden: "" }, "Reset zoom");

  /**
   * @param {any} plotly The Plotly library.
   * @param {import("./timeline.js").Timeline} timeline
   * @param {(iteration: number) => void} onPick
   */
  constructor(plotly, timeline, onPick) {
    this.plotly = plotly;
    this.last = timeline.last;
    this.bound = timeline.bound;
    this.ownAxis = timeline.numbers;
    this.unit = timeline.unit;
    /** The iteration at each position. Where the log sums up, the positions are not evenly spaced. */
    this.axis = this.ownAxis;
    this.#figure.ariaLabel = `Matching size and ${plotted(timeline)[1].title.toLowerCase()} by iteration`;
    this.quantities = plotted(timeline).map((about) => new Quantity(about, timeline.rows));
    this.node = html(
      "div",
      { class: "tb-plots" },
      this.#figure,
      ...this.quantities.map(({ node }) => node),
      this.#reset,
    );

    this.#reset.addEventListener("click", () => this.#zoomTo(null));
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
          if (clicked) onPick(picked);
          else this.draw(this.#iteration);
        });
      };
      for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
        addEventListener(type, release, { capture: true, signal: gesture.signal });
      }
    });
  }

  /** @param {import("./series.js").OverlayData | null} data */
  overlay(data) {
    for (const quantity of this.quantities) quantity.overlay(data);
    this.axis = data ? unpack(data.axis) : this.ownAxis;
  }

  /** Mark these iterations on the plot of the size. @param {number[]} iterations */
  mark(iterations) {
    this.#marked = iterations;
  }

  resize() {
    if (!this.node.isConnected) return;
    const { width, height } = this.node.getBoundingClientRect();
    const scale = scaleOf(this.node);
    for (const quantity of this.quantities) quantity.read(this.#iteration, this.#otherIteration);
    const readout = Math.max(...this.quantities.map(({ node }) => node.offsetHeight)) + 12;
    this.#size = { width, height };
    this.#scale = scale;
    this.#margin = { l: 54 * scale, r: 16 * scale, t: readout, b: 42 * scale };
    this.#palette = paletteOf(this.node);
    this.#family = getComputedStyle(this.node).fontFamily;
    this.quantities[1].node.style.top = `${readout + this.#plotHeight + 16}px`;
  }

  /** @param {number} iteration */
  draw(iteration) {
    this.#iteration = iteration;
    this.#reached = Math.max(this.#reached, iteration, this.#otherIteration);
    for (const quantity of this.quantities) quantity.read(iteration, this.#otherIteration);
    if (this.#pressed || !this.#palette || this.#plotHeight <= 0) return;
    const traces = this.quantities.flatMap((quantity, row) => this.#traces(quantity, row ? "y2" : "y"));
    const config = { displayModeBar: false, doubleClick: false, showTips: false, showAxisDragHandles: false };
    this.plotly.react(this.#figure, traces, this.#layout(), config);
    if (this.#listening) return;
    this.#listening = true;
    /** @type {any} */ (this.#figure).on("plotly_relayout", (/** @type {Record<string, number>} */ change) => {
      if ("xaxis.range[0]" in change) this.#zoomTo([change["xaxis.range[0]"], change["xaxis.range[1]"]]);
    });
  }

  destroy() {
    this.#palette = undefined;
    this.plotly.purge(this.#figure);
  }

  /** The second plot's readout, and a little air, lie between the two. */
  get #between() {
    return this.#margin.t + 10;
  }

  get #plotHeight() {
    return (this.#size.height - this.#margin.t - this.#margin.b - this.#between) / 2;
  }

  get #otherLast() {
    return (this.quantities[0].other?.current.length ?? 1) - 1;
  }

  /** The second run keeps pace with this one and, if it is longer, is shown whole when this one ends. */
  get #otherIteration() {
    return this.#iteration === this.last ? this.#otherLast : Math.min(this.#iteration, this.#otherLast);
  }

  /** The iterations in view. Unless zoomed, the axis doubles whenever playback reaches its end. */
  get #window() {
    let end = 25;
    while (end < this.#reached) end *= 2;
    return this.#zoom ?? [0, clamp(Math.max(this.last, this.#otherLast), 1, end)];
  }

  get #axisRange() {
    const [from, to] = this.#window;
    const pad = this.#zoom ? 0 : (to - from) * 0.025;
    return [from - pad, to + pad];
  }

  /** The first and last iteration that the window touches. */
  get #span() {
    const [from, to] = this.#window;
    const last = Math.max(this.last, this.#otherLast);
    return [clamp(Math.floor(from), 0, last), clamp(Math.ceil(to), 0, last)];
  }

  /** @param {number} clientX */
  #iterationAt(clientX) {
    const [from, to] = this.#axisRange;
    const share =
      (clientX - this.node.getBoundingClientRect().left - this.#margin.l) /
      (this.#size.width - this.#margin.l - this.#margin.r);
    return clamp(Math.round(from + clamp(share, 0, 1) * (to - from)), 0, this.last);
  }

  /** @param {[number, number] | null} zoom */
  #zoomTo(zoom) {
    this.#zoom = zoom;
    this.#reset.hidden = !zoom;
    this.draw(this.#iteration);
  }

  /**
   * @param {Quantity} quantity
   * @param {string} yaxis
   */
  #traces({ own, other }, yaxis) {
    const palette = /** @type {import("./dom.js").Palette} */ (this.#palette);
    const now = this.#iteration;
    const [first, last] = this.#span;
    const bucket = Math.ceil((2 * (last - first + 1)) / POINTS);
    const few = last - first <= MARKERS_UP_TO;
    const silent = { hoverinfo: "skip", hovertemplate: "" };
    /**
     * @param {string} name
     * @param {ArrayLike<number>} values
     * @param {[number, number]} span
     * @param {{color: string, width: number, dash?: string}} line
     */
    const curve = (name, values, [from, to], line) => ({
      type: "scatter",
      mode: "lines",
      name,
      yaxis,
      hovertemplate: "%{fullData.name} %{y:,}<extra></extra>",
      line: { ...line, width: line.width * this.#scale, shape: "hv" },
      ...stretch(values, Math.max(from, first), Math.min(to, last, values.length - 1), bucket),
    });
    /**
     * @param {string} name
     * @param {number[]} x
     * @param {object} marker
     */
    const dots = (name, x, marker) => {
      return { type: "scatter", mode: "markers", name, yaxis, ...silent, marker, x, y: x.map((at) => own.current[at]) };
    };
    const marked =
      yaxis === "y" ? this.#marked.filter((at) => at >= first && at <= Math.min(now, last)).slice(-POINTS) : [];
    return [
      { ...curve("later", own.current, [now, this.#reached], { color: palette.grid, width: 1.5 }), ...silent },
      { ...curve("best", own.best, [0, now], { color: palette.best, width: 6 }), opacity: 0.55 },
      ...(other
        ? [
            curve("second run", other.current, [0, this.#otherIteration], {
              color: palette.other,
              width: 2,
              dash: "3px,2px",
            }),
          ]
        : []),
      {
        ...curve("current", own.current, [0, now], { color: palette.matched, width: few ? 2 : 1.2 }),
        mode: few ? "lines+markers" : "lines",
        marker: { size: 6 },
      },
      ...(marked.length ? [dots("followed", marked, { size: 10, symbol: "diamond-open", color: palette.text })] : []),
      dots("now", [now], { size: 11 * this.#scale, color: palette.text, line: { color: palette.page, width: 1.5 } }),
    ];
  }

  #layout() {
    const palette = /** @type {import("./dom.js").Palette} */ (this.#palette);
    const [from, to] = this.#axisRange;
    const [first, last] = this.#span;
    const share = this.#plotHeight / (2 * this.#plotHeight + this.#between);
    const axis = { gridcolor: palette.grid, zeroline: false, tickformat: ",d", tick0: 0 };
    const [yaxis, yaxis2] = this.quantities.map((quantity, row) => {
      const [low, highest] = quantity.extent(first, last);
      // A zoom is for looking closely, which a distant bound would prevent.
      const high = row || this.#zoom ? highest : Math.max(highest, this.bound);
      const pad = Math.max((high - low) * 0.08, 0.4);
      const domain = row ? [0, share] : [1 - share, 1];
      return { ...axis, domain, fixedrange: true, range: [low - pad, high + pad], dtick: tickStep(high - low, 4) };
    });
    const dtick = tickStep(to - from, this.#size.width / this.#scale / 70);
    const tickvals = range(Math.ceil(first / dtick), Math.floor(last / dtick) + 1).map((tick) => tick * dtick);
    const even = this.axis[this.axis.length - 1] === this.axis.length - 1;
    const ticks = even ? { dtick } : { tickvals, ticktext: tickvals.map((at) => number(this.axis[at])) };
    const unit = this.axis === this.ownAxis ? this.unit : "Iteration";
    const title = {
      text: this.#zoom ? unit : `${unit} (click to jump, drag to zoom)`,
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
          y0: this.bound,
          y1: this.bound,
          line: { color: palette.text, width: 1, dash: "dash" },
          label: {
            text: `at most ${number(this.bound)}`,
            textposition: "start",
            yanchor: "top",
            font: { size: 12 * this.#scale },
          },
        },
      ],
      showlegend: false,
      hovermode: even ? "x" : false,
      dragmode: "zoom",
      xaxis: {
        ...axis,
        anchor: "y2",
        showgrid: false,
        range: [from, to],
        ...ticks,
        title,
      },
      yaxis,
      yaxis2,
    };
  }
}
