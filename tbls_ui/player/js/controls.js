// The buttons, the scrubber and the keys.

import { html, number, svg } from "./dom.js";

export const SPEEDS = [0.5, 1, 2, 5, 20, 60, 300, 3000]; // iterations a second

const ICONS = {
  first: "M4 4h2.5v16H4zM13 12l8-7v14zM6 12l8-7v14z",
  back: "M17 5h2.5v14H17zM4.5 12L15 5v14z",
  play: "M7 4l14 8-14 8z",
  pause: "M6 4h4.5v16H6zM13.5 4H18v16h-4.5z",
  forward: "M4.5 5H7v14H4.5zM19.5 12L9 5v14z",
  last: "M17.5 4H20v16h-2.5zM11 12L3 5v14zM18 12l-8-7v14z",
};

/** @typedef {"first" | "back" | "play" | "forward" | "last" | "improve"} Action */

/** @type {Record<string, Action>} */
const KEYS = { Home: "first", ArrowLeft: "back", " ": "play", ArrowRight: "forward", End: "last", n: "improve" };

export class Controls {
  #playIcon = svg("path");
  #position = html("span", { class: "tb-position" });

  /**
   * @param {number} last The last iteration.
   * @param {Record<Action, () => void> & {seek: (iteration: number) => void, speed: (speed: number) => void}} actions
   */
  constructor(last, actions) {
    this.last = last;
    this.actions = actions;
    const button = (
      /** @type {Action} */ action,
      /** @type {string} */ label,
      /** @type {string} */ key,
      /** @type {SVGElement} */ icon,
    ) => {
      const node = html(
        "button",
        { type: "button", title: `${label} (${key})`, "aria-label": label },
        svg("svg", { viewBox: "0 0 24 24" }, icon),
      );
      node.addEventListener("click", () => actions[action]());
      return node;
    };
    this.buttons = {
      first: button("first", "First iteration", "Home", svg("path", { d: ICONS.first })),
      back: button("back", "Step back", "←", svg("path", { d: ICONS.back })),
      play: button("play", "Play", "space", this.#playIcon),
      forward: button("forward", "Step forward", "→", svg("path", { d: ICONS.forward })),
      last: button("last", "Last iteration", "End", svg("path", { d: ICONS.last })),
      improve: html(
        "button",
        { type: "button", title: "Go to the next matching larger than any before it (N)" },
        "Next improvement",
      ),
    };
    this.buttons.play.classList.add("tb-primary");
    this.buttons.improve.addEventListener("click", () => actions.improve());

    this.scrubber = html("input", { type: "range", min: 0, max: last, step: 1, "aria-label": "Iteration" });
    this.scrubber.addEventListener("input", () => actions.seek(this.scrubber.valueAsNumber));
    const options = SPEEDS.map((value) => html("option", { value }, `${number(value)} a second`));
    this.speed = html("select", { "aria-label": "Speed", title: "Speed, in iterations a second" }, ...options);
    this.speed.addEventListener("change", () => actions.speed(Number(this.speed.value)));

    this.#position.style.minWidth = `${11 + 2 * number(last).length}ch`;
    this.node = html(
      "div",
      { class: "tb-controls" },
      ...Object.values(this.buttons),
      this.scrubber,
      this.#position,
      this.speed,
    );
    // A button pressed with the mouse takes no focus, so that space goes on meaning play or pause.
    this.node.addEventListener("mousedown", (event) => {
      if (!(/** @type {Element} */ (event.target).closest("button"))) return;
      event.preventDefault();
      if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    });
  }

  /**
   * Act on a key pressed anywhere on the page, unless it belongs to a field or a button.
   * @param {KeyboardEvent} event
   */
  press(event) {
    const action = KEYS[event.key] ?? KEYS[event.key.toLowerCase()];
    if (!action || event.altKey || event.ctrlKey || event.metaKey || event.defaultPrevented) return;
    const target = /** @type {Element} */ (event.target);
    if (
      !this.node.contains(target) &&
      target.closest("input, textarea, select, [role=slider], [role=dialog], [role=menu]")
    )
      return;
    if (action === "play" && target.closest("button, summary")) return;
    event.preventDefault();
    if (!(action === "play" && event.repeat)) this.actions[action]();
  }

  /** @param {{iteration: number, playing: boolean, speed: number, canImprove: boolean}} state */
  show({ iteration, playing, speed, canImprove }) {
    const { first, back, play, forward, last, improve } = this.buttons;
    // Not `disabled`, which would drop the keyboard focus at either end of the run.
    first.ariaDisabled = back.ariaDisabled = String(iteration === 0);
    forward.ariaDisabled = last.ariaDisabled = String(iteration === this.last);
    play.ariaDisabled = String(this.last === 0);
    improve.ariaDisabled = String(!canImprove);
    play.ariaLabel = playing ? "Pause" : "Play";
    play.title = `${play.ariaLabel} (space)`;
    this.#playIcon.setAttribute("d", playing ? ICONS.pause : ICONS.play);
    this.scrubber.value = String(iteration);
    if (this.speed.value !== String(speed)) this.speed.value = String(speed);
    this.#position.textContent = `Iteration ${number(iteration)} of ${number(this.last)}`;
  }
}
