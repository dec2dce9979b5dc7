// Preference lists at one moment: ties in brackets and in their current order, partners underlined.

import { fitType, html, revealIn } from "../dom.js";
import { capitalised, number } from "../model/format.js";
import { NOBODY } from "../model/market.js";

const ENTRIES_IN_TABLE = 24;
const ENTRIES_WHEN_FOLLOWED = 2000;
const FITTED_UP_TO = 10; // agents on the longer side; up to this many, the font is sized so that all the lists fit
// Font sizes, in pixels at the usual scale.
const LARGEST_TYPE = 21;
const WRAPPED_TYPE = 15; // at this size and below, a list may wrap
const SMALLEST_TYPE = 11;

/** @typedef {"none" | "promote" | "match"} Clicks What a click on a name does. */

/**
 * A stretch of one agent's list. A long list is cut to the part around what matters in this frame.
 * @param {import("../model/market.js").Frame} frame
 * @param {number} agent
 * @param {number} most
 * @param {Clicks} [clicks]
 * @returns {(Node | string)[]}
 */
export function rankedList({ matching, listOf, added, removed, marks, struck }, agent, most, clicks = "none") {
  const { market } = matching;
  const entries = listOf(agent);
  const stateOf = (/** @type {number} */ entry) => {
    const pair = market.pairOf(entry);
    if (added.includes(pair)) return "added";
    return removed.includes(pair) ? "removed" : marks.get(pair);
  };
  const focus = entries.length > most ? entries.findIndex(stateOf) : 0;
  const first = Math.max(0, Math.min(focus - Math.floor(most / 2), entries.length - most));
  const shown = entries.slice(first, first + most);

  /** @type {(Node | string)[]} */
  const parts = first ? [`after ${number(first)} more: `] : [];
  shown.forEach((entry, offset) => {
    const tiedWith = (/** @type {number} */ step) => market.rank[entries[first + offset + step]] === market.rank[entry];
    const state = stateOf(entry);
    const classes = [];
    if (matching.has(entry)) classes.push("tb-partner");
    if (state) classes.push("tb-marked", `tb-${state}`);
    if (struck?.has(market.pairOf(entry))) classes.push("tb-struck");
    const name = html("bdi", { class: classes.join(" ") }, market.names[market.other(entry)]);
    const label =
      clicks === "match"
        ? `${matching.has(entry) ? "Part" : "Match"} ${market.names[agent]} and ${name.textContent}`
        : `Move ${name.textContent} to the front of the tie in the list of ${market.names[agent]}`;
    const movable = clicks === "match" || (clicks === "promote" && (tiedWith(-1) || tiedWith(1)));
    // Brackets enclose a tie. Where the stretch cuts a tie, an ellipsis stands for the rest of it.
    let opening = "";
    if (tiedWith(-1) && offset === 0) opening = "(…, ";
    else if (!tiedWith(-1) && tiedWith(1)) opening = "(";
    let closing = "";
    if (tiedWith(1) && offset === shown.length - 1) closing = ", …)";
    else if (!tiedWith(1) && tiedWith(-1)) closing = ")";
    parts.push(
      offset ? ", " : "",
      opening,
      movable ? html("button", { type: "button", "data-entry": entry, "aria-label": label, title: label }, name) : name,
      closing,
    );
  });
  const rest = entries.length - first - shown.length;
  return entries.length ? [...parts, rest ? ` and ${number(rest)} more` : ""] : ["nobody"];
}

export class ListsPane {
  #body = html("div", { class: "tb-scroll", tabindex: 0, role: "group", "aria-label": "Preference lists" });

  #key = html("p", { class: "tb-note" });
  #type = LARGEST_TYPE;

  /** @param {{kind: Clicks, onClick: (entry: number) => void}} [clicks] */
  constructor(clicks) {
    this.clicks = clicks?.kind ?? "none";
    this.node = html("div", { class: "tb-panel tb-preferences" }, this.#body, this.#key);
    this.#body.addEventListener("click", (event) => {
      const entry = /** @type {Element} */ (event.target).closest("[data-entry]")?.getAttribute("data-entry");
      if (!entry) return;
      clicks?.onClick(Number(entry));
      /** @type {HTMLElement | null} */ (this.#body.querySelector(`[data-entry="${entry}"]`))?.focus();
    });
  }

  /**
   * @param {import("../model/market.js").Frame} frame
   * @param {[number[], number[]]} columns The agents to show.
   * @param {number} followed
   */
  draw(frame, columns, followed) {
    const { clicks } = this;
    const { market } = frame.matching;
    const row = (/** @type {number} */ agent) => {
      const classes = `${frame.actors.includes(agent) ? "tb-actor" : ""} ${frame.matching.isFree(agent) ? "tb-free" : ""}`;
      const most = agent === followed ? ENTRIES_WHEN_FOLLOWED : ENTRIES_IN_TABLE;
      return html(
        "tr",
        { class: classes.trim(), "data-list": agent },
        html(
          "th",
          { scope: "row" },
          html("i", { class: "tb-bullet" }),
          html("bdi", { title: market.names[agent] }, market.names[agent]),
        ),
        html("td", {}, ...rankedList(frame, agent, most, clicks)),
      );
    };
    const sides = columns.map((column) => column.filter((agent) => agent !== NOBODY).sort((a, b) => a - b));
    let order = "in their current order";
    if (frame.isDraft) order = "as you would reorder them";
    else if (frame.whatIf && !frame.actors.length) order = "as written";
    const ties = market.hasTies ? ` (Ties) are ${order}.` : "";
    const refusals = frame.struck?.size ? [" ", html("s", {}, "Refusals"), " are final."] : [];
    this.#key.replaceChildren(`Best first.${ties} `, html("u", {}, "Partners"), " are underlined.", ...refusals);
    this.#body.replaceChildren(
      ...sides.map((agents, side) =>
        html("table", {}, html("caption", {}, capitalised(market.sides[side].many)), ...agents.map(row)),
      ),
    );
    if (market.columns.every(({ length }) => length <= FITTED_UP_TO)) this.fit();
    if (clicks === "none" && !this.node.closest(".tb-excerpt")) {
      revealIn(this.#body.querySelector(`[data-list="${frame.actors.at(-1) ?? followed}"]`));
    }
  }

  resize() {
    this.#type = LARGEST_TYPE;
  }

  /**
   * Use the largest font in which all the lists fit. Between resizes it only shrinks, so that it does not jump from
   * step to step.
   * @param {number} [largest]
   */
  fit(largest = this.#type) {
    const { style } = this.#body;
    this.#type = fitType(this.#body, largest, SMALLEST_TYPE, (size) => {
      style.whiteSpace = size > WRAPPED_TYPE ? "nowrap" : "";
      style.lineHeight = size > WRAPPED_TYPE ? "" : "1.2";
    });
  }
}
