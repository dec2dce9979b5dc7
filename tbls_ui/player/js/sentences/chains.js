// An improvement of the best allocation, told as a chain of people who move.

import { counted, number } from "../model/format.js";
import { say, wordsFor } from "./words.js";

const LINKS_TOLD = 4; // the moves of a chain that are described; the rest are counted

/**
 * @param {import("../model/timeline.js").Timeline} timeline
 * @param {import("../model/market.js").Frame} frame
 * @returns {import("./words.js").Sentence}
 */
export function tellImprovement(timeline, { added, removed }) {
  const { market, rows, iteration } = timeline;
  const { name } = wordsFor(market);
  const byLeftAgent = (/** @type {number[]} */ pairs) => new Map(pairs.map((pair) => [market.owner[pair], pair]));
  const to = byLeftAgent(added);
  const from = byLeftAgent(removed);
  const choice = (/** @type {number} */ pair) =>
    say`${name(market.other(pair))}${market.hasPreferences[0] ? ` (choice ${number(market.rank[pair])})` : ""}`;

  /** One agent's move. Only the first of a chain names what it leaves: each later one leaves what was just named. */
  const tellMove = (/** @type {number} */ agent, /** @type {number} */ at) => {
    const [old, now] = [from.get(agent), to.get(agent)];
    if (now === undefined) return say`${name(agent)} is left out`;
    if (old === undefined) return say`${name(agent)}, who was free, takes ${choice(now)}`;
    return say`${name(agent)} ${at ? "leaves it for" : say`leaves ${choice(old)} for`} ${choice(now)}`;
  };

  const chains = timeline.chains(iteration);
  const namedMovers = (chains[0] ?? []).slice(0, LINKS_TOLD);
  const links = namedMovers.flatMap((agent, at) => (at ? say`; ${tellMove(agent, at)}` : tellMove(agent, at)));
  const otherMovers = new Set([...to.keys(), ...from.keys()]).size - namedMovers.length;
  const where = chains.length > 1 ? `, in ${counted(chains.length, "chain")} in all` : "";
  const rest = namedMovers.length
    ? `; ${number(otherMovers)} more ${otherMovers > 1 ? "move" : "moves"}`
    : `${number(otherMovers)} ${otherMovers > 1 ? "move" : "moves"}`;

  const [size, before] = [rows.size[iteration], rows.size[iteration - 1]];
  const second = timeline.secondPlot === "cost" ? rows.cost : rows.leftSum;
  const measure = timeline.secondPlot === "cost" ? "The sex-equality cost" : "Their side's rank sum";
  const outcome =
    size > before
      ? `The size rises to ${number(size)}`
      : `${measure} goes from ${number(second[iteration - 1])} to ${number(second[iteration])}`;
  return say`${links}${otherMovers ? rest + where : ""}. ${outcome}.`;
}
