// Making the next move by hand.

import { ListsPane } from "../panes/lists.js";
import { SteerPane } from "../panes/steer.js";
import { narrate } from "../sentences/narration.js";

export class SteerView {
  static label = "Steer";
  static hint = "Make the next move yourself";
  hasControls = true;

  /** @param {import("./views.js").Shared} shared */
  constructor({ playback, graph }) {
    this.playback = playback;
    this.graph = graph;
    this.steer = new SteerPane(playback);
    this.lists = new ListsPane({ kind: "promote", onClick: (entry) => this.steer.promote(entry) });
    this.panes = [this.lists, this.steer];
  }

  draw() {
    const { timeline, data, choices } = this.playback;
    const own = timeline.frame();
    const frame = this.steer.preview(own);
    this.graph.draw(frame);
    this.lists.draw(frame, this.graph.shown, choices.followed);
    this.steer.draw();
    return { frame, sentence: narrate(timeline, own, data.telling) };
  }
}
