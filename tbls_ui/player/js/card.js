// An agent's card: its state and its list, with ties in brackets.

import { counted, html, number } from "./dom.js";

const CARD_ENTRIES = 40;

/**
 * @param {import("./market.js").Frame} frame
 * @param {number} agent
 * @returns {Node[]}
 */
export function agentCard({ matching, listOf }, agent) {
  const { market } = matching;
  const [partner] = matching.partnersOf(agent);
  let state = partner === undefined ? "free" : `with ${market.names[partner]}`;
  if (market.seated(agent))
    state = `${number(matching.load[agent])} of ${counted(market.capacity[agent], "place")} filled`;

  const entries = listOf(agent);
  const list = html("div", { class: "tb-card-list" });
  entries.slice(0, CARD_ENTRIES).forEach((entry, at) => {
    const tiedWith = (/** @type {number} */ offset) => market.rank[entries[at + offset]] === market.rank[entry];
    const name = html("bdi", matching.has(entry) ? { class: "tb-partner" } : {}, market.names[market.other(entry)]);
    const last = at === entries.length - 1;
    list.append(
      !tiedWith(-1) && tiedWith(1) ? "(" : "",
      name,
      tiedWith(-1) && !tiedWith(1) ? ")" : "",
      last ? "" : ", ",
    );
  });
  if (entries.length > CARD_ENTRIES) list.append(`and ${number(entries.length - CARD_ENTRIES)} more`);
  return [
    html("div", {}, html("bdi", { class: "tb-name" }, market.names[agent]), " · ", state),
    list,
    html(
      "small",
      {},
      entries.length ? "Best first; brackets hold a tie; partners are underlined." : "Nobody is acceptable.",
    ),
  ];
}
