import {
  exact,
  finiteDouble,
  finitePair,
  rank,
  reference,
  step,
  ulpsBetween,
} from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import { sinCosInto } from "../src/endpoints.js";
import * as I from "../src/index.js";
import { spanning } from "./generators.js";
import { names, places, sampler, survey } from "./samples.js";

test.each(names)("%s contains the reference, within one double of tightest", (name) => {
  const { faults, loose } = survey(name, 1200, 1);
  expect(faults).toEqual([]);
  expect(loose).toBeLessThanOrEqual(name === "pown" || name === "rootn" ? 0 : 120);
});

test("the survey rounds the reference as exact arithmetic does", () => {
  fc.assert(
    fc.property(finitePair, ([a, b]) => {
      for (const x of [exact(a), exact(a).mul(b)])
        expect(places(x)).toEqual([rank(x.down()), rank(x.up())]);
    }),
  );
});

const point = I.interval;

test("values that are doubles come out exactly", () => {
  const zeros = ["expm1", "log1p", "sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh"];
  for (const name of zeros) expect(I[name](point(0))).toEqual(point(0));
  for (const name of ["exp", "exp2", "exp10", "cos", "cosh"])
    expect(I[name](point(0))).toEqual(point(1));
  for (const name of ["log", "log2", "log10", "acos", "acosh"])
    expect(I[name](point(1))).toEqual(point(0));
  for (let k = -1074; k <= 1023; k++) {
    const power = point(exact(2).pow(k).down());
    expect([I.exp2(point(k)), I.log2(power), I.pown(point(2), k)]).toEqual([
      power,
      point(k),
      power,
    ]);
  }
  for (let k = 0; k <= 22; k++) {
    expect([I.exp10(point(k)), I.log10(point(`1e${k}`))]).toEqual([point(`1e${k}`), point(k)]);
  }
  expect(I.pow(point(81), point(0.75))).toEqual(point(27));
  expect(I.pow(point(2 ** -1024), point(-3 / 1024))).toEqual(point(8));
  expect(I.cbrt(point(-27, 3.375))).toEqual(point(-3, 1.5));
  expect(I.powRev2(point(9), point(27))).toEqual(point(1.5));
  expect(I.powRev1(point(1.5), point(27))).toEqual(point(9));
});

test("integer powers and roots are the tightest, next to a double too", () => {
  const base = fc.oneof(
    finiteDouble,
    fc.integer({ min: -9, max: 9 }).map((k) => step(1, k)),
  );
  fc.assert(
    fc.property(base, fc.integer({ min: -12, max: 12 }), (x, n) => {
      fc.pre(x !== 0 && n !== 0);
      const truth = exact(x).pow(n);
      expect(I.pown(point(x), n)).toEqual({ lo: truth.down(), hi: truth.up() });
      const { lo, hi } = I.rootn(point(Math.abs(x)), n);
      fc.pre(lo > 0 && hi < Infinity);
      const sides = [lo, hi].map(
        (end) => exact(end).pow(n).compare(Math.abs(x)) * Math.sign(n) + 0,
      );
      expect([sides, ulpsBetween(lo, hi)]).toEqual(lo === hi ? [[0, 0], 0] : [[-1, 1], 1]);
    }),
    { numRuns: 600 },
  );
  expect(() => I.pown(point(2), 0.5)).toThrow(/must be an integer/);
  expect(() => I.rootn(point(2), 0)).toThrow(/no root of order 0/);
});

test("a wave over an interval is the hull of its ends and of the extremes inside", () => {
  const quarter = reference.pi(128).div(2);
  const quarters = (a) => {
    const { num, den } = exact(a).div(quarter);
    return num / den - (num < 0n ? 1n : 0n);
  };
  const draw = sampler(7);
  const both = new Float64Array(5);
  for (let i = 0; i < 3000; i++) {
    const a = draw() % 1e17;
    const x = spanning(a, a + (draw() % 8));
    const passed = new Set();
    for (let k = quarters(x.lo); k < quarters(x.hi); k++) passed.add(Number((k + 1n) & 3n));
    const hull = (f, ...inside) => [f(point(x.lo)), f(point(x.hi)), ...inside].reduce(I.convexHull);
    const extreme = (at, value) => (passed.has(at) ? point(value) : I.empty());
    expect(I.sin(x)).toEqual(hull(I.sin, extreme(1, 1), extreme(3, -1)));
    expect(I.cos(x)).toEqual(hull(I.cos, extreme(0, 1), extreme(2, -1)));
    expect(I.tan(x)).toEqual(passed.has(1) || passed.has(3) ? I.entire() : hull(I.tan));
    sinCosInto(both, 1, x.lo, x.hi);
    expect([point(both[1], both[2]), point(both[3], both[4])]).toEqual([I.sin(x), I.cos(x)]);
  }
});

test("functions outside the standard's required set keep to their domains", () => {
  expect(I.log1p(point(-3, -1))).toEqual(I.empty());
  expect(I.log1p(point(-3, Infinity))).toEqual(I.entire());
  expect(I.expm1(I.entire())).toEqual(point(-1, Infinity));
  expect(I.rootn(point(-16, 16), 4)).toEqual(point(0, 2));
  expect(I.rootn(point(-16, 16), -4)).toEqual(point(0.5, Infinity));
  expect(I.rootn(point(-8, 0), -3)).toEqual(point(-Infinity, -0.5));
  expect(I.rootn(point(-8, -1), 4)).toEqual(I.empty());
});

test("cases on which other libraries went wrong", () => {
  expect(I.sin(point(1e-20))).toEqual(point(step(1e-20, -1), 1e-20));
  const far = point(-2028.5333040591502);
  expect(I.subset(I.cos(far), point("0.593375678415979", "0.593375678415980"))).toBe(true);
  expect(I.subset(I.tan(far), point("1.3565194541474725", "1.3565194541474735"))).toBe(true);
  expect(I.cos(I.mul(I.mul(point(2), I.pi()), point(0.25, 1.25)))).toEqual(point(-1, 1));
  expect(I.pown(point(-2, 1), 3)).toEqual(point(-8, 1));
  expect(I.pow(point(-4), point(0.5))).toEqual(I.empty());
  expect(I.sub(point(Number.MAX_VALUE), point(-Number.MAX_VALUE)).lo).toBe(Number.MAX_VALUE);
  expect(I.add(point(3, 8), I.intersection(point(1, 3), point(6, 7)))).toEqual(I.empty());
  for (const power of [I.pown(point(10), -4), I.pow(point(10), point(-4)), I.exp10(point(-4))]) {
    expect(power).toEqual(point("0.0001"));
  }
  expect(I.expm1(point(1e-200))).toEqual(point(1e-200, step(1e-200, 1)));
  expect(I.div(point(0), point(5e-324))).toEqual(point(0));
  expect(I.add(I.mul(point(2, 4), point(2, 4)), I.mul(point(-2, 1), point(-1, 2)))).toEqual(
    point(0, 18),
  );
  expect(I.interior(point(0, 1), point(0, 2))).toBe(false);
});
