// The component on every page. It hands Python's part of the address to address.js, folds the menu on a phone,
// presents a lesson, guards clicks, focuses a frame, and has the browser ask before unsaved work is lost.

import { namePage } from "./address.js";
import { guardClicks } from "./clicks.js";
import { LESSON_PRESENTER } from "./presenter.js";

/**
 * On a phone, close the sidebar when a page is chosen in it, since it would cover that page.
 * @param {MouseEvent} event
 */
function foldMenu({ target }) {
  const chose = target instanceof Element && target.closest("[data-testid=stSidebar] [data-testid=stPageLink] a");
  if (!chose || !matchMedia("(max-width: 768px)").matches) return;
  // Only once the link has had its click.
  setTimeout(() => {
    const fold = document.querySelector("[data-testid=stSidebarCollapseButton] button");
    if (fold instanceof HTMLElement) fold.click();
  });
}

/** @param {MouseEvent} event */
function presentLesson({ target }) {
  if (target instanceof Element && target.closest(".st-key-present button")) LESSON_PRESENTER.toggle();
}

/** Focus the app's frame on any click. The keys and the clipboard need that, and the player's buttons take no focus. */
function focusFrame() {
  if (window.parent !== window && !document.hasFocus()) window.focus();
}

const pageHolder = /** @type {{tblsListening?: boolean, tblsUnsaved?: boolean}} */ (globalThis);
if (!pageHolder.tblsListening) {
  guardClicks();
  // Streamlit may replace what was clicked before the click has bubbled up to here.
  addEventListener("click", foldMenu, { capture: true });
  addEventListener("click", focusFrame, { capture: true });
  addEventListener("click", presentLesson, { capture: true });
  addEventListener(
    "fullscreenchange",
    () => document.fullscreenElement || document.documentElement.classList.remove("tb-lecture"),
  );
  addEventListener("beforeunload", (event) => pageHolder.tblsUnsaved && event.preventDefault());
}
pageHolder.tblsListening = true;

/** @param {{data: {run: string, rest: string, start: import("./address.js").Start | null, wouldLoseWork: boolean}}} component */
export default function keepAddress({ data }) {
  pageHolder.tblsUnsaved = data.wouldLoseWork;
  namePage(data);
  if (!location.pathname.endsWith("/Learn")) document.documentElement.classList.remove("tb-lecture");
}
