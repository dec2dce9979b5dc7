// What can be saved as an image. A figure is the screen's own panes, drawn again at the size of a slide.

import { html } from "../dom.js";
import { GraphPane } from "../panes/graph/graph.js";
import { LandscapePane } from "../panes/landscape.js";
import { ListsPane } from "../panes/lists.js";
import { Plots } from "../panes/plots/plots.js";

/** @typedef {{node: HTMLElement, draw: () => void, destroy?: () => void}} Part */

/**
 * @typedef {object} Figure
 * @property {string} name
 * @property {boolean} isOfTheRun Whether it depends on the iteration on show, and so should name it.
 * @property {() => Part[]} parts They stand side by side.
 */

/**
 * @typedef {object} Screen
 * @property {import("../model/playback.js").Playback} playback
 * @property {import("../views/views.js").View} view
 * @property {import("../model/market.js").Frame} frame
 * @property {any} plotly
 */

const LARGEST_LISTS = 30; // the size of their type, at the usual scale
const BESIDE_THE_GRAPH_UP_TO = 12; // lists of one side

/**
 * The graph, with the agents that the screen has, in the same order. It is drawn once it has its room.
 * @param {Screen} screen
 */
function graphPart({ playback, view, frame }) {
  const graph = new GraphPane(view.graph.market, { onFollow() {}, rows: view.graph.diagram.rows, marksTies: true });
  graph.follow(playback.choices.followed);
  graph.draw(frame);
  return { node: graph.node, draw: () => graph.resize() };
}

/**
 * @param {Screen} screen
 * @param {{isAlone: boolean}} options With no graph beside them, the lists must say whose partners they underline.
 */
function listsPart({ playback, view, frame }, { isAlone }) {
  const lists = new ListsPane();
  if (isAlone && frame.whatIf) lists.node.prepend(html("div", { class: "tb-what-if" }, frame.whatIf));
  const draw = () => {
    lists.draw(frame, view.graph.shown, playback.choices.followed);
    lists.fit(LARGEST_LISTS);
  };
  return { node: lists.node, draw };
}

/** @param {Screen} screen */
function plotsPart({ playback, plotly }) {
  const plots = new Plots(plotly, playback, { isFigure: true });
  const draw = () => {
    plots.resize();
    plots.draw();
  };
  return { node: plots.node, draw, destroy: () => plots.destroy() };
}

/**
 * @param {Screen} screen
 * @returns {Figure[]}
 */
export function figuresOf(screen) {
  const { playback, view } = screen;
  const isOfTheRun = view.hasControls;
  const lists = (/** @type {boolean} */ isAlone) => listsPart(screen, { isAlone });
  const both = { name: "Graph and lists", isOfTheRun, parts: () => [graphPart(screen), lists(false)] };
  const plots = { name: "Plots", isOfTheRun, parts: () => [plotsPart(screen)] };
  return [
    { name: "Graph", isOfTheRun, parts: () => [graphPart(screen)] },
    { name: "Lists", isOfTheRun, parts: () => [lists(true)] },
    ...(view.graph.shown.every(({ length }) => length <= BESIDE_THE_GRAPH_UP_TO) ? [both] : []),
    ...(view.figures?.() ?? []),
    ...(isOfTheRun && playback.data.views.includes("watch") ? [plots] : []),
  ];
}

/**
 * @param {import("../model/playback.js").Playback} playback
 * @returns {Figure}
 */
export function landscapeFigure(playback) {
  return {
    name: playback.data.landscape?.lattice ? "Lattice" : "Map",
    isOfTheRun: playback.timeline.market.hasTies,
    parts: () => [new LandscapePane(playback, { isFigure: true })],
  };
}
