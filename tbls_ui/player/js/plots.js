// Matching size and sex-equality cost against the iteration: one Plotly figure, updated in place.

import { clamp, counted, html, number, paletteOf } from "./dom.js";

const MARGIN = { l: 52, r: 14, t: 34, b: 40 };
const BETWEEN = 52; // pixels between the two plots, which hold the second one's readout
const POINTS = 600; // a longer stretch is thinned to about this many points
const MARKERS_UP_TO = 40;
const CLICK_SLOP = 4; // a press that moves further is a zoom

/**
 * The points of a stretch of a series. A long one keeps the lowest and highest of each bucket, so no spike is lost.
 * @param {ArrayLike<number>} values
 * @param {number} first
 * @param {number} last
 * @param {number} bucket
 */
function stretch(values, first, last, bucket) {
  /** @type {number[]} */
  const x = first <= last ? [first] : [];
  for (let from = first + 1; from < last; from += bucket) {
    let [low, high] = [from, from];
    for (let at = from + 1; at < Math.min(from + bucket, last); at++) {
      if (values[at] < values[low]) low = at;
      if (values[at] > values[high]) high = at;
    }
    x.push(...(low === high ? [low] : [Math.min(low, high), Math.max(low, high)]));
  }
  if (last > first) x.push(last);
  return { x, y: x.map((at) => values[at]) };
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

/** One quantity: its two series and the line of text above its plot. */
class Quantity {
  /**
   * @param {string} title
   * @param {string} unit
   * @param {string} help
   * @param {ArrayLike<number>} current
   * @param {ArrayLike<number>} bestIteration
   */
  constructor(title, unit, help, current, bestIteration) {
    this.unit = unit;
    this.current = current;
    this.best = Float64Array.from(bestIteration, (iteration) => current[iteration]);
    this.now = html("b");
    this.kept = html("b");
    this.node = html(
      "div",
      { class: "tb-readout", title: help },
      html("span", { class: "tb-title" }, title),
      html("span", { class: "tb-now" }, "now ", this.now),
      html("span", { class: "tb-best" }, "best ", this.kept),
    );
  }

  /** @param {number} iteration */
  read(iteration) {
    this.now.textContent = counted(this.current[iteration], this.unit);
    this.kept.textContent = number(this.best[iteration]);
  }

  /**
   * The lowest and highest value in a stretch of iterations.
   * @param {number} first
   * @param {number} last
   */
  extent(first, last) {
    let [low, high] = [Number.POSITIVE_INFINITY, 0];
    for (let at = first; at <= last; at++) {
      low = Math.min(low, this.current[at], this.best[at]);
      high = Math.max(high, this.current[at], this.best[at]);
    }
    return [low, high];
  }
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
  #figure = html("div", {
    class: "tb-figure",
    role: "img",
    "aria-label": "Matching size and sex-equality cost by iteration",
  });
  #reset = html("button", { type: "button", class: "tb-reset", hidden: "" }, "Reset zoom");

  /**
   * @param {any} plotly The Plotly library.
   * @param {import("./timeline.js").Timeline} timeline
   * @param {(iteration: number) => void} onPick
   */
  constructor(plotly, timeline, onPick) {
    this.plotly = plotly;
    this.last = timeline.last;
    const { size, cost, bestIteration } = timeline.rows;
    const best = "“Best” is the best matching so far, which is chosen for its size.";
    this.quantities = [
      new Quantity("Matching size", "pair", `How many pairs are matched. ${best}`, size, bestIteration),
      new Quantity(
        "Sex-equality cost",
        "rank",
        `The gap between the two sides' rank sums; 0 is fairest. ${best}`,
        cost,
        bestIteration,
      ),
    ];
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

  resize() {
    const { width, height } = this.node.getBoundingClientRect();
    this.#size = { width, height };
    this.#palette = paletteOf(this.node);
    this.#family = getComputedStyle(this.node).fontFamily;
    this.quantities[1].node.style.top = `${this.#plotHeight + BETWEEN}px`;
    this.draw(this.#iteration);
  }

  /** @param {number} iteration */
  draw(iteration) {
    this.#iteration = iteration;
    this.#reached = Math.max(this.#reached, iteration);
    for (const quantity of this.quantities) quantity.read(iteration);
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

  get #plotHeight() {
    return (this.#size.height - MARGIN.t - MARGIN.b - BETWEEN) / 2;
  }

  /** The iterations in view. Unless zoomed, the axis doubles whenever playback reaches its end. */
  get #window() {
    let end = 25;
    while (end < this.#reached) end *= 2;
    return this.#zoom ?? [0, clamp(this.last, 1, end)];
  }

  get #axisRange() {
    const [from, to] = this.#window;
    const pad = this.#zoom ? 0 : (to - from) * 0.025;
    return [from - pad, to + pad];
  }

  /** The first and last iteration that the window touches. */
  get #span() {
    const [from, to] = this.#window;
    return [clamp(Math.floor(from), 0, this.last), clamp(Math.ceil(to), 0, this.last)];
  }

  /** @param {number} clientX */
  #iterationAt(clientX) {
    const [from, to] = this.#axisRange;
    const share =
      (clientX - this.node.getBoundingClientRect().left - MARGIN.l) / (this.#size.width - MARGIN.l - MARGIN.r);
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
  #traces({ current, best }, yaxis) {
    const palette = /** @type {import("./dom.js").Palette} */ (this.#palette);
    const now = this.#iteration;
    const [first, last] = this.#span;
    const bucket = Math.ceil((2 * (last - first + 1)) / POINTS);
    const few = last - first <= MARKERS_UP_TO;
    const common = { type: "scatter", mode: "lines", yaxis, hovertemplate: "%{fullData.name} %{y:,}<extra></extra>" };
    const line = (/** @type {string} */ color, /** @type {number} */ width) => ({ color, width, shape: "hv" });
    return [
      {
        ...common,
        name: "later",
        hoverinfo: "skip",
        hovertemplate: "",
        line: line(palette.grid, 1.5),
        ...stretch(current, Math.max(now, first), Math.min(this.#reached, last), bucket),
      },
      {
        ...common,
        name: "best",
        opacity: 0.55,
        line: line(palette.best, 6),
        ...stretch(best, first, Math.min(now, last), bucket),
      },
      {
        ...common,
        name: "current",
        mode: few ? "lines+markers" : "lines",
        marker: { size: 6 },
        line: line(palette.matched, few ? 2 : 1.2),
        ...stretch(current, first, Math.min(now, last), bucket),
      },
      {
        ...common,
        name: "now",
        hoverinfo: "skip",
        hovertemplate: "",
        mode: "markers",
        marker: { size: 11, color: palette.text, line: { color: palette.page, width: 1.5 } },
        x: [now],
        y: [current[now]],
      },
    ];
  }

  #layout() {
    const palette = /** @type {import("./dom.js").Palette} */ (this.#palette);
    const [from, to] = this.#axisRange;
    const [first, last] = this.#span;
    const share = this.#plotHeight / (2 * this.#plotHeight + BETWEEN);
    const axis = { gridcolor: palette.grid, zeroline: false, tickformat: ",d", tick0: 0 };
    const [yaxis, yaxis2] = this.quantities.map((quantity, row) => {
      const [low, high] = quantity.extent(first, last);
      const pad = Math.max((high - low) * 0.08, 0.4);
      const domain = row ? [0, share] : [1 - share, 1];
      return { ...axis, domain, fixedrange: true, range: [low - pad, high + pad], dtick: tickStep(high - low, 4) };
    });
    const title = { text: "Iteration (click to jump, drag to zoom)", standoff: 4, font: { size: 12 } };
    return {
      ...this.#size,
      margin: { ...MARGIN, autoexpand: false },
      font: { family: this.#family, size: 13, color: palette.text },
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      showlegend: false,
      hovermode: "x",
      dragmode: "zoom",
      xaxis: { ...axis, anchor: "y2", showgrid: false, range: [from, to], dtick: tickStep(to - from, 6), title },
      yaxis,
      yaxis2,
    };
  }
}
