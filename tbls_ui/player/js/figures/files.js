// Handing the viewer a file.

import { html } from "../dom.js";

const DOWNLOAD_TIMEOUT = 60_000; // milliseconds that the browser is given to read the file

/**
 * @param {Blob} blob
 * @param {string} name
 */
export function saveBlob(blob, name) {
  const href = URL.createObjectURL(blob);
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_TIMEOUT);
}

/**
 * Download rows as CSV. The file begins with a byte order mark, by which Excel recognises UTF-8.
 * @param {(string | number)[][]} rows
 * @param {string} name
 */
export function saveCsv(rows, name) {
  const cell = (/** @type {string | number} */ value) => {
    if (typeof value === "number") return String(value);
    const text = /^[=+\-@']/.test(value) ? `'${value}` : value; // so that it is not taken for a formula
    return /[",;]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  saveBlob(new Blob(["\ufeff", ...rows.map((row) => `${row.map(cell).join(",")}\n`)], { type: "text/csv" }), name);
}
