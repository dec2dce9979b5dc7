// The component that hands the visitor a file which Python has just made.

import { saveBlob } from "../figures/files.js";
import { unpack } from "../model/market.js";

const downloadHolder = /** @type {{tblsDownloaded?: string}} */ (globalThis);

/** @param {{data: {token: string, name: string, gzipped: string}}} component The file is in Base64. */
export default function download({ data }) {
  if (downloadHolder.tblsDownloaded === data.token) return;
  downloadHolder.tblsDownloaded = data.token;
  const bytes = /** @type {Int8Array<ArrayBuffer>} */ (unpack({ type: "int8", bytes: data.gzipped }));
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  new Response(unpacked, { headers: { "Content-Type": "text/html" } }).blob().then((file) => saveBlob(file, data.name));
}
