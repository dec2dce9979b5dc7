// The start of a replay file: the same player, with its runs in the page and no server behind it.
// What follows "#" in the address names the replay and the moment, as in #2&at=5, so that a reload comes back there.

import { button } from "../dom.js";
import { bookmarkOf, resumed } from "../model/bookmark.js";
import { momentOf, queryOf } from "../model/moment.js";
import { Player } from "../player.js";
import { PlayerPresenter } from "./presenter.js";

/**
 * The parts of a run that differ with the stretches that are opened, and the iterations in those stretches.
 * @typedef {Pick<import("../model/playback.js").RunData, "version" | "log" | "opened"> & {holds: number[]}} Log
 */

/**
 * @typedef {object} ReplayData
 * @property {string} title
 * @property {string} about
 * @property {string} notes
 * @property {string} moment Where it opens, as a query.
 * @property {import("../model/playback.js").RunData} run
 * @property {Log[]} logs The first is the one that was on screen. Where it sums up, others have more iterations.
 */

const ADDRESS_QUIET_TIME = 300; // milliseconds

const replayPart = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const replayRoot = replayPart(".tb-root");
const replayPresenter = new PlayerPresenter(replayRoot);
/** @type {ReplayData[]} */
const replays = JSON.parse(replayPart("#runs").textContent ?? "");
/** @type {Player | undefined} */
let replayPlayer;
/** @type {ReturnType<typeof setTimeout> | undefined} */
let addressTimer;
const replayTabs = replays.map(({ title }, at) => button(`${at + 1}. ${title}`, () => openReplay(at)));
if (replays.length > 1) replayPart("nav").append(...replayTabs);
else replayPart("nav").remove();

/**
 * Write the hash once the changes have paused, except in a notebook's frame, which has no address.
 * @param {() => string} hash
 */
function nameInTheAddress(hash) {
  clearTimeout(addressTimer);
  if (location.protocol === "about:") return;
  addressTimer = setTimeout(() => history.replaceState(null, "", `#${hash()}`), ADDRESS_QUIET_TIME);
}

/**
 * @param {number} at Which replay.
 * @param {import("../model/moment.js").Moment} [moment]
 * @param {number} [log] Which of its logs.
 */
function openReplay(at, moment = momentOf(replays[at].moment), log = 0) {
  const { about, notes, run, logs } = replays[at];
  const data = { ...run, ...logs[log] };
  const hadFocus = replayRoot.contains(document.activeElement);
  replayPlayer?.destroy();
  replayPart(".tb-about").textContent = about;
  replayPart(".tb-notes").textContent = notes;
  for (const [index, tab] of replayTabs.entries()) tab.ariaPressed = String(index === at);
  const logWith = (/** @type {number} */ iteration) => logs.findIndex(({ holds }) => holds.includes(iteration));
  // The other log is turned to once this player has finished with the click that asked for it.
  const open = (/** @type {number} */ iteration) =>
    queueMicrotask(() => {
      const other = logWith(iteration);
      openReplay(at, resumed(bookmarkOf(data, player.playback.moment), { ...run, ...logs[other] }), other);
    });
  // The number alone would mean the moment at which the replay was made, so there is always a query.
  const hashOf = (/** @type {import("../model/moment.js").Moment} */ shown) =>
    `${at + 1}&${queryOf(shown) || "at=0"}${log ? `&log=${log}` : ""}`;
  /** @type {import("../player.js").Host} */
  const host = {
    plotly: /** @type {any} */ (globalThis).Plotly,
    presenter: replayPresenter,
    source: { has: (iteration) => !logs[log].holds.includes(iteration) && logWith(iteration) >= 0, open },
    onMoment: (shown) => nameInTheAddress(() => hashOf(shown)),
  };
  const player = new Player(data, host, moment);
  replayPlayer = player;
  replayRoot.replaceChildren(player.node);
  player.resize();
  if (hadFocus) player.focus();
}

/** Open the replay and the moment that the address names, or else the first replay. */
function openNamedReplay() {
  const [number, ...parts] = location.hash.slice(1).split("&");
  const [at, query] = [Number(number) - 1, parts.join("&")];
  if (!(at in replays && query)) return openReplay(at in replays ? at : 0);
  const log = Number(new URLSearchParams(query).get("log"));
  openReplay(at, momentOf(query), log in replays[at].logs ? log : 0);
}

const darkScheme = matchMedia("(prefers-color-scheme: dark)");
function followScheme() {
  replayRoot.classList.toggle("tb-dark", darkScheme.matches);
  replayPlayer?.resize();
}
darkScheme.addEventListener("change", followScheme);
addEventListener("hashchange", openNamedReplay);
followScheme();
openNamedReplay();
new ResizeObserver(() => replayPlayer?.resize()).observe(replayRoot);
