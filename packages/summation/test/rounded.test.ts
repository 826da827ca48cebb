import {
  doubleWithExponent,
  exact,
  exactDot,
  exactSum,
  finitePair,
  seededRandom,
} from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import { estimateDot, estimateSum } from "../src/compensated.js";
import { Accumulator, dot, dot2, dotK, sum, sum2, sumK } from "../src/index.js";
import { CHUNK } from "../src/layout.js";
import { padded, pairs, terms } from "./support.js";

const MAX = Number.MAX_VALUE;
const roundings = ["nearest", "down", "up"];

describeBackends("correct rounding", () => {
  test("sum, in every direction", () => {
    fc.assert(
      fc.property(terms, (values) => {
        const truth = exactSum(values);
        for (const rounding of roundings) {
          const wanted = truth[rounding]();
          expect(sum(values, { rounding })).toBe(wanted);
          expect(sum(padded(values, 67), { rounding })).toBe(wanted);
        }
      }),
      { numRuns: 500 },
    );
  });

  test("dot, in every direction", () => {
    fc.assert(
      fc.property(pairs, (list) => {
        const [x, y] = [0, 1].map((k) => list.map((pair) => pair[k]));
        const truth = exactDot(x, y);
        for (const rounding of roundings) {
          const wanted = truth[rounding]();
          expect(dot(x, y, { rounding })).toBe(wanted);
          expect(dot(padded(x, 67), padded(y, 67), { rounding })).toBe(wanted);
        }
      }),
      { numRuns: 300 },
    );
  });

  test.each([
    [[], 0],
    [[-0], 0],
    [[-1], -1],
    [[-MAX], -MAX],
    [[-2, 2 ** -52], -1.9999999999999998],
    [[MAX, MAX, -MAX], MAX],
    [[MAX, 2 ** 970], Infinity],
    [[MAX, 2 ** 970, -5e-324], MAX],
    [[-1.5 * 2 ** 971, MAX], MAX - 2 ** 971],
    [[1, 2 ** -53], 1],
    [[1, 2 ** -53, 5e-324], 1 + 2 ** -52],
    [[MAX, MAX, -Infinity], -Infinity],
    [[Infinity, -Infinity], NaN],
    [[1, NaN], NaN],
  ])("%j sums to %d", (values, wanted) => {
    for (const p of [values, padded(values, 100)]) {
      expect(sum(p)).toBe(wanted);
      expect(dot(p, new Float32Array(p.length).fill(1))).toBe(wanted);
    }
  });

  test("products that underflow still count", () => {
    for (const n of [40, 4000]) {
      const tiny = new Float64Array(n).fill(2 ** -538);
      expect(dot(tiny, tiny)).toBe((n / 4) * 5e-324);
    }
    // Each product rounds to zero, and together they pass a tie.
    const x = Float64Array.from({ length: 64 }, (_, i) => (i ? 2 ** -538 : 2 ** -510));
    expect(dot(x, x)).toBe(exactDot(x, x).nearest());
    expect(dot([5e-324], [5e-324], { rounding: "up" })).toBe(5e-324);
    expect(dot([MAX, MAX, 3], [MAX, -MAX, 1])).toBe(3);
    expect(dot([0], [Infinity])).toBe(NaN);
  });

  test("compensated results survive overflow", () => {
    const [p, ones] = [padded([MAX, MAX, -MAX], 70), new Int8Array(70).fill(1)];
    expect([sum2(p), sumK(p, 3), dot2(p, ones), dotK(p, ones, 3)]).toEqual([MAX, MAX, MAX, MAX]);
  });

  test("the radius of the first pass holds, over chunk edges, and is small", () => {
    const random = seededRandom(2);
    for (const n of [
      7,
      63,
      64,
      65,
      3583,
      3584,
      3585,
      7173,
      CHUNK - 1,
      CHUNK,
      CHUNK + 1,
      2 * CHUNK + 5,
    ]) {
      const draw = () => (random() - 0.5) * 2 ** Math.floor(90 * random());
      const [x, y] = [0, 1].map(() => Float64Array.from({ length: n }, draw));
      for (const [{ hi, lo, radius }, truth] of [
        [estimateSum(x, true), exactSum(x)],
        [estimateDot(x, Array.from(y), true), exactDot(x, y)],
      ]) {
        expect(truth.sub(hi).sub(lo).abs().atMost(radius)).toBe(true);
        // The error of Sum2 grows with the square of the length.
        expect(radius).toBeLessThan(1e-26 * Math.max(1, n / 7173) ** 2 * Math.abs(hi));
      }
    }
  });

  test("the radius holds when every correction is rounded the same way", () => {
    // In each lane the correction sits at 2^-60 and then loses half an ulp at every step.
    const p = Float64Array.from({ length: 8000 }, (_, i) => 2 ** (i < 8 ? 0 : i < 16 ? -60 : -113));
    const ones = p.map(() => 1);
    for (const { hi, lo, radius } of [estimateSum(p, true), estimateDot(p, ones, true)]) {
      const error = exactSum(p).sub(hi).sub(lo).abs();
      expect(error.atMost(radius) && exact(radius / 8).atMost(error)).toBe(true);
    }
  });

  test("the kernel splits a product exactly, or to 5·2^-1074 under underflow", () => {
    const subnormal = fc.tuple(doubleWithExponent(-1074, -1022), doubleWithExponent(40, 200));
    fc.assert(
      fc.property(fc.oneof(finitePair, subnormal), ([a, b]) => {
        const { hi, lo } = estimateDot(padded([a], 64), padded([b], 64), false);
        if (!Number.isFinite(lo))
          return Math.max(Math.abs(a), Math.abs(b), Math.abs(hi)) > 2 ** 996;
        return exact(a)
          .mul(b)
          .sub(hi)
          .sub(lo)
          .abs()
          .atMost(Math.abs(hi) < 2 ** -968 ? 2.5e-323 : 0);
      }),
      { numRuns: 3000 },
    );
  });

  test("the radius holds when a product's error is lost beside that of a sum", () => {
    const x = [2 ** 60, 1 + 2 ** -40];
    const y = [1, 1 + 2 ** -40];
    const { hi, lo, radius } = estimateDot(x, y, true);
    expect(exactDot(x, y).sub(hi).sub(lo).abs().atMost(radius)).toBe(true);
  });

  test("the radius holds when only joining the lanes rounds", () => {
    const { hi, lo, radius } = estimateSum(padded([1, 2 ** -60, 2 ** -120], 64), true);
    expect([hi, lo]).toEqual([1, 2 ** -60]);
    expect(radius).toBeGreaterThanOrEqual(2 ** -120);
  });

  test("entries may be computed on demand by sums of their own", () => {
    for (const big of [0, 1e100]) {
      const row = (i) => padded([big, big / 1e40, i, -big, -big / 1e40], 64);
      const lazy = { length: 100 };
      for (let i = 0; i < 100; i++) {
        const get = () => [big, big / 1e40, -big, -big / 1e40][i - 96] ?? sum(row(i));
        Object.defineProperty(lazy, i, { get });
      }
      expect([sum(lazy), dot(lazy, new Array(100).fill(2))]).toEqual([4560, 9120]);
    }
  });

  test("bad input is refused by place", () => {
    const long = [...new Array(99).fill(1), "2"];
    for (const total of [sum, sum2, (p) => sumK(p, 3)]) {
      expect(() => total(long)).toThrow('values[99] must be a number, not "2"');
      expect(() => total([1, null])).toThrow("values[1]");
      expect(() => total(new BigInt64Array(80))).toThrow("values[0] must be a number, not 0n");
      for (const bad of [undefined, "12", new Set([1])]) expect(() => total(bad)).toThrow("array");
    }
    expect(() => dot([1], [1, 2])).toThrow("x has 1 entries and y has 2");
    expect(() => dot2(new Float64Array(100), long)).toThrow("y[99]");
    expect(() => sum([1], { rounding: "zero" })).toThrow("rounding");
    expect(() => sum([0.1, 0.2], "down")).toThrow("options must");
    expect(() => dot([0.1], [0.2], "up")).toThrow("options must");
    for (const k of [0, 2.5, 1e9, undefined]) expect(() => dotK([1], [1], k)).toThrow("k must");
  });
});

test("accumulators give the same state however the terms are shared", () => {
  fc.assert(
    fc.property(terms, pairs, fc.nat(5), (values, list, cut) => {
      const whole = new Accumulator().addAll(values);
      const parts = [new Accumulator(), new Accumulator()];
      for (const [x, y] of list) whole.addProduct(x, y);
      for (const [i, [x, y]] of list.toReversed().entries()) parts[+(i < cut)].addProduct(y, x);
      for (const [i, x] of values.toReversed().entries()) parts[i % 2].add(x).round();
      const merged = Accumulator.fromJSON(JSON.parse(JSON.stringify(parts[0]))).merge(parts[1]);
      expect(merged.toJSON()).toEqual(whole.toJSON());
      const truth = exactSum([...values, ...list.map(([x, y]) => exact(x).mul(y))]);
      expect(truth.equals(merged.toRational())).toBe(true);
      expect(merged.bounds()).toEqual({ lo: truth.down(), hi: truth.up() });
    }),
    { numRuns: 200 },
  );
});

test("bins stay exact when filled with the largest digits", () => {
  for (let shift = 0; shift < 8; shift++) {
    const [x, y] = [2 ** 53 - 1, 2 ** 53 - 3].map((m) => m * 2 ** shift);
    const total = new Accumulator().add(y / 128).addAll(new Float64Array(70001).fill(x));
    const truth = exact(x)
      .mul(70001)
      .add(y / 128);
    expect(truth.equals(total.toRational())).toBe(true);
    expect(truth.mul(2).equals(total.merge(total).toRational())).toBe(true);
  }
});

test("stored accumulators keep infinities, and damaged ones are refused", () => {
  const state = { version: 1, significand: "3", exponent: -1, nonFinite: "0" };
  expect(Accumulator.fromJSON(state).round()).toBe(1.5);
  const infinite = Accumulator.fromJSON(new Accumulator().add(-Infinity).toJSON());
  expect(infinite.round()).toBe(-Infinity);
  expect(() => infinite.toRational()).toThrow("-Infinity");
  expect(infinite.reset().round()).toBe(0);
  const faults = { version: 2, significand: "1.5", exponent: 1e9, nonFinite: "1" };
  for (const [key, value] of Object.entries(faults)) {
    expect(() => Accumulator.fromJSON({ ...state, [key]: value })).toThrow(key);
  }
  expect(() => new Accumulator().add("1")).toThrow("number");
  expect(() => new Accumulator().addProduct(1, "1")).toThrow("number");
});
