// A box for finding an agent by name.

import { html } from "../../dom.js";
import { NOBODY } from "../../model/market.js";

const SUGGESTIONS = 8;

export class Finder {
  /**
   * @param {import("../../model/market.js").Market} market
   * @param {(agent: number) => void} onFound Called with NOBODY when the box names no agent.
   * @param {string} prompt
   */
  constructor(market, onFound, prompt) {
    const [left, right] = market.columns.map((column) => new Set(column.map((agent) => market.names[agent])));
    /** A name that both sides use is told apart by its side. */
    this.labels = market.names.map((name, agent) =>
      left.has(name) && right.has(name) ? `${name} (${market.sides[market.sideOf(agent)].one})` : name,
    );
    const lowerCase = this.labels.map((label) => label.toLowerCase());
    const options = html("datalist", { id: `tb-names-${Math.random().toString(36).slice(2)}` });
    this.input = html("input", { type: "search", list: options.id, placeholder: prompt, "aria-label": prompt });
    this.hint = html("span", { class: "tb-hint", role: "status" });
    this.node = html("span", { class: "tb-finder" }, this.hint, this.input, options);

    this.input.addEventListener("input", () => {
      const typed = this.input.value.trim().normalize("NFC");
      const wanted = typed.toLowerCase();
      const similar = typed ? lowerCase.flatMap((label, agent) => (label.includes(wanted) ? [agent] : [])) : [];
      options.replaceChildren(
        ...similar.slice(0, SUGGESTIONS).map((agent) => html("option", { value: this.labels[agent] })),
      );
      this.hint.textContent = typed && !similar.length ? "No such name" : "";
      const exact =
        similar.find((agent) => this.labels[agent] === typed) ?? similar.find((agent) => lowerCase[agent] === wanted);
      onFound(exact ?? (similar.length === 1 ? similar[0] : NOBODY));
    });
  }

  /** @param {number} agent */
  show(agent) {
    this.input.value = this.labels[agent] ?? "";
    this.hint.textContent = "";
  }
}
