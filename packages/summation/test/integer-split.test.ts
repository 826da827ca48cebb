import { doubleWithExponent, exact, exactSum, finiteDouble, seededRandom } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as published from "../src/published.js";
import { cancelling, gamma, mean, sizeOf, u } from "./support.js";

const { cutSum, splitIntoIntegers, sumEF1, sumEF2, sumKahan, sumPriest, sumRecursive } = published;
const random = seededRandom(4);
const within = (value, truth, bound) => truth.sub(value).abs().atMost(bound);
const inUnits = (value, truth) => truth.sub(value).div(truth).div(u).abs().nearest();
const band = (spread) =>
  fc
    .oneof(fc.constant(-1074), fc.integer({ min: -1074, max: 1010 - spread }))
    .chain((least) => cancelling(doubleWithExponent(least, least + spread)));

test("splitIntoIntegers is exact", () => {
  expect(splitIntoIntegers(Math.SQRT2, 2)).toEqual({
    integers: [47453132, 109001677],
    exponents: [-25, -52],
  });
  fc.assert(
    fc.property(finiteDouble, fc.integer({ min: 2, max: 53 }), (x, q) => {
      const { integers, exponents } = splitIntoIntegers(x, q);
      const parts = integers.map((y, j) => exact(2).pow(exponents[j]).mul(BigInt(y)));
      return parts.length === q && exactSum(parts).equals(x);
    }),
  );
});

test("the classical bounds hold", () => {
  fc.assert(
    fc.property(band(70), (p) => {
      const [s, size, n] = [exactSum(p), sizeOf(p), p.length];
      expect(within(sumRecursive(p), s, gamma(n - 1).mul(size))).toBe(true);
      expect(within(published.sumInsertion(p), s, gamma(n - 1).mul(size))).toBe(true);
      const depth = Math.ceil(Math.log2(n || 1));
      expect(within(published.sumPairwise(p), s, gamma(depth).mul(size))).toBe(true);
      expect(within(sumKahan(p), s, u.mul(2.001).mul(size))).toBe(true);
      expect(within(sumPriest(p), s, u.mul(2).mul(s.abs()))).toBe(true);
    }),
    { numRuns: 300 },
  );
  expect(published.sumInsertion([2 ** 53, 0.5, 0.5, 0.5, 0.5])).toBe(2 ** 53 + 2);
  expect(published.sumPairwise([2 ** 53, 0, 1, 1])).toBe(2 ** 53 + 2);
});

test("within their preconditions, sumEF1 rounds correctly and cutSum errs by 2u", () => {
  fc.assert(
    fc.property(band(21), band(26), (p, wide) => {
      expect(sumEF1(p)).toMatchObject({ status: "verified", value: exactSum(p).nearest() });
      const s = exactSum(wide);
      expect(within(cutSum(wide), s, u.mul(2).mul(s.abs()))).toBe(true);
    }),
    { numRuns: 300 },
  );
  const long = Array.from({ length: 5000 }, (_, i) => (1 + random()) * (i % 9 ? 2 ** 25 : 1));
  expect(inUnits(cutSum(long), exactSum(long))).toBeLessThanOrEqual(2);
});

test("a verified error is a bound, whatever the spread", () => {
  let verified = 0;
  fc.assert(
    fc.property(fc.oneof(band(24), band(40), band(300)), fc.nat(5), (p, extra) => {
      for (const result of [sumEF1(p, 2 + extra), sumEF2(p)]) {
        if (result.status !== "verified") continue;
        verified++;
        expect(within(result.value, exactSum(p), result.error)).toBe(true);
      }
    }),
    { numRuns: 400 },
  );
  expect(verified).toBeGreaterThan(300);
});

test("preconditions are checked", () => {
  const edge = (spread) => [1, ...new Array(4095).fill(2 ** spread)];
  expect([14, 15].map((spread) => sumEF1(edge(spread)).status)).toEqual([
    "verified",
    "approximate",
  ]);
  expect(sumEF2([1, 1e7 / 3, 1e-7, -1e7 / 3, -1]).status).toBe("approximate");
  expect(sumEF1([1e-300, 0, 1e300])).toEqual({ status: "approximate", value: 1e300 });
  expect(() => cutSum([1, 2 ** 27])).toThrow("at most 26, not 27");
  expect(() => sumEF1([1], 1)).toThrow("q must");
  for (const f of [sumEF1, sumEF2, cutSum]) expect(() => f([1e308, 1e308])).toThrow("overflows");
  expect([sumEF1([]).value, sumEF2([0]).value, cutSum([])]).toEqual([0, 0, 0]);
});

test("Figure 1: ten terms in [0.5, 1] err by at most u", () => {
  for (let trial = 0; trial < 1000; trial++) {
    const p = Array.from({ length: 10 }, () => 0.5 + random() / 2);
    expect(inUnits(sumEF1(p).value, exactSum(p))).toBeLessThanOrEqual(1);
  }
});

const unit = () => random() + random() * 2 ** -53;
const signed = (x) => (random() < 0.5 ? -x : x);
test.each([
  [4, () => signed(unit()), sumEF1, 0.36],
  [5, unit, sumEF1, 0.3816],
  [
    6,
    () => signed(10 ** (35 * random())),
    (p) => sumEF2(p.toSorted((a, b) => Math.abs(a) - Math.abs(b))),
    0.4822,
  ],
])("Table %d: mean errors", (_, draw, method, wanted) => {
  const errors = Array.from({ length: 50 }, () => {
    const p = Array.from({ length: 4096 }, draw);
    const s = exactSum(p);
    return [inUnits(method(p).value, s), inUnits(sumPriest(p), s)];
  });
  expect(Math.abs(mean(errors.map(([own]) => own)) - wanted)).toBeLessThan(0.12);
  expect(Math.abs(mean(errors.map(([, priest]) => priest)) - 0.365)).toBeLessThan(0.12);
});

test("Table 7", () => {
  const row = (p) =>
    [sumRecursive(p), sumKahan(p), sumPriest(p), sumEF2(p).value].map((value) =>
      Number(inUnits(value, exactSum(p)).toPrecision(3)),
    );
  const ones = new Array(2047).fill(1);
  expect(row([...ones, 1e-18, 1e-18, ...ones.map((x) => -x)])).toEqual([9.01e15, 9.01e15, 0, 0]);
  const [plain, ...rest] = row(Array.from({ length: 4096 }, (_, i) => 1 / ((i + 1) * (i + 1))));
  // The paper prints 51.77 for the plain sum.
  expect(plain).toBe(53);
  for (const error of rest) expect(error).toBeCloseTo(0.52, 1);
});

test("sumEF2 counts the rounding of each group and of their total", () => {
  for (const p of [
    [1, 2 ** -60],
    [1 + 2 ** -52, 2],
  ]) {
    const { value, error } = sumEF2(p);
    expect(within(value, exactSum(p), error)).toBe(true);
  }
});
