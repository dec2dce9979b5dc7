// The row above the player: its views, whom to follow, and ways to show or share what is on screen.

import { button, html } from "../dom.js";
import { ImageMenu } from "./image-menu.js";

/**
 * @typedef {object} ToolbarActions
 * @property {(view: string) => void} open
 * @property {() => import("../figures/figures.js").Figure[]} figures
 * @property {(figure: import("../figures/figures.js").Figure, format: import("../figures/slide.js").Format) => Promise<void>} save
 * @property {() => void} toFirstDifference Goes to where this run and the second run first differ.
 * @property {() => void} [present]
 * @property {() => string | null} [link]
 */

export class Toolbar {
  #status = html("span", { class: "tb-note", role: "status" });

  /**
   * @param {[name: string, view: {label: string, hint: string}][]} views
   * @param {Node} finder
   * @param {ToolbarActions} actions
   */
  constructor(views, finder, { open, figures, save, toFirstDifference, present, link }) {
    this.tabs = new Map(
      views.map(([name, { label, hint }]) => {
        const tab = button(label, () => open(name));
        tab.title = hint;
        return [name, tab];
      }),
    );
    this.difference = button("First difference", toFirstDifference);
    this.difference.title = "Go to the iteration in which this run and the second run first differ";
    this.present = present && button("Present", present);
    if (this.present) this.present.title = "Full screen, in large type (F)";
    this.images = new ImageMenu(figures, (figure, format) =>
      save(figure, format).catch(() => {
        this.#status.textContent = "This browser could not make the image.";
      }),
    );
    this.node = html(
      "div",
      { class: "tb-toolbar" },
      html("div", { class: "tb-tabs", role: "group", "aria-label": "View" }, ...this.tabs.values()),
      finder,
      this.difference,
      this.#status,
      link ? button("Copy link", () => this.#copy(link())) : "",
      this.images.node,
      this.present ?? "",
    );
  }

  /**
   * @param {string} current
   * @param {boolean} presenting
   * @param {boolean} hasSecondRun
   */
  show(current, presenting, hasSecondRun) {
    this.difference.hidden = !hasSecondRun;
    if (this.tabs.get(current)?.ariaPressed !== "true") this.images.close();
    for (const [view, tab] of this.tabs) tab.ariaPressed = String(view === current);
    if (this.present) this.present.ariaPressed = String(presenting);
    this.#status.textContent = "";
  }

  /** @param {string | null} link */
  async #copy(link) {
    if (link === null) {
      this.#status.textContent = "A link cannot hold this run. Save a replay or a run file.";
      return;
    }
    try {
      await navigator.clipboard.writeText(link);
      this.#status.textContent = "Link copied.";
    } catch {
      // Browsers refuse the clipboard over plain HTTP, and in a frame of another origin without that permission.
      this.#showLink(link);
    }
  }

  /** Show the link, selected, for the viewer to copy by hand. It closes when it loses the focus. @param {string} link */
  #showLink(link) {
    const field = html("input", { type: "search", readonly: "", value: link });
    const box = html("label", { class: "tb-menu" }, "Copy this link:", field);
    // A press on the label's text would otherwise take the focus from the field.
    box.addEventListener("mousedown", (event) => {
      if (event.target !== field) event.preventDefault();
    });
    field.addEventListener("blur", () => box.remove(), { once: true });
    field.addEventListener("keydown", (event) => {
      if (event.key === "Escape") field.blur();
    });
    this.node.append(box);
    field.focus({ preventScroll: true });
    field.select();
  }
}
