import { doubleWithExponent, exact, seededRandom } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import { ballTaylorModels, taylorModels } from "../src/index.js";
import { model, monomials, valueAt } from "./exact.js";

const tm = taylorModels({ variables: 2, order: 4 });
const GRID = [-1, -0.75, -0.5, -0.25, 0, 0.25, 0.5, 0.75, 1];
const POINTS = GRID.flatMap((x) => GRID.map((y) => [x, y]));
const METHODS = ["direct", "quadratic", "refine"] as const;

test("every bounder holds all values, and each is within the one before", () => {
  const numbers = fc
    .constantFrom([-3, 1], [-60, 0], [-1074, -1040], [900, 1000])
    .chain(([least, most]) =>
      fc.array(doubleWithExponent(least, most), { maxLength: 16, size: "max" }),
    );
  fc.assert(
    fc.property(numbers, ([remainder = 0, ...given]) => {
      const x = model(2, 4, given, given.length % 2 === 0 ? 0 : Math.abs(remainder));
      const [direct, quadratic, refined] = METHODS.map((method) => tm.bounds(x, { method }));
      expect(refined.lo >= quadratic.lo && refined.hi <= quadratic.hi).toBe(true);
      for (const at of [
        [1, 1],
        [1, -1],
        [-1, 1],
        [-1, -1],
        [0, 0],
        [0.5, -1],
        [-0.25, 0.5],
      ]) {
        const value = valueAt(x, at);
        for (const bounds of [direct, refined]) {
          expect(
            value.add(x.remainder).within(bounds) && value.sub(x.remainder).within(bounds),
          ).toBe(true);
        }
      }
    }),
    { numRuns: 150 },
  );
});

test("the quadratic bounder is exact on separable quadratics, however small the square", () => {
  expect(tm.bounds(model(2, 4, [0, 1, 4, 1, 0, 1]))).toEqual({ lo: -3.25, hi: 7 });
  expect(tm.bounds(model(2, 4, [0, 1, 4, 1, 0, 1]), { method: "direct" }).lo).toBe(-5);
  expect(tm.bounds(model(2, 4, [0, 1, 0, 1e-300])).lo).toBe(-1);
  const { lo } = tm.bounds(model(2, 4, [0, 1, 0, 3]));
  expect(exact(-1).div(12).down()).toBe(lo);
});

test("refining meets its tolerance at interior extremes", () => {
  const line = taylorModels({ variables: 1, order: 3 });
  const x = line.variable(0, { lo: 0, hi: 6 });
  const tenth = line.fromRational({ num: 1n, den: 10n });
  const f = line.add(
    line.mul(line.sqr(x), line.sub(line.mul(tenth, x), line.fromNumber(0.5))),
    line.fromNumber(1),
  );
  const [least, most] = [exact(-23).div(27), exact(23).div(5)];
  for (const options of [
    {},
    { tolerance: 1e-3 },
    { tolerance: 1e-11 },
    { tolerance: 0, maxBoxes: 3 },
  ]) {
    const bounds = line.bounds(f, options);
    expect(least.within(bounds) && most.within(bounds)).toBe(true);
    if (options.tolerance)
      expect(least.nearest() - bounds.lo).toBeLessThan(1.01 * options.tolerance);
  }
  // (x² + y² − 1/2)² + (x − y)² is zero at ±(1/2, 1/2).
  const [u, v] = [tm.variable(0), tm.variable(1)];
  const ring = tm.sqr(tm.sub(tm.add(tm.sqr(u), tm.sqr(v)), tm.fromNumber(0.5)));
  const bounds = tm.bounds(tm.add(ring, tm.sqr(tm.sub(u, v))), { tolerance: 1e-9 });
  expect(
    bounds.lo <= 0 && bounds.lo > -1.1e-9 && bounds.hi >= 6.25 && bounds.hi < 6.25 + 2e-9,
  ).toBe(true);
  expect(() => tm.bounds(u, { tolerance: -1 })).toThrow(/tolerance/);
  expect(() => tm.bounds(u, { method: "best" as never })).toThrow(/method/);
});

test("propagation loses no feasible point", () => {
  const random = seededRandom(11);
  let shrunk = 0;
  for (let run = 0; run < 150; run++) {
    const decay = [1, 0.2, 1e-9][run % 3];
    const given = monomials(2, 4).map(
      ([i, j]) => (2 * random() - 1) * decay ** (i + j) * (i > 0 && j > 0 ? 0.1 : 1),
    );
    const x = model(2, 4, given, run % 2 === 0 ? 0 : 0.05 * decay);
    const at = POINTS[Math.floor(random() * POINTS.length)];
    const value = valueAt(x, at).add(x.remainder);
    const [lo, hi] = [value.down(), value.up()];
    for (const target of [
      { lo, hi },
      { lo: -Infinity, hi },
      { lo, hi: Infinity },
    ]) {
      const box = tm.propagate(x, target);
      expect(box?.every((side, i) => side.lo <= at[i] && at[i] <= side.hi)).toBe(true);
      if (box?.some((side) => side.hi - side.lo < 1.9)) shrunk++;
    }
  }
  expect(shrunk).toBeGreaterThan(80);
});

test("propagation solves linear and quadratic constraints sharply", () => {
  const below = { lo: -Infinity, hi: 0 };
  const ends = (given: number[], target = below) =>
    tm
      .propagate(model(2, 4, given), target)
      ?.flatMap(({ lo, hi }) => [lo, hi].map((end) => +end.toFixed(9) + 0));
  expect(ends([-0.25, 0, 0, 1, 0, 4])).toEqual([-0.5, 0.5, -0.25, 0.25]);
  expect(ends([1.5, 1, 1])).toEqual([-1, -0.5, -1, -0.5]);
  expect(ends([0.5, 1, 0, 1e-18])).toEqual([-1, -0.5, -1, 1]);
  expect(ends([0.75, -1, 0, -1])).toEqual([0.5, 1, -1, 1]);
  expect(ends([0, 1, 0, 0, 0, 0, 0.25], { lo: 0.53125, hi: 0.53125 })).toEqual([0.5, 0.5, -1, 1]);
  expect(ends([0.3, 1, 0, 1])).toBeUndefined();
  expect(tm.propagate(tm.log(tm.variable(0)), below)).toEqual(
    [0, 1].map(() => ({ lo: -1, hi: 1 })),
  );
  expect(() => tm.propagate(tm.variable(0), { lo: 1, hi: 0 })).toThrow(/target/);
});

test("high-precision bounds keep the digits of a width far below the range of doubles", () => {
  const precise = ballTaylorModels({ variables: 1, order: 2, digits: 450 });
  const { balls } = precise;
  const step = precise.mul(precise.constant(balls.from("1e-400")), precise.variable(0));
  const x = precise.add(precise.fromNumber(1), step);
  const [lo, hi] = balls.toDecimals(precise.range(x), { digits: 440 });
  expect(exact(1).add("1e-400").within({ lo, hi })).toBe(true);
  expect(exact(hi).sub(lo).compare("2.0001e-400")).toBe(-1);
  const [side] = precise.propagate(x, { lo: -Infinity, hi: 1 }) ?? [];
  expect(side.lo === -1 && side.hi >= 0 && side.hi < 1e-12).toBe(true);
});
