// An agent's card: its state and its list.

import { html } from "../../dom.js";
import { counted, number } from "../../model/format.js";
import { rankedList } from "../lists.js";

const CARD_ENTRIES = 40;

/**
 * An agent's state in a few words, such as "free" or "2 of 3 places filled".
 * @param {import("../../model/market.js").Matching} matching
 * @param {number} agent
 */
export function standing(matching, agent) {
  const { market } = matching;
  if (market.seated(agent))
    return `${number(matching.load[agent])} of ${counted(market.capacity[agent], "place")} filled`;
  const [partner] = matching.partnersOf(agent);
  return partner === undefined ? "free" : `with ${market.names[partner]}`;
}

/**
 * @param {import("../../model/market.js").Frame} frame
 * @param {number} agent
 * @returns {Node[]}
 */
export function agentCard(frame, agent) {
  const { matching } = frame;
  const order = matching.market.hasPreferences[matching.market.sideOf(agent)]
    ? "Best first; brackets hold a tie"
    : "No preferences";
  return [
    html("div", {}, html("bdi", { class: "tb-name" }, matching.market.names[agent]), " · ", standing(matching, agent)),
    html("div", {}, ...rankedList(frame, agent, CARD_ENTRIES)),
    html("small", {}, `${order}; partners are underlined.`),
  ];
}
