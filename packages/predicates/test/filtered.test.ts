import { finiteDouble, seededRandom, step } from "@enclose/oracle";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { incircle, insphere, orient2d, orient3d } from "../src/index.js";
import { trueSign } from "./support.js";

const random = seededRandom(7);
const whole = (n) => Math.floor(random() * n);
const list = (length, item) => Array.from({ length }, item);

function onSphere(dimension) {
  const v = list(dimension, () => random() - 0.5);
  return v.map((x) => x / Math.hypot(...v));
}

function onPlane() {
  const [x, y] = [random(), random()];
  return [x, y, 0.3 * x - 0.7 * y];
}

test("the conventions", () => {
  expect(orient3d(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, -1)).toBe(1);
  expect([0, 1, 2].map((y) => incircle(1, 0, -1, 0, 0, -1, 0, y))).toEqual([1, 0, -1]);
  const tetrahedron = [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, -1];
  expect([0.5, 1, 2].map((x) => insphere(...tetrahedron, x, x, 0))).toEqual([1, 0, -1]);
});

describe.each([
  ["orient3d", orient3d, 4, 3, onPlane],
  ["incircle", incircle, 4, 2, () => onSphere(2)],
  ["insphere", insphere, 5, 3, () => onSphere(3)],
])("%s", (_, predicate, count, dimension, degenerate) => {
  const check = (points) => {
    expect(predicate(...points.flat()), `${points}`).toBe(trueSign(points));
  };

  test("is exact next to degeneracy, down to underflow and up to overflow", () => {
    for (let i = 0; i < 900; i++) {
      const scale = i % 2 ? 1 : 2 ** ([-355, -266, -213, 205, 256, 341][whole(6)] + whole(12) - 6);
      check(list(count, degenerate).map((point) => point.map((x) => x * scale)));
    }
  });

  test("is exact on coarse and fine grids", () => {
    for (let i = 0; i < 600; i++) {
      // Mirror images of one point are cospherical; for planes, each point's entries sum to zero.
      const size = 2 ** (1 + whole(24));
      const seed = list(dimension, () => whole(size));
      const flat = ([x, y]) => [x, y, -x - y];
      const points = list(count, () =>
        predicate === orient3d
          ? flat(list(2, () => whole(size)))
          : (whole(2) ? seed : seed.toReversed()).map((x) => (whole(2) ? x : -x)),
      );
      if (i % 3 === 0) points[0][0] = step(points[0][0], 1);
      check(points);
    }
  });

  test("is exact for any finite doubles", () => {
    const point = fc.array(finiteDouble, { minLength: dimension, maxLength: dimension });
    const points = fc.array(point, { minLength: count, maxLength: count });
    fc.assert(fc.property(points, check), { numRuns: 150 });
  });
});

test.each([orient2d, orient3d, incircle, insphere])("%o names a bad coordinate", (predicate) => {
  for (const bad of [NaN, Infinity, -Infinity, undefined, "0.1", null, true, new Date(0)]) {
    for (let i = 0; i < predicate.length; i++) {
      for (const fill of [random, () => 0]) {
        const coordinates = list(predicate.length, fill).with(i, bad);
        expect(() => predicate(...coordinates)).toThrow(/\b[a-e][xyz] (is|must)/);
      }
    }
  }
});
