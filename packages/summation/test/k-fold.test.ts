import { exactDot, exactSum, seededRandom } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import { dot2, dotK, sum2, sumK } from "../src/index.js";
import * as published from "../src/published.js";
import { digits, gamma, median, padded, pairs, sizeOf, terms, u } from "./support.js";

const { generateDot, generateSum } = published;
const random = seededRandom(3);
const errorOf = (value, truth) => truth.sub(value).abs();
const factors = pairs.map((list) => [0, 1].map((k) => list.map((pair) => pair[k])));

function checkSums(p) {
  const [n, s, size] = [p.length, exactSum(p), sizeOf(p)];
  if (!size.atMost(2 ** 1022)) return;
  const second = gamma(n - 1).pow(2);
  for (const value of [sum2(p), sum2(padded(p, n + 64)), published.sum2s(p)]) {
    expect(errorOf(value, s).atMost(u.mul(s.abs()).add(second.mul(size)))).toBe(true);
  }
  for (const k of [1, 2, 3, 5]) {
    expect(sumK(p, k)).toBe(published.sumKHorizontal(p, k));
    const bound = u
      .add(second.mul(3))
      .mul(s.abs())
      .add(
        gamma(2 * n - 2)
          .pow(k)
          .mul(size),
      );
    expect(errorOf(sumK(p, k), s).atMost(bound)).toBe(true);
  }
}

function checkDots([x, y]) {
  const [n, d, size] = [x.length, exactDot(x, y), exactDot(x.map(Math.abs), y.map(Math.abs))];
  if (!size.atMost(2 ** 1022)) return;
  const holds = (value, relative, absolute) => {
    const bound = relative
      .mul(d.abs())
      .add(absolute.mul(size))
      .add(5 * n * 5e-324);
    expect(errorOf(value, d).atMost(bound)).toBe(true);
  };
  holds(dot2(x, y), u, gamma(n).pow(2));
  holds(dot2(padded(x, n + 64), padded(y, n + 64)), u, gamma(n).pow(2));
  for (const k of [1, 3, 4]) {
    const g = gamma(4 * n - 2);
    holds(dotK(x, y, k), u.add(g.pow(2).mul(2)), g.pow(k));
    if (k === 1 || [...x, ...y].some((factor) => Math.abs(factor) > 2 ** 996)) continue;
    holds(
      published.dotBySumK(x, y, k),
      u.add(
        gamma(2 * n - 1)
          .pow(2)
          .mul(3),
      ),
      gamma(4 * n).pow(k),
    );
  }
}

describeBackends("the a-priori bounds", () => {
  test("hold for sums", () => {
    fc.assert(fc.property(terms, checkSums), { numRuns: 150 });
    for (const c of [1e5, 1e17, 1e25, 1e40, 1e60])
      checkSums(generateSum(202, c, { random }).values);
  });

  test("hold for dot products", () => {
    fc.assert(fc.property(factors, checkDots), { numRuns: 100 });
    for (const c of [1e5, 1e17, 1e25, 1e40]) {
      const { x, y } = generateDot(101, c, { random });
      checkDots([x, y]);
    }
  });

  test.each([
    [1e7, [8.9, 9.8, 16, 16, 16]],
    [1e14, [2, 2.9, 16, 16, 16]],
    [1e21, [0, 0, 10.3, 11.1, 16]],
    [1e28, [0, 0, 3.8, 4.3, 16]],
  ])("and give Table 6.2 at condition %d", (condition, row) => {
    const { sumRecursive, sumKahanBabuska, sum2s, sumXblas } = published;
    const methods = [sumRecursive, sumKahanBabuska, sum2s, sumXblas, (p) => sumK(p, 3), sum2];
    for (const n of [100, 1000]) {
      const cases = Array.from({ length: 31 }, () => generateSum(n, condition, { random }));
      const found = methods.map((f) => median(cases.map((c) => digits(f(c.values), c.value))));
      for (const [k, wanted] of row.entries())
        expect(Math.abs(found[k] - wanted)).toBeLessThan(1.5);
      expect(found[5]).toBeGreaterThan(row[2] - 1.5);
    }
  });
});

test("the computed bounds hold for all finite input", () => {
  const holds = ({ value, error }, truth) =>
    Number.isFinite(value) ? errorOf(value, truth).atMost(error) : value === truth.nearest();
  fc.assert(fc.property(terms, (p) => holds(published.sum2Err(p), exactSum(p))));
  fc.assert(fc.property(factors, ([x, y]) => holds(published.dot2Err(x, y), exactDot(x, y))));
  for (const condition of [10, 1e10, 1e20, 1e30, 1e40]) {
    const { x, y, value, condition: reached } = generateDot(50, condition, { random });
    const { values, value: total } = generateSum(50, condition, { random });
    for (const [result, truth, size] of [
      [published.dot2Err(x, y), exactDot(x, y), Math.abs(value * reached)],
      [published.sum2Err(values), exactSum(values), sizeOf(values).up()],
    ]) {
      expect(holds(result, truth)).toBe(true);
      expect(result.error).toBeLessThan(1.2e-16 * Math.abs(result.value) + 1e-29 * size);
    }
    expect([value, total]).toEqual([exactDot(x, y).nearest(), exactSum(values).nearest()]);
  }
});

test("the paper's example (4.3), and the case that its SumKvert gets wrong", () => {
  const t = 2 ** -60;
  const p = [1, t, t * t, -t, -t * t, -1];
  expect([sumK(p, 1), sum2(p), sumK(p, 3)]).toEqual([0, -t * t, 0]);
  expect([sumK([1, 2, 3], 2), sumK([5], 4), sumK([], 3)]).toEqual([6, 5, 0]);
});

test("Table 6.1: the condition reached is about ten times the one asked for", () => {
  const ratios = Array.from({ length: 200 }, (_, i) => {
    const condition = 10 ** (i / 2);
    return generateDot(100 * (1 + (i % 5)), condition, { random }).condition / condition;
  });
  expect(Math.abs(Math.log10(median(ratios)) - 1)).toBeLessThan(0.2);
});

test.each([2, 3, 4, 5, 6, 7])("Figures 6.1 to 6.4: each fold gains 16 digits (k = %d)", (k) => {
  const at = (power, f) => {
    const cases = Array.from({ length: 5 }, () => generateDot(2000, 10 ** power, { random }));
    return median(cases.map(({ x, y, value }) => digits(f(x, y, k), value)));
  };
  for (const f of k === 2 ? [dotK, published.dotXblas] : [dotK]) {
    expect(at(15 * (k - 1) - 2, f)).toBeGreaterThan(15);
    expect(at(16 * k + 2, f)).toBeLessThan(1);
  }
});

test("generators and published sums refuse what they cannot do", () => {
  expect(() => generateDot(5, 10)).toThrow("n must");
  expect(() => generateDot(10, NaN)).toThrow("condition");
  expect(() => generateSum(13, 10)).toThrow("even");
  expect(() => published.sum2Err([1, NaN])).toThrow("values[1] is NaN");
  expect(() => published.dot2Err([1], [])).toThrow("entries");
});

test("the computed bounds cover the last rounding, a lost correction and underflow", () => {
  const t = 2 ** -60;
  for (const p of [
    [1, t],
    [1, t, t * t, -t, -1],
  ]) {
    for (const { value, error } of [
      published.sum2Err(p),
      published.dot2Err(
        p,
        p.map(() => 1),
      ),
    ]) {
      expect(errorOf(value, exactSum(p)).atMost(error)).toBe(true);
    }
  }
  expect(published.dot2Err([1e-200], [1e-200]).error).toBeGreaterThan(0);
});
