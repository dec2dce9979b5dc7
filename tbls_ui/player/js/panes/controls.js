// The buttons and the scrubber that move through the run.

import { html, svg } from "../dom.js";
import { number } from "../model/format.js";
import { SPEEDS } from "../model/playback.js";

const SCRUBBED_UP_TO = 100; // iterations; a longer run also gets a box for typing one

const ICONS = {
  first: "M4 4h2.5v16H4zM13 12l8-7v14zM6 12l8-7v14z",
  back: "M17 5h2.5v14H17zM4.5 12L15 5v14z",
  play: "M7 4l14 8-14 8z",
  pause: "M6 4h4.5v16H6zM13.5 4H18v16h-4.5z",
  forward: "M4.5 5H7v14H4.5zM19.5 12L9 5v14z",
  last: "M17.5 4H20v16h-2.5zM11 12L3 5v14zM18 12l-8-7v14z",
};

/**
 * @param {string} label
 * @param {string} key
 * @param {SVGElement} icon
 */
function iconButton(label, key, icon) {
  const attributes = { type: "button", title: `${label} (${key})`, "aria-label": label };
  return html("button", attributes, svg("svg", { viewBox: "0 0 24 24" }, icon));
}

/**
 * @param {number} last The run's last iteration.
 * @param {(iteration: number) => void} goTo
 */
function iterationBox(last, goTo) {
  const label = "Go to iteration";
  const box = html("input", { type: "search", inputmode: "numeric", placeholder: label, "aria-label": label });
  box.addEventListener("input", () => box.setCustomValidity(""));
  box.addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    const digits = box.value.replace(/[\s,.']/g, "");
    const isKnown = /^\d+$/.test(digits) && Number(digits) <= last;
    box.setCustomValidity(isKnown ? "" : `This run has iterations 0 to ${number(last)}.`);
    if (!box.reportValidity()) return;
    box.value = "";
    box.blur();
    goTo(Number(digits));
  });
  return box;
}

export class Controls {
  #playIcon = svg("path");
  #position = html("span", { class: "tb-position" });

  /** @param {import("../model/playback.js").Playback} playback */
  constructor(playback) {
    const { timeline, head, clock } = playback;
    const end = timeline.numbers[timeline.last];
    this.playback = playback;
    const hint = "Go to the next matching larger or better than any before it (N)";
    this.buttons = {
      first: iconButton("First iteration", "Home", svg("path", { d: ICONS.first })),
      back: iconButton("Step back", "←", svg("path", { d: ICONS.back })),
      play: iconButton("Play", "space", this.#playIcon),
      forward: iconButton("Step forward", "→", svg("path", { d: ICONS.forward })),
      last: iconButton("Last iteration", "End", svg("path", { d: ICONS.last })),
      improve: html("button", { type: "button", title: hint }, "Next improvement"),
    };
    const { first, back, play, forward, last, improve } = this.buttons;
    play.classList.add("tb-primary");
    const ofButtons = {
      home: { of: first, act: () => playback.jump(0) },
      arrowleft: { of: back, act: () => playback.step(-1), repeats: true },
      " ": { of: play, act: () => (clock.running ? playback.step(0) : playback.play()) },
      arrowright: { of: forward, act: () => playback.step(1), repeats: true },
      end: { of: last, act: () => playback.jumpToEnd() },
      n: { of: improve, act: () => playback.goToImprovement(), repeats: true },
    };
    for (const { of, act } of Object.values(ofButtons)) of.addEventListener("click", act);

    this.scrubber = html("input", { type: "range", min: 0, max: timeline.last, step: 1, "aria-label": "Iteration" });
    this.scrubber.addEventListener("input", () => playback.jump(this.scrubber.valueAsNumber));
    /** @type {Record<string, import("./keys.js").Key>} */
    this.keys = {
      ...ofButtons,
      "shift+arrowleft": { of: this.scrubber, act: () => playback.jump(head.iteration - 1), repeats: true },
      "shift+arrowright": { of: this.scrubber, act: () => playback.jump(head.iteration + 1), repeats: true },
    };

    const options = SPEEDS.map((value) => html("option", { value }, `${number(value)} a second`));
    this.speed = html("select", { "aria-label": "Speed", title: "Speed, in iterations or steps a second" }, ...options);
    this.speed.addEventListener("change", () => playback.choose({ speed: Number(this.speed.value) }));
    const isLong = end > SCRUBBED_UP_TO && !playback.data.log.countsImprovements;
    this.goTo = iterationBox(end, (iteration) => playback.goTo(iteration));

    this.#position.style.minWidth = `${11 + 2 * number(end).length}ch`;
    this.node = html(
      "div",
      { class: "tb-controls" },
      ...Object.values(this.buttons),
      this.scrubber,
      this.#position,
      isLong ? this.goTo : "",
      this.speed,
    );
  }

  draw() {
    const { timeline, head, clock } = this.playback;
    const { iteration, atStart, atEnd, onlyProposals } = head;
    const { first, back, play, forward, last, improve } = this.buttons;
    for (const part of [improve, this.scrubber, this.#position, this.goTo]) part.hidden = onlyProposals;
    // Not `disabled`, which would drop the keyboard focus at either end of the run.
    first.ariaDisabled = back.ariaDisabled = String(atStart);
    forward.ariaDisabled = last.ariaDisabled = String(atEnd);
    play.ariaDisabled = String(atStart && atEnd);
    improve.ariaDisabled = String(timeline.nextImprovement() === undefined);
    play.ariaLabel = clock.running ? "Pause" : "Play";
    play.title = `${play.ariaLabel} (space)`;
    this.#playIcon.setAttribute("d", clock.running ? ICONS.pause : ICONS.play);
    this.scrubber.value = String(iteration);
    if (this.speed.value !== String(clock.speed)) this.speed.value = String(clock.speed);
    this.#position.textContent = timeline.position();
  }
}
