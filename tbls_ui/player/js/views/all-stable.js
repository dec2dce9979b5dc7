// Every stable matching, with the run's own or the one that was clicked in the graph.

import { landscapeFigure } from "../figures/figures.js";
import { counted, number } from "../model/format.js";
import { costOf, standOut } from "../model/landscape.js";
import { Matching, whatIfFrame } from "../model/market.js";
import { LandscapePane } from "../panes/landscape.js";
import { ListsPane } from "../panes/lists.js";
import { narrate } from "../sentences/narration.js";

const KIND_WORDS = {
  weak: "only weakly stable",
  strong: "strongly stable, but not super-stable",
  super: "super-stable",
};

export class AllStableView {
  static label = "All stable";
  static hint = "Every stable matching: their lattice or, with ties, a map with the search's path";

  /** @param {import("./views.js").Shared} shared */
  constructor({ playback, graph }) {
    this.playback = playback;
    this.graph = graph;
    this.lists = new ListsPane();
    this.landscape = new LandscapePane(playback);
    this.panes = [this.lists, this.landscape];
    this.hasControls = playback.timeline.market.hasTies && playback.timeline.last > 0;
  }

  figures() {
    return this.playback.data.landscape?.matchings.length ? [landscapeFigure(this.playback)] : [];
  }

  draw() {
    const { data, requests, choices } = this.playback;
    if (!data.landscape) requests.ask({ type: "landscape" });
    const shown = data.landscape?.matchings[choices.matching] ? this.#chosen(data.landscape) : this.#own();
    this.landscape.draw();
    this.graph.draw(shown.frame);
    this.lists.draw(shown.frame, this.graph.shown, choices.followed);
    return shown;
  }

  /** The frame and the sentence for the run's own matching. */
  #own() {
    const { timeline, data } = this.playback;
    const frame = timeline.frame();
    return { frame, sentence: narrate(timeline, frame, data.telling) };
  }

  /**
   * The frame and the sentence for the stable matching that was clicked.
   * @param {import("../model/landscape.js").LandscapeData} landscape
   */
  #chosen({ matchings, lattice }) {
    const { timeline, choices } = this.playback;
    const { market } = timeline;
    const stable = matchings[choices.matching];
    const { pairs, sums, kind } = stable;
    const [left, right] = market.sides;
    const ranks = `The ranks add up to ${number(sums[0])} for the ${left.many} and ${number(sums[1])} for the ${right.many}, a cost of ${number(costOf(stable))}.`;
    let what = "stable";
    if (lattice) what = standOut(matchings, lattice, market, choices.matching).join(", and ") || "stable";
    else if (market.hasTies) what = KIND_WORDS[kind];
    const whose = pairs.join() === timeline.matching.pairs().join() ? "the same as the run's" : "not the run's";
    return {
      frame: whatIfFrame(new Matching(market, pairs), `The stable matching that you chose, ${whose}`),
      sentence: [`This matching of ${counted(pairs.length, "pair")} is ${what}. ${ranks}`],
      note: "",
    };
  }
}
