// The views. A view puts panes beside a graph, and draws them all from the playback. To add one, list it here.

import { AllStableView } from "./all-stable.js";
import { BuildView } from "./build.js";
import { DebugView } from "./debug.js";
import { SteerView } from "./steer.js";
import { StepsView } from "./steps.js";
import { WatchView } from "./watch.js";

/**
 * What the views share.
 * @typedef {object} Shared
 * @property {import("../model/playback.js").Playback} playback
 * @property {import("../panes/graph/graph.js").GraphPane} graph
 * @property {import("../panes/plots/plots.js").Plots} plots
 */

/**
 * What a view has drawn.
 * @typedef {object} Shown
 * @property {import("../model/market.js").Frame} frame What is in the graph and the lists.
 * @property {import("../sentences/words.js").Sentence} sentence
 * @property {string} [note] In place of the usual note under the sentence.
 */

/**
 * @typedef {object} View
 * @property {import("../panes/graph/graph.js").GraphPane} graph
 * @property {{node: HTMLElement, resize?: () => void}[]} panes
 * @property {boolean} hasControls Whether the viewer can move through the run here.
 * @property {() => Shown} draw
 * @property {(from: number, to: number) => number | undefined} [breakpoint] The row at which Play is to stop.
 * @property {() => import("../figures/figures.js").Figure[]} [figures] What can be saved as an image here, and in no other view.
 */

/** @typedef {{new (shared: Shared): View, label: string, hint: string}} ViewClass */

/** By the names that links use, in the order of their tabs. @type {Record<string, ViewClass>} */
export const VIEWS = {
  watch: WatchView,
  steps: StepsView,
  debug: DebugView,
  steer: SteerView,
  build: BuildView,
  all: AllStableView,
};
