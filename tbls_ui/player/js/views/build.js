// Making a matching by clicks, to see what blocks it.

import { blockingPairs } from "../model/blocking.js";
import { afterPicking, builtFrom } from "../model/building.js";
import { counted } from "../model/format.js";
import { Market, whatIfFrame } from "../model/market.js";
import { range } from "../model/numbers.js";
import { BuildPane } from "../panes/build.js";
import { GraphPane } from "../panes/graph/graph.js";
import { ListsPane } from "../panes/lists.js";

export class BuildView {
  static label = "Build";
  static hint = "Make a matching by clicks, and see what blocks it";
  hasControls = false;

  /**
   * This view has its own graph, because the order of the agents in the player's graph could give away the answer.
   * @param {import("./views.js").Shared} shared
   */
  constructor({ playback }) {
    const data = playback.data.market;
    const market = new Market({ ...data, order: range(0, data.names.length) });
    const pick = (/** @type {number} */ entry) =>
      playback.choose({ built: afterPicking(market, this.#matching.pairs(), entry) });
    this.playback = playback;
    this.graph = new GraphPane(market, { onPick: pick, onFollow: (followed) => playback.choose({ followed }) });
    this.lists = new ListsPane({ kind: "match", onClick: pick });
    this.build = new BuildPane(() => playback.choose({ built: [] }));
    this.panes = [this.lists, this.build];
  }

  get #matching() {
    return builtFrom(this.graph.market, this.playback.choices.built);
  }

  draw() {
    const matching = this.#matching;
    const { size } = matching.held;
    const blocking = blockingPairs(matching, matching.market.columns[0]);
    const marks = new Map(size ? blocking.map((pair) => [pair, "blocking"]) : []);
    const frame = whatIfFrame(matching, `Your own matching, with ${counted(size, "pair")}`, { marks });
    this.graph.draw(frame);
    this.lists.draw(frame, this.graph.shown, this.playback.choices.followed);
    this.build.draw(matching, blocking);
    return { frame, sentence: [verdictOnBuilt(size, blocking.length)], note: "" };
  }
}

/**
 * @param {number} size
 * @param {number} blockingCount
 */
function verdictOnBuilt(size, blockingCount) {
  if (size === 0) return "Click a line, or a name in a list, to match two agents. Click it again to part them.";
  const made = `Your matching has ${counted(size, "pair")}`;
  if (blockingCount === 0) return `${made}, and is stable: no pair blocks it.`;
  return `${made}, and is not stable: ${counted(blockingCount, "pair")} would both rather be together.`;
}
