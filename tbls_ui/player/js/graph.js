// The graph pane: the whole graph if it is small, and otherwise an overview beside a neighbourhood.

import { agentCard } from "./card.js";
import { Diagram } from "./diagram.js";
import { clamp, counted, html, svg } from "./dom.js";
import { Finder } from "./finder.js";
import { NOBODY } from "./market.js";
import { Overview } from "./overview.js";
import { agentScene, stepScene } from "./scenes.js";

const WHOLE_UP_TO = 24; // agents on the longer side

/** @param {boolean} withChanges */
function legend(withChanges) {
  const line = (/** @type {string} */ state) =>
    svg("line", { class: `tb-edge tb-${state}`, x1: 1, y1: 8, x2: 25, y2: 8 });
  const dot = (/** @type {string} */ state) =>
    svg(
      "g",
      { class: `tb-agent ${state}`, transform: "translate(17 8)" },
      svg("circle", { class: "tb-halo", r: 8 }),
      svg("circle", { class: "tb-dot", r: 4.5 }),
    );
  /** @type {[SVGElement, string, string][]} */
  const changes = [
    [line("added"), "added", "A pair made in this iteration"],
    [line("removed"), "removed", "A pair parted in this iteration"],
    [dot("tb-actor"), "moved", "An agent in this iteration's adjustment or disruption"],
  ];
  /** @type {[SVGElement, string, string][]} */
  const keys = [
    [line("matched"), "matched", "A matched pair"],
    ...(withChanges ? changes : []),
    [line("acceptable"), "acceptable", "Two agents who list each other"],
    [dot("tb-free"), "free", "An agent with no partner, or with a place to fill"],
    [
      svg("text", { x: 16, y: 8, "font-weight": 600 }, "2"),
      "rank",
      "The rank that the nearer agent gives the other; 1 is best",
    ],
  ];
  const items = keys.map(([mark, word, title]) =>
    html("span", { title }, svg("svg", { "aria-hidden": "true" }, mark), word),
  );
  return html("div", { class: "tb-legend" }, ...items);
}

export class GraphPane {
  /** @type {import("./market.js").Frame | undefined} */
  #frame;
  #followed = NOBODY;
  #hovered = NOBODY;
  #caption = html("span", { class: "tb-caption" });
  #card = html("div", { class: "tb-card", role: "tooltip", hidden: "" });

  /**
   * @param {import("./market.js").Market} market
   * @param {boolean} withChanges Whether the legend explains the marks of an iteration.
   */
  constructor(market, withChanges) {
    this.market = market;
    this.diagram = new Diagram(market);
    const views = html("div", { class: "tb-views" });
    if (market.columns.some((column) => column.length > WHOLE_UP_TO)) {
      this.overview = new Overview(market);
      this.finder = new Finder(market, (agent) => this.#follow(agent));
      const bar = html("div", { class: "tb-bar" }, this.#caption, this.finder.node);
      views.append(this.overview.node, html("div", { class: "tb-excerpt" }, bar, this.diagram.node));
    } else {
      views.append(this.diagram.node);
    }
    this.node = html("div", { class: "tb-graph" }, views, legend(withChanges), this.#card);

    views.addEventListener("pointermove", (event) => this.#hover(this.#agentUnder(event), event));
    views.addEventListener("pointerleave", (event) => this.#hover(NOBODY, event));
    views.addEventListener("pointerdown", (event) => {
      const agent = this.#agentUnder(event);
      if (agent === NOBODY) return;
      this.#follow(agent === this.#followed ? NOBODY : agent);
      this.finder?.show(this.#followed);
      this.#hover(agent, event);
    });
  }

  resize() {
    this.diagram.resize();
    this.overview?.resize();
    this.#redraw();
  }

  /** @param {import("./market.js").Frame} frame */
  draw(frame) {
    this.#frame = frame;
    const size = frame.matching.partner.reduce((count, pair) => count + Number(pair !== NOBODY), 0);
    const [left, right] = this.market.sides;
    const label = `Graph of ${left.many} and ${right.many} with ${counted(size, "matched pair")}`;
    (this.overview ?? this.diagram).node.setAttribute("aria-label", label);
    this.#redraw();
  }

  #redraw() {
    const frame = this.#frame;
    if (!frame || !this.diagram.width) return;
    const highlighted = this.#hovered === NOBODY ? this.#followed : this.#hovered;
    if (this.overview) {
      const { columns, caption, centre } = this.#scene(frame);
      this.#caption.textContent = this.#caption.title = caption;
      this.diagram.node.setAttribute("aria-label", caption);
      this.diagram.draw(columns, frame, highlighted === NOBODY ? centre : highlighted, true);
      this.overview.draw(frame, highlighted);
    } else {
      this.diagram.draw(this.market.columns, frame, highlighted, false);
    }
    this.#card.hidden = this.#hovered === NOBODY;
    if (this.#hovered !== NOBODY) this.#card.replaceChildren(...agentCard(frame, this.#hovered));
  }

  /** @param {import("./market.js").Frame} frame */
  #scene(frame) {
    const { rows } = this.diagram;
    if (this.#followed !== NOBODY) return agentScene(frame, this.#followed, rows);
    if (frame.actors.length) return stepScene(frame, rows);
    // With no step to show, someone who is left out is the most telling example.
    return agentScene(frame, frame.matching.freeAgents()[0] ?? 0, rows);
  }

  /** @param {number} agent */
  #follow(agent) {
    this.#followed = agent;
    this.#redraw();
  }

  /** @param {PointerEvent} event */
  #agentUnder(event) {
    if (this.overview && event.target === this.overview.node)
      return this.overview.agentAt(event.offsetX, event.offsetY);
    const group = /** @type {Element} */ (event.target).closest("[data-agent]");
    return group ? Number(group.getAttribute("data-agent")) : NOBODY;
  }

  /**
   * @param {number} agent
   * @param {PointerEvent} event
   */
  #hover(agent, event) {
    if (agent !== this.#hovered) {
      this.#hovered = agent;
      this.#redraw();
    }
    if (agent === NOBODY) return;
    const pane = this.node.getBoundingClientRect();
    const { offsetWidth, offsetHeight, style } = this.#card;
    const [x, y] = [event.clientX - pane.left, event.clientY - pane.top];
    style.left = `${clamp(x - offsetWidth / 2, 0, pane.width - offsetWidth)}px`;
    // In the far half of the pane, where it hides the fewest of the agent's own lines.
    style.top = `${y < pane.height / 2 ? pane.height - offsetHeight - 4 : 4}px`;
  }
}
