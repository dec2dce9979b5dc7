// The debugging panel: a breakpoint, and under it the iterations, the cycles, what would place one more, or a
// second run.

import { button, html, showChoice } from "../../dom.js";
import { conditionsOf, moveNames } from "../../model/conditions.js";
import { number } from "../../model/format.js";
import { NOBODY } from "../../model/market.js";
import { range } from "../../model/numbers.js";
import { Cycles } from "./cycles.js";
import { OneMore } from "./one-more.js";
import { IterationTable } from "./table.js";
import { TWO_RUNS_TAB, TwoRuns } from "./two-runs.js";

/**
 * A table with a row for each kind of move: how often it was made, changed the size, or gave a new best.
 * @param {import("../../model/timeline.js").Timeline} timeline
 * @param {import("../../model/conditions.js").Conditions} conditions
 * @param {import("../../sentences/narration.js").Telling} telling
 */
function helpfulMoves(timeline, { rises, falls, best }, telling) {
  const { tallies, Move } = timeline;
  const logged = range(1, timeline.last + 1).filter((at) => !timeline.isSummary(at));
  const rows = [...moveNames(timeline, telling)].flatMap(([move, label]) => {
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

/**
 * One of the panel's tabs. It draws itself, and returns what the graph is to show.
 * @typedef {object} DebugTab
 * @property {string} label
 * @property {HTMLElement[]} parts
 * @property {(frame: import("../../model/market.js").Frame) => import("../../model/market.js").Frame} draw
 * @property {boolean} [isOffered] False while it has nothing to show.
 */

export class DebugPane {
  #status = html("span", { class: "tb-note", role: "status" });
  #body = html("div", { class: "tb-debug-body" });

  /** @param {import("../../model/playback.js").Playback} playback */
  constructor(playback) {
    const { timeline, data } = playback;
    this.playback = playback;
    this.conditions = conditionsOf(timeline, () => playback.followedChanges, data.telling.onPlateaus);
    const options = Object.entries(this.conditions).map(([value, { label }]) => html("option", { value }, label));
    this.until = html(
      "select",
      { "aria-label": "Run until", title: "Play stops here too" },
      html("option", { value: "" }, "the end"),
      ...options,
    );
    this.until.addEventListener("change", () => playback.choose({ until: this.until.value }));
    const run = html(
      "div",
      { class: "tb-row" },
      html("b", {}, "Run until"),
      this.until,
      button("Back", () => this.#run(-1), "Run back to the last time"),
      button("Run", () => this.#run(1), "Run on to the next time"),
    );
    /** By the names that links use. @type {[string, DebugTab][]} */
    const tabs = [
      ["", new IterationTable(playback, this.conditions, helpfulMoves(timeline, this.conditions, data.telling))],
      ["cycles", new Cycles(playback)],
      ["one-more", new OneMore(playback)],
      [TWO_RUNS_TAB, new TwoRuns(playback)],
    ];
    this.tabs = tabs.map(([name, tab]) => ({
      name,
      tab,
      opener: button(tab.label, () => playback.choose({ tab: name })),
    }));
    const openers = this.tabs.map(({ opener }) => opener);
    const row = html("div", { class: "tb-row", role: "group", "aria-label": "What to look at" }, ...openers);
    this.node = html("div", { class: "tb-panel tb-debug" }, run, this.#status, row, this.#body);
  }

  /**
   * The first row after `from`, and no further than `to`, at which the breakpoint holds.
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

  /** Returns what the graph is to show. @param {import("../../model/market.js").Frame} frame The run's own. */
  draw(frame) {
    const { choices } = this.playback;
    this.#status.textContent = "";
    showChoice(this.until, choices.until);
    const offered = this.tabs.filter((item) => item.tab.isOffered !== false);
    const { tab } = offered.find(({ name }) => name === choices.tab) ?? this.tabs[0];
    for (const item of this.tabs) {
      item.opener.hidden = !offered.includes(item);
      item.opener.ariaPressed = String(item.tab === tab);
    }
    if (this.#body.firstChild !== tab.parts[0]) this.#body.replaceChildren(...tab.parts);
    return tab.draw(frame);
  }

  /** Go forwards (1) or backwards (-1) to the next row at which the breakpoint holds. @param {number} direction */
  #run(direction) {
    const { timeline, choices } = this.playback;
    const end = direction > 0 ? timeline.last : 0;
    const stop = this.until.value ? this.breakpoint(timeline.iteration, end) : end;
    if (stop !== undefined) this.playback.jump(stop);
    else if (this.until.value === "followed" && choices.followed === NOBODY) {
      this.#status.textContent = "First follow an agent: type a name above, or click one in the graph.";
    } else {
      const among = timeline.tallies ? ", among those that are logged one by one" : "";
      this.#status.textContent = `That does not happen ${direction > 0 ? "after" : "before"} this iteration${among}.`;
    }
  }
}
