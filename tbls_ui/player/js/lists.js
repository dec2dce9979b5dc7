// Preference lists at one moment: ties in brackets and in their current order, partners underlined.

import { capitalised, html, number, revealIn } from "./dom.js";
import { NOBODY } from "./market.js";

const ENTRIES_IN_TABLE = 24;
const ENTRIES_WHEN_FOLLOWED = 2000;

/**
 * A stretch of one agent's list. A long list is cut to the part around what matters in this frame.
 * @param {import("./market.js").Frame} frame
 * @param {number} agent
 * @param {number} most
 * @param {boolean} [editable] Whether the members of a tie are buttons.
 * @returns {(Node | string)[]}
 */
export function rankedList({ matching, listOf, added, removed, marks }, agent, most, editable = false) {
  const { market } = matching;
  const entries = listOf(agent);
  const stateOf = (/** @type {number} */ entry) => {
    const pair = market.pairOf(entry);
    return added.includes(pair) ? "added" : removed.includes(pair) ? "removed" : marks.get(pair);
  };
  const focus = entries.length > most ? entries.findIndex(stateOf) : 0;
  const first = Math.max(0, Math.min(focus - (most >> 1), entries.length - most));
  const shown = entries.slice(first, first + most);

  /** @type {(Node | string)[]} */
  const parts = first ? [`after ${number(first)} more: `] : [];
  shown.forEach((entry, offset) => {
    const tiedWith = (/** @type {number} */ step) => market.rank[entries[first + offset + step]] === market.rank[entry];
    const state = stateOf(entry);
    const classes = `${matching.has(entry) ? "tb-partner" : ""} ${state ? `tb-marked tb-${state}` : ""}`.trim();
    const name = html("bdi", { class: classes }, market.names[market.other(entry)]);
    const label = `Move ${name.textContent} to the front of the tie in the list of ${market.names[agent]}`;
    const movable = editable && (tiedWith(-1) || tiedWith(1));
    parts.push(
      offset ? ", " : "",
      !tiedWith(-1) && tiedWith(1) ? "(" : "",
      movable ? html("button", { type: "button", "data-entry": entry, "aria-label": label, title: label }, name) : name,
      tiedWith(-1) && !tiedWith(1) ? ")" : "",
    );
  });
  const rest = entries.length - first - shown.length;
  return entries.length ? [...parts, rest ? ` and ${number(rest)} more` : ""] : ["nobody"];
}

export class ListsPane {
  #body = html("div", { class: "tb-scroll", tabindex: 0, role: "group", "aria-label": "Preference lists" });

  /** @param {(entry: number) => void} onPromote */
  constructor(onPromote) {
    const key = html(
      "p",
      { class: "tb-note" },
      "Best first. (Ties) are in their current order; ",
      html("u", {}, "partners"),
      " are underlined.",
    );
    this.node = html("div", { class: "tb-panel tb-preferences" }, this.#body, key);
    this.#body.addEventListener("click", (event) => {
      const entry = /** @type {Element} */ (event.target).closest("[data-entry]")?.getAttribute("data-entry");
      if (!entry) return;
      onPromote(Number(entry));
      /** @type {HTMLElement | null} */ (this.#body.querySelector(`[data-entry="${entry}"]`))?.focus();
    });
  }

  /**
   * @param {import("./market.js").Frame} frame
   * @param {[number[], number[]]} columns The agents to show.
   * @param {{followed: number, editable: boolean}} options
   */
  draw(frame, columns, { followed, editable }) {
    const { market } = frame.matching;
    const row = (/** @type {number} */ agent) => {
      const classes = `${frame.actors.includes(agent) ? "tb-actor" : ""} ${frame.matching.isFree(agent) ? "tb-free" : ""}`;
      const most = agent === followed ? ENTRIES_WHEN_FOLLOWED : ENTRIES_IN_TABLE;
      return html(
        "tr",
        { class: classes.trim(), "data-list": agent },
        html("th", { scope: "row" }, html("bdi", { title: market.names[agent] }, market.names[agent])),
        html("td", {}, ...rankedList(frame, agent, most, editable)),
      );
    };
    const sides = columns.map((column) => column.filter((agent) => agent !== NOBODY).sort((a, b) => a - b));
    this.node.classList.toggle("tb-roomy", sides[0].length + sides[1].length <= 12 && market.names.length <= 12);
    this.#body.replaceChildren(
      ...sides.map((agents, side) =>
        html("table", {}, html("caption", {}, capitalised(market.sides[side].many)), ...agents.map(row)),
      ),
    );
    if (!editable) revealIn(this.#body.querySelector(`[data-list="${frame.actors.at(-1) ?? followed}"]`));
  }
}
