import { exact } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as I from "../src/index.js";
import { bounded, boundedPair } from "./generators.js";

const hull = (values) => ({
  lo: Math.min(...values.map((v) => v.down())) + 0,
  hi: Math.max(...values.map((v) => v.up())) + 0,
});
const corners = (x, y, f) => [x.lo, x.hi].flatMap((a) => [y.lo, y.hi].map((b) => f(exact(a), b)));

test.each(["add", "sub", "mul", "div"])("%s is the tightest enclosure", (name) => {
  fc.assert(
    fc.property(boundedPair, ([x, y]) => {
      fc.pre(name !== "div" || y.lo > 0 || y.hi < 0);
      expect(I[name](x, y)).toEqual(hull(corners(x, y, (a, b) => a[name](b))));
    }),
    { numRuns: 1500 },
  );
});

test("fma is the tightest enclosure", () => {
  fc.assert(
    fc.property(boundedPair, bounded, ([x, y], z) => {
      const values = [z.lo, z.hi].flatMap((c) => corners(x, y, (a, b) => a.mul(b).add(c)));
      expect(I.fma(x, y, z)).toEqual(hull(values));
    }),
    { numRuns: 300 },
  );
});

test("sqr and sqrt are the tightest enclosures", () => {
  fc.assert(
    fc.property(bounded, (x) => {
      const size = I.abs(x);
      expect(I.sqr(x)).toEqual(hull([exact(size.lo).pow(2), exact(size.hi).pow(2)]));
      const root = I.sqrt(I.interval(size.hi));
      const sides = [root.lo, root.hi].map((end) => exact(end).pow(2).compare(size.hi));
      expect(sides).toEqual(root.lo === root.hi ? [0, 0] : [-1, 1]);
      expect(I.isMember(I.mid(root), root) && [root.lo, root.hi].includes(I.mid(root))).toBe(true);
    }),
    { numRuns: 600 },
  );
});

test("the midpoint is the nearest double, and the radius the least that covers", () => {
  fc.assert(
    fc.property(bounded, (x) => {
      const { mid, rad } = I.midRad(x);
      expect(mid).toBe(exact(x.lo).add(x.hi).div(2).nearest() + 0);
      expect(rad).toBe(Math.max(exact(mid).sub(x.lo).up(), exact(x.hi).sub(mid).up()));
    }),
    { numRuns: 500 },
  );
});

test("a number is that double, and a string is that decimal", () => {
  expect(I.interval(0.1)).toEqual({ lo: 0.1, hi: 0.1 });
  expect(I.interval("0.1")).toEqual({ lo: 0.09999999999999999, hi: 0.1 });
  expect(I.interval(["-Infinity", "1e400"])).toEqual(I.entire());
  expect(I.interval(2n ** 53n + 1n)).toEqual({ lo: 2 ** 53, hi: 2 ** 53 + 2 });
  expect(I.interval(I.empty())).toEqual(I.empty());
  expect(I.intervalToText(I.recip(I.interval(3)), { digits: 3 })).toBe("[0.333, 0.334]");
});

test.each([
  [[2, 1], "invalid-argument"],
  [[Number.NaN], "invalid-argument"],
  [[Infinity], "invalid-argument"],
  [["0.10000000000000000002", "0.10000000000000000001"], "invalid-argument"],
  [[0.1, "0.1"], "invalid-argument"],
  [[[1, 2, 3]], "invalid-argument"],
  [[null], "invalid-argument"],
  [["1,5"], "syntax"],
  [[""], "syntax"],
])("interval refuses %j", (ends, code) => {
  expect(() => I.interval(...ends)).toThrow(expect.objectContaining({ code }));
});

test("decimal output is rounded outward", () => {
  fc.assert(
    fc.property(bounded, fc.integer({ min: 1, max: 20 }), (x, digits) => {
      const [lo, hi] = I.toDecimals(x, { digits });
      expect(exact(lo).atMost(x.lo) && exact(x.hi).atMost(hi)).toBe(true);
    }),
  );
});

test("a plain number or NaN is refused, and never passes for the empty set", () => {
  const one = I.interval(1);
  const unary = "neg abs sqr sqrt floor exp log sin tan acos cosh atanh cbrt sqrRev tanRev".split(
    " ",
  );
  const binary =
    "add sub mul div min max pow atan2 intersection convexHull mulRev sinRev powRev1 powRev2".split(
      " ",
    );
  for (const bad of [2, "2", { lo: Number.NaN, hi: Number.NaN }]) {
    const calls = [
      ...unary.map((name) => () => I[name](bad)),
      ...binary.flatMap((name) => [() => I[name](one, bad), () => I[name](bad, one)]),
      () => I.fma(one, one, bad),
      () => I.pown(bad, 3),
    ];
    for (const call of calls) expect(call).toThrow(/is not an interval/);
  }
});

test("as an arithmetic it does not throw", () => {
  const { fromNumber, fromBounds, fromRational, toNumber } = I.intervalArithmetic;
  expect([Number.NaN, Infinity, 2].map(fromNumber)).toEqual([
    I.entire(),
    I.entire(),
    I.interval(2),
  ]);
  expect(fromBounds({ lo: 1, hi: 0 })).toEqual(I.empty());
  expect(fromRational({ num: 1n, den: 10n })).toEqual(I.interval("0.1"));
  expect(toNumber(I.empty())).toBeNaN();
});
