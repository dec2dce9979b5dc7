// The row above the player: its views, whom to follow, and ways to show or share what is on screen.

import { button, html } from "../dom.js";

/** @typedef {"watch" | "steps" | "debug" | "steer" | "build" | "all"} View */

/** @type {Record<View, [string, string]>} */
const VIEWS = {
  watch: ["Watch", "The graph and the plots"],
  steps: ["Step in", "Inside an iteration, with the lists and the pseudocode (S)"],
  debug: ["Debug", "Breakpoints and a table of the iterations"],
  steer: ["Steer", "Make the next move yourself"],
  build: ["Build", "Make a matching by clicks, and see what blocks it"],
  all: ["All stable", "Every stable matching: their lattice or, with ties, a map with the search's path"],
};

export class Toolbar {
  #status = html("span", { class: "tb-note", role: "status" });

  /**
   * @param {View[]} views
   * @param {Node} finder
   * @param {{view: (view: View) => void, picture: () => void, present: () => void, link?: () => string | null}} actions
   */
  constructor(views, finder, actions) {
    this.tabs = new Map(
      /** @type {View[]} */ (Object.keys(VIEWS))
        .filter((view) => views.includes(view))
        .map((view) => [view, button(VIEWS[view][0], () => actions.view(view))]),
    );
    for (const [view, tab] of this.tabs) tab.title = VIEWS[view][1];
    this.present = button("Present", actions.present);
    this.present.title = "Full screen, in large type (F)";
    const { link } = actions;
    this.node = html(
      "div",
      { class: "tb-toolbar" },
      html("div", { class: "tb-tabs", role: "group", "aria-label": "View" }, ...this.tabs.values()),
      finder,
      this.#status,
      ...(link ? [button("Copy link", () => this.#copy(link()))] : []),
      button("Save image", actions.picture),
      this.present,
    );
  }

  /**
   * @param {View} current
   * @param {boolean} presenting
   */
  show(current, presenting) {
    for (const [view, tab] of this.tabs) tab.ariaPressed = String(view === current);
    this.present.ariaPressed = String(presenting);
    this.#status.textContent = "";
  }

  /** @param {string | null} link */
  async #copy(link) {
    if (link === null) {
      this.#status.textContent = "A link cannot hold this run. Save a run file from the sidebar.";
      return;
    }
    try {
      await navigator.clipboard.writeText(link);
      this.#status.textContent = "Link copied.";
    } catch {
      // Browsers keep the clipboard from pages served over plain HTTP to other machines.
      this.#status.textContent = "Copy the link from the address bar.";
    }
  }
}
