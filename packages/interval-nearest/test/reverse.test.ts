import { exact, reference, step } from "@enclose/oracle";
import { expect, test } from "vitest";
import * as I from "../src/index.js";
import { spanning } from "./generators.js";
import { sampler } from "./samples.js";

const draw = sampler(11);
const point = I.interval;
const around = (a) => spanning(a - Math.abs(draw() % 9), a + Math.abs(draw() % 9));

test("no reverse operation loses a solution", () => {
  for (let i = 0; i < 2000; i++) {
    const a = draw() % 1e300;
    const b = draw() % 50;
    const n = Math.round(b) || 2;
    const size = Math.abs(a) || 1;
    const x = [point(a), around(a), point(a, Infinity), point(-Infinity, a)][i % 4];
    const kept = [
      ...["sin", "cos", "tan", "cosh", "sqr", "abs"].map((f) => I[`${f}Rev`](I[f](point(a)), x)),
      I.mulRev(around(b), I.mul(point(a), point(b)), x),
      a === 0 ? x : I.pownRev(I.pown(point(a), n), n, x),
    ];
    expect(kept.findIndex((result) => !(I.isMember(a, result) && I.subset(result, x)))).toBe(-1);
    const power = I.pow(point(size), point(b));
    expect(I.isMember(size, I.powRev1(i % 2 ? point(b) : around(b), power))).toBe(true);
    expect(I.isMember(b, I.powRev2(i % 2 ? point(size) : around(size), power))).toBe(true);
  }
});

test.each(["sin", "cos", "tan"])("%sRev stops at the first and last solutions", (name) => {
  for (let i = 0; i < 250; i++) {
    // Two solutions never lie between the same doubles, so each shows as a change of side.
    const c = draw() % 0.9;
    const start = draw() % 1e14;
    const { lo, hi } = I[`${name}Rev`](point(c), point(start, start + 7));
    const side = (a) => reference[name](a).compare(c);
    expect(side(lo) * side(step(lo, 2))).toBeLessThanOrEqual(0);
    expect(side(hi) * side(step(hi, -2))).toBeLessThanOrEqual(0);
  }
});

test("an end that only rounding or a limit reaches is no solution", () => {
  const root = I.sqrt(point(2));
  expect(I.sqrRev(point(2, 3), point(0, root.lo))).toEqual(I.empty());
  expect(I.mulRev(point(1, Infinity), point(1, 2), point(-1, 0))).toEqual(I.empty());
  expect(I.mulRev(point(3), point(1), point(0, exact(1).div(3).down()))).toEqual(I.empty());
  expect(I.sinRev(point(0), point(1, Math.PI))).toEqual(I.empty());
  expect(I.sinRev(point(0), point(1e300))).toEqual(I.empty());
});

test("two-piece division and cancellation", () => {
  expect(I.mulRevToPair(point(-2, 4), point(1, 2))).toEqual([
    point(-Infinity, -0.5),
    point(0.25, Infinity),
  ]);
  expect(I.cancelMinus(point(4, 7), point(3, 5))).toEqual(point(1, 2));
  expect(I.cancelMinus(point(0, 1), point(-1e-300, 1))).toEqual(I.entire());
});
