// Keeping the address bar on the moment that is shown, so that reloading or copying it comes back there.

const QUIET_TIME = 300; // milliseconds; browsers limit how often the address may change

export class Address {
  /** The query that names the run, or null if a link cannot hold it. @type {string | null} */
  query = null;
  #link = "";
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /** @param {import("./player.js").Place} place */
  follow({ iteration, step, view }) {
    const query = new URLSearchParams(this.query ?? "");
    if (this.query !== null) {
      if (iteration) query.set("at", String(iteration));
      if (view === "steps") query.set("step", String(step + 1));
    }
    const url = new URL(location.href);
    url.search = query.toString();
    this.#link = url.href;
    this.close();
    this.#timer = setTimeout(() => {
      if (location.pathname === url.pathname) history.replaceState(history.state, "", url);
    }, QUIET_TIME);
  }

  link() {
    return this.query === null ? null : this.#link;
  }

  close() {
    clearTimeout(this.#timer);
  }
}
