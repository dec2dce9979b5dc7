// Inside an iteration: the graph, the lists and the pseudocode.

import { Classroom } from "../panes/classroom.js";
import { ListsPane } from "../panes/lists.js";
import { CodePane } from "../panes/pseudocode.js";
import { narrate } from "../sentences/narration.js";
import { StepNarrator } from "../sentences/step-narration.js";

export class StepsView {
  static label = "Step in";
  static hint = "Inside an iteration, with the lists and the pseudocode (S)";
  hasControls = true;

  /** @param {import("./views.js").Shared} shared */
  constructor({ playback, graph }) {
    const { timeline, data } = playback;
    this.playback = playback;
    this.graph = graph;
    this.lists = new ListsPane();
    this.classroom = new Classroom(playback);
    const seek = (/** @type {number} */ step) => playback.jump(timeline.iteration, step);
    this.code = new CodePane(data.telling, timeline.market.hasTies, seek, this.classroom.node);
    this.panes = [this.lists, this.code];
  }

  draw() {
    const { timeline, head, data, choices } = this.playback;
    const { steps } = head;
    const state = steps?.at(head.step, { veiled: head.veiled, final: !data.telling.pdb });
    const frame = state?.frame ?? timeline.frame();
    this.graph.draw(frame);
    this.lists.draw(frame, this.graph.shown, choices.followed);
    this.classroom.draw(state);
    if (!steps || !state) {
      this.code.draw(null);
      const note = this.playback.stepsLacking(head.iteration);
      return { frame, sentence: narrate(timeline, frame, data.telling), note };
    }
    this.code.draw({ steps, index: head.step, state });
    return { frame, sentence: new StepNarrator(steps, data.telling, state).sentence() };
  }
}
