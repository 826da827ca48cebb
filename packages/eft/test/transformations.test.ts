import { doubleWithExponent, exact, exactSum, finitePair } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as eft from "../src/index.js";

const runs = { numRuns: 1500 };
const value = ({ hi, lo, exponent = 0 }) => exact(hi).add(lo).mul(exact(2).pow(exponent));
const below = (limit) => finitePair.filter((pair) => pair.every((x) => Math.abs(x) < limit));
const u = exact(2).pow(-53);

test.each([
  ["twoSum", eft.twoSum, below(2 ** 1023)],
  ["twoDiff", (a, b) => eft.twoDiff(a, -b), below(2 ** 1023)],
  ["twoSumAdd3", eft.twoSumAdd3, below(2 ** 1021)],
  ["twoSumFull", eft.twoSumFull, finitePair.filter(([a, b]) => Number.isFinite(a + b))],
])("%s loses nothing", (_, transform, pairs) => {
  fc.assert(
    fc.property(pairs, ([a, b]) => {
      const pair = transform(a, b);
      return pair.hi === a + b && value(pair).equals(exact(a).add(b));
    }),
    runs,
  );
});

test("only the full-range sum survives an overflow inside", () => {
  const [a, b] = [-1.5 * 2 ** 971, Number.MAX_VALUE];
  expect(eft.twoSum(a, b).lo).toBeNaN();
  expect(value(eft.twoSumFull(a, b)).equals(exact(a).add(b))).toBe(true);
});

test("splitting gives two halves of 26 bits", () => {
  const bits = (x) => exact(x).abs().num.toString(2).replace(/0+$/, "").length;
  fc.assert(
    fc.property(doubleWithExponent(-1074, 1023), (a) =>
      [eft.splitFull(a), ...(Math.abs(a) <= 2 ** 996 ? [eft.split(a)] : [])].every(
        (pair) => value(pair).equals(a) && bits(pair.hi) <= 26 && bits(pair.lo) <= 26,
      ),
    ),
    runs,
  );
});

test("products are exact in their stated ranges, and close below them", () => {
  fc.assert(
    fc.property(finitePair, ([a, b]) => {
      const truth = exact(a).mul(b);
      expect(value(eft.twoProductFull(a, b)).equals(truth)).toBe(true);
      if (!Number.isFinite(a * b)) return;
      const tiny = Math.abs(a * b) < 2 ** -968;
      const off = (pair) => value(pair).sub(truth).abs().div(Number.MIN_VALUE);
      expect(off(eft.twoProductFma(a, b)).atMost(tiny ? 0.5 : 0)).toBe(true);
      const dekker = eft.twoProduct(a, b);
      if (!eft.hasExactProductError(a, b, a * b) && !Number.isFinite(dekker.lo)) return;
      expect(off(dekker).atMost(tiny ? 5 : 0)).toBe(true);
    }),
    runs,
  );
});

test("add3 rounds once, beside ties too", () => {
  fc.assert(
    fc.property(below(2 ** 1021), fc.boolean(), ([a, c], tie) => {
      const b = tie ? eft.ulp(a) / 2 : -c / 3;
      const truth = exactSum([a, b, c]).nearest();
      return [eft.add3(a, b, c), eft.add3(c, a, b), eft.add3(b, c, a)].every((s) => s === truth);
    }),
    runs,
  );
});

const terms = fc.array(below(2 ** 1000), { minLength: 1, maxLength: 4 }).map((all) => all.flat());

test("vecSum keeps the sum, and leaves small errors", () => {
  fc.assert(
    fc.property(terms, (p) => {
      const q = [...eft.vecSum(p)];
      expect(exactSum(q).equals(exactSum(p))).toBe(true);
      expect(q.pop()).toBe(p.reduce((s, x) => s + x));
      const gamma = u.mul(q.length).div(exact(1).sub(u.mul(q.length)));
      return exactSum(q.map(Math.abs)).atMost(gamma.mul(exactSum(p.map(Math.abs))));
    }),
    { numRuns: 300 },
  );
});

test("extractSum keeps the sum, and signOfSum finds its sign", () => {
  fc.assert(
    fc.property(terms, (p) => {
      const sigma = 32 * eft.ufp(Math.max(...p.map(Math.abs), Number.MIN_VALUE));
      const { total, rest } = eft.extractSum(p, sigma);
      expect(exactSum(rest).add(total).equals(exactSum(p))).toBe(true);
      expect(rest.every((x) => exact(x).abs().atMost(u.mul(sigma)))).toBe(true);
      const residual = [...p, -exactSum(p).nearest()];
      expect(eft.signOfSum(residual)).toBe(exactSum(residual).sign());
    }),
    { numRuns: 300 },
  );
});
