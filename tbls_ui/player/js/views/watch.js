// The graph and the plots.

import { narrate } from "../sentences/narration.js";

export class WatchView {
  static label = "Watch";
  static hint = "The graph and the plots";
  hasControls = true;

  /** @param {import("./views.js").Shared} shared */
  constructor({ playback, graph, plots }) {
    this.playback = playback;
    this.graph = graph;
    this.plots = plots;
    this.panes = [plots];
  }

  draw() {
    const { timeline, data } = this.playback;
    const frame = timeline.frame();
    // Plotly goes first: it measures the page, which is quick while nothing else has changed.
    this.plots.draw();
    this.graph.draw(frame);
    return { frame, sentence: narrate(timeline, frame, data.telling) };
  }
}
