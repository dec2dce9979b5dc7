// The table of iterations: filtered, a page at a time, and downloadable.

import { button, html, revealIn, showChoice } from "../../dom.js";
import { saveCsv } from "../../figures/files.js";
import { moveNames } from "../../model/conditions.js";
import { counted, number } from "../../model/format.js";
import { NOBODY } from "../../model/market.js";
import { clamp, lastUpTo, range } from "../../model/numbers.js";
import { score } from "../../sentences/step-narration.js";

const PAGE_ROWS = 50;
/** @type {[label: string, help: string][]} */
const COLUMNS = [
  ["#", "The iteration"],
  ["Kind", "What the iteration did to the ties"],
  ["Who", "For an adjustment, who moved in whose list; otherwise whose ties were reordered"],
  ["Size", "Pairs matched"],
  ["Cost", "Sex-equality cost, in ranks"],
  ["Repair", "Blocking pairs removed; * marks a fall-back to the base algorithm"],
];
const EVALUATION_COLUMN = ["E", "The paper's evaluation, by which the best matching is chosen"];

export class IterationTable {
  label = "Iterations";
  /** The rows that pass the filters, and which filters those were. */
  #matches = { filters: "", rows: /** @type {number[]} */ ([]) };
  /** The page in the table, and all that decided its contents. */
  #filled = { page: 0, from: "" };
  #head = html("tr");
  #body = html("tbody");
  #count = html("span", { class: "tb-note", role: "status" });
  #name = html("input", {
    type: "search",
    placeholder: "Name in move",
    "aria-label": "Filter by a name in the move",
    maxlength: 100,
  });
  #evaluations = html("input", { type: "checkbox" });

  /**
   * @param {import("../../model/playback.js").Playback} playback
   * @param {import("../../model/conditions.js").Conditions} conditions
   * @param {HTMLElement} beneath
   */
  constructor(playback, conditions, beneath) {
    this.playback = playback;
    this.timeline = playback.timeline;
    this.conditions = conditions;
    this.kinds = moveNames(playback.timeline, playback.data.telling);
    const options = Object.entries(conditions).map(([value, { label }]) => html("option", { value }, `Only ${label}`));
    this.filter = html(
      "select",
      { "aria-label": "Filter the iterations" },
      html("option", { value: "" }, "All iterations"),
      ...options,
    );
    this.filter.addEventListener("change", () => playback.choose({ only: this.filter.value, page: NOBODY }));
    this.#name.addEventListener("input", () => playback.choose({ named: this.#name.value, page: NOBODY }));
    this.#evaluations.addEventListener("change", () => playback.choose({ evaluations: this.#evaluations.checked }));
    this.#body.addEventListener("click", (event) => {
      const row = /** @type {Element} */ (event.target).closest("tr");
      if (row) playback.jump(Number(row.dataset.iteration));
    });

    const turn = (/** @type {number} */ by) =>
      playback.choose({ page: clamp(this.#filled.page + by, 0, this.#lastPage) });
    const withEvaluations = html("label", { title: EVALUATION_COLUMN[1] }, this.#evaluations, " Show E");
    this.parts = [
      html("div", { class: "tb-row" }, this.filter, this.#name, withEvaluations),
      html(
        "div",
        { class: "tb-scroll" },
        html("table", { class: "tb-iterations" }, html("thead", {}, this.#head), this.#body),
      ),
      html(
        "div",
        { class: "tb-row" },
        button("‹", () => turn(-1), "Previous rows"),
        button("›", () => turn(1), "Next rows"),
        this.#count,
        button("Download CSV", () => saveCsv(this.#records(), `${playback.data.fileStem}-iterations.csv`)),
      ),
      beneath,
    ];
  }

  /**
   * Show the page that was turned to, or else the one with the iteration on show or the nearest that passes the filters.
   * @param {import("../../model/market.js").Frame} frame
   */
  draw(frame) {
    const { only, named, evaluations, page: turnedTo } = this.playback.choices;
    showChoice(this.filter, only);
    if (this.#name.value !== named) this.#name.value = named;
    this.#evaluations.checked = evaluations;
    this.#refilter();
    const { iteration } = this.timeline;
    const wanted = turnedTo === NOBODY ? lastUpTo(this.#matches.rows, iteration) / PAGE_ROWS : turnedTo;
    const page = Math.min(Math.floor(wanted), this.#lastPage);
    const from = `${page} ${evaluations} ${this.#matches.filters}`;
    if (from !== this.#filled.from) this.#fill(page);
    this.#filled = { page, from };
    for (const row of this.#body.rows) row.ariaCurrent = Number(row.dataset.iteration) === iteration ? "step" : null;
    revealIn(this.#body.querySelector("[aria-current]"));
    return frame;
  }

  get #lastPage() {
    return Math.max(0, Math.ceil(this.#matches.rows.length / PAGE_ROWS) - 1);
  }

  #refilter() {
    const { timeline } = this;
    const wanted = this.#name.value.trim().toLowerCase();
    const filters = `${this.filter.value} ${this.playback.choices.followed} ${wanted}`;
    if (filters === this.#matches.filters) return;
    const test = this.conditions[this.filter.value]?.test ?? (() => true);
    const names = wanted ? timeline.market.names.map((name) => name.toLowerCase()) : [];
    // A whole name means that agent alone: m1 should not bring m10 with it.
    const exact = names.includes(wanted);
    const named = (/** @type {number} */ agent) => (exact ? names[agent] === wanted : names[agent].includes(wanted));
    const rows = range(0, timeline.last + 1).filter((at) => test(at) && (!wanted || timeline.actors(at).some(named)));
    this.#matches = { filters, rows };
  }

  /** The last page is as full as the others, so it may overlap the one before. @param {number} page */
  #fill(page) {
    const { rows } = this.#matches;
    const first = clamp(page * PAGE_ROWS, 0, Math.max(0, rows.length - PAGE_ROWS));
    const end = Math.min(rows.length, first + PAGE_ROWS);
    const columns = this.#evaluations.checked ? [...COLUMNS, EVALUATION_COLUMN] : COLUMNS;
    this.#head.replaceChildren(...columns.map(([label, title]) => html("th", { scope: "col", title }, label)));
    this.#body.replaceChildren(...rows.slice(first, end).map((iteration) => this.#row(iteration)));
    this.#count.textContent = rows.length
      ? `${number(first + 1)}–${number(end)} of ${counted(rows.length, "row")}`
      : "No iteration matches";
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
    let arrow = "";
    if (change > 0) arrow = "▲";
    if (change < 0) arrow = "▼";
    const texts = [
      this.#kind(iteration),
      this.#who(iteration),
      `${arrow}${number(rows.size[iteration])}`,
      number(rows.cost[iteration]),
      `${number(rows.repairs[iteration])}${rows.fellBack[iteration] ? "*" : ""}`,
      ...(this.#evaluations.checked ? [score(this.timeline.evaluation(iteration))] : []),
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
    const records = this.#matches.rows.map((at) => [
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
