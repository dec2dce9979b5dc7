// Choosing which agents of a large instance to draw, and in which rows.

import { counted, number } from "./format.js";
import { NOBODY } from "./market.js";

/**
 * @typedef {object} Scene
 * @property {[number[], number[]]} columns The agents of each side, top to bottom. NOBODY leaves a gap.
 * @property {string} caption
 * @property {number} centre The agent that the scene is about, or NOBODY.
 */

/** @typedef {import("./market.js").Frame} Frame */

/**
 * The agents that an iteration touched, in the order of the chain of displacements, which keeps lines short.
 * @param {Frame} frame
 * @param {number} rows
 * @returns {Scene}
 */
export function stepScene({ matching, added, removed, actors, marks, whatIf, caption }, rows) {
  const { market } = matching;
  const changed = [...removed, ...added];
  const lines = [...changed, ...(changed.length && !whatIf ? [] : marks.keys())];
  /** @type {Map<number, number[]>} */
  const neighbours = new Map();
  const link = (/** @type {number} */ from, /** @type {number} */ to) => {
    const known = neighbours.get(from);
    if (known) known.push(to);
    else neighbours.set(from, [to]);
  };
  for (const pair of lines) {
    link(market.owner[pair], market.other(pair));
    link(market.other(pair), market.owner[pair]);
  }

  /** @type {[number[], number[]]} */
  const columns = [[], []];
  const shown = new Set();
  const show = (/** @type {number} */ agent) => {
    const column = columns[market.sideOf(agent)];
    if (shown.has(agent) || column.length >= rows) return false;
    shown.add(agent);
    column.push(agent);
    return true;
  };
  const walk = (/** @type {number} */ agent) => {
    if (show(agent)) neighbours.get(agent)?.forEach(walk);
  };
  for (const agent of [...actors.filter((actor) => neighbours.has(actor)), ...neighbours.keys()]) walk(agent);
  for (const agent of actors) {
    show(agent);
    if (!market.seated(agent)) matching.partnersOf(agent).forEach(show);
  }

  const drawn = lines.filter((pair) => shown.has(market.owner[pair]) && shown.has(market.other(pair))).length;
  const part = drawn < lines.length ? `: ${number(drawn)} of ${counted(lines.length, "pair")}` : "";
  const subject = caption ?? (whatIf ? "Who would move" : "What this step touched");
  return { columns, centre: NOBODY, caption: `${subject}${part}` };
}

/**
 * One agent, its list, and beside each member of the list that member's partner.
 * @param {Frame} frame
 * @param {number} agent
 * @param {number} rows
 * @returns {Scene}
 */
export function agentScene({ matching, added, removed, marks }, agent, rows) {
  const { market } = matching;
  const entries = market.entries(agent);
  const changed = new Set([...added, ...removed, ...marks.keys()]);
  /** When the list is too long to draw, the entries with the highest priority are kept. @param {number} entry */
  const priority = (entry) => {
    if (matching.has(entry) && !market.seated(agent)) return 4;
    if (changed.has(market.pairOf(entry))) return 3;
    if (matching.isFree(market.other(entry))) return 2;
    return matching.has(entry) ? 1 : 0;
  };
  const chosen = entries
    .map((entry) => ({ entry, weight: priority(entry) }))
    .sort((a, b) => b.weight - a.weight)
    .slice(0, rows - 1)
    .sort((a, b) => a.entry - b.entry)
    .map(({ entry }) => market.other(entry));

  const placed = new Set([agent]);
  const rivals = chosen.map((member) => {
    const [partner] = market.seated(member) ? [] : matching.partnersOf(member);
    if (partner === undefined || placed.has(partner)) return NOBODY;
    placed.add(partner);
    return partner;
  });
  /** @type {[number[], number[]]} */
  const columns = [
    [agent, ...rivals],
    [NOBODY, ...chosen],
  ];
  if (market.sideOf(agent)) columns.reverse();
  const part = chosen.length < entries.length ? ` (${number(chosen.length)} of ${number(entries.length)})` : "";
  return { columns, centre: agent, caption: `The list of ${market.names[agent]}${part}` };
}
