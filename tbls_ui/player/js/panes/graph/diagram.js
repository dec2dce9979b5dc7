// The bipartite graph of a scene, in SVG, with names, ranks and seats.

import { scaleOf, svg } from "../../dom.js";
import { capitalised } from "../../model/format.js";
import { NOBODY } from "../../model/market.js";
import { clamp } from "../../model/numbers.js";
import { Glyph, NAME_OFFSET } from "./glyph.js";
import { lineLabels } from "./labels.js";

const HEADING = 26; // pixels above the first row
const ROW_HEIGHT = 24; // the fewest pixels in which a row can be read
const ROW_HEIGHT_WITH_SEATS = 34;
const FEWEST_ROWS = 3;
const ALL_RANKS_UP_TO = 12; // with more pairs, only those that are matched, changed or pointed at show ranks

/** @typedef {{pair: number, from: Glyph, to: Glyph, line: SVGLineElement}} Edge */

const ruler = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));

/**
 * The text, or as much of it as fits, in the ruler's font.
 * @param {string} text
 * @param {number} width
 */
function fitted(text, width) {
  if (ruler.measureText(text).width <= width) return text;
  const letters = [...text].slice(0, 60);
  while (letters.length > 1 && ruler.measureText(`${letters.join("")}…`).width > width) letters.pop();
  return `${letters.join("")}…`;
}

export class Diagram {
  /** Identifies the columns that are laid out. Empty if they must be laid out again. */
  #key = "";
  #font = 16;
  #scale = 1;
  #family = "";
  #fonts = "";
  /** @type {Map<number, Glyph>} */
  #glyphs = new Map();
  /** @type {Edge[]} */
  #edges = [];
  #faint = svg("g");
  #strong = svg("g");
  #marks = svg("g");

  #targets = svg("g");
  /** The legend's keys for what was last drawn. @type {Set<string>} */
  marksDrawn = new Set();
  heightUsed = 0;

  /**
   * @param {import("../../model/market.js").Market} market
   * @param {{onPick?: (pair: number) => void, marksTies: boolean}} options `onPick` makes every line a button.
   */
  constructor(market, { onPick, marksTies }) {
    this.marksTies = marksTies;
    this.market = market;
    this.onPick = onPick;
    this.node = svg("svg", { class: "tb-diagram", role: onPick ? "group" : "img" });
    this.width = 0;
    this.height = 0;
  }

  /** How many rows can be read at the present height. */
  get rows() {
    const rowHeight = this.market.hasSeats ? ROW_HEIGHT_WITH_SEATS : ROW_HEIGHT;
    return Math.max(FEWEST_ROWS, Math.floor((this.height / this.#scale - HEADING) / rowHeight));
  }

  resize() {
    const { width, height } = this.node.getBoundingClientRect();
    if (width !== this.width || height !== this.height || document.fonts.status !== this.#fonts) this.#key = "";
    [this.width, this.height, this.#fonts] = [width, height, document.fonts.status];
    this.#family = getComputedStyle(this.node).fontFamily;
    this.#scale = scaleOf(this.node);
  }

  /**
   * Nodes are placed only when the scene changes, so they keep still while the matching moves.
   * @param {[number[], number[]]} columns
   * @param {import("../../model/market.js").Frame} frame
   * @param {number} highlighted An agent whose every pair is to stand out, or NOBODY.
   * @param {boolean} excerpt Whether this is part of a larger graph, to be drawn at one scale throughout.
   */
  draw(columns, frame, highlighted, excerpt) {
    const key = columns.join("|");
    if (key !== this.#key) this.#place(columns, excerpt);
    this.#key = key;

    const { market } = this;
    const { matching, actors } = frame;
    const drawn = new Set();
    this.marksDrawn = drawn;
    for (const [agent, glyph] of this.#glyphs) {
      if (actors.includes(agent)) drawn.add("actor");
      if (matching.isFree(agent)) drawn.add("free");
      glyph.node.classList.toggle("tb-actor", actors.includes(agent));
      glyph.node.classList.toggle("tb-highlighted", agent === highlighted);
      glyph.fill(matching.load[agent]);
    }

    const [added, removed] = [new Set(frame.added), new Set(frame.removed)];
    const labelAll = !excerpt && this.#edges.length <= ALL_RANKS_UP_TO;
    /** @type {import("./labels.js").Labelled[]} */
    const labelled = [];
    for (const { pair, line, from, to } of this.#edges) {
      let state = frame.marks.get(pair) || (matching.has(pair) ? "matched" : "acceptable");
      if (added.has(pair)) state = "added";
      else if (removed.has(pair)) state = "removed";
      drawn.add(state);
      const isHighlighted = market.joins(pair, highlighted);
      line.setAttribute("class", `tb-edge tb-${state}${isHighlighted ? " tb-highlighted" : ""}`);
      const layer = state === "acceptable" ? this.#faint : this.#strong;
      if (line.parentNode !== layer) layer.append(line);
      if (labelAll || isHighlighted || state !== "acceptable") {
        const ranks = [pair, market.twin[pair]].map((entry, side) => {
          if (!market.hasPreferences[side]) return "";
          const isTied = this.marksTies && market.isTied(entry);
          drawn.add(isTied ? "tied" : "rank");
          return `${market.rank[entry]}${isTied ? "=" : ""}`;
        });
        labelled.push({ from, to, state, ranks });
      }
    }
    this.#edges.forEach(({ pair }, at) => {
      this.#targets.children[at]?.setAttribute("aria-pressed", String(matching.has(pair)));
    });
    this.#marks.replaceChildren(...lineLabels(labelled, clamp(this.#font * 0.8, 12, 16 * this.#scale)));
  }

  /**
   * Lay out the agents, and make a line for each acceptable pair between them.
   * @param {[number[], number[]]} columns
   * @param {boolean} excerpt
   */
  #place(columns, excerpt) {
    const { market, width } = this;
    const scale = this.#scale;
    const height = Math.max(1, this.height - HEADING * scale);
    const rows = Math.max(1, ...columns.map((column) => column.length));
    this.#font = excerpt
      ? Math.min(14 * scale, (height / rows) * 0.7)
      : clamp(Math.min((height / rows) * 0.6, width / 22), 11, 24 * scale);
    const font = this.#font;
    ruler.font = `600 ${font}px ${this.#family}`;

    // An excerpt measures the longest names of the whole side, so that its columns stay where they are.
    const labelWidths = (excerpt ? market.longestNames : columns).map((agents, side) => {
      const widths = agents.map((agent) => ruler.measureText(market.names[agent] ?? "").width);
      const forSeats = market.seated(market.columns[side][0]) ? font * 4.6 : 0;
      const forTheCount = !side && market.hasSeatsOnTheLeft ? font * 2.2 : 0; // where it stands beside the name
      return Math.min(Math.max(forSeats, Math.max(0, ...widths) + forTheCount) + 1, width * 0.28);
    });
    const gap = font * NAME_OFFSET;
    const free = width - labelWidths[0] - labelWidths[1] - 2 * gap - 8;
    const span = Math.min(free, 420 * scale);
    const leftX = 4 + (free - span) / 2 + labelWidths[0] + gap;

    this.#glyphs.clear();
    const headings = columns.map((column, side) => {
      const x = leftX + side * span;
      const pitch = excerpt ? Math.min(height / rows, (market.hasSeats ? 36 : 28) * scale) : height / column.length;
      this.heightUsed = HEADING * scale + rows * pitch;
      column.forEach((agent, row) => {
        if (agent === NOBODY) return;
        const label = fitted(market.names[agent], labelWidths[side]);
        this.#glyphs.set(
          agent,
          new Glyph(market, agent, { x, y: HEADING * scale + (row + 0.5) * pitch, label, font, pitch }),
        );
      });
      const edgeX = x + (side ? 1 : -1) * (gap + labelWidths[side]);
      const attributes = { class: "tb-heading", x: edgeX, y: 14 * scale, "text-anchor": side ? "end" : "start" };
      return svg("text", attributes, fitted(capitalised(market.sides[side].many), width * 0.6));
    });

    this.#edges = [];
    for (const agent of columns[0].filter((agent) => agent !== NOBODY)) {
      const from = /** @type {Glyph} */ (this.#glyphs.get(agent));
      for (const pair of market.entries(agent)) {
        const to = this.#glyphs.get(market.other(pair));
        if (!to) continue;
        const line = svg("line", { x1: from.x, y1: from.y, x2: to.x, y2: to.y, "data-pair": pair });
        this.#edges.push({ pair, from, to, line });
      }
    }
    this.#faint.replaceChildren();
    this.#strong.replaceChildren();
    this.node.style.fontSize = `${font}px`;
    this.node.style.setProperty("--tb-faintness", String(clamp(2.4 / Math.sqrt(this.#edges.length), 0.12, 0.45)));
    const groups = [...this.#glyphs.values()].map((glyph) => glyph.node);
    this.node.replaceChildren(...headings, this.#faint, this.#strong, this.#marks, this.#targets, ...groups);
    if (this.onPick) this.#targets.replaceChildren(...this.#edges.map((edge) => this.#target(edge)));
  }

  /** A wide, invisible button over a line. @param {Edge} edge */
  #target({ pair, line }) {
    const { market } = this;
    const label = `${market.names[market.owner[pair]]} and ${market.names[market.other(pair)]}`;
    const ends = Object.fromEntries(["x1", "y1", "x2", "y2"].map((name) => [name, line.getAttribute(name) ?? 0]));
    const target = svg("line", { ...ends, class: "tb-target", role: "button", tabindex: 0, "aria-label": label });
    target.addEventListener("click", () => this.onPick?.(pair));
    target.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      this.onPick?.(pair);
    });
    return target;
  }
}
