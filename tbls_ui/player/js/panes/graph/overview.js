// Every agent of a large instance at once, on a canvas. A side is one column while it fits, and else a grid.

import { html, paletteOf, scaleOf } from "../../dom.js";
import { number } from "../../model/format.js";
import { NOBODY } from "../../model/market.js";
import { clamp } from "../../model/numbers.js";

const OVERVIEW_HEADING = 26;
const CHANGES_DRAWN = 150;
const POINTER_REACH = 24; // pixels, across plus down, within which the pointer picks an agent
const DENSITY_IN_A_FIGURE = 3; // pixels of the canvas across one of the page

export class Overview {
  /** @type {import("../../dom.js").Palette | undefined} */
  #palette;
  /** For each side, the width and height of an agent's cell. */
  #cells = [
    { width: 0, height: 0 },
    { width: 0, height: 0 },
  ];
  #width = 0;
  #height = 0;
  #family = "";
  #density = 1;
  #scale = 1;

  /** @param {import("../../model/market.js").Market} market */
  constructor(market) {
    this.market = market;
    this.node = html("canvas", { class: "tb-overview", role: "img" });
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.node.getContext("2d"));
    this.x = new Float32Array(market.names.length);
    this.y = new Float32Array(market.names.length);
    /** Between two columns the whole matching can be drawn; between grids it would be a hairball. */
    this.asColumns = market.columns.every((column) => column.length <= market.railRows);
  }

  get isShown() {
    return this.#width > 0;
  }

  resize() {
    const { market, node } = this;
    ({ width: this.#width, height: this.#height } = node.getBoundingClientRect());
    this.#density = node.closest(".tb-slide") ? DENSITY_IN_A_FIGURE : devicePixelRatio;
    node.width = Math.round(this.#width * this.#density);
    node.height = Math.round(this.#height * this.#density);
    this.#palette = paletteOf(node);
    this.#scale = scaleOf(node);
    const heading = OVERVIEW_HEADING * this.#scale;
    this.#family = getComputedStyle(node).fontFamily;

    const height = this.#height - heading - 4;
    market.columns.forEach((agents, side) => {
      const single = agents.length <= market.railRows;
      const band = this.#bandWidth(side, single);
      const across = single ? 1 : Math.max(1, Math.round(Math.sqrt((agents.length * band) / height)));
      const cell = { width: band / across, height: height / Math.ceil(agents.length / across) };
      const left = side ? this.#width - band - 6 : 6;
      this.#cells[side] = cell;
      agents.forEach((agent, at) => {
        this.x[agent] = left + ((at % across) + 0.5) * cell.width;
        this.y[agent] = heading + (Math.floor(at / across) + 0.5) * cell.height;
      });
    });
  }

  /**
   * The width in pixels that one side takes.
   * @param {number} side
   * @param {boolean} isOneColumn
   */
  #bandWidth(side, isOneColumn) {
    const { market } = this;
    if (isOneColumn) return market.seated(market.columns[side][0]) ? 44 : 10;
    return this.#width * (market.hasSeats && side === 0 ? 0.55 : 0.42);
  }

  /**
   * The agent under a point of the canvas, or NOBODY.
   * @param {number} x
   * @param {number} y
   */
  agentAt(x, y) {
    let [nearest, least] = [NOBODY, POINTER_REACH];
    for (let agent = 0; agent < this.x.length; agent++) {
      const distance = Math.abs(this.x[agent] - x) + Math.abs(this.y[agent] - y);
      if (distance < least) [nearest, least] = [agent, distance];
    }
    return nearest;
  }

  /**
   * @param {import("../../model/market.js").Frame} frame
   * @param {number} highlighted
   */
  draw({ matching, added, removed, marks }, highlighted) {
    const { market, pen } = this;
    const palette = this.#palette;
    if (!palette || !this.#width) return;
    pen.setTransform(this.#density, 0, 0, this.#density, 0, 0);
    pen.clearRect(0, 0, this.#width, this.#height);

    pen.font = `600 ${13 * this.#scale}px ${this.#family}`;
    pen.fillStyle = palette.text;
    market.columns.forEach((agents, side) => {
      pen.textAlign = side ? "right" : "left";
      const heading = `${number(agents.length)} ${market.sides[side].many}`;
      pen.fillText(heading, side ? this.#width - 6 : 6, 16 * this.#scale, this.#width / 2 - 10);
    });

    pen.globalAlpha = 0.42;
    if (this.asColumns) this.#lines(matching.pairs(), palette.matched, 1);
    pen.fillStyle = palette.matched;
    for (let agent = 0; agent < this.x.length; agent++) {
      if (matching.load[agent]) pen.fillRect(...this.#box(agent, matching.load[agent] / market.capacity[agent]));
    }
    pen.globalAlpha = 1;

    pen.strokeStyle = palette.free;
    pen.fillStyle = palette.page;
    pen.lineWidth = clamp(this.#cells[0].height / 3, 1, 1.8);
    for (const agent of matching.freeAgents()) {
      if (market.seated(agent)) pen.strokeRect(...this.#box(agent, 1));
      else this.#ring(agent, clamp(this.#cells[market.sideOf(agent)].height * 0.5, this.asColumns ? 3.2 : 1.4, 5));
    }

    /** @type {Record<string, string>} */
    const colours = { candidate: palette.free, blocking: palette.blocking, "only-second": palette.other };
    for (const [pair, mark] of [...marks].slice(0, CHANGES_DRAWN)) {
      this.#lines([pair], colours[mark] ?? palette.matched, 1.2, mark === "only-first" ? [] : [2, 3]);
    }
    this.#lines(removed.slice(0, CHANGES_DRAWN), palette.removed, 1.6, [5, 4]);
    this.#lines(added.slice(0, CHANGES_DRAWN), palette.added, 2);
    if (highlighted !== NOBODY) {
      const own = market.entries(highlighted).filter((entry) => matching.has(entry));
      this.#lines(
        own.slice(0, CHANGES_DRAWN).map((entry) => market.pairOf(entry)),
        palette.text,
        1,
      );
      const [left, top, width, height] = this.#box(highlighted, 1);
      pen.lineWidth = 2;
      pen.strokeRect(left - 3, top - 3, width + 6, height + 6);
    }
  }

  /**
   * The agent's cell, or that share of its width.
   * @param {number} agent
   * @param {number} share
   * @returns {[number, number, number, number]}
   */
  #box(agent, share) {
    const cell = this.#cells[this.market.sideOf(agent)];
    const [width, height] = [cell.width * 0.8, Math.min(cell.height * 0.8, 12)];
    return [this.x[agent] - width / 2, this.y[agent] - height / 2, width * share, height];
  }

  /**
   * @param {number} agent
   * @param {number} radius
   */
  #ring(agent, radius) {
    this.pen.beginPath();
    this.pen.arc(this.x[agent], this.y[agent], radius, 0, 2 * Math.PI);
    this.pen.fill();
    this.pen.stroke();
  }

  /**
   * @param {Iterable<number>} pairs
   * @param {string} colour
   * @param {number} width
   * @param {number[]} [dashes]
   */
  #lines(pairs, colour, width, dashes = []) {
    const { market, pen } = this;
    const inset = this.#cells[1].width * 0.4;
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.setLineDash(dashes);
    for (const pair of pairs) {
      const [left, right] = [market.owner[pair], market.other(pair)];
      pen.beginPath();
      pen.moveTo(this.x[left], this.y[left]);
      pen.lineTo(this.x[right] - inset, this.y[right]);
      pen.stroke();
    }
    pen.setLineDash([]);
  }
}
