// The key to the graph's marks.

import { html, svg } from "../../dom.js";

/** @type {Record<string, [word: string, meaning: string]>} */
const MEANINGS = {
  matched: ["matched", "A matched pair"],
  added: ["added", "A pair that has just been made"],
  removed: ["removed", "A pair that has just parted"],
  candidate: ["adjustment", "A free agent that can be moved ahead of a partner it is tied with"],
  blocking: ["blocking", "Two agents who would both rather be together"],
  asked: ["proposal", "A proposal that has yet to be answered"],
  refused: ["refused", "A proposal that fails"],
  "only-first": ["only this run", "A pair that this run has, and the second run has not"],
  "only-second": ["only the second", "A pair that the second run has, and this run has not"],
  actor: ["involved", "An agent that this step is about"],
  acceptable: ["acceptable", "Two agents who list each other"],
  free: ["free", "An agent with no partner, or with a place to fill"],
  rank: ["rank", "The rank that the nearer agent gives the other; 1 is best"],
  tied: ["tied rank", "A rank that the nearer agent gives to several"],
};

/** @param {string} key */
function sample(key) {
  const rank = { x: 24, y: 8, "text-anchor": "end", "font-weight": 600, "font-size": 13 };
  if (key === "rank" || key === "tied") return svg("text", rank, key === "rank" ? "2" : "2=");
  if (key !== "actor" && key !== "free")
    return svg("line", { class: `tb-edge tb-${key}`, x1: 2, y1: 8, x2: 25, y2: 8 });
  const circles = [svg("circle", { class: "tb-halo", r: 8 }), svg("circle", { class: "tb-dot", r: 4.5 })];
  return svg("g", { class: `tb-agent tb-${key}`, transform: "translate(17 8)" }, ...circles);
}

/** @param {string[]} keys */
export function legendItems(keys) {
  return Object.entries(MEANINGS)
    .filter(([key]) => keys.includes(key))
    .map(([key, [word, title]]) =>
      html(
        "span",
        { title },
        svg("svg", { viewBox: "0 0 26 16", "aria-hidden": "true" }, sample(key)),
        html("span", { class: "tb-key" }, word),
      ),
    );
}

/** As many as a step is likely to need at once, for which the legend keeps room. */
export const FULLEST_LEGEND = ["matched", "added", "removed", "actor", "acceptable", "free", "rank"];
