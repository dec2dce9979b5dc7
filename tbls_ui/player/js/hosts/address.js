// Keeping the address bar on what is shown, so that reloading or copying it comes back there.

import { queryOf } from "../model/moment.js";

const QUIET_TIME = 300; // milliseconds; browsers limit how often the address may change

/**
 * Where Python has told the player to begin. It is obeyed once for each token.
 * @typedef {{token: string, play: boolean, query: string}} Start
 */

/**
 * Python names the run and the rest, and the player the moment. They are separate components, so they meet in the tab.
 * @typedef {object} Address
 * @property {string} run
 * @property {string} rest
 * @property {Start | null} start
 * @property {string} [started] The token of the start that was last obeyed.
 * @property {{run: string, moment: import("../model/moment.js").Moment}} [shown]
 * @property {ReturnType<typeof setTimeout>} [timer]
 */

const addressHolder = /** @type {{tblsAddress?: Address}} */ (globalThis);
addressHolder.tblsAddress ??= { run: "", rest: "", start: null };
const address = addressHolder.tblsAddress;

/** The run and the moment may each name the link's version, which is written once. @param {string[]} queries */
function urlWith(...queries) {
  const url = new URL(location.href);
  url.search = [...new Set(queries.flatMap((query) => query.split("&")))].filter(Boolean).join("&");
  return url.href;
}

/** Until the player has come to a link's moment, as during a long search, the address goes on holding it. */
function momentInTheAddress() {
  const { run, start, started, shown } = address;
  if (start && start.token !== started) return start.query;
  return shown?.run === run ? queryOf(shown.moment) : "";
}

function rewriteAddress() {
  clearTimeout(address.timer);
  address.timer = setTimeout(() => {
    history.replaceState(history.state, "", urlWith(address.run, momentInTheAddress(), address.rest));
  }, QUIET_TIME);
}

/** @param {Pick<Address, "run" | "rest" | "start">} queries */
export function namePage({ run, rest, start }) {
  Object.assign(address, { run, rest, start });
  rewriteAddress();
}

/** @param {Address["shown"]} shown Nothing if no address can hold the run. */
export function nameMoment(shown) {
  address.shown = shown;
  rewriteAddress();
}

/** The start, unless it has been obeyed before. @param {Start | null} start */
export function takeStart(start) {
  if (!start || start.token === address.started) return undefined;
  address.started = start.token;
  return start;
}

/**
 * @param {string} run
 * @param {import("../model/moment.js").Moment} moment
 */
export function linkTo(run, moment) {
  return urlWith(run, queryOf(moment));
}
