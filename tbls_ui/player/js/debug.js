// The debugging panel: a breakpoint, the table of iterations, and counts of which moves helped.

import { conditionsOf, moveNames } from "./conditions.js";
import { button, html, number, range } from "./dom.js";
import { IterationTable } from "./table.js";

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {import("./conditions.js").Conditions} conditions
 */
function helpfulMoves(timeline, { rises, falls, best }) {
  const iterations = range(1, timeline.last + 1);
  const rows = [...moveNames(timeline)].flatMap(([move, label]) => {
    const made = iterations.filter((at) => timeline.rows.move[at] === move);
    const counts = [made, ...[rises, falls, best].map(({ test }) => made.filter(test))];
    const cells = counts.map(({ length }) => html("td", {}, number(length)));
    return made.length ? [html("tr", {}, html("th", { scope: "row" }, label), ...cells)] : [];
  });
  const headings = ["Over the whole run", "Made", "Size rose", "Size fell", "New best"];
  const head = html("tr", {}, ...headings.map((heading) => html("th", { scope: "col" }, heading)));
  return html("table", { class: "tb-counts" }, head, ...rows);
}

export class DebugPane {
  #status = html("span", { class: "tb-note", role: "status" });

  /**
   * @param {import("./timeline.js").Timeline} timeline
   * @param {{changes: () => Set<number>, following: () => boolean, jump: (iteration: number) => void}} player
   * @param {import("./narration.js").Telling} telling
   * @param {string} fileName
   */
  constructor(timeline, player, telling, fileName) {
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
    const parts = [run, this.#status, ...this.table.parts, helpfulMoves(timeline, this.conditions)];
    this.node = html("div", { class: "tb-panel tb-debug" }, ...parts);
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
    this.table.draw(iteration);
  }

  /** @param {number} direction */
  #run(direction) {
    const end = direction > 0 ? this.timeline.last : 0;
    const stop = this.until.value ? this.breakpoint(this.timeline.iteration, end) : end;
    if (stop !== undefined) this.player.jump(stop);
    else if (this.until.value === "followed" && !this.player.following()) {
      this.#status.textContent = "First follow an agent: type a name above, or click one in the graph.";
    } else this.#status.textContent = `That does not happen ${direction > 0 ? "after" : "before"} this iteration.`;
  }
}
