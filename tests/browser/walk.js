// What test_moments.py does in a page, in any browser: use the player's controls, and read its screen.

globalThis.walker = (() => {
  const WAITING = /Opening iteration|Working out the steps|Listing the stable|Searching again/;
  const NOT_THE_MOMENT = /^(Play|Pause|Copy link|Save image|Present|Download CSV)$/;
  const TEXTS = `.tb-what-if, .tb-legend, .tb-story, .tb-position, .tb-readout, .tb-step-bar, .tb-waiting, .tb-classroom,
    .tb-scroll:not(.tb-landscape-room), .tb-landscape-key, .tb-counts`;
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const nameOf = (node) => node.ariaLabel ?? node.textContent.trim();
  const player = () => document.querySelector(".tb-player");

  /** A generator of whole numbers below a bound, which is the same in every browser. */
  let state = 1;
  function below(bound) {
    state = (state * 48271) % 2147483647;
    return state % bound;
  }
  const oneOf = (items) => items[below(items.length)];

  async function until(isSo, what) {
    for (const deadline = Date.now() + 150_000; !isSo(); await new Promise((resolve) => setTimeout(resolve, 20))) {
      if (Date.now() > deadline) throw new Error(`Never came: ${what}. ${player()?.textContent.slice(-600)}`);
    }
  }

  const settled = () =>
    until(
      () => document.querySelector(".tb-diagram .tb-agent") && !WAITING.test(player().textContent),
      "a player at rest",
    );

  function enter(field, value) {
    field.value = value;
    for (const type of ["input", "change"]) field.dispatchEvent(new Event(type, { bubbles: true }));
  }

  function use(control) {
    const names = all(".tb-diagram .tb-agent > text:first-of-type").map((text) => text.firstChild.textContent);
    if (control.matches("select")) enter(control, oneOf([...control.options]).value);
    else if (control.matches("[type=range]")) enter(control, below(Number(control.max) + 1));
    else if (nameOf(control) === "Go to iteration") {
      const last = document.querySelector(".tb-position").textContent.split(" ").at(-1).replaceAll(",", "");
      enter(control, below(Number(last) + 1));
      control.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", bubbles: true }));
    } else if (control.matches("[type=search]")) enter(control, oneOf([...names, ""]));
    else if (control.matches(".tb-plots")) {
      document.body.dispatchEvent(new KeyboardEvent("keydown", { key: oneOf(["+", "+", "-"]), bubbles: true }));
    } else control.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  }

  /** Controls of one kind, such as the names in the lists, count as one, so that the many do not crowd out the few. */
  function anyControl() {
    const kinds = new Map();
    for (const control of all("button, select, input, [role=button], .tb-plots", player())) {
      if (!control.getClientRects().length || control.disabled || NOT_THE_MOMENT.test(nameOf(control))) continue;
      const kind =
        control.closest(".tb-tabs, .tb-preferences, .tb-diagram, .tb-iterations") ??
        control.closest(".tb-landscape, .tb-next, .tb-choices, .tb-cycles") ??
        control;
      kinds.set(kind, [...(kinds.get(kind) ?? []), control]);
    }
    // What is particular to the view is used more often than what every view has.
    const weighted = [...kinds].flatMap(([kind, controls]) =>
      Array(kind.closest(".tb-stage, .tb-tabs") ? 4 : 1).fill(controls),
    );
    return oneOf(oneOf(weighted));
  }

  function plotted(figure) {
    const curves = figure.data.map(({ name, x, y }) => [name, x, y]);
    return JSON.stringify([
      curves,
      figure.layout.xaxis.range,
      figure.layout.shapes.map(({ name, path }) => [name, path]),
    ]);
  }

  return {
    settled,

    /** Use this many controls at random. Returns their names. */
    async walk(seed, count) {
      state = 1 + ((seed * 1_000_003) % 2147483646);
      const used = [];
      while (used.length < count) {
        const control = anyControl();
        used.push(nameOf(control).slice(0, 40));
        use(control);
        await settled();
      }
      return used;
    },

    click(name) {
      all("button")
        .find((button) => button.getClientRects().length && nameOf(button).endsWith(name))
        .click();
    },

    async overlay() {
      all("label")
        .find((label) => label.textContent.includes("Overlay a second run"))
        .querySelector("input")
        .click();
      await until(() => document.querySelector(".tb-other:not([hidden])"), "the second run");
    },

    /** What Copy link gives, once the address bar has it too. */
    async link() {
      const link = await new Promise((resolve) => {
        navigator.clipboard.writeText = async (text) => resolve(text);
        this.click("Copy link");
      });
      await until(() => location.href === link, `the address ${link}`);
      return link;
    },

    /** All that is on screen and does not depend on its size or its font, as lines of text. */
    screen() {
      const shown = (selector) => all(selector, player()).filter((node) => node.getClientRects().length);
      const marked = (node) =>
        `${[...node.classList].sort()} ${node.dataset.pair ?? node.dataset.agent ?? node.textContent}`;
      return [
        ...shown("[aria-pressed=true], [aria-current]").map((node) => `chosen: ${nameOf(node)}`),
        ...shown("select, input").map((field) => [nameOf(field), field.value, field.checked, field.max].join()),
        ...shown(TEXTS).map((node) => node.textContent),
        ...shown(".tb-diagram .tb-agent, .tb-preferences td bdi").map(marked),
        ...all(".tb-diagram .tb-edge", player()).map(marked).sort(),
        ...shown(".tb-path").map((path) => `a path of ${path.points.length}`),
        ...shown(".tb-figure").map(plotted),
      ];
    },

    /** The screen, and then that of each view which needs nothing more from Python. */
    async screens() {
      await settled();
      const screens = [this.screen()];
      for (const name of ["Watch", "Debug", "Build", "All stable"]) {
        this.click(name);
        await settled();
        screens.push(this.screen());
      }
      return screens;
    },
  };
})();
