// The bridge to Streamlit, which calls the default export again whenever the data or the theme changes.

import { html } from "../dom.js";
import { bookmarkOf } from "../model/bookmark.js";
import { momentOf, queryOf } from "../model/moment.js";
import { Player } from "../player.js";
import { linkTo, nameMoment, takeStart } from "./address.js";
import { keepBookmark, rememberedMoment } from "./bookmarks.js";
import { LESSON_PRESENTER, PlayerPresenter } from "./presenter.js";
import { stillGraph } from "./still.js";

/**
 * What an address can hold of the run.
 * @typedef {object} Link
 * @property {string} query
 * @property {boolean} hasInstance
 * @property {boolean} whole Whether it opens this very run.
 */

/**
 * @typedef {object} Hosting
 * @property {"player"} kind
 * @property {boolean} live Whether Python can steer this run and work out its steps.
 * @property {import("./address.js").Start | null} start
 * @property {Link} [link] Lessons have none.
 */

/** @typedef {import("../model/playback.js").RunData & Hosting} PlayerData */
/** @typedef {(import("./still.js").GraphData | PlayerData) & {version: string, height?: number}} Data */
/** @typedef {(command: object) => void} Send */

/** @type {WeakMap<Node, Mount>} */
const mounts = new WeakMap();

/** The buttons of the page that act on the moment on show. */
const TAKES_THE_MOMENT = '[class*="st-key-at-this-moment"] button';

const LIGHT_TEXT_ABOVE = 384; // red + green + blue, half way to white. Light text means a dark theme.

const tab = /** @type {{tblsPlotly?: any}} */ (globalThis);

/** Resolves once the page's other component, which holds nothing but Plotly, has run. */
async function plotlyLibrary() {
  if (!tab.tblsPlotly) await new Promise((resolve) => addEventListener("tbls-plotly", resolve, { once: true }));
  return tab.tblsPlotly;
}

/** One component on the page. It holds a player or a still graph, and replaces that when the version changes. */
class Mount {
  version = "";
  /** @type {Player | import("../panes/graph/graph.js").GraphPane | undefined} */
  view;
  /** @type {Send} */
  send = () => {};
  /** @type {Send} */
  report = () => {};
  root = html("div", { class: "tb-root" });
  presenter = new PlayerPresenter(this.root);
  /** @type {Hosting["link"]} */
  link;
  observer = new ResizeObserver(() => this.view?.resize());
  listeners = new AbortController();

  /** @param {HTMLElement} parent */
  constructor(parent) {
    parent.append(this.root);
    this.observer.observe(this.root);
    document.fonts.ready.then(() => this.view?.resize());
    addEventListener("click", (event) => this.#reportMoment(event), { capture: true, signal: this.listeners.signal });
  }

  /**
   * Tell Python the moment just before a click that needs it, so that both arrive together. Playing sends nothing.
   * @param {MouseEvent} event
   */
  #reportMoment({ target }) {
    if (!(this.view instanceof Player && target instanceof Element && target.closest(TAKES_THE_MOMENT))) return;
    this.report({ version: this.version, query: queryOf(this.view.playback.moment) });
  }

  /** @param {Data} data */
  async show(data) {
    const { root } = this;
    root.dataset.kind = data.kind;
    if (data.height) root.style.setProperty("--tb-height", `calc(${data.height} * var(--tb-px))`);
    const [red, green, blue] = (getComputedStyle(root).color.match(/[\d.]+/g) ?? []).map(Number);
    root.classList.toggle("tb-dark", red + green + blue > LIGHT_TEXT_ABOVE);
    if (data.kind === "player") this.link = data.link;

    if (data.version !== this.version) {
      this.version = data.version;
      const plotly = data.kind === "player" && (await plotlyLibrary());
      if (data.version !== this.version) return;
      const focused = root.contains(document.activeElement) ? document.activeElement : null;
      if (this.view instanceof Player) this.view.destroy();
      this.view =
        data.kind === "player" ? this.#player(data, plotly) : stillGraph(data, (command) => this.send(command));
      root.replaceChildren(this.view.node);
      this.view.resize();
      if (focused) this.view.focus(focused);
      return;
    }
    if (this.view instanceof Player && data.kind === "player") this.view.playback.update(data);
    this.view?.resize();
  }

  /**
   * @param {PlayerData} data
   * @param {any} plotly
   */
  #player(data, plotly) {
    const page = location.pathname;
    const start = takeStart(data.start);
    const open = (/** @type {number} */ iteration) => this.send({ type: "open", iteration });
    /** @type {import("../player.js").Host} */
    const host = {
      plotly,
      presenter: data.link ? this.presenter : LESSON_PRESENTER,
      source: data.live ? { send: (command) => this.send(command), has: () => true, open } : {},
      link: data.link && (() => (this.link?.whole ? linkTo(this.link.query, player.playback.moment) : null)),
      onMoment: (moment) => {
        const { link } = this;
        keepBookmark(page, bookmarkOf(data, moment), Boolean(link && !link.hasInstance));
        if (link) nameMoment(link.hasInstance ? { run: link.query, moment } : undefined);
      },
    };
    /** @type {Player} */
    const player = new Player(data, host, start ? momentOf(start.query) : rememberedMoment(page, data));
    if (start?.play) player.playback.play(0);
    return player;
  }

  close() {
    this.version = "";
    this.observer.disconnect();
    this.listeners.abort();
    if (this.view instanceof Player) this.view.destroy();
    this.view = undefined;
    this.root.remove();
  }
}

/** @typedef {(name: string, value: object) => void} Setter */

/** @param {{data: Data, parentElement: HTMLElement, setTriggerValue: Setter, setStateValue: Setter}} component */
export default function render({ data, parentElement, setTriggerValue, setStateValue }) {
  const mount = mounts.get(parentElement) ?? new Mount(parentElement);
  mounts.set(parentElement, mount);
  mount.send = (command) => setTriggerValue("command", { ...command, version: mount.version });
  mount.report = (moment) => setStateValue("moment", moment);
  mount.show(data);
  return () => {
    mount.close();
    mounts.delete(parentElement);
  };
}
