// The start of a replay file: the same player, with its runs in the page and no server behind it.

import { button } from "../dom.js";
import { Player } from "../player.js";
import { Presenter } from "./presenter.js";

const replayPart = (/** @type {string} */ selector) => /** @type {HTMLElement} */ (document.querySelector(selector));
const replayRoot = replayPart(".tb-root");
/** @type {{title: string, about: string, notes: string, run: import("../player.js").RunData}[]} */
const replays = JSON.parse(replayPart("#runs").textContent ?? "");
const replayHost = {
  plotly: /** @type {any} */ (globalThis).Plotly,
  presenter: new Presenter(replayRoot),
  onMove() {},
};
/** @type {Player | undefined} */
let replayPlayer;
const replayTabs = replays.map(({ title }, at) => button(`${at + 1}. ${title}`, () => openReplay(at)));
if (replays.length > 1) replayPart("nav").append(...replayTabs);
else replayPart("nav").remove();

/** @param {number} at */
function openReplay(at) {
  replayPlayer?.destroy();
  replayPart(".tb-about").textContent = replays[at].about;
  replayPart(".tb-notes").textContent = replays[at].notes;
  for (const [each, tab] of replayTabs.entries()) tab.ariaPressed = String(each === at);
  replayPlayer = new Player(replays[at].run, replayHost, {});
  replayRoot.replaceChildren(replayPlayer.node);
  replayPlayer.resize();
}

function openNamedReplay() {
  const at = Number(location.hash.slice(1)) - 1;
  openReplay(at in replays ? at : 0);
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
