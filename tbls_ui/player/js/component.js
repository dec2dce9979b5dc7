// The bridge to Streamlit, which calls the default export again whenever the data or the theme changes.

import { html } from "./dom.js";
import { GraphPane } from "./graph.js";
import { Market, Matching, stillFrame, unpack } from "./market.js";
import { Player } from "./player.js";

/** @typedef {{node: HTMLElement, resize: () => void, destroy?: () => void}} View */
/** @typedef {{kind: "graph", market: import("./market.js").MarketData, matching: import("./market.js").Packed, height: number}} GraphData */
/** @typedef {import("./player.js").RunData & {kind: "player", run: string, autoplay: string | null}} PlayerData */
/** @typedef {(GraphData | PlayerData) & {version: string}} Data */

/** @type {WeakMap<Node, Mount>} */
const mounts = new WeakMap();

/** Resolves once the page's other component, which holds nothing but Plotly, has run. */
async function plotlyLibrary() {
  const page = /** @type {any} */ (globalThis);
  if (!page.tblsPlotly) await new Promise((resolve) => addEventListener("tbls-plotly", resolve, { once: true }));
  return page.tblsPlotly;
}

/**
 * The position is kept by the browser tab, so it outlives a visit to another page with no help from the server.
 * @param {PlayerData} data
 */
async function startPlayer(data) {
  const plotly = await plotlyLibrary();
  const page = /** @type {any} */ (globalThis);
  const saved = page.tblsPlace?.run === data.run ? page.tblsPlace : {};
  const autoplay = data.autoplay !== null && data.autoplay !== page.tblsAutoplayed;
  page.tblsAutoplayed = data.autoplay;
  const player = new Player(data, plotly, autoplay ? {} : saved, (place) => {
    page.tblsPlace = { run: data.run, ...place };
  });
  if (autoplay) player.play(0);
  return player;
}

/** @param {GraphData} data */
function startGraph(data) {
  const market = new Market(data.market);
  const graph = new GraphPane(market, false);
  graph.draw(stillFrame(new Matching(market, unpack(data.matching))));
  return graph;
}

class Mount {
  version = "";
  /** @type {View | undefined} */
  view;
  root = html("div", { class: "tb-root" });
  observer = new ResizeObserver(() => this.view?.resize());

  /** @param {HTMLElement} parent */
  constructor(parent) {
    parent.append(this.root);
    this.observer.observe(this.root);
    document.fonts.ready.then(() => this.view?.resize());
  }

  /** @param {Data} data */
  async show(data) {
    this.root.dataset.kind = data.kind;
    if (data.kind === "graph") this.root.style.height = `${data.height}px`;
    const [red, green, blue] = (getComputedStyle(this.root).color.match(/[\d.]+/g) ?? []).map(Number);
    this.root.classList.toggle("tb-dark", red + green + blue > 384);
    if (data.version !== this.version) {
      this.version = data.version;
      const view = data.kind === "player" ? await startPlayer(data) : startGraph(data);
      if (data.version !== this.version) return /** @type {View} */ (view).destroy?.();
      this.view?.destroy?.();
      this.view = view;
      this.root.replaceChildren(view.node);
    }
    this.view?.resize();
  }

  close() {
    this.version = "";
    this.observer.disconnect();
    this.view?.destroy?.();
    this.view = undefined;
    this.root.remove();
  }
}

/** @param {{data: Data, parentElement: HTMLElement}} component */
export default function render({ data, parentElement }) {
  const mount = mounts.get(parentElement) ?? new Mount(parentElement);
  mounts.set(parentElement, mount);
  mount.show(data);
  return () => {
    mount.close();
    mounts.delete(parentElement);
  };
}
