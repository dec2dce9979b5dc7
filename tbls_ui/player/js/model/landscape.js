// All the stable matchings of a small instance, as tbls_ui/player/landscape.py lists them, and where they are drawn.

/** @typedef {{pairs: number[], sums: [number, number], kind: "weak" | "strong" | "super"}} Stable */
/** @typedef {{levels: number[][], edges: [upper: number, lower: number, rotation: number][], rotations: number[][][]}} Lattice */
/** @typedef {{matchings: Stable[], lattice: Lattice | null, note: string}} LandscapeData */

const STRICTEST_FIRST = ["super", "strong", "weak"];

// In pixels at the usual size of type.
const LATTICE_MARGIN = 22;
const HALF_NODE = { width: 30, height: 11 };
const ROTATION_LABEL = { width: 27, height: 17 };

/** The sex-equality cost: the gap between the two sides' rank sums. @param {Stable} stable */
export function costOf({ sums }) {
  return Math.abs(sums[0] - sums[1]);
}

/**
 * The points of the map. Each is the matchings of one size and cost, the most strictly stable first.
 * @param {Stable[]} matchings
 */
export function pointsOf(matchings) {
  /** @type {Map<string, number[]>} */
  const points = new Map();
  matchings.forEach((stable, at) => {
    const key = `${stable.pairs.length} ${costOf(stable)}`;
    const point = points.get(key);
    if (point) point.push(at);
    else points.set(key, [at]);
  });
  const strictness = (/** @type {number} */ at) => STRICTEST_FIRST.indexOf(matchings[at].kind);
  return [...points.values()].map((point) => point.sort((a, b) => strictness(a) - strictness(b)));
}

/**
 * What sets a matching apart in its lattice.
 * @param {Stable[]} matchings
 * @param {Lattice} lattice
 * @param {import("./market.js").Market} market
 * @param {number} at
 */
export function standOut(matchings, { levels }, { sides }, at) {
  if (matchings.length === 1) return ["the only stable one"];
  return [
    levels[0].includes(at) ? `the best for the ${sides[0].many}` : "",
    levels[levels.length - 1].includes(at) ? `the best for the ${sides[1].many}` : "",
    costOf(matchings[at]) === Math.min(...matchings.map(costOf)) ? "the fairest" : "",
  ].filter(Boolean);
}

/**
 * Where a lattice's matchings and the labels of its rotations stand. The labels lie in the gaps between the levels,
 * clear of one another. If the room is too low for that, the drawing is higher than the room.
 * @param {Lattice} lattice
 * @param {{width: number, height: number, scale: number}} room
 */
export function latticeLayout({ levels, edges }, { width, height: roomHeight, scale }) {
  const margin = LATTICE_MARGIN * scale;
  const widest = Math.max(...levels.map(({ length }) => length));
  const node = { width: Math.min(HALF_NODE.width * scale, width / widest / 2.2), height: HALF_NODE.height * scale };
  const label = { width: ROTATION_LABEL.width * scale, height: ROTATION_LABEL.height * scale };
  const gaps = levels.slice(1).map((_, depth) => edges.filter(([upper]) => levels[depth].includes(upper)));
  // Where lines cross, or are many, their labels need more than one row.
  const rowsIn = (/** @type {number[][]} */ lines, /** @type {number} */ depth) =>
    Math.max(
      Math.min(levels[depth].length, levels[depth + 1].length) > 2 ? 2 : 1,
      Math.ceil((2 * lines.length * label.width) / width),
    );
  const leastPitches = gaps.map((lines, depth) => 2 * node.height + 2 * scale + rowsIn(lines, depth) * label.height);
  const needed = 2 * (margin + node.height) + leastPitches.reduce((sum, pitch) => sum + pitch, 0);
  const height = Math.max(roomHeight, needed);
  const spare = (height - needed) / levels.length;

  /** @type {{x: number, y: number}[]} */
  const places = [];
  let y = margin + node.height + spare / 2;
  levels.forEach((level, depth) => {
    level.forEach((at, across) => {
      places[at] = { x: (width * (across + 0.5)) / level.length, y };
    });
    y += leastPitches[depth] + spare;
  });

  /** @type {{x: number, y: number, rotation: number}[]} */
  const labels = [];
  const isClear = (/** @type {{x: number, y: number}} */ spot) =>
    spot.x >= label.width / 2 &&
    spot.x <= width - label.width / 2 &&
    labels.every(({ x, y }) => Math.abs(x - spot.x) >= label.width || Math.abs(y - spot.y) >= label.height);
  gaps.forEach((lines, depth) => {
    const rows = rowsIn(lines, depth);
    for (const [upper, lower, rotation] of lines) {
      const [from, to] = [places[upper], places[lower]];
      const gap = to.y - from.y - 2 * node.height;
      const onTheLine = Array.from({ length: rows }, (_, row) => {
        const down = node.height + (gap * (row + 0.5)) / rows;
        return { x: from.x + ((to.x - from.x) * down) / (to.y - from.y), y: from.y + down };
      });
      let spot = onTheLine.find(isClear);
      for (let aside = 2; !spot && aside < width; aside += 2) {
        spot = onTheLine
          .flatMap(({ x, y }) => [x - aside, x + aside].map((beside) => ({ x: beside, y })))
          .find(isClear);
      }
      labels.push({ ...(spot ?? onTheLine[0]), rotation });
    }
  });
  return { height, margin, node, label, places, labels, cell: width / widest };
}
