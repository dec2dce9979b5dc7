// Keeping the visitor's allocations in this browser's own database, as shell/browser_copy.py orders.
//
// An allocation comes in two components: its head, which changes with every step, and its bulky parts, which seldom do
// and so are not sent again. It is written in one transaction, once both are here.

const DATABASE = "tbls";
const MOST_COPIES = 20;
const CONNECTION = "data-test-connection-state";

/**
 * @typedef {object} Keep
 * @property {string} id
 * @property {string} title
 * @property {number} steps
 * @property {string} head
 * @property {string[]} parts
 * @property {{id: string, stamp: number} | null} replaces The copy that it was resumed from.
 *
 * @typedef {object} Orders
 * @property {string} visit
 * @property {boolean} asksWhatIsKept
 * @property {string[]} open The ids of this visit's own allocations.
 * @property {string | null} wanted
 * @property {string[]} forget
 * @property {Keep | null} keep
 *
 * @typedef {Keep & {stamp: number}} Stored
 *
 * @typedef {object} Keeper
 * @property {Orders} [orders]
 * @property {Record<string, string>} parts
 * @property {(message: object) => void} tell
 * @property {Promise<void>} queue
 * @property {string} done The orders that were last carried out.
 * @property {boolean} hasFailed
 */

const keeperHolder = /** @type {{tblsKeeper?: Keeper}} */ (globalThis);
keeperHolder.tblsKeeper ??= { parts: {}, tell: () => {}, queue: Promise.resolve(), done: "", hasFailed: false };
const keeper = keeperHolder.tblsKeeper;

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
function resultOfRequest(request) {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

/**
 * @template T
 * @param {(copies: IDBObjectStore, parts: IDBObjectStore) => Promise<T>} work
 */
async function inOneTransaction(work) {
  const opening = indexedDB.open(DATABASE, 1);
  opening.onupgradeneeded = () => {
    opening.result.createObjectStore("copies", { keyPath: "id" });
    opening.result.createObjectStore("parts");
  };
  const database = await resultOfRequest(opening);
  try {
    const transaction = database.transaction(["copies", "parts"], "readwrite");
    const ended = new Promise((resolve, reject) => {
      transaction.oncomplete = resolve;
      transaction.onabort = () => reject(transaction.error);
    });
    const [result] = await Promise.all([
      work(transaction.objectStore("copies"), transaction.objectStore("parts")),
      ended,
    ]);
    return result;
  } finally {
    database.close();
  }
}

/**
 * Store the allocation to keep, and delete the copies and parts that are no longer needed.
 * @param {Orders} orders
 * @param {Record<string, string>} texts The parts of the allocation to keep.
 * @returns {Promise<Stored[]>} What is kept afterwards, the latest first.
 */
function writeCopies({ keep, forget }, texts) {
  return inOneTransaction(async (copies, parts) => {
    /** @type {Stored[]} */
    const before = await resultOfRequest(copies.getAll());
    // A copy that another tab has written since it was resumed is that tab's work, and stays.
    const isReplaced = (/** @type {Stored} */ copy) =>
      copy.id === keep?.id || (copy.id === keep?.replaces?.id && copy.stamp === keep.replaces.stamp);
    const others = before.filter((copy) => !forget.includes(copy.id) && !isReplaced(copy));
    others.sort((one, other) => other.stamp - one.stamp);
    const after = [...(keep ? [{ ...keep, stamp: Date.now() }] : []), ...others].slice(0, MOST_COPIES);

    for (const copy of before) if (!after.includes(copy)) copies.delete(copy.id);
    if (keep) copies.put(after[0]);
    const needed = new Set(after.flatMap((copy) => copy.parts));
    const stored = new Set((await resultOfRequest(parts.getAllKeys())).map(String));
    for (const name of stored) if (!needed.has(name)) parts.delete(name);
    for (const name of keep?.parts ?? []) if (!stored.has(name)) parts.put(texts[name], name);
    return after;
  });
}

/** @param {string} id */
function readCopy(id) {
  return inOneTransaction(async (copies, parts) => {
    /** @type {Stored | undefined} */
    const copy = await resultOfRequest(copies.get(id));
    if (!copy) return { missing: id };
    const texts = await Promise.all(copy.parts.map(async (name) => [name, await resultOfRequest(parts.get(name))]));
    return { opened: id, head: copy.head, parts: Object.fromEntries(texts) };
  });
}

/** @param {Stored} copy */
function describeCopy({ id, title, steps, stamp }) {
  const when = new Date(stamp).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  return { id, title, steps, stamp, when };
}

/** Carry out Python's latest orders, once, as soon as all the parts that they name have arrived. */
async function carryOutOrders() {
  const { orders, parts } = keeper;
  if (!orders || orders.keep?.parts.some((name) => !(name in parts))) return;
  const text = JSON.stringify(orders);
  if (text === keeper.done) return;
  keeper.done = text;
  try {
    const earlier = (await writeCopies(orders, parts)).filter((copy) => !orders.open.includes(copy.id));
    if (orders.wanted) keeper.tell(await readCopy(orders.wanted));
    else if (orders.asksWhatIsKept && earlier.length) keeper.tell({ copies: earlier.map(describeCopy) });
    else if (keeper.hasFailed) keeper.tell({ failed: false });
    keeper.hasFailed = false;
    document.documentElement.dataset.tbKept = orders.keep ? String(orders.keep.steps) : "";
  } catch {
    keeper.hasFailed = true;
    if (orders.keep) keeper.tell({ failed: true });
  }
}

/**
 * Rerun the script when Streamlit reconnects. After a restart of the server it would keep the old page, whose buttons
 * no longer work.
 */
function runAgainAfterConnecting() {
  const app = document.querySelector(`[${CONNECTION}]`);
  if (!app) return;
  const check = () => app.getAttribute(CONNECTION) === "CONNECTED" && keeper.tell({ connected: true });
  new MutationObserver(check).observe(app, { attributeFilter: [CONNECTION] });
}

/**
 * @param {object} component
 * @param {{orders?: Orders, parts?: Record<string, string>}} component.data
 * @param {(name: string, value: object) => void} component.setTriggerValue
 */
export default function keepInTheBrowser({ data, setTriggerValue }) {
  if (data.orders) {
    if (!keeper.orders) runAgainAfterConnecting();
    keeper.orders = data.orders;
    keeper.tell = (message) => setTriggerValue("message", message);
  }
  keeper.parts = data.parts ?? keeper.parts;
  keeper.queue = keeper.queue.then(carryOutOrders);
}
