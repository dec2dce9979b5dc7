// The bridge to Streamlit, which calls the default export again whenever the data or the theme changes.

import { html } from "../dom.js";
import { Player } from "../player.js";
import { linkToMoment, nameMoment } from "./address.js";
import { Presenter } from "./presenter.js";
import { stillGraph } from "./still.js";

/** @typedef {import("../player.js").Place} Place */

/**
 * @typedef {object} Hosting
 * @property {"player"} kind
 * @property {string} run Stays the same while the run is steered or extended.
 * @property {string} instance
 * @property {boolean} live Whether Python can steer this run and work out its steps.
 * @property {{token: string, play: boolean, place: Partial<Place>} | null} start Obeyed once for each token.
 * @property {{query: string, whole: boolean}} [link] What an address can hold of this run. Lessons have none.
 */

/** @typedef {import("../player.js").RunData & Hosting} PlayerData */
/** @typedef {(import("./still.js").GraphData | PlayerData) & {version: string, height?: number}} Data */
/** @typedef {(command: object) => void} Send */

/** @type {WeakMap<Node, Mount>} */
const mounts = new WeakMap();

/** What outlives a visit to another page: this module does not, but the browser tab does. */
const tab = /** @type {{tblsPlotly?: any, tblsStarted?: string, tblsPlaces?: Record<string, any>}} */ (globalThis);

/** Resolves once the page's other component, which holds nothing but Plotly, has run. */
async function plotlyLibrary() {
  if (!tab.tblsPlotly) await new Promise((resolve) => addEventListener("tbls-plotly", resolve, { once: true }));
  return tab.tblsPlotly;
}

/**
 * Where the player with this key was. Another run starts from its beginning, but in the same view.
 * @param {string} key
 * @param {PlayerData} data
 * @returns {Partial<Place>}
 */
function savedPlace(key, data) {
  const saved = tab.tblsPlaces?.[key];
  if (saved?.run === data.run) return saved.place;
  if (saved?.instance !== data.instance) return {};
  const { speed, followed, second, tab: panel, predicting, view } = saved.place;
  return { speed, followed, second, tab: panel, predicting, view: saved.opensIn === data.opensIn ? view : undefined };
}

class Mount {
  version = "";
  /** @type {Player | import("../panes/graph/graph.js").GraphPane | undefined} */
  view;
  /** @type {Send} */
  send = () => {};
  root = html("div", { class: "tb-root" });
  presenter = new Presenter(this.root);
  /** @type {Hosting["link"]} */
  link;
  observer = new ResizeObserver(() => this.view?.resize());

  /** @param {HTMLElement} parent */
  constructor(parent) {
    parent.append(this.root);
    this.observer.observe(this.root);
    document.fonts.ready.then(() => this.view?.resize());
  }

  /** @param {Data} data */
  async show(data) {
    const { root } = this;
    root.dataset.kind = data.kind;
    if (data.height) root.style.setProperty("--tb-height", `calc(${data.height} * var(--tb-px))`);
    const [red, green, blue] = (getComputedStyle(root).color.match(/[\d.]+/g) ?? []).map(Number);
    root.classList.toggle("tb-dark", red + green + blue > 384);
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
    if (this.view instanceof Player && data.kind === "player") this.view.update(data);
    this.view?.resize();
  }

  /**
   * @param {PlayerData} data
   * @param {any} plotly
   */
  #player(data, plotly) {
    const key = location.pathname;
    const start = data.start?.token === tab.tblsStarted ? null : data.start;
    tab.tblsStarted = data.start?.token ?? tab.tblsStarted;
    /** @type {import("../player.js").Host} */
    const host = {
      plotly,
      presenter: this.presenter,
      send: data.live ? (command) => this.send(command) : undefined,
      link: data.link && (() => (this.link?.whole ? linkToMoment() : null)),
      onMove: (place) => {
        tab.tblsPlaces = {
          ...tab.tblsPlaces,
          [key]: { run: data.run, instance: data.instance, opensIn: data.opensIn, place },
        };
        if (this.link) nameMoment(this.link.query, place, data.opensIn);
      },
    };
    const player = new Player(data, host, start?.place ?? savedPlace(key, data));
    if (start?.play) player.play(0);
    return player;
  }

  close() {
    this.version = "";
    this.observer.disconnect();
    if (this.view instanceof Player) this.view.destroy();
    this.view = undefined;
    this.root.remove();
  }
}

/** @param {{data: Data, parentElement: HTMLElement, setTriggerValue: (name: string, value: object) => void}} component */
export default function render({ data, parentElement, setTriggerValue }) {
  const mount = mounts.get(parentElement) ?? new Mount(parentElement);
  mounts.set(parentElement, mount);
  mount.send = (command) => setTriggerValue("command", { ...command, version: mount.version });
  mount.show(data);
  return () => {
    mount.close();
    mounts.delete(parentElement);
  };
}
