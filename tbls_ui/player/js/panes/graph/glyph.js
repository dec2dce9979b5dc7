// One agent in a diagram: its dot, its name and, for a hospital, its seats.

import { svg } from "../../dom.js";
import { number } from "../../model/format.js";
import { range } from "../../model/numbers.js";

const SEATS_DRAWN = 6; // a larger capacity is drawn as a bar

/** In multiples of the font size: the radius of a dot, and the distance from its centre to its name. */
const RADIUS = 0.48;
export const NAME_OFFSET = 1.08;

export class Glyph {
  /** One box for each seat or, for a bar, its outline and then its filled part. @type {SVGRectElement[]} */
  #seats = [];
  /** @type {SVGElement | undefined} */
  #count;
  #barLength = 0;

  /**
   * @param {import("../../model/market.js").Market} market
   * @param {number} agent
   * @param {{x: number, y: number, label: string, font: number, pitch: number}} place `pitch` is the row's height.
   */
  constructor(market, agent, { x, y, label, font, pitch }) {
    this.x = x;
    this.y = y;
    this.capacity = market.capacity[agent];
    const radius = font * RADIUS;
    const onRight = market.sideOf(agent) === 1;
    const seated = market.seated(agent);
    const twoLines = seated && pitch >= 2.2 * font;
    const nameX = (onRight ? 1 : -1) * NAME_OFFSET * font;
    const name = svg(
      "text",
      { x: nameX, y: twoLines ? -font / 2 : 0, "text-anchor": onRight ? "start" : "end" },
      label,
    );
    const dot = seated
      ? svg("rect", { class: "tb-dot", x: -radius, y: -radius, width: 2 * radius, height: 2 * radius, rx: 2 })
      : svg("circle", { class: "tb-dot", r: radius });
    const halo = svg("circle", { class: "tb-halo", r: radius * 1.8 });
    this.node = svg(
      "g",
      { class: "tb-agent", "data-agent": agent, transform: `translate(${x} ${y})` },
      halo,
      dot,
      name,
    );
    if (twoLines) this.#addSeats(nameX, font, onRight);
    else if (seated) this.#count = name.appendChild(svg("tspan", { class: "tb-count", dx: 5 }));
  }

  /** Show how many partners the agent has. @param {number} load */
  fill(load) {
    this.node.classList.toggle("tb-free", load < this.capacity);
    if (!this.#count) return;
    this.#count.textContent = `${number(load)}/${number(this.capacity)}`;
    this.#seats.forEach((seat, at) => {
      seat.classList.toggle("tb-taken", this.#barLength ? at === 1 || load === this.capacity : at < load);
    });
    if (this.#barLength) this.#seats[1].setAttribute("width", String((this.#barLength * load) / this.capacity));
  }

  /**
   * @param {number} nameX
   * @param {number} font
   * @param {boolean} onRight On the left the seats end where the name does, and the count stands before them.
   */
  #addSeats(nameX, font, onRight) {
    const size = font * 0.55;
    this.#barLength = this.capacity > SEATS_DRAWN ? size * 3.5 : 0;
    const length = this.#barLength || this.capacity * size * 1.3;
    const x = onRight ? nameX : nameX - length;
    const box = (/** @type {number} */ offset, /** @type {number} */ width) =>
      svg("rect", { class: "tb-seat", x: x + offset, y: font * 0.35, width, height: size, rx: 1.5 });
    this.#seats = this.#barLength
      ? [box(0, this.#barLength), box(0, 0)]
      : range(0, this.capacity).map((at) => box(at * size * 1.3, size));
    const count = onRight ? { x: x + length + 3, "text-anchor": "start" } : { x: x - 4, "text-anchor": "end" };
    this.#count = svg("text", { class: "tb-count", y: font * 0.62, ...count });
    this.node.append(...this.#seats, this.#count);
  }
}
