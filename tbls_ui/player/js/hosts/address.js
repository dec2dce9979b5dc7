// Keeping the address bar on what is shown, so that reloading or copying it comes back there.

import { queryOf } from "../model/moment.js";

const QUIET_TIME = 300; // milliseconds; browsers limit how often the address may change
const EMBEDDING_KEYS = ["embed", "embed_options"]; // Streamlit's own, which say how the app looks inside a frame
const HOSTED_FRAME_PATH = /^\/~\/\+(\/|$)/; // Streamlit's hosting shows /Search by framing /~/+/Search

/**
 * Where Python has told the player to begin. It is obeyed once for each token.
 * @typedef {{token: string, play: boolean, query: string}} Start
 */

/**
 * The parts of the address. Python gives `run` and `rest`, and the player gives the moment. These come from separate
 * components, which share this object through `globalThis`.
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

/**
 * This page's address, with these queries in place of its own.
 * The run and the moment may each name the link's version, which is written once.
 * @param {string[]} queries
 */
function urlWith(...queries) {
  const url = new URL(location.href);
  url.search = [...new Set(queries.flatMap((query) => query.split("&")))].filter(Boolean).join("&");
  return url;
}

/** The part of the query that a framing page gave for Streamlit, which reads it again at every change. */
function embeddingQuery() {
  const given = [...new URLSearchParams(location.search)];
  return new URLSearchParams(given.filter(([key]) => EMBEDDING_KEYS.includes(key))).toString();
}

/**
 * Inside a frame, the address bar belongs to the framing page. Streamlit's hosting updates it on this message.
 * A page of another origin is not told, because the query can hold lists that the visitor typed.
 * @param {string} search
 */
function tellTheFramingPage(search) {
  if (!window.frameElement) return;
  window.parent.postMessage({ stCommVersion: 1, type: "SET_QUERY_PARAM", queryParams: search }, location.origin);
}

/** Until the player has come to a link's moment, as during a long search, the address goes on holding it. */
function momentInTheAddress() {
  const { run, start, started, shown } = address;
  if (start && start.token !== started) return start.query;
  return shown?.run === run ? queryOf(shown.moment) : "";
}

/** Update the address bar once the changes have paused. */
function rewriteAddress() {
  clearTimeout(address.timer);
  address.timer = setTimeout(() => {
    const queries = [address.run, momentInTheAddress(), address.rest];
    history.replaceState(history.state, "", urlWith(...queries, embeddingQuery()));
    tellTheFramingPage(urlWith(...queries).search);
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

/** Return a start the first time that it is seen, and nothing after that. @param {Start | null} start */
export function takeStart(start) {
  if (!start || start.token === address.started) return undefined;
  address.started = start.token;
  return start;
}

/**
 * A link for others, which opens the whole app at this moment, even if this page is in a frame.
 * @param {string} run
 * @param {import("../model/moment.js").Moment} moment
 */
export function linkTo(run, moment) {
  const url = urlWith(run, queryOf(moment));
  url.pathname = url.pathname.replace(HOSTED_FRAME_PATH, "/");
  return url.href;
}
