import assert from "node:assert/strict";
import test from "node:test";
import { Axis } from "../../../../tbls_ui/player/js/model/axis.js";
import { costOf, latticeLayout, pointsOf } from "../../../../tbls_ui/player/js/model/landscape.js";
import { thinned } from "../../../../tbls_ui/player/js/model/thinning.js";
import { facts, seeded } from "./facts.mjs";

const ROOMS = [
  { width: 390, height: 200, scale: 1 }, // in a window of 1366 by 635
  { width: 330, height: 270, scale: 1 }, // on a phone
  { width: 500, height: 300, scale: 1.3 }, // presented
];

test("nothing covers the label of a rotation, however little room the lattice has", () => {
  for (const lattice of facts.lattices) {
    for (const room of ROOMS) {
      const { places, labels, node, label, height } = latticeLayout(lattice, room);
      const boxes = [
        ...labels.map(({ x, y }) => ({ x, y, across: label.width / 2, down: label.height / 2 })),
        ...places.map(({ x, y }) => ({ x, y, across: node.width, down: node.height })),
      ];
      assert.equal(labels.length, lattice.edges.length);
      for (const [at, a] of boxes.entries()) {
        assert.ok(a.x >= a.across && a.x <= room.width - a.across && a.y >= a.down && a.y <= height - a.down);
        const overlaps = (b) =>
          Math.abs(a.x - b.x) < a.across + b.across - 0.01 && Math.abs(a.y - b.y) < a.down + b.down - 0.01;
        assert.equal(boxes.slice(at + 1).find(overlaps), undefined);
      }
    }
  }
});

test("a lattice that has room takes just that room", () => {
  assert.equal(latticeLayout(facts.lattices[0], { width: 400, height: 600, scale: 1 }).height, 600);
});

test("each stable matching is at one point of the map, with those of its size and cost", () => {
  const points = pointsOf(facts.map);
  const placeOf = (at) => `${facts.map[at].pairs.length} ${costOf(facts.map[at])}`;
  assert.equal(new Set(points.flat()).size, facts.stableCount);
  assert.ok(points.every((point) => new Set(point.map(placeOf)).size === 1));
  assert.equal(new Set(points.map(([first]) => placeOf(first))).size, points.length);
});

test("a long curve is thinned, and keeps its ends and its spikes", () => {
  const below = seeded(9);
  const numbers = Array.from({ length: 9000 }, (_, row) => row);
  const values = numbers.map(() => below(100));
  [values[1234], values[7777]] = [500, -500];
  const kept = thinned(values, numbers, [0, 8999], new Axis(0, 8999, true));
  assert.ok(kept.length < 700 && [0, 1234, 7777, 8999].every((row) => kept.includes(row)));
});

test("a long axis is logarithmic, and a place on it gives its iteration back", () => {
  const axis = new Axis(0, 1_000_000, true);
  assert.ok(axis.isLog && !new Axis(900_000, 1_000_000, false).isLog);
  assert.equal(Math.round(axis.iterationAt(axis.place(383_520))), 383_520);
});
