// Keeping the address bar on what is shown, so that reloading or copying it comes back there.

const QUIET_TIME = 300; // milliseconds; browsers limit how often the address may change

/**
 * Python names the run and the rest, and the player the moment. They are separate components, so they meet in the tab.
 * @typedef {object} Address
 * @property {string} run
 * @property {string} rest
 * @property {{run: string, query: string}} [moment]
 * @property {ReturnType<typeof setTimeout>} [timer]
 */

const addressHolder = /** @type {{tblsAddress?: Address}} */ (globalThis);
addressHolder.tblsAddress ??= { run: "", rest: "" };
const address = addressHolder.tblsAddress;

/** @param {string[]} queries */
function urlWith(...queries) {
  const url = new URL(location.href);
  url.search = queries.filter(Boolean).join("&");
  return url.href;
}

function rewriteAddress() {
  clearTimeout(address.timer);
  address.timer = setTimeout(() => {
    const { run, rest, moment } = address;
    history.replaceState(history.state, "", urlWith(run, moment?.run === run ? moment.query : "", rest));
  }, QUIET_TIME);
}

/** @param {{run: string, rest: string}} queries */
export function namePage({ run, rest }) {
  Object.assign(address, { run, rest });
  rewriteAddress();
}

/**
 * @param {string} run
 * @param {import("../player.js").Place} place
 * @param {string} opensIn The view that needs no naming.
 */
export function nameMoment(run, { iteration, number, step, view }, opensIn) {
  const query = new URLSearchParams();
  if (number !== undefined) query.set("moment", String(number));
  else if (iteration) query.set("at", String(iteration));
  if (view === "steps") query.set("step", String(step + 1));
  else if (view !== opensIn) query.set("view", view);
  address.moment = { run, query: query.toString() };
  rewriteAddress();
}

/** A link to the moment that the player shows. */
export function linkToMoment() {
  return urlWith(address.moment?.run ?? "", address.moment?.query ?? "");
}
