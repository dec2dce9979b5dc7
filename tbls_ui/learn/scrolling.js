// Scrolls the Learn page to the top of a new lesson, or to the mark that has just been given.

const VISITORS_INPUT = ["pointerdown", "wheel", "keydown"];

/** What outlives this module, which Streamlit may load again. */
const tab = /** @type {{tblsScrolling?: {topic?: string, tokens: Set<string>}}} */ (globalThis);
if (!tab.tblsScrolling) addEventListener("click", foldMenuOnAPhone, { capture: true });
tab.tblsScrolling ??= { tokens: new Set() };
const done = tab.tblsScrolling;

function scrollToTop() {
  document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0);
}

/** The sidebar would go on covering the lesson that was chosen in it. @param {MouseEvent} event */
function foldMenuOnAPhone({ target }) {
  const choseALesson = target instanceof Element && target.closest(".st-key-lesson-topic [role=radiogroup] label");
  if (!choseALesson || !matchMedia("(max-width: 768px)").matches) return;
  // Only once the option has had its click. A click on a label comes here twice, so the sidebar is looked at each time.
  setTimeout(() => {
    const fold = document.querySelector("[data-collapsed=false] [data-testid=stSidebarCollapseButton] button");
    if (fold instanceof HTMLElement) fold.click();
    scrollToTop();
  });
}

/** Streamlit may still be filling the element in, so it is kept in view until the visitor acts. @param {Element} element */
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
    if (done.topic && done.topic !== data.topic) scrollToTop();
    done.topic = data.topic;
    return;
  }
  const element = document.querySelector(`.st-key-${data.container}`);
  if (!element || done.tokens.has(data.token)) return;
  done.tokens.add(data.token);
  keepInView(element);
}
