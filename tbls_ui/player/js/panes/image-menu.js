// The menu under "Save image": each figure of the moment on show, in each format.

import { button, html } from "../dom.js";
import { FORMATS } from "../figures/slide.js";

export class ImageMenu {
  #list = html("div", { class: "tb-menu", role: "group", "aria-label": "Figures to save", hidden: "" });
  #whileOpen = new AbortController();

  /**
   * @param {() => import("../figures/figures.js").Figure[]} figures
   * @param {(figure: import("../figures/figures.js").Figure, format: import("../figures/slide.js").Format) => void} save
   */
  constructor(figures, save) {
    this.figures = figures;
    this.save = save;
    this.button = button("Save image", () => (this.#list.hidden ? this.#open() : this.close()));
    this.button.ariaExpanded = "false";
    this.node = html("div", { class: "tb-images" }, this.button, this.#list);
  }

  close() {
    if (this.#list.contains(document.activeElement)) this.button.focus();
    this.#whileOpen.abort();
    this.#list.hidden = true;
    this.button.ariaExpanded = "false";
  }

  #open() {
    const rows = this.figures().flatMap(({ name }) => [
      html("span", {}, name),
      ...FORMATS.map((format) => button(format, () => this.#choose(name, format), `${name} as ${format}`)),
    ]);
    this.#list.replaceChildren(...rows);
    this.#list.hidden = false;
    this.button.ariaExpanded = "true";
    this.#whileOpen = new AbortController();
    const { signal } = this.#whileOpen;
    const isOutside = (/** @type {Event} */ event) => !event.composedPath().includes(this.node);
    addEventListener("pointerdown", (event) => isOutside(event) && this.close(), { signal });
    addEventListener("keydown", (event) => event.key === "Escape" && this.close(), { signal });
  }

  /**
   * The run may have played on while the menu was open, so the figure is asked for again.
   * @param {string} name
   * @param {import("../figures/slide.js").Format} format
   */
  #choose(name, format) {
    const figure = this.figures().find((offered) => offered.name === name);
    this.close();
    if (figure) this.save(figure, format);
  }
}
