// The debugging panel on moves that keep undoing one another. tbls_core/explain/cycles.py finds them.

import { button, html } from "../../dom.js";
import { counted, number, percent } from "../../model/format.js";
import { range } from "../../model/numbers.js";
import { listed, say, wordsFor } from "../../sentences/words.js";

export class Cycles {
  /** @param {import("../../model/playback.js").Playback} playback */
  constructor(playback) {
    const { timeline } = playback;
    const { market, cycles } = timeline;
    const { name } = wordsFor(market);
    const logged = range(1, timeline.last + 1).filter((row) => !timeline.isSummary(row)).length;
    const taken = cycles.reduce((sum, { rows }) => sum + rows.length, 0);
    const share = taken / Math.max(logged, 1);
    const whole = `${counted(logged, "iteration")}${timeline.tallies ? " that are logged one by one" : ""}`;
    const finding = cycles.length
      ? `${number(taken)} of the ${whole} (${percent(share)}) went to ${counted(cycles.length, "cycle")} of moves that undo one another.`
      : `In the ${whole}, no moves keep undoing one another.`;
    const rows = cycles.map((cycle, at) => {
      const moves = listed(cycle.entries, (entry) =>
        html("span", {}, ...say`${name(market.other(entry))} up in the list of ${name(market.owner[entry])}`),
      );
      const [first, last] = [cycle.beginnings[0] ?? cycle.rows[0], cycle.rows[cycle.rows.length - 1]];
      const span = `${number(timeline.numbers[first])}–${number(timeline.numbers[last])}`;
      const go = button(span, () => {
        playback.choose({ cycle: at });
        playback.jump(first);
      });
      go.title = "Go to its beginning, and mark its moves under the plots";
      const cells = [moves, [number(cycle.rows.length)], [percent(cycle.rows.length / logged)], [go]];
      return html("tr", {}, ...cells.map((parts) => html("td", {}, ...parts)));
    });
    const head = ["Moves", "Made", "Share", "Iterations"].map((heading) => html("th", { scope: "col" }, heading));
    const table = rows.length ? html("table", { class: "tb-cycles" }, html("tr", {}, ...head), ...rows) : "";
    this.label = share ? `Cycles (${percent(share)})` : "Cycles";
    this.parts = [html("div", { class: "tb-scroll tb-prose", tabindex: 0 }, html("p", {}, finding), table)];
  }

  /** @param {import("../../model/market.js").Frame} frame */
  draw(frame) {
    return frame;
  }
}
