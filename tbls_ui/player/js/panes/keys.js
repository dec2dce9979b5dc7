// The keyboard. Each key belongs to something on the screen, and acts only while that can be seen.

/**
 * @typedef {object} Key
 * @property {Element | undefined} of The element that it belongs to.
 * @property {() => void} act
 * @property {boolean} [repeats] Whether holding it down repeats the action.
 */

const MENU_CLOSING = 50; // milliseconds, after which a menu has given the focus back to its box
const TAKES_KEYS = "input, textarea, select, [role=slider], [role=dialog], [role=menu], [role=tab], [role=radio]";
const PASSES_KEYS_ON = ".tb-controls :is([type=range], select), .tb-step-bar input";

/** Whether any part of an element is inside the window. @param {Element} node */
function isInWindow(node) {
  const { top, bottom, height } = node.getBoundingClientRect();
  return height > 0 && bottom > 0 && top < innerHeight;
}

export class Keys {
  /**
   * @param {HTMLElement} player
   * @param {AbortSignal} signal Ends the listening.
   * @param {Record<string, Key>} keys By name in lower case, after "shift+" where that matters.
   */
  constructor(player, signal, keys) {
    this.player = player;
    this.keys = keys;
    addEventListener("keydown", (event) => this.#press(event), { signal });
    // A choice made with the mouse gives up the focus, or the arrow keys would go on changing that choice.
    const release = () => {
      const focused = document.activeElement;
      const choice = "[type=radio], [type=checkbox], [data-testid=stButton] button";
      if (focused instanceof HTMLElement && focused.matches(choice) && focused.closest("label:hover, button:hover"))
        focused.blur();
    };
    addEventListener("click", (event) => event.detail && setTimeout(release), { capture: true, signal });
    release();
    const releaseMenu = (/** @type {Event} */ event) => {
      if (!(event.target instanceof Element && event.target.closest("[role=option]"))) return;
      setTimeout(() => {
        const focused = document.activeElement;
        if (focused instanceof HTMLElement && focused.closest("[data-testid=stSelectbox]")) focused.blur();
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
    const name = event.key.toLowerCase();
    const key = (event.shiftKey && this.keys[`shift+${name}`]) || this.keys[name];
    if (!key || event.altKey || event.ctrlKey || event.metaKey || event.defaultPrevented) return;
    const target = /** @type {Element} */ (event.target);
    if (target.closest(TAKES_KEYS) && !target.matches(PASSES_KEYS_ON)) return;
    if (name === " " && target.closest("button, summary")) return;
    // On a low screen the buttons may lie under the fold while the graph that they move is in view.
    if (!key.of?.getClientRects().length || !isInWindow(this.player)) return;
    event.preventDefault();
    if (!event.repeat || key.repeats) key.act();
  }
}
