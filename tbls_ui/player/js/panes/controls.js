// The buttons, the scrubber and the keys.

import { html, svg } from "../dom.js";
import { number } from "../model/format.js";

const SPEEDS = [0.5, 1, 2, 5, 20, 60, 300, 3000]; // iterations or, inside one, steps a second

const ICONS = {
  first: "M4 4h2.5v16H4zM13 12l8-7v14zM6 12l8-7v14z",
  back: "M17 5h2.5v14H17zM4.5 12L15 5v14z",
  play: "M7 4l14 8-14 8z",
  pause: "M6 4h4.5v16H6zM13.5 4H18v16h-4.5z",
  forward: "M4.5 5H7v14H4.5zM19.5 12L9 5v14z",
  last: "M17.5 4H20v16h-2.5zM11 12L3 5v14zM18 12l-8-7v14z",
};

/** @typedef {"first" | "back" | "play" | "forward" | "last" | "previous" | "next" | "improve" | "inside" | "present" | "zoomIn" | "zoomOut" | "zoomOff"} Action */
/** @typedef {Record<Action, () => void> & Record<"seek" | "goTo" | "speed", (value: number) => void>} Actions */

/** @type {Record<string, Action>} */
const KEYS = {
  home: "first",
  arrowleft: "back",
  " ": "play",
  arrowright: "forward",
  end: "last",
  "shift+arrowleft": "previous",
  "shift+arrowright": "next",
  n: "improve",
  s: "inside",
  f: "present",
  "+": "zoomIn",
  "=": "zoomIn",
  "-": "zoomOut",
  0: "zoomOff",
};

const MENU_CLOSING = 50; // milliseconds, after which a menu has given the focus back to its box

export class Controls {
  #playIcon = svg("path");
  #position = html("span", { class: "tb-position" });

  /**
   * @param {import("../model/timeline.js").Timeline} timeline
   * @param {Actions} actions
   * @param {boolean} reopens Whether iterations that the log sums up can be asked for.
   */
  constructor({ numbers: iterations, unit }, actions, reopens) {
    const last = iterations.length - 1;
    this.iterations = iterations;
    this.unit = unit;
    this.actions = actions;
    const iconButton = (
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
      first: iconButton("first", "First iteration", "Home", svg("path", { d: ICONS.first })),
      back: iconButton("back", "Step back", "←", svg("path", { d: ICONS.back })),
      play: iconButton("play", "Play", "space", this.#playIcon),
      forward: iconButton("forward", "Step forward", "→", svg("path", { d: ICONS.forward })),
      last: iconButton("last", "Last iteration", "End", svg("path", { d: ICONS.last })),
      improve: html(
        "button",
        { type: "button", title: "Go to the next matching larger or better than any before it (N)" },
        "Next improvement",
      ),
    };
    this.buttons.play.classList.add("tb-primary");
    this.buttons.improve.addEventListener("click", () => actions.improve());

    this.scrubber = html("input", { type: "range", min: 0, max: last, step: 1, "aria-label": "Iteration" });
    this.scrubber.addEventListener("input", () => actions.seek(this.scrubber.valueAsNumber));
    const options = SPEEDS.map((value) => html("option", { value }, `${number(value)} a second`));
    this.speed = html("select", { "aria-label": "Speed", title: "Speed, in iterations or steps a second" }, ...options);
    this.speed.addEventListener("change", () => actions.speed(Number(this.speed.value)));

    const named = {
      type: "search",
      inputmode: "numeric",
      placeholder: "Go to iteration",
      "aria-label": "Go to iteration",
    };
    const goTo = html("input", named);
    goTo.hidden = !reopens;
    goTo.addEventListener("input", () => goTo.setCustomValidity(""));
    goTo.addEventListener("keydown", (event) => {
      event.stopPropagation();
      if (event.key !== "Enter") return;
      const digits = goTo.value.replace(/[\s,.']/g, "");
      const isKnown = /^\d+$/.test(digits) && Number(digits) <= iterations[last];
      goTo.setCustomValidity(isKnown ? "" : `This run has iterations 0 to ${number(iterations[last])}.`);
      if (!goTo.reportValidity()) return;
      goTo.value = "";
      goTo.blur();
      actions.goTo(Number(digits));
    });

    this.#position.style.minWidth = `${11 + 2 * number(iterations[last]).length}ch`;
    this.node = html(
      "div",
      { class: "tb-controls" },
      ...Object.values(this.buttons),
      this.scrubber,
      this.#position,
      goTo,
      this.speed,
    );
  }

  /**
   * @param {HTMLElement} player
   * @param {AbortSignal} signal Ends the listening.
   */
  listen(player, signal) {
    addEventListener("keydown", (event) => this.#press(event), { signal });
    // A choice made with the mouse gives up the focus, or the arrow keys would go on changing that choice.
    const release = () => {
      const held = document.activeElement;
      const choice = "[type=radio], [type=checkbox], [data-testid=stButton] button";
      if (held instanceof HTMLElement && held.matches(choice) && held.closest("label:hover, button:hover")) held.blur();
    };
    addEventListener("click", (event) => event.detail && setTimeout(release), { capture: true, signal });
    release();
    const releaseMenu = (/** @type {Event} */ event) => {
      if (!(event.target instanceof Element && event.target.closest("[role=option]"))) return;
      setTimeout(() => {
        const held = document.activeElement;
        if (held instanceof HTMLElement && held.closest("[data-testid=stSelectbox]")) held.blur();
      }, MENU_CLOSING);
    };
    addEventListener("pointerup", releaseMenu, { capture: true, signal });
    // A button pressed with the mouse takes no focus, so that space goes on meaning play or pause.
    player.addEventListener("mousedown", (event) => {
      if (!(/** @type {Element} */ (event.target).closest("button"))) return;
      event.preventDefault();
      if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    });
  }

  /**
   * Act on a key pressed anywhere on the page, unless it belongs to a field or a button.
   * @param {KeyboardEvent} event
   */
  #press(event) {
    const key = event.key.toLowerCase();
    const action = (event.shiftKey && KEYS[`shift+${key}`]) || KEYS[key];
    if (!action || event.altKey || event.ctrlKey || event.metaKey || event.defaultPrevented) return;
    const target = /** @type {Element} */ (event.target);
    const field = "input, textarea, select, [role=slider], [role=dialog], [role=menu], [role=tab], [role=radio]";
    if (!this.node.contains(target) && !target.matches(".tb-step-bar input") && target.closest(field)) return;
    if (action === "play" && target.closest("button, summary")) return;
    event.preventDefault();
    if (!event.repeat || key.startsWith("arrow") || action === "improve") this.actions[action]();
  }

  /**
   * @param {import("../model/playhead.js").Playhead} head
   * @param {{playing: boolean, speed: number, canImprove: boolean}} state
   */
  show({ iteration, atStart, atEnd, onlyProposals }, { playing, speed, canImprove }) {
    const { first, back, play, forward, last, improve } = this.buttons;
    improve.hidden = this.scrubber.hidden = this.#position.hidden = onlyProposals;
    // Not `disabled`, which would drop the keyboard focus at either end of the run.
    first.ariaDisabled = back.ariaDisabled = String(atStart);
    forward.ariaDisabled = last.ariaDisabled = String(atEnd);
    play.ariaDisabled = String(atStart && atEnd);
    improve.ariaDisabled = String(!canImprove);
    play.ariaLabel = playing ? "Pause" : "Play";
    play.title = `${play.ariaLabel} (space)`;
    this.#playIcon.setAttribute("d", playing ? ICONS.pause : ICONS.play);
    this.scrubber.value = String(iteration);
    if (this.speed.value !== String(speed)) this.speed.value = String(speed);
    this.#position.textContent = `${this.unit} ${number(this.iterations[iteration])} of ${number(this.iterations[this.iterations.length - 1])}`;
  }
}
