// The debugging panel: a breakpoint, and under it the iterations, the cycles, or what would place one more.

import { button, html } from "../../dom.js";
import { conditionsOf, moveNames } from "../../model/conditions.js";
import { number, percent } from "../../model/format.js";
import { NOBODY } from "../../model/market.js";
import { range } from "../../model/numbers.js";
import { Cycles } from "./cycles.js";
import { OneMore } from "./one-more.js";
import { IterationTable } from "./table.js";

/**
 * What the panel may ask of the player.
 * @typedef {object} Debugged
 * @property {() => Set<number>} changes The rows in which the followed agent changes partner.
 * @property {() => number} followed
 * @property {(agent: number) => void} follow
 * @property {(row: number) => void} jump
 * @property {() => void} redraw
 * @property {(entries: number[]) => void} [move] Make the next move by hand, where that can be done.
 */

/**
 * @param {import("../../model/timeline.js").Timeline} timeline
 * @param {import("../../model/conditions.js").Conditions} conditions
 */
function helpfulMoves(timeline, { rises, falls, best }) {
  const { tallies, Move } = timeline;
  const logged = range(1, timeline.last + 1).filter((at) => !timeline.isSummary(at));
  const rows = [...moveNames(timeline)].flatMap(([move, label]) => {
    const made = logged.filter((at) => timeline.rows.move[at] === move);
    const counts = tallies?.[move] ?? [
      made.length,
      ...[rises, falls, best].map(({ test }) => made.filter(test).length),
    ];
    const cells = counts.map((count) => html("td", {}, number(count)));
    return counts[0] && move !== Move.START ? [html("tr", {}, html("th", { scope: "row" }, label), ...cells)] : [];
  });
  // An older run file has no tallies.
  const isWhole = tallies || timeline.steerUntil < 0 || logged.length === timeline.rows.iteration[timeline.last];
  const scope = isWhole ? "Over the whole run" : `In the first ${number(logged.length)}`;
  const headings = [scope, "Made", "Size rose", "Size fell", "New best"];
  const head = html("tr", {}, ...headings.map((heading) => html("th", { scope: "col" }, heading)));
  return html("table", { class: "tb-counts" }, head, ...rows);
}

export class DebugPane {
  #status = html("span", { class: "tb-note", role: "status" });
  #body = html("div", { class: "tb-debug-body" });

  /**
   * @param {import("../../model/timeline.js").Timeline} timeline
   * @param {Debugged} player
   * @param {import("../../sentences/narration.js").Telling} telling
   * @param {{fileName: string, tab: number}} options
   */
  constructor(timeline, player, telling, { fileName, tab }) {
    this.tab = tab;
    this.timeline = timeline;
    this.player = player;
    this.conditions = conditionsOf(timeline, player.changes, telling.onPlateaus);
    this.table = new IterationTable(timeline, this.conditions, fileName, player.jump);
    const options = Object.entries(this.conditions).map(([value, { label }]) => html("option", { value }, label));
    const title = "Play stops here too";
    this.until = html(
      "select",
      { "aria-label": "Run until", title },
      html("option", { value: "" }, "the end"),
      ...options,
    );
    const run = html(
      "div",
      { class: "tb-row" },
      html("b", {}, "Run until"),
      this.until,
      button("Back", () => this.#run(-1), "Run back to the last time"),
      button("Run", () => this.#run(1), "Run on to the next time"),
    );
    this.cycles = new Cycles(timeline, player.jump);
    this.oneMore = new OneMore(timeline, player);
    this.contents = [
      [...this.table.parts, helpfulMoves(timeline, this.conditions)],
      [this.cycles.node],
      [this.oneMore.node],
    ];
    const labels = [
      "Iterations",
      `Cycles${this.cycles.share ? ` (${percent(this.cycles.share)})` : ""}`,
      "Place one more",
    ];
    this.tabs = labels.map((label, at) =>
      button(label, () => {
        this.tab = at;
        player.redraw();
      }),
    );
    const tabs = html("div", { class: "tb-row", role: "group", "aria-label": "What to look at" }, ...this.tabs);
    this.node = html("div", { class: "tb-panel tb-debug" }, run, this.#status, tabs, this.#body);
  }

  /** @param {import("../../model/market.js").Frame} frame */
  preview(frame) {
    return this.contents[this.tab].includes(this.oneMore.node) ? this.oneMore.preview(frame) : frame;
  }

  /**
   * The first iteration after `from`, and no further than `to`, at which the breakpoint holds.
   * @param {number} from
   * @param {number} to
   */
  breakpoint(from, to) {
    const test = this.conditions[this.until.value]?.test;
    const direction = Math.sign(to - from);
    if (!test) return undefined;
    for (let at = from; at !== to; ) {
      at += direction;
      if (test(at)) return at;
    }
    return undefined;
  }

  /** @param {number} iteration */
  draw(iteration) {
    this.#status.textContent = "";
    const shown = this.contents[this.tab];
    for (const [at, tab] of this.tabs.entries()) tab.ariaPressed = String(at === this.tab);
    if (this.#body.firstChild !== shown[0]) this.#body.replaceChildren(...shown);
    if (this.tab === 0) this.table.draw(iteration);
    if (this.oneMore.node.isConnected) this.oneMore.draw();
  }

  /** @param {number} direction */
  #run(direction) {
    const end = direction > 0 ? this.timeline.last : 0;
    const stop = this.until.value ? this.breakpoint(this.timeline.iteration, end) : end;
    if (stop !== undefined) this.player.jump(stop);
    else if (this.until.value === "followed" && this.player.followed() === NOBODY) {
      this.#status.textContent = "First follow an agent: type a name above, or click one in the graph.";
    } else {
      const among = this.timeline.tallies ? ", among those that are here one by one" : "";
      this.#status.textContent = `That does not happen ${direction > 0 ? "after" : "before"} this iteration${among}.`;
    }
  }
}
