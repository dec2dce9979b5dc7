// The pieces that sentences are made of.

import { html } from "../dom.js";
import { number } from "../model/format.js";

/** @typedef {(Node | string)[]} Sentence */

export const NAMED = 4; // a list of more than this many is cut short

/**
 * "a, b and c", or "a, b, c and 5 more".
 * @template T
 * @param {T[]} items
 * @param {(item: T) => Node} show
 * @returns {Sentence}
 */
export function listed(items, show) {
  /** @type {Sentence} */
  const parts = items.slice(0, items.length > NAMED ? NAMED - 1 : NAMED).map(show);
  if (parts.length < items.length) parts.push(`${number(items.length - parts.length)} more`);
  return parts.flatMap((part, at) => {
    if (at === 0) return [part];
    return [at === parts.length - 1 ? " and " : ", ", part];
  });
}

/**
 * A template whose values may be nodes or other sentences: say`${name} proposes`.
 * @param {TemplateStringsArray} texts
 * @param {...(Node | string | Sentence)} values
 * @returns {Sentence}
 */
export function say(texts, ...values) {
  // A node can stand in only one place, and a sentence may name someone twice.
  const copy = (/** @type {Node | string} */ part) => (typeof part === "string" ? part : part.cloneNode(true));
  return texts.flatMap((text, at) => [text, ...[values[at] ?? []].flat().map(copy)]);
}

/**
 * Functions that write an agent's name, a list of names and a list of pairs.
 * @param {import("../model/market.js").Market} market
 */
export function wordsFor(market) {
  const bare = (/** @type {number} */ agent) => html("bdi", { class: "tb-name" }, market.names[agent]);
  // A bare number could be either side's, so it takes the side's word.
  const name = (/** @type {number} */ agent) =>
    /^\d+$/.test(market.names[agent])
      ? html("span", {}, `${market.sides[market.sideOf(agent)].one} `, bare(agent))
      : bare(agent);
  return {
    name,
    names: (/** @type {number[]} */ agents) => (agents.length ? listed(agents, name) : ["nobody"]),
    pairs: (/** @type {number[]} */ pairs, /** @type {string} */ state) =>
      listed(pairs, (pair) =>
        html("span", { class: `tb-pair tb-${state}` }, bare(market.owner[pair]), "–", bare(market.other(pair))),
      ),
  };
}
