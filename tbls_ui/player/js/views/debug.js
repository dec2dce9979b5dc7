// The graph, the debugging panel and the plots.

import { DebugPane } from "../panes/debug/debug.js";
import { narrate } from "../sentences/narration.js";

export class DebugView {
  static label = "Debug";
  static hint = "Breakpoints and a table of the iterations";
  hasControls = true;

  /** @param {import("./views.js").Shared} shared */
  constructor({ playback, graph, plots }) {
    this.playback = playback;
    this.graph = graph;
    this.plots = plots;
    this.debug = new DebugPane(playback);
    this.panes = [this.debug, plots];
  }

  /**
   * @param {number} from
   * @param {number} to
   */
  breakpoint(from, to) {
    return this.debug.breakpoint(from, to);
  }

  draw() {
    const { timeline, data } = this.playback;
    const own = timeline.frame();
    this.plots.draw();
    const frame = this.debug.draw(own);
    this.graph.draw(frame);
    return { frame, sentence: narrate(timeline, own, data.telling) };
  }
}
