// The component that unpacks Plotly, once for the tab, and announces it to the player.

const plotlyHolder = /** @type {{tblsUnpacking?: boolean, tblsPlotly?: any, Plotly?: any}} */ (globalThis);

/** @param {{data: Uint8Array<ArrayBuffer>}} component The script, gzipped. */
export default function loadPlotly({ data }) {
  if (plotlyHolder.tblsUnpacking) return;
  plotlyHolder.tblsUnpacking = true;
  const unpacked = new Blob([data]).stream().pipeThrough(new DecompressionStream("gzip"));
  new Response(unpacked, { headers: { "Content-Type": "text/javascript" } }).blob().then(async (source) => {
    const url = URL.createObjectURL(source);
    await import(url);
    URL.revokeObjectURL(url);
    plotlyHolder.tblsPlotly = plotlyHolder.Plotly;
    dispatchEvent(new Event("tbls-plotly"));
  });
}
