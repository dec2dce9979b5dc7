// A moment is all that is on the player's screen, given the run. It travels as a query, such as `at=3&step=2`, in a
// link, a replay file or the browser's memory. tbls_ui/player/moment.py checks the same keys.

import { NOBODY } from "./market.js";

/**
 * Where in the run the viewer is.
 * @typedef {object} Position
 * @property {number} at A row of the run's own log.
 * @property {number | null} iteration In place of that, an iteration that the run's own log may only sum up.
 * @property {number} later How many rows after that iteration's first. Summaries can share its number.
 * @property {number | null} opened The iteration around which Python has expanded a summed-up log.
 * @property {number} step Inside the iteration, from 0.
 * @property {boolean} veiled Whether the answer to the proposal on show is still hidden.
 */

/**
 * What the viewer has chosen. Panes draw from these, and keep no choice of their own.
 * @typedef {object} Choices
 * @property {string} view Empty for the one that the run opens in.
 * @property {number} speed 0 for the usual one.
 * @property {number} followed An agent.
 * @property {number[]} order The agents as they are drawn, if not in the run's own order.
 * @property {string} plot The measure of the second plot, if not the usual one.
 * @property {number[]} zoom The first and last iteration in the plots, if they are zoomed.
 * @property {number} seen The furthest iteration shown so far. The plots reach that far.
 * @property {boolean} predicting Whether each proposal is first shown without its answer.
 * @property {number[]} proposers The agents who make the first proposals, if the viewer has chosen any.
 * @property {string} tab Of the debugging panel. Empty for the table.
 * @property {string} until The condition at which running stops.
 * @property {string} only The condition that filters the table.
 * @property {string} named The name that filters the table.
 * @property {boolean} evaluations Whether the table has the paper's E.
 * @property {number} page Of the table, if it has been turned away from the iteration on show.
 * @property {number} cycle The one that is marked under the plots.
 * @property {number[]} draft Entries moved to the front of their ties for a move not yet made, the latest first.
 * @property {number[]} built The pairs of the matching made by clicks.
 * @property {number} matching The stable matching that was clicked.
 */

/** @typedef {Position & Choices} Moment */

/**
 * One field's place in a query. A field that has its usual value is left out.
 * @typedef {object} Field
 * @property {string} key
 * @property {any} usual
 * @property {(text: string) => any} read Gives nothing for text that it cannot read.
 * @property {(value: any) => string} write
 */

/** @type {(key: string, usual: number | null) => Field} */
const numberField = (key, usual) => ({
  key,
  usual,
  read: (text) => (/^\d+(\.\d+)?$/.test(text) ? Number(text) : undefined),
  write: String,
});

/** @type {(key: string) => Field} */
const listField = (key) => ({
  key,
  usual: [],
  read: (text) => (/^\d+(\.\d+)?(-\d+(\.\d+)?)*$/.test(text) ? text.split("-").map(Number) : undefined),
  write: (numbers) => numbers.join("-"),
});

/** @type {(key: string) => Field} */
const textField = (key) => ({ key, usual: "", read: String, write: String });

/** @type {(key: string) => Field} */
const switchField = (key) => ({ key, usual: false, read: (text) => text === "1", write: (isOn) => (isOn ? "1" : "0") });

/** @type {Record<keyof Moment, Field>} */
const MOMENT_FIELDS = {
  at: numberField("at", 0),
  iteration: numberField("moment", null),
  step: numberField("step", 0),
  view: textField("view"),
  later: numberField("later", 0),
  opened: numberField("opened", null),
  veiled: switchField("veiled"),
  speed: numberField("speed", 0),
  followed: numberField("follow", NOBODY),
  order: listField("order"),
  plot: textField("plot"),
  zoom: listField("zoom"),
  seen: numberField("seen", 0),
  predicting: switchField("predict"),
  proposers: listField("proposers"),
  tab: textField("tab"),
  until: textField("until"),
  only: textField("only"),
  named: textField("named"),
  evaluations: switchField("evaluations"),
  page: numberField("page", NOBODY),
  cycle: numberField("cycle", NOBODY),
  draft: listField("draft"),
  built: listField("built"),
  matching: numberField("matching", NOBODY),
};

export const MOMENT_KEYS = Object.values(MOMENT_FIELDS).map(({ key }) => key);
const KEYS_OF_VERSION_1 = ["at", "moment", "step", "view"];

/** The beginning of a run, with nothing chosen. */
export const OPENING = /** @type {Moment} */ (
  Object.freeze(Object.fromEntries(Object.entries(MOMENT_FIELDS).map(([name, { usual }]) => [name, usual])))
);

/** The choices that are about the row on show, as they are when the viewer comes to a row. */
export const ON_A_NEW_ROW = { page: OPENING.page, draft: OPENING.draft, matching: OPENING.matching };

/** Write a moment as a query, without the fields that have their usual values. @param {Moment} moment */
export function queryOf(moment) {
  const query = new URLSearchParams();
  for (const [name, { key, usual, write }] of Object.entries(MOMENT_FIELDS)) {
    const text = write(moment[/** @type {keyof Moment} */ (name)]);
    if (text !== write(usual)) query.set(key, text);
  }
  // In a query, steps count from 1, and "step" implies the view "steps". "moment" implies an equal "opened".
  if (moment.view === "steps") {
    query.set("step", String(moment.step + 1));
    query.delete("view");
  }
  if (moment.opened === moment.iteration) query.delete("opened");
  if ([...query.keys()].some((key) => !KEYS_OF_VERSION_1.includes(key))) query.set("v", "2");
  return query.toString();
}

/**
 * @param {string} text A query. What cannot be read in it takes its usual value.
 * @returns {Moment}
 */
export function momentOf(text) {
  const query = new URLSearchParams(text);
  const given = Object.entries(MOMENT_FIELDS).map(([name, { key, usual, read }]) => {
    const written = query.get(key);
    return [name, written === null ? usual : (read(written) ?? usual)];
  });
  const moment = /** @type {Moment} */ (Object.fromEntries(given));
  return {
    ...moment,
    view: moment.step ? "steps" : moment.view || (moment.at ? "watch" : ""),
    step: Math.max(0, moment.step - 1),
    opened: moment.opened ?? moment.iteration,
  };
}
