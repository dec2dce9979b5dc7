// What is kept of a moment when the run under it changes.

import { unpack } from "./market.js";
import { ON_A_NEW_ROW, OPENING } from "./moment.js";

/**
 * A moment, and which run it is of.
 * @typedef {object} Bookmark
 * @property {import("./moment.js").Moment} moment
 * @property {string} instance
 * @property {string} run
 * @property {string} version
 * @property {string} opensIn
 * @property {boolean} isSteered
 * @property {import("./market.js").Packed | number[]} ownOrder The run's own order of the agents.
 */

/**
 * @param {import("./playback.js").RunData} data
 * @param {import("./moment.js").Moment} moment
 * @returns {Bookmark}
 */
export function bookmarkOf({ instance, run, version, opensIn, moves, market }, moment) {
  return { moment, instance, run, version, opensIn, isSteered: moves.length > 0, ownOrder: market.order };
}

/**
 * The moment at which to open this run. Another run of the same instance starts from its beginning, in the same view.
 * @param {Bookmark | undefined} bookmark
 * @param {import("./playback.js").RunData} data
 * @returns {import("./moment.js").Moment}
 */
export function resumed(bookmark, data) {
  if (bookmark?.instance !== data.instance) return OPENING;
  const { moment } = bookmark;
  if (bookmark.version === data.version) return moment;
  if (bookmark.run === data.run) {
    // Steering leaves the agents where they were, so that the graph keeps still from one move to the next.
    const drawn = moment.order.length ? moment.order : Array.from(unpack(bookmark.ownOrder));
    const order = bookmark.isSteered || data.moves.length ? drawn : OPENING.order;
    const { seen, cycle, proposers, later } = OPENING;
    return { ...moment, ...ON_A_NEW_ROW, order, seen, cycle, proposers, later };
  }
  const { speed, followed, plot, tab, evaluations, predicting, built } = moment;
  const view = bookmark.opensIn === data.opensIn ? moment.view : OPENING.view;
  return { ...OPENING, view, speed, followed, plot, tab, evaluations, predicting, built };
}
