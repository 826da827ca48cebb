import { Decimal, exact } from "@enclose/oracle";
import fc from "fast-check";
import { assert, describe, expect, test } from "vitest";
import { ballArithmetic } from "../src/index.js";
import { limbArithmetic } from "../src/limbs.js";
import { type AnyArithmetic, ballText, decimalOf, members, setOf } from "./support.js";

const D = Decimal.clone({ precision: 75 });
const halfPi = D.acos(0);

const truths: Record<string, (x: Decimal) => Decimal> = {
  expm1: (x) => x.exp().sub(1),
  log: (x) => x.ln(),
  log1p: (x) => x.add(1).ln(),
  rsqrt: (x) => new D(1).div(x.sqrt()),
  // The oracle's own arctangent is slow near 1, so the angle is halved first.
  atan: (x) =>
    halved(halved(halved(x)))
      .atan()
      .mul(8),
  asin: (x) => truths.atan(x.div(new D(1).sub(x.mul(x)).sqrt().add(1))).mul(2),
  acos: (x) => halfPi.sub(truths.asin(x)),
  acosh: (x) => x.acosh(),
};
const halved = (x: Decimal): Decimal => x.div(x.mul(x).add(1).sqrt().add(1));
const truth = (name: string, x: Decimal): Decimal =>
  x.isNaN() ? x : truths[name] ? truths[name](x) : x[name]();

const NAMES =
  "exp expm1 log log1p rsqrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";

/** The oracle is good to 60 digits here, and no radius is anywhere near that small. */
function expectRange(A: AnyArithmetic, result, values: Decimal[]) {
  const set = setOf(result);
  const [lo, hi, rad] = [set.lo, set.hi, set.rad].map((end) => decimalOf(end, D));
  const size = D.max(...values.map((value) => value.abs()));
  const doubt = size.mul("1e-55").add("1e-70");
  for (const value of values) assert.ok(lo.sub(doubt).lte(value) && hi.add(doubt).gte(value));
  const half = D.max(...values)
    .sub(D.min(...values))
    .div(2);
  assert.ok(rad.lte(half.mul(2.01).add(size.mul(2 ** (2 - A.bits)))), `radius ${rad}`);
}

describe.each([
  ["balls", ballArithmetic({ bits: 80 }), 25],
  ["limbs", limbArithmetic({ digits: 29 }), 5],
] as unknown as [string, AnyArithmetic, number][])("%s", (_, A, numRuns) => {
  const top = fc.oneof(fc.integer({ min: -1, max: 2 }), fc.integer({ min: -30, max: 4 }));
  const ball = ballText(70, top)
    .map(A.from)
    .filter((x) => setOf(x).rad.atMost(20));
  const points = (x) => members(x).map((t) => decimalOf(t, D));

  test.each(NAMES.split(" "))(
    "%s is tight around its range, or undefined outside its domain",
    (name) => {
      const property = fc.property(ball, (x) => {
        const ts = points(x);
        const result = A[name](x);
        const turns: number[] = [];
        const last = D.max(...ts)
          .div(halfPi)
          .floor()
          .toNumber();
        for (
          let k = D.min(...ts)
            .div(halfPi)
            .ceil()
            .toNumber();
          k <= last;
          k++
        )
          turns.push(k & 3);
        if (name === "tan" && turns.some((k) => k % 2)) return assert.ok(!A.isDefined(result));
        const outside = /^a(sin|cos)$/.test(name) && ts.some((t) => t.abs().gt(1));
        const values = outside ? [new D(NaN)] : ts.map((t) => truth(name, t));
        if (!values.every((value) => value.isFinite())) return assert.ok(!A.isDefined(result));
        const wave = { sin: [0, 1, 0, -1], cos: [1, 0, -1, 0] }[name];
        expectRange(A, result, [...values, ...(wave ? turns.map((k) => new D(wave[k])) : [])]);
      });
      fc.assert(property, { numRuns });
    },
  );

  test("pow and atan2 are tight around their corners", () => {
    const property = fc.property(ball, ball, (x, y) => {
      const corners = (f) => points(x).flatMap((a) => points(y).map((b) => f(a, b)));
      fc.pre(setOf(x).lo.sign() > 0);
      expectRange(
        A,
        A.atan2(y, x),
        corners((a, b) => truths.atan(b.div(a))),
      );
      expectRange(
        A,
        A.pow(x, y),
        corners((a, b) => a.pow(b)),
      );
    });
    fc.assert(property, { numRuns: Math.ceil(numRuns / 3) });
  });

  const shown = (x) => A.toDecimals(x, { digits: 4 }).join(" ");

  test.each([
    ["exp", "0", "1 1"],
    ["log", "1", "0 0"],
    ["acos", "1", "0 0"],
    ["acos", "-1", "3.141 3.142"],
    ["asin", "[0.1, 1]", "0.1001 1.571"],
    ["acosh", "[1, 3.3]", "0 1.864"],
    ["cos", "[1.5, 7.9]", "-1 1"],
    ["sin", "[0, 3]", "0 1"],
    ["cosh", "[-1, 2]", "1 3.763"],
    ["exp", "[-1e100, 0]", "0 1"],
    ["tanh", "-1e100", "-1 -0.9999"],
    ["expm1", "-1e100", "-1.001 -0.9999"],
  ])("%s(%s) is [%s]", (name, x, ends) => {
    expect(shown(A[name](A.from(x)))).toBe(ends);
  });

  test.each([
    ["log", "0"],
    ["log", "[0, 1]"],
    ["log1p", "-1"],
    ["atanh", "1"],
    ["acosh", "-2"],
    ["tan", "[1.57, 1.58]"],
    ["exp", "1e100"],
    ["sinh", "-1e100"],
  ])("%s(%s) is undefined", (name, x) => {
    expect(A.isDefined(A[name](A.from(x)))).toBe(false);
  });

  test.each([
    ["pow", "-2", "3", "-8 -8"],
    ["pow", "-4", "0.5", "-Infinity Infinity"],
    ["pow", "0", "0.5", "0 0"],
    ["pow", "0", "-0.5", "-Infinity Infinity"],
    ["pow", "[0, 3]", "0.5", "0 1.733"],
    ["pow", "-1", "100000000000000000001", "-1 -1"],
    ["atan2", "0", "-1", "3.141 3.142"],
    ["atan2", "-1", "0", "-1.571 -1.570"],
    ["atan2", "[0, 1]", "-1", "2.356 3.142"],
    ["atan2", "[-1, 0]", "-1", "-3.142 3.142"],
    ["atan2", "[-1, 1]", "[0, 1]", "-Infinity Infinity"],
  ])("%s(%s, %s) is [%s]", (name, x, y, ends) => {
    expect(shown(A[name](A.from(x), A.from(y)))).toBe(ends);
  });

  test("results near a zero keep their relative accuracy", () => {
    const nearPi = A.midpoint(A.pi());
    for (const y of [A.sin(nearPi), A.tan(A.ldexp(nearPi, -1)), A.expm1(A.from(1e-200))]) {
      expect(A.accuracy(y)).toBeGreaterThanOrEqual(A.bits - 1);
    }
    expect(A.isDefined(A.asin(A.sin(A.ldexp(A.pi(), -1))))).toBe(true);
  });
});

test("a thousand digits agree with decimal.js", () => {
  const A = ballArithmetic({ digits: 1000 });
  const Long = Decimal.clone({ precision: 1010 });
  const [x, t] = [A.from("0.7"), new Long("0.7")];
  for (const [ours, theirs] of [
    [A.exp(x), t.exp()],
    [A.log(x), t.ln()],
    [A.sin(x), Decimal.clone({ precision: 990 }).sin("0.7")],
    [A.atan(A.tan(x)), t],
    [A.pi(), Long.acos(-1)],
    [A.ln2(), Long.ln(2)],
  ] as const) {
    expect(A.toDigits(ours, { digits: 980 })).toBe(theirs.toPrecision(980));
  }
});

test("huge arguments and exponents are answered, or refused, at once", () => {
  const A = ballArithmetic({ digits: 30 });
  const digits = (x) => A.toDigits(x, { digits: 12 });
  const Long = Decimal.clone({ precision: 150 });
  expect(digits(A.pow(A.from(10), A.from(1e10)))).toBe("1.00000000000e+10000000000");
  expect(digits(A.exp(A.from(1e14)))).toBe(D.exp(1e14).toPrecision(12));
  expect(digits(A.sin(A.from("1e100")))).toBe(Long.sin("1e100").toPrecision(12));
  expect(digits(A.log(A.from("1e-1000000000000")))).toBe(D.ln(10).mul(-1e12).toPrecision(12));
  expect(A.bounds(A.cos(A.from("1b1000000000")))).toEqual({ lo: -1, hi: 1 });
  expect(A.bounds(A.exp(A.from("-1e100")))).toEqual({ lo: 0, hi: Number.MIN_VALUE });
  const around = A.sin(A.from("1b300 ± 1b-4"));
  expect(exact(Long.sin(String(2n ** 300n)).toString()).within(setOf(around))).toBe(true);
  expect(A.toNumber(A.radius(around))).toBeLessThan(0.0625);
});
