// An improvement of the best allocation, told as a chain of people who move.

import { counted, number } from "../model/format.js";
import { say, wordsFor } from "./words.js";

const LINKS_TOLD = 4;

/**
 * @param {import("../model/timeline.js").Timeline} timeline
 * @param {import("../model/market.js").Frame} frame
 * @returns {import("./words.js").Sentence}
 */
export function tellImprovement(timeline, { added, removed }) {
  const { market, rows, iteration } = timeline;
  const { name } = wordsFor(market);
  const [to, from] = [added, removed].map((pairs) => new Map(pairs.map((pair) => [market.owner[pair], pair])));
  const choice = (/** @type {number} */ pair) =>
    say`${name(market.other(pair))}${market.hasPreferences[0] ? ` (choice ${number(market.rank[pair])})` : ""}`;

  /** Only the first says where from: each of the others leaves the place just named. */
  const link = (/** @type {number} */ agent, /** @type {number} */ at) => {
    const [old, now] = [from.get(agent), to.get(agent)];
    if (now === undefined) return say`${name(agent)} is left out`;
    if (old === undefined) return say`${name(agent)}, who was free, takes ${choice(now)}`;
    return say`${name(agent)} ${at ? "leaves it for" : say`leaves ${choice(old)} for`} ${choice(now)}`;
  };

  const chains = timeline.chains(iteration);
  const told = (chains[0] ?? []).slice(0, LINKS_TOLD);
  const links = told.flatMap((agent, at) => (at ? say`; ${link(agent, at)}` : link(agent, at)));
  const untold = new Set([...to.keys(), ...from.keys()]).size - told.length;
  const where = chains.length > 1 ? `, in ${counted(chains.length, "chain")} in all` : "";
  const rest = told.length
    ? `; ${number(untold)} more ${untold > 1 ? "move" : "moves"}`
    : `${number(untold)} ${untold > 1 ? "move" : "moves"}`;

  const [size, before] = [rows.size[iteration], rows.size[iteration - 1]];
  const second = timeline.secondPlot === "cost" ? rows.cost : rows.leftSum;
  const measure = timeline.secondPlot === "cost" ? "The sex-equality cost" : "Their side's rank sum";
  const outcome =
    size > before
      ? `The size rises to ${number(size)}`
      : `${measure} goes from ${number(second[iteration - 1])} to ${number(second[iteration])}`;
  return say`${links}${untold ? rest + where : ""}. ${outcome}.`;
}
