// The graph pane: the whole graph if it is small, and otherwise an overview beside a neighbourhood.

import { html } from "../../dom.js";
import { counted } from "../../model/format.js";
import { NOBODY } from "../../model/market.js";
import { clamp } from "../../model/numbers.js";
import { WHOLE_UP_TO } from "../../model/playback.js";
import { agentScene, stepScene } from "../../model/scenes.js";
import { ListsPane } from "../lists.js";
import { agentCard } from "./card.js";
import { Diagram } from "./diagram.js";
import { Finder } from "./finder.js";
import { FULLEST_LEGEND, legendItems } from "./legend.js";
import { Overview } from "./overview.js";

const LEAST_FOR_LISTS = 70; // pixels

export class GraphPane {
  followed = NOBODY;
  /** @type {import("../../model/market.js").Frame | undefined} */
  #frame;
  #hovered = NOBODY;
  #caption = html("span", { class: "tb-caption" });
  #whatIf = html("div", { class: "tb-what-if" });
  #legend = html("div", { class: "tb-legend" });
  #explained = "";
  #lists = new ListsPane();
  #card = html("div", { class: "tb-card", role: "tooltip", hidden: "" });

  /**
   * @param {import("../../model/market.js").Market} market
   * @param {object} options
   * @param {(agent: number) => void} [options.onFollow] The caller then redraws, and finds a place for the finder.
   * @param {(pair: number) => void} [options.onPick]
   * @param {number} [options.wholeUpTo]
   * @param {number} [options.rows] Of a neighbourhood, if not as many as there is room for.
   * @param {boolean} [options.marksTies] Whether a rank that is shared says so.
   */
  constructor(market, { onFollow, onPick, wholeUpTo = WHOLE_UP_TO, rows, marksTies = false }) {
    this.market = market;
    this.rows = rows;
    /** The agents that are drawn by name. @type {[number[], number[]]} */
    this.shown = market.columns;
    this.diagram = new Diagram(market, { onPick, marksTies });
    const onFound = (/** @type {number} */ agent) => {
      this.followed = agent;
      if (onFollow) onFollow(agent);
      else this.#redraw();
    };
    this.finder = new Finder(market, onFound, onFollow ? "Follow by name" : "Find by name");
    const views = html("div", { class: "tb-views" });
    if (market.columns.some((column) => column.length > wholeUpTo)) {
      this.overview = new Overview(market);
      this.shown = [[], []];
      const bar = html("div", { class: "tb-bar" }, this.#caption, onFollow ? "" : this.finder.node);
      views.append(this.overview.node, html("div", { class: "tb-excerpt" }, bar, this.diagram.node, this.#lists.node));
    } else {
      views.append(this.diagram.node);
    }
    this.node = html("div", { class: "tb-graph" }, this.#whatIf, views, this.#legend, this.#card);

    views.addEventListener("pointermove", (event) => this.#hover(this.#agentUnder(event), event));
    views.addEventListener("pointerleave", (event) => this.#hover(NOBODY, event));
    views.addEventListener("pointerdown", (event) => {
      const agent = this.#agentUnder(event);
      if (agent === NOBODY) return;
      this.follow(agent === this.followed ? NOBODY : agent);
      onFound(this.followed);
      this.#hover(agent, event);
    });
  }

  /** Follow this agent from the next drawing on. @param {number} agent */
  follow(agent) {
    if (agent !== this.followed) this.finder.show(agent);
    this.followed = agent;
  }

  /**
   * Focus the line with the same label as `former`, which had the focus in the previous graph.
   * @param {Element} former
   */
  focus(former) {
    const lines = /** @type {NodeListOf<SVGElement>} */ (this.node.querySelectorAll(".tb-target"));
    [...lines].find((line) => line.ariaLabel === former.ariaLabel)?.focus({ preventScroll: true });
  }

  resize() {
    // The legend keeps one height, so that the graph does not jump as its contents change.
    const { style } = this.#legend;
    this.#explain(this.node.closest(".tb-player") ? FULLEST_LEGEND : this.#marksOnScreen());
    style.minHeight = "";
    style.minHeight = `${this.#legend.offsetHeight}px`;
    this.diagram.resize();
    this.overview?.resize();
    this.#redraw();
  }

  /** @param {import("../../model/market.js").Frame} frame */
  draw(frame) {
    this.#frame = frame;
    const size = frame.matching.held.size;
    const [left, right] = this.market.sides;
    const label = `Graph of ${left.many} and ${right.many} with ${counted(size, "matched pair")}`;
    (this.overview ?? this.diagram).node.setAttribute("aria-label", label);
    if (this.#whatIf.textContent === (frame.whatIf ?? "")) this.#redraw();
    else {
      this.#whatIf.textContent = frame.whatIf ?? "";
      this.resize(); // the label takes some of the graph's height
    }
  }

  #redraw() {
    const frame = this.#frame;
    if (!frame || !this.diagram.width) return;
    const highlighted = this.#hovered === NOBODY ? this.followed : this.#hovered;
    if (this.overview) {
      const { columns, caption, centre } = this.#scene(frame);
      this.shown = columns;
      this.#caption.textContent = this.#caption.title = caption;
      this.diagram.node.setAttribute("aria-label", caption);
      this.diagram.draw(columns, frame, highlighted === NOBODY ? centre : highlighted, true);
      this.overview.draw(frame, highlighted);
      this.#listBeneath(frame, centre);
    } else {
      this.diagram.draw(this.market.columns, frame, highlighted, false);
    }
    this.#explain(this.#marksOnScreen());
    this.#card.hidden = this.#hovered === NOBODY;
    if (this.#hovered !== NOBODY) this.#card.replaceChildren(...agentCard(frame, this.#hovered));
  }

  /** The keys that the legend needs. Before the diagram has been laid out, they are an estimate. */
  #marksOnScreen() {
    const frame = this.#frame;
    if (!frame) return [];
    if (!this.diagram.width) return ["matched", "acceptable", "free", "rank", ...frame.marks.values()];
    const marks = [...this.diagram.marksDrawn];
    if (this.overview?.isShown) {
      if (frame.matching.held.size) marks.push("matched");
      if (frame.matching.freeAgents().length) marks.push("free");
    }
    return marks;
  }

  /** Fill the legend with these keys, unless it has them already. @param {string[]} keys */
  #explain(keys) {
    const key = [...new Set(keys)].sort().join();
    if (key !== this.#explained) this.#legend.replaceChildren(...legendItems(keys));
    this.#explained = key;
  }

  /**
   * The lists of those in a neighbourhood, in the room that it leaves, unless they stand beside the graph.
   * @param {import("../../model/market.js").Frame} frame
   * @param {number} centre
   */
  #listBeneath(frame, centre) {
    const room = this.diagram.height - this.diagram.heightUsed;
    const { node } = this.#lists;
    node.hidden = room < LEAST_FOR_LISTS || Boolean(this.node.parentElement?.querySelector(":scope > .tb-preferences"));
    if (node.hidden) return;
    node.style.height = `${room}px`;
    this.#lists.draw(frame, this.shown, centre);
  }

  /** @param {import("../../model/market.js").Frame} frame */
  #scene(frame) {
    const rows = this.rows ?? this.diagram.rows;
    if (this.followed !== NOBODY && !frame.whatIf) return agentScene(frame, this.followed, rows);
    if (frame.actors.length || frame.marks.size || frame.added.length) return stepScene(frame, rows);
    // With no step to show, someone who is left out is the most telling example.
    return agentScene(frame, frame.matching.freeAgents()[0] ?? 0, rows);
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
