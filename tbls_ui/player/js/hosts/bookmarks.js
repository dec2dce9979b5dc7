// The tab's memory of where each page's player was. It outlasts a visit to another page.

import { resumed } from "../model/bookmark.js";

const STORED = "tbls.moment";

/** @typedef {import("../model/bookmark.js").Bookmark} Bookmark */

const bookmarkHolder = /** @type {{tblsBookmarks?: Record<string, Bookmark>, tblsUnlinked?: Bookmark}} */ (globalThis);
if (!bookmarkHolder.tblsBookmarks) {
  bookmarkHolder.tblsBookmarks = {};
  // The moment of a run that no address can hold waits here through a reload, until its allocation is resumed.
  addEventListener("pagehide", () => {
    try {
      if (bookmarkHolder.tblsUnlinked) sessionStorage.setItem(STORED, JSON.stringify(bookmarkHolder.tblsUnlinked));
    } catch {
      // The browser keeps nothing for this site.
    }
  });
}
const bookmarks = bookmarkHolder.tblsBookmarks;

/** The bookmark from before a reload, if it is of this very run. It is given once. @param {string} version */
function storedBookmark(version) {
  try {
    /** @type {Bookmark | null} */
    const stored = JSON.parse(sessionStorage.getItem(STORED) ?? "null");
    if (stored?.version !== version) return undefined;
    sessionStorage.removeItem(STORED);
    return stored;
  } catch {
    return undefined;
  }
}

/**
 * @param {string} page
 * @param {Bookmark} bookmark
 * @param {boolean} isUnlinked Whether a reload would otherwise lose it.
 */
export function keepBookmark(page, bookmark, isUnlinked) {
  bookmarks[page] = bookmark;
  if (isUnlinked) bookmarkHolder.tblsUnlinked = bookmark;
}

/**
 * @param {string} page
 * @param {import("../model/playback.js").RunData} data
 */
export function rememberedMoment(page, data) {
  return resumed(storedBookmark(data.version) ?? bookmarks[page], data);
}
