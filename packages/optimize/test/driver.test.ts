import fc from "fast-check";
import { expect, test } from "vitest";
import {
  cellsOf,
  clusterBoxes,
  complement,
  contains,
  coverBoxes,
  createSearch,
  cutPoint,
  mergeState,
  overlaps,
  progressOf,
  runSearch,
  splitState,
  widestVariable,
} from "../src/search.js";

/** The distance to the nearest of some points on a line, with no graph behind it. */
function nearest(points, order, signature = "nearest") {
  const region = Float64Array.of(0, 100);
  const distance = (lo, hi) => Math.min(...points.map((p) => Math.max(lo - p, p - hi, 0)));
  return createSearch({
    signature,
    names: ["x"],
    region,
    order,
    data: [7],
    contractors: [
      (cell, tree) => {
        const [lo, hi] = cell.box;
        tree.improve(distance(lo, lo), Float64Array.of(lo, lo));
        cell.bound = distance(lo, hi);
        cell.data[0] = Math.max(cell.data[0], cell.depth);
        return true;
      },
    ],
    branch(cell, tree) {
      const k = widestVariable(cell.box, region, 1e-6);
      if (k < 0) tree.keep(cell);
      else tree.bisect(cell, k);
    },
    result: (state, stop) => ({ state, stop, cells: [...cellsOf(state, state.found)] }),
  });
}

const points = [3.25, 41, 77.7];

test.each(["best-first", "depth-first"])("%s: parts, copied and merged, lose nothing", (order) => {
  const search = nearest(points, order);
  const state = search.start();
  expect(search.advance(state, { maxBoxes: 5 })).toBe("box-limit");
  expect(search.result(state, "box-limit").stop).toBe("box-limit");
  while (state.open.length > 0) {
    for (const part of splitState(state, 3, 5).map((x) => structuredClone(x))) {
      nearest(points, order).advance(part, { maxBoxes: 4 });
      mergeState(state, part);
    }
  }
  const { cells, stop } = search.result(state);
  expect(stop).toBeUndefined();
  for (const p of points) expect(cells.some(({ box }) => box[0] <= p && p <= box[1])).toBe(true);
  for (const cell of cells) expect(cell.data[0]).toBe(cell.depth);
  expect(progressOf(state).lower).toBe(0);
  expect(state.upper).toBeLessThan(1e-5);
});

test("best-first hands out boxes by their bounds", () => {
  const search = nearest(points, "best-first");
  const state = search.start();
  for (let i = 1; i < 200; i++) {
    mergeState(state, { ...search.start(), open: Float64Array.of(0, 1, (i * 37) % 101, 0, 0) });
  }
  const bounds = [...cellsOf(state, splitState(state, 1)[0].open)].map(({ bound }) => bound);
  expect(bounds).toHaveLength(200);
  expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
});

test("resuming leaves the given state alone, and refuses that of another problem", () => {
  const search = nearest(points, "best-first");
  const { state } = runSearch(search, { maxBoxes: 9 });
  const copy = structuredClone(state);
  expect(runSearch(search, { resume: state }).state.boxes).toBe(runSearch(search).state.boxes);
  expect(state).toEqual(copy);
  const other = nearest(points, "best-first", "other");
  expect(() => runSearch(other, { resume: state })).toThrow(/another model/);
  expect(() => runSearch(search, { resume: {} })).toThrow(/not the state/);
  expect(() => runSearch(search, { resume: { ...state, version: 2 } })).toThrow(/version 2/);
});

test("a cut lies in its interval", () => {
  const end = fc.double({ noNaN: true });
  fc.assert(
    fc.property(end, end, (a, b) => {
      fc.pre(a !== b);
      const cut = cutPoint(Math.min(a, b), Math.max(a, b));
      return cut >= Math.min(a, b) && cut <= Math.max(a, b) && Number.isFinite(cut);
    }),
  );
});

const side = fc.tuple(fc.nat(30), fc.nat(4)).map(([lo, width]) => [lo, lo + width]);
const box = fc.tuple(side, side).map((sides) => Float64Array.from(sides.flat()));

test("clusters are disjoint, and they and covers hold every box", () => {
  fc.assert(
    fc.property(fc.array(box, { maxLength: 40, size: "max" }), (boxes) => {
      const hulls = clusterBoxes(boxes).map(({ hull }) => hull);
      const cover = coverBoxes(boxes, 5);
      const held = (list) => boxes.every((x) => list.some((hull) => contains(hull, x)));
      const apart = hulls.every((a, i) => hulls.every((b, j) => i === j || !overlaps(a, b)));
      return held(hulls) && held(cover) && apart && cover.length <= 5;
    }),
  );
});

test("a hole and its complement cover the box", () => {
  const whole = Float64Array.of(5, 25, 5, 25);
  fc.assert(
    fc.property(box, fc.nat(40), fc.nat(40), (hole, i, j) => {
      const point = Float64Array.of(5 + i / 2, 5 + i / 2, 5 + j / 2, 5 + j / 2);
      const pieces = complement(whole, hole);
      return (
        pieces.every((x) => contains(whole, x)) && [hole, ...pieces].some((x) => contains(x, point))
      );
    }),
  );
});
