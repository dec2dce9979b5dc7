// The table of iterations: filtered, a page at a time, and downloadable.

import { button, html, revealIn } from "../../dom.js";
import { moveNames } from "../../model/conditions.js";
import { counted, number } from "../../model/format.js";
import { NOBODY } from "../../model/market.js";
import { clamp, lastUpTo, range } from "../../model/numbers.js";
import { saveCsv } from "../../save.js";
import { score } from "../../sentences/step-narration.js";

const PAGE_ROWS = 50;
const COLUMNS = [
  ["#", "The iteration"],
  ["Kind", "What the iteration did to the ties"],
  ["Who", "For an adjustment, who moved in whose list; otherwise whose ties were reordered"],
  ["Size", "Pairs matched"],
  ["Cost", "Sex-equality cost, in ranks"],
  ["E", "The evaluation, by which the best matching is chosen"],
  ["Repair", "Blocking pairs removed; * marks a fall-back to the base algorithm"],
];

export class IterationTable {
  /** @type {number[]} */
  #matches = [];
  #first = NOBODY; // of the matches, the first that is shown
  #current = 0;
  #body = html("tbody");
  #count = html("span", { class: "tb-note", role: "status" });
  #name = html("input", { type: "search", placeholder: "Name in move", "aria-label": "Filter by a name in the move" });

  /**
   * @param {import("../../model/timeline.js").Timeline} timeline
   * @param {import("../../model/conditions.js").Conditions} conditions
   * @param {string} fileName
   * @param {(iteration: number) => void} onPick
   */
  constructor(timeline, conditions, fileName, onPick) {
    this.timeline = timeline;
    this.conditions = conditions;
    this.kinds = moveNames(timeline);
    const options = Object.entries(conditions).map(([value, { label }]) => html("option", { value }, `Only ${label}`));
    this.filter = html(
      "select",
      { "aria-label": "Filter the iterations" },
      html("option", { value: "" }, "All iterations"),
      ...options,
    );
    for (const field of [this.filter, this.#name]) field.addEventListener("input", () => this.refilter());
    this.#body.addEventListener("click", (event) => {
      const row = /** @type {Element} */ (event.target).closest("tr");
      if (row) onPick(Number(row.dataset.iteration));
    });

    const head = html("tr", {}, ...COLUMNS.map(([label, title]) => html("th", { scope: "col", title }, label)));
    this.parts = [
      html("div", { class: "tb-row" }, this.filter, this.#name),
      html(
        "div",
        { class: "tb-scroll" },
        html("table", { class: "tb-iterations" }, html("thead", {}, head), this.#body),
      ),
      html(
        "div",
        { class: "tb-row" },
        button("‹", () => this.#turnTo(this.#first - PAGE_ROWS), "Previous rows"),
        button("›", () => this.#turnTo(this.#first + PAGE_ROWS), "Next rows"),
        this.#count,
        button("Download CSV", () => saveCsv(this.#records(), fileName)),
      ),
    ];
    this.refilter();
  }

  refilter() {
    const { timeline } = this;
    const test = this.conditions[this.filter.value]?.test ?? (() => true);
    const wanted = this.#name.value.trim().toLowerCase();
    const names = wanted ? timeline.market.names.map((name) => name.toLowerCase()) : [];
    // A whole name means that agent alone: m1 should not bring m10 with it.
    const exact = names.includes(wanted);
    const named = (/** @type {number} */ agent) => (exact ? names[agent] === wanted : names[agent].includes(wanted));
    this.#matches = range(0, timeline.last + 1).filter(
      (at) => test(at) && (!wanted || timeline.actors(at).some(named)),
    );
    this.#first = NOBODY;
    this.draw(this.#current);
  }

  /** Show this iteration, or the nearest that passes the filter, among its neighbours. @param {number} iteration */
  draw(iteration) {
    this.#current = iteration;
    const index = lastUpTo(this.#matches, iteration);
    const isShown = this.#first >= 0 && index >= this.#first && index < this.#first + PAGE_ROWS;
    this.#turnTo(isShown ? this.#first : index - PAGE_ROWS / 2);
  }

  /** @param {number} wanted */
  #turnTo(wanted) {
    const total = this.#matches.length;
    const first = clamp(wanted, 0, Math.max(0, total - PAGE_ROWS));
    if (first !== this.#first) {
      this.#first = first;
      const end = Math.min(total, first + PAGE_ROWS);
      this.#body.replaceChildren(...this.#matches.slice(first, end).map((iteration) => this.#row(iteration)));
      this.#count.textContent = total
        ? `${number(first + 1)}–${number(end)} of ${counted(total, "row")}`
        : "No iteration fits";
    }
    for (const row of this.#body.rows)
      row.ariaCurrent = Number(row.dataset.iteration) === this.#current ? "step" : null;
    revealIn(this.#body.querySelector("[aria-current]"));
  }

  /** @param {number} iteration */
  #kind(iteration) {
    const { move, undone } = this.timeline.rows;
    return `${this.kinds.get(move[iteration])}${undone[iteration] ? ", undone" : ""}`;
  }

  /** @param {number} iteration */
  #who(iteration) {
    const { market, rows } = this.timeline;
    const names = this.timeline.actors(iteration).map((agent) => market.names[agent]);
    return names.join(rows.adjusted[iteration] === NOBODY ? ", " : " in ");
  }

  /** @param {number} iteration */
  #row(iteration) {
    const { rows } = this.timeline;
    const change = this.timeline.sizeChange(iteration);
    const jump = html(
      "button",
      { type: "button", "aria-label": `Go to iteration ${rows.iteration[iteration]}` },
      number(rows.iteration[iteration]),
    );
    const texts = [
      this.#kind(iteration),
      this.#who(iteration),
      `${change > 0 ? "▲" : change < 0 ? "▼" : ""}${number(rows.size[iteration])}`,
      number(rows.cost[iteration]),
      score(this.timeline.evaluation(iteration)),
      `${number(rows.repairs[iteration])}${rows.fellBack[iteration] ? "*" : ""}`,
    ];
    const cells = texts.map((text) => html("td", { title: text }, text));
    return html("tr", { "data-iteration": iteration }, html("td", {}, jump), ...cells);
  }

  #records() {
    const { rows } = this.timeline;
    const headings = [
      "iteration",
      "kind",
      "who",
      "size",
      "cost",
      "evaluation",
      "repairs",
      "entries examined",
      "fell back",
      "best iteration",
    ];
    const records = this.#matches.map((at) => [
      rows.iteration[at],
      this.#kind(at),
      this.#who(at),
      rows.size[at],
      rows.cost[at],
      Math.round(this.timeline.evaluation(at) * 1000) / 1000,
      rows.repairs[at],
      rows.examined[at],
      rows.fellBack[at],
      rows.iteration[rows.bestIteration[at]],
    ]);
    return [headings, ...records];
  }
}
