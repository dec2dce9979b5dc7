// One sentence on what an iteration did.

import { counted, html, number } from "./dom.js";

/** @typedef {(Node | string)[]} Words */

const NAMED = 4; // a list of more than this many is cut short

/**
 * "a, b and c", or "a, b, c and 5 more".
 * @template T
 * @param {T[]} items
 * @param {(item: T) => Node} show
 * @returns {Words}
 */
function listed(items, show) {
  /** @type {Words} */
  const parts = items.slice(0, items.length > NAMED ? NAMED - 1 : NAMED).map(show);
  if (parts.length < items.length) parts.push(`${number(items.length - parts.length)} more`);
  return parts.flatMap((part, at) => (at === 0 ? [part] : [at === parts.length - 1 ? " and " : ", ", part]));
}

/**
 * @param {import("./timeline.js").Timeline} timeline
 * @param {import("./market.js").Frame} frame
 * @param {string} base The name of the base algorithm.
 * @returns {Words}
 */
export function narrate(timeline, frame, base) {
  const { market, rows, iteration, Move } = timeline;
  const name = (/** @type {number} */ agent) => html("bdi", { class: "tb-name" }, market.names[agent]);
  const pairs = (/** @type {number[]} */ list, /** @type {string} */ kind) =>
    listed(list, (pair) => html("span", { class: kind }, name(market.owner[pair]), "–", name(market.other(pair))));

  if (rows.move[iteration] === Move.START) {
    const free = frame.matching.freeAgents();
    const rest = free.length ? [", leaving ", ...listed(free, name), " free."] : [", which leaves nobody free."];
    return [`A lottery breaks the ties and ${base} matches ${counted(rows.size[0], "pair")}`, ...rest];
  }

  /** @type {Words} */
  const words = [];
  if (rows.move[iteration] === Move.ADJUSTMENT) {
    const [free, owner] = frame.actors;
    const state = market.seated(free) ? ", which had a free place, " : ", who was free, ";
    words.push(name(free), state, "moves to the front of a tie in the list of ", name(owner));
  } else {
    const forced = rows.move[iteration] === Move.FORCED_DISRUPTION;
    words.push(forced ? "With no adjustment to make, a disruption" : "By chance, a disruption");
    words.push(" reshuffles the ties of ", ...(frame.actors.length ? listed(frame.actors, name) : ["nobody"]));
  }
  if (rows.fellBack[iteration]) words.push(`, and the repair takes so long that ${base} starts afresh`);

  words.push("; ");
  const { removed } = frame;
  const ofTheMove = (/** @type {number} */ pair) => Number(frame.actors.includes(market.owner[pair]));
  const added = frame.added.toSorted((a, b) => ofTheMove(b) - ofTheMove(a));
  if (added.length) words.push(...pairs(added, "tb-added"), " pair up", removed.length ? " while " : "");
  if (removed.length) words.push(...pairs(removed, "tb-removed"), " part");
  if (!added.length && !removed.length) words.push("no pair changes");

  const change = added.length - removed.length;
  const verb = change === 0 ? "stays at" : change > 0 ? "rises to" : "falls to";
  const record = timeline.improvements.includes(iteration) ? ", the largest yet" : "";
  return [...words, `, so the size ${verb} ${number(rows.size[iteration])}${record}.`];
}
