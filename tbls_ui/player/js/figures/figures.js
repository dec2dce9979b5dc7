// What can be saved as an image. A figure is the screen's own panes, drawn again at the size of a slide.

import { html } from "../dom.js";
import { GraphPane } from "../panes/graph/graph.js";
import { LandscapePane } from "../panes/landscape.js";
import { ListsPane } from "../panes/lists.js";
import { Plots } from "../panes/plots/plots.js";

/**
 * @typedef {object} Figure
 * @property {string} name
 * @property {boolean} isOfTheRun Whether it depends on the iteration on show, and so should name it.
 * @property {(stage: HTMLElement) => (() => void) | undefined} draw Fills the stage. Returns how to tidy up afterwards.
 */

/**
 * @typedef {object} Screen
 * @property {import("../model/playback.js").Playback} playback
 * @property {import("../views/views.js").View} view
 * @property {import("../model/market.js").Frame} frame
 * @property {any} plotly
 */

const LARGEST_LISTS = 30; // the size of their type, at the usual scale

/**
 * The graph, with the agents that the screen has, in the same order.
 * @param {Screen} screen
 */
function graphLike({ playback, view }) {
  const { market, diagram } = view.graph;
  const graph = new GraphPane(market, { onFollow() {}, rows: diagram.rows, marksTies: true });
  graph.follow(playback.choices.followed);
  return graph;
}

/**
 * @param {Screen} screen
 * @returns {Figure[]}
 */
export function figuresOf(screen) {
  const { playback, view, frame, plotly } = screen;
  const isOfTheRun = view.hasControls;
  const drawGraph = (/** @type {GraphPane} */ graph) => {
    graph.draw(frame);
    graph.resize();
  };
  const drawLists = (/** @type {ListsPane} */ lists) => {
    lists.draw(frame, view.graph.shown, playback.choices.followed);
    lists.fit(LARGEST_LISTS);
  };
  /** @type {Figure[]} */
  const always = [
    {
      name: "Graph",
      isOfTheRun,
      draw(stage) {
        const graph = graphLike(screen);
        stage.append(graph.node);
        drawGraph(graph);
      },
    },
    {
      name: "Lists",
      isOfTheRun,
      draw(stage) {
        const lists = new ListsPane();
        // With no graph beside them, the lists themselves must say whose partners are underlined.
        if (frame.whatIf) lists.node.prepend(html("div", { class: "tb-what-if" }, frame.whatIf));
        stage.append(lists.node);
        drawLists(lists);
      },
    },
    {
      name: "Graph and lists",
      isOfTheRun,
      draw(stage) {
        const [graph, lists] = [graphLike(screen), new ListsPane()];
        stage.append(graph.node, lists.node);
        drawGraph(graph);
        drawLists(lists);
      },
    },
  ];
  /** @type {Figure} */
  const plotsFigure = {
    name: "Plots",
    isOfTheRun: true,
    draw(stage) {
      const plots = new Plots(plotly, playback, { isFigure: true });
      stage.append(plots.node);
      plots.resize();
      plots.draw();
      return () => plots.destroy();
    },
  };
  const hasPlots = view.hasControls && playback.data.views.includes("watch");
  return [...always, ...(view.figures?.() ?? []), ...(hasPlots ? [plotsFigure] : [])];
}

/**
 * @param {import("../model/playback.js").Playback} playback
 * @returns {Figure}
 */
export function landscapeFigure(playback) {
  return {
    name: playback.data.landscape?.lattice ? "Lattice" : "Map",
    isOfTheRun: playback.timeline.market.hasTies,
    draw(stage) {
      const landscape = new LandscapePane(playback, { isFigure: true });
      stage.append(landscape.node);
      landscape.draw();
    },
  };
}
