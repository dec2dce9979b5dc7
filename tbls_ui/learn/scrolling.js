// Scrolls the Learn page to the top of a new lesson, or to the mark that has just been given.

const VISITORS_INPUT = ["pointerdown", "wheel", "keydown"];

/** The state is kept on the tab's global object, because Streamlit may load this module again. */
const tab = /** @type {{tblsScrolling?: {topic?: string, tokens: Set<string>}}} */ (globalThis);
if (!tab.tblsScrolling) addEventListener("click", foldMenuOnAPhone, { capture: true });
tab.tblsScrolling ??= { tokens: new Set() };
const handled = tab.tblsScrolling;

function scrollToTop() {
  document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0);
}

/**
 * Folds the sidebar when a lesson is chosen in it on a phone, where it would go on covering the lesson.
 * @param {MouseEvent} event
 */
function foldMenuOnAPhone({ target }) {
  const choseALesson = target instanceof Element && target.closest(".st-key-lesson-topic [role=radiogroup] label");
  if (!choseALesson || !matchMedia("(max-width: 768px)").matches) return;
  // Wait until the option has had its click. A click on a label arrives twice, so check that the sidebar is still open.
  setTimeout(() => {
    const fold = document.querySelector("[data-collapsed=false] [data-testid=stSidebarCollapseButton] button");
    if (fold instanceof HTMLElement) fold.click();
    scrollToTop();
  });
}

/**
 * Keeps the element in view until the visitor acts, because Streamlit may still be filling it in.
 * @param {Element} element
 */
function keepInView(element) {
  const observer = new ResizeObserver(() => element.scrollIntoView({ block: "nearest" }));
  const listening = new AbortController();
  const stop = () => {
    observer.disconnect();
    listening.abort();
  };
  observer.observe(element);
  for (const kind of VISITORS_INPUT) addEventListener(kind, stop, { capture: true, signal: listening.signal });
}

/** @param {{data: {topic: string} | {container: string, token: string}}} component */
export default function scroll({ data }) {
  if ("topic" in data) {
    if (handled.topic && handled.topic !== data.topic) scrollToTop();
    handled.topic = data.topic;
    return;
  }
  const element = document.querySelector(`.st-key-${data.container}`);
  if (!element || handled.tokens.has(data.token)) return;
  handled.tokens.add(data.token);
  keepInView(element);
}
