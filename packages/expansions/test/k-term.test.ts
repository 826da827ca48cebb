import { doubleWithExponent, exact, exactSum, seededRandom } from "@enclose/oracle";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { expansionArithmetic } from "../src/index.js";
import * as k from "../src/k-term.js";
import { errorBits, pairs } from "./support.js";

/** log2 of the relative error of `x` as a root of `square`. */
const rootErrorBits = (x, square) => errorBits([exactSum(x).pow(2)], square) - 1;

function randomExpansion(random, terms, p) {
  const round = p === 24 ? Math.fround : (t) => t;
  const x = [round(1 + 3 * random())];
  while (x.length < terms) {
    x.push(round((2 * random() - 1) * 2 ** (Math.floor(Math.log2(Math.abs(x.at(-1)))) - p)));
  }
  return x;
}

// Tables 2 and 4 of Joldes, Marty, Muller and Popescu: p, terms, then log2 of the bound and of the
// worst errors they found for the reciprocal and the reciprocal root.
const table = [
  [53, 1, -51, -52, -52],
  [53, 2, -101, -104, -103],
  [53, 4, -201, -208, -206],
  [53, 8, -401, -416, -412],
  [53, 16, -801, -833, -823],
  [24, 1, -22, -23, -23],
  [24, 2, -43, -46, -45],
  [24, 4, -85, -92, -90],
];

describe.each(["exact", "renormalize"])("Newton's iterations by the %s method", (method) => {
  test.each(table)("p = %i, %i terms", (p, terms, bound, published, publishedRoot) => {
    const random = seededRandom(terms);
    const options = { method, precision: p };
    for (let i = 0; i < 160 / terms; i++) {
      const [a, b] = [0, 1].map(() => randomExpansion(random, terms, p));
      const value = exactSum(a);
      const inverse = exact(1).div(value);
      expect(errorBits(k.reciprocal(a, terms, options), inverse)).toBeLessThan(published);
      expect(rootErrorBits(k.reciprocalSqrt(a, terms, options), inverse)).toBeLessThan(
        publishedRoot,
      );
      expect(rootErrorBits(k.sqrtHeron(a, terms, options), value)).toBeLessThan(bound);
      expect(rootErrorBits(k.sqrtNewton(a, terms, options), value)).toBeLessThan(bound);
      const ratio = inverse.mul(exactSum(b));
      expect(errorBits(k.divideNewton(b, a, terms, options), ratio)).toBeLessThan(bound);
      expect(errorBits(k.dividePriest(b, a, terms, options), ratio)).toBeLessThan(-(p - 3) * terms);
    }
  });
});

test("the proved bounds hold for sparse and tied operands, away from 1 too", () => {
  const property = fc.property(
    pairs(expansionArithmetic(4), doubleWithExponent(-700, 700)),
    ([x]) => {
      const a = x[0] < 0 ? x.map((term) => -term) : x;
      const inverse = exact(1).div(exactSum(a));
      expect(errorBits(k.reciprocal(a, 4), inverse)).toBeLessThanOrEqual(-201);
      expect(rootErrorBits(k.reciprocalSqrt(a, 4), inverse)).toBeLessThanOrEqual(-201);
      expect(rootErrorBits(k.sqrtHeron(a, 4), exactSum(a))).toBeLessThanOrEqual(-200.5);
    },
  );
  fc.assert(property);
});

test("sums are exact given room, and products commute; both are nonoverlapping", () => {
  const property = fc.property(
    pairs(expansionArithmetic(4), doubleWithExponent(-99, 99)),
    ([x, y]) => {
      const [a, b] = [exactSum(x), exactSum(y)];
      expect(exactSum(k.add(x, y, 8)).equals(a.add(b))).toBe(true);
      expect(exactSum(k.subtract(x, y, 8)).equals(a.sub(b))).toBe(true);
      expect(k.isPNonoverlapping(k.add(x, y, 4))).toBe(true);
      if (y[0] === 0) return;
      const product = k.multiply(x, y, 4);
      expect(errorBits(product, a.mul(b))).toBeLessThan(-208);
      expect(k.isPNonoverlapping(product)).toBe(true);
      expect(product).toEqual(k.multiply(y, x, 4));
    },
  );
  fc.assert(property, { numRuns: 200 });
  // The short two-sum, which the source allows here, errs by 2^-53 on these.
  const [x, y] = [[1 - 2 ** -53, 2 ** -54], [1 - 2 ** -53]];
  expect(exactSum(k.add(x, y, 3)).equals(exactSum([...x, ...y]))).toBe(true);
});

test("each level of renormalisation keeps its promise", () => {
  const steps = fc.array(doubleWithExponent(-60, -29), { minLength: 2, maxLength: 8 });
  const ulp = (t) => exact(Math.abs(t)).add("1e-999").up() - Math.abs(t);
  const property = fc.property(steps, (ratios) => {
    const x = [1.5];
    for (const ratio of ratios) x.push(x.at(-1) * ratio);
    expect(k.overlapsByAtMost(x, 26)).toBe(true);
    const e = k.vecSum(x);
    const f = k.vecSumErrBranch(e, x.length);
    const g = k.vecSumErr(f);
    const result = k.renormalize(x, x.length);
    for (const level of [e, f, g, result]) expect(exactSum(level).equals(exactSum(x))).toBe(true);
    expect(k.isSNonoverlapping(e)).toBe(true);
    expect(f.every((term, i) => i === 0 || Math.abs(term) <= ulp(f[i - 1]))).toBe(true);
    expect(Math.abs(g[1])).toBeLessThanOrEqual((0.5 + 2 ** -51) * ulp(g[0]));
    expect(k.isPNonoverlapping(result)).toBe(true);
  });
  fc.assert(property, { numRuns: 60 });
});

test("the three senses of overlap differ", () => {
  const senses = (x) => [k.isSNonoverlapping(x), k.isPNonoverlapping(x), k.isBNonoverlapping(x)];
  expect(senses([1.5, 0.5])).toEqual([false, false, false]);
  expect(senses([1.5, 0, 0.25])).toEqual([true, false, false]);
  expect(senses([1, 1.5 * 2 ** -53])).toEqual([true, true, false]);
  expect(senses([1, 2 ** -53])).toEqual([true, true, true]);
  expect([42, 43].map((d) => k.overlapsByAtMost([1, 1.5 * 2 ** -10], d))).toEqual([false, true]);
  expect(k.overlapsByAtMost([1, 1.5 * 2 ** -10, 1.5 * 2 ** -20], 51)).toBe(false);
});

test("special values, and what is refused", () => {
  expect(k.reciprocal([-0], 2)).toEqual([-Infinity, 0]);
  expect(k.reciprocalSqrt([Infinity], 2)).toEqual([0, 0]);
  expect(k.sqrtHeron([-1], 2)).toEqual([Number.NaN, 0]);
  expect(k.add([Number.MAX_VALUE], [Number.MAX_VALUE], 2)).toEqual([Infinity, 0]);
  expect(k.multiply([-0], [3], 2)).toEqual([-0, 0]);
  expect(k.dividePriest([1], [0], 3)).toEqual([Infinity, 0, 0]);
  expect(() => k.reciprocal([3], 3)).toThrow(/power of two up to 16/);
  expect(() => k.reciprocal([3], 8, { precision: 24 })).toThrow(/up to 4/);
  expect(() => k.reciprocal([3], 2, { method: "fast" })).toThrow(/method/);
  expect(() => k.renormalize([3], 0)).toThrow(/from 1 to 64/);
});
