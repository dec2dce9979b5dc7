// The start of a replay file: the same player, with its data in the page and no server behind it.

import { Player } from "./player.js";
import { Presenter } from "./presenter.js";

const replayRoot = /** @type {HTMLElement} */ (document.querySelector(".tb-root"));
const replayData = JSON.parse(document.getElementById("run")?.textContent ?? "");
const replayHost = {
  plotly: /** @type {any} */ (globalThis).Plotly,
  presenter: new Presenter(replayRoot),
  onMove() {},
};
const replayPlayer = new Player(replayData, replayHost, {});
replayRoot.replaceChildren(replayPlayer.node);

const darkScheme = matchMedia("(prefers-color-scheme: dark)");
function followScheme() {
  replayRoot.classList.toggle("tb-dark", darkScheme.matches);
  replayPlayer.resize();
}
darkScheme.addEventListener("change", followScheme);
followScheme();
new ResizeObserver(() => replayPlayer.resize()).observe(replayRoot);
