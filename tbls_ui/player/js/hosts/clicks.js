// Guards for clicks on Streamlit's buttons.
//
// - A double click counts once.
// - If a field has text that was typed but not entered, pressing a button first enters it. The click is deferred until
//   the script has run with that text. Otherwise the button would act on the old value, or move before it is clicked.
// - A button that moves from under the pointer while it is held, as when a chart above it loads, is still clicked.

const BUTTONS = '[data-testid^="stBaseButton"], [data-testid="stPopoverButton"]';
const FIELDS = '[data-testid="stTextInput"], [data-testid="stTextArea"], [data-testid="stNumberInput"]';
const TABS = '[role="tab"]';
const LINKS = `[data-testid="stPageLink"] a, ${TABS}`;
// Stepping through a lesson is done by quick clicks, and a file dialog opens only for a real one.
const LEFT_ALONE = '[class*="st-key-stepper"], [data-testid="stFileUploader"]';
const STATE = "data-test-script-state";
const NO_RUN_AFTER = 400; // milliseconds, after which an event is taken to have started no run
const SLIP = 12; // pixels that a pointer may move during a click
const MAIN_MOUSE_BUTTON = 0; // and a finger or a pen

/** @type {HTMLElement | null} A field with text that has not been entered. */
let typedIn = null;
/**
 * A click that waits for typed text to be entered. `isUp` says whether the pointer was released on the button.
 * @type {{button: HTMLElement, label: string, x: number, y: number, textEntered: Promise<void>, isUp: boolean} | null}
 */
let deferred = null;
/** @type {{button: HTMLElement, x: number, y: number} | null} The button that is being held down, and where. */
let heldDown = null;
/** @type {HTMLElement | null} The button whose click the page is still working on. */
let busyButton = null;
let lastClickWasOnAButton = false;

/** Resolves when the run that is about to start has ended. */
function runEnded() {
  const app = document.querySelector(`[${STATE}]`);
  if (!app) return Promise.resolve();
  return new Promise((resolve) => {
    const check = () => {
      if (app.getAttribute(STATE) !== "notRunning") return;
      watcher.disconnect();
      setTimeout(resolve); // once the page has been drawn
    };
    const watcher = new MutationObserver(check);
    watcher.observe(app, { attributeFilter: [STATE] });
    setTimeout(check, NO_RUN_AFTER);
  });
}

/**
 * The element around `target` that matches the selector, unless it is exempt from the guards.
 * @param {EventTarget | null} target
 * @param {string} selector
 */
function guarded(target, selector) {
  const element = target instanceof Element && !target.closest(LEFT_ALONE) ? target.closest(selector) : null;
  return element instanceof HTMLElement ? element : null;
}

/** @param {Event} event */
function swallow(event) {
  event.preventDefault();
  event.stopImmediatePropagation();
}

/** Make the deferred click. If Streamlit has replaced the button, click the only one with the same label. */
function clickDeferred() {
  if (!deferred) return;
  const { button, label, isUp } = deferred;
  deferred = null;
  if (!isUp) return;
  const alike = [...document.querySelectorAll(`${BUTTONS}, ${LINKS}`)].filter(
    (other) => other.textContent === label && other.checkVisibility(),
  );
  if (alike.includes(button)) button.click();
  else if (alike.length === 1 && alike[0] instanceof HTMLElement) alike[0].click();
}

/** @param {PointerEvent} event */
function onPointerDown({ target, clientX, clientY, button: mouseButton }) {
  const button = mouseButton === MAIN_MOUSE_BUTTON ? guarded(target, `${BUTTONS}, ${LINKS}`) : null;
  const waitsForRelease = button && !button.matches(TABS); // a tab opens as soon as it is pressed
  heldDown = waitsForRelease && !typedIn && !deferred ? { button, x: clientX, y: clientY } : null;
  if (deferred && deferred.button === button) return; // the second half of a double click
  clickDeferred();
  if (!button || !typedIn) return;
  deferred = { button, label: button.textContent, x: clientX, y: clientY, textEntered: runEnded(), isUp: false };
  typedIn.blur();
}

/** @param {PointerEvent} event */
function onPointerUp({ clientX, clientY }) {
  const click = deferred;
  if (!click || click.isUp) return;
  const box = click.button.getBoundingClientRect();
  const isOver = box.left <= clientX && clientX <= box.right && box.top <= clientY && clientY <= box.bottom;
  click.isUp = isOver || Math.hypot(clientX - click.x, clientY - click.y) <= SLIP;
  click.textEntered.then(() => deferred === click && clickDeferred());
}

/**
 * The browser clicks only what is under the pointer both when it is pressed and when it is let go.
 * @param {MouseEvent} event
 */
function clickWhatSlidAway({ target, clientX, clientY, detail: clickCount }) {
  const held = heldDown;
  heldDown = null;
  if (!held || clickCount > 1 || (target instanceof Node && held.button.contains(target))) return;
  const pointerStayed = Math.hypot(clientX - held.x, clientY - held.y) <= SLIP;
  if (pointerStayed && held.button.isConnected) setTimeout(() => held.button.click());
}

/** @param {MouseEvent} event */
function onClick(event) {
  const button = guarded(event.target, BUTTONS);
  if (event.detail > 1 && lastClickWasOnAButton) return swallow(event); // whatever is under the pointer by now
  if (event.isTrusted) lastClickWasOnAButton = Boolean(button || deferred || heldDown?.button.matches(BUTTONS));
  if (event.isTrusted) clickWhatSlidAway(event);
  if (event.isTrusted && deferred) return swallow(event);
  if (!button?.closest('[data-testid="stButton"]')) return;
  if (button === busyButton) return swallow(event);
  busyButton = button;
  runEnded().then(() => {
    if (busyButton === button) busyButton = null;
  });
}

/** @param {Event} event */
function onInput({ target }) {
  if (target instanceof HTMLElement && target.closest(FIELDS)) typedIn = target;
}

/** @param {KeyboardEvent} event */
function onKeyDown({ key, target }) {
  if (key === "Enter" && target instanceof HTMLInputElement) typedIn = null;
}

export function guardClicks() {
  const first = { capture: true };
  addEventListener("input", onInput, first);
  addEventListener("keydown", onKeyDown, first);
  addEventListener(
    "focusout",
    () => {
      typedIn = null;
    },
    first,
  );
  addEventListener("pointerdown", onPointerDown, first);
  addEventListener("pointerup", onPointerUp, first);
  addEventListener("pointercancel", clickDeferred, first);
  addEventListener("click", onClick, first);
}
