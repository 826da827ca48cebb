import { exact, type Fraction } from "@enclose/oracle";
import fc from "fast-check";
import { assert, describe, expect, test } from "vitest";
import { ballArithmetic, bigFloatArithmetic } from "../src/index.js";
import { limbArithmetic } from "../src/limbs.js";
import { type AnyArithmetic, ballText, greatest, least, members, setOf, twoTo } from "./support.js";

const near = fc.integer({ min: -2, max: 2 });
const moderate = fc.oneof(near, fc.integer({ min: -60, max: 60 }));
const spread = fc.oneof(near, fc.integer({ min: -400, max: 400 }));

const forms = [
  ...[53, 200, 1100].map((bits) => [`${bits} bits`, ballArithmetic({ bits }), spread] as const),
  ...[1, 3, 15].map(
    (n) => [`${n} limbs`, limbArithmetic({ digits: 15 * n - 1 }), moderate] as const,
  ),
] as unknown as [string, AnyArithmetic, fc.Arbitrary<number>][];

describe.each(forms)("%s", (_, A, top) => {
  const ball = ballText(Math.min(A.bits + 30, 1130), top).map(A.from);
  const cancelling = fc
    .tuple(ball, ball, fc.nat(A.bits))
    .map(([x, y, k]) => [x, A.add(A.neg(x), A.ldexp(y, -k))] as const);
  const pair = fc.oneof(fc.tuple(ball, ball), fc.tuple(ball, ball), cancelling);
  const options = { numRuns: A.bits > 500 ? 50 : 300 };

  /** The result holds all the values, and is little wider than they and one rounding need. */
  function expectRange(result, values: Fraction[], size = greatest(values.map((v) => v.abs()))) {
    const set = setOf(result);
    for (const value of values) assert.ok(value.within(set));
    const half = greatest(values).sub(least(values)).div(2);
    const allowed = half.mul(1.05).add(size.mul(twoTo(1 - A.bits)));
    assert.ok(set.rad.atMost("limbs" in result ? allowed.add(1e-320) : allowed));
  }

  test.each(["add", "sub", "mul", "div"] as const)("%s is tight around the range", (name) => {
    const property = fc.property(pair, ([x, y]) => {
      const result = A[name](x, y);
      if (name === "div" && exact(0).within(setOf(y))) return assert.ok(!A.isDefined(result));
      const values = members(x).flatMap((a) => members(y).map((b) => a[name](b)));
      expectRange(result, values);
    });
    fc.assert(property, options);
  });

  test("integer powers, abs, min, max and hull are tight around the range", () => {
    const property = fc.property(pair, fc.integer({ min: -3, max: 5 }), ([x, y], n) => {
      const [xs, ys] = [members(x), members(y)];
      const over = (f) => xs.flatMap((a) => ys.map((b) => f([a, b])));
      expectRange(
        A.sqr(x),
        xs.map((a) => a.pow(2)),
      );
      expectRange(
        A.abs(x),
        xs.map((a) => a.abs()),
      );
      expectRange(A.min(x, y), over(least));
      expectRange(A.max(x, y), over(greatest));
      expectRange(A.hull(x, y), [...xs, ...ys]);
      if (n < 0 && exact(0).within(setOf(x))) assert.ok(!A.isDefined(A.pown(x, n)));
      else
        expectRange(
          A.pown(x, n),
          xs.map((a) => a.pow(n)),
        );
    });
    fc.assert(property, { numRuns: options.numRuns / 2 });
  });

  test("sqrt squares back around its argument", () => {
    const property = fc.property(ball, (x) => {
      const { lo, hi, rad } = setOf(x);
      if (lo.sign() < 0) return assert.ok(!A.isDefined(A.sqrt(x)));
      const root = setOf(A.sqrt(x));
      const [low, high] = [root.lo.mul(root.lo.abs()), root.hi.pow(2)];
      assert.ok(low.atMost(lo) && hi.atMost(high));
      assert.ok(high.sub(low).atMost(rad.mul(2.1).add(hi.mul(twoTo(3 - A.bits)))));
    });
    fc.assert(property, options);
  });

  test("comparisons, ends and bounds agree with exact fractions", () => {
    const related = ball.chain((x) =>
      fc.constantFrom(x, A.upper(x), A.lower(x), A.midpoint(x)).map((y) => [x, y] as const),
    );
    const property = fc.property(fc.oneof(pair, related), ([x, y]) => {
      const [s, t] = [setOf(x), setOf(y)];
      const meet = s.lo.atMost(t.hi) && t.lo.atMost(s.hi);
      assert.equal(A.less(x, y), s.hi.compare(t.lo) < 0);
      assert.equal(A.lessOrEqual(x, y), s.hi.atMost(t.lo));
      assert.equal(A.overlaps(x, y), meet);
      assert.equal(A.contains(x, y), s.lo.atMost(t.lo) && t.hi.atMost(s.hi));
      assert.equal(A.containsInInterior(x, y), s.lo.compare(t.lo) < 0 && t.hi.compare(s.hi) < 0);
      const common = A.intersection(x, y);
      if (meet) expectRange(common, [greatest([s.lo, t.lo]), least([s.hi, t.hi])]);
      else assert.equal(common, undefined);
      assert.ok(A.isExact(A.lower(x)) && setOf(A.lower(x)).mid.atMost(s.lo));
      assert.ok(A.isExact(A.upper(x)) && s.hi.atMost(setOf(A.upper(x)).mid));
      assert.ok(s.lo.within(A.bounds(x)) && s.hi.within(A.bounds(x)));
      assert.ok(
        s.rad
          .add(t.mid.abs())
          .add(t.rad)
          .atMost(setOf(A.widen(x, y)).rad),
      );
    });
    fc.assert(property, options);
  });

  test("exact results stay exact", () => {
    const { from, toExactText } = A;
    expect(toExactText(A.div(A.mul(from(17), from(3)), from(12)))).toBe("17b-2");
    expect(toExactText(A.sqrt(from(2.25)))).toBe("3b-1");
    expect(toExactText(A.sub(from(0.1), from(0.1)))).toBe("0");
    expect(A.compare(A.pown(from(-2), -3), from(-0.125))).toBe(0);
  });

  test("an end at zero stays there", () => {
    const x = A.mul(A.from("[0, 0.3]"), A.from("0.1"));
    expect(A.bounds(A.sqrt(x)).lo).toBe(0);
    expect(A.bounds(A.sqrt(A.div(x, A.from(3)))).lo).toBe(0);
    expect(A.bounds(A.pown(A.from("[-2, 1]"), 3))).toEqual({ lo: -8, hi: 1 });
    expect(A.bounds(A.sign(x))).toEqual({ lo: 0, hi: 1 });
  });

  test("undefined spreads, and fails every test", () => {
    const [zero, bad] = [A.from(0), A.div(A.from(1), A.from(0))];
    for (const name of [
      "add",
      "sub",
      "mul",
      "div",
      "min",
      "max",
      "hull",
      "widen",
      "pow",
      "atan2",
    ]) {
      assert.ok(!A.isDefined(A[name](bad, zero)) && !A.isDefined(A[name](zero, bad)), name);
    }
    const unary =
      "neg sqr sqrt rsqrt abs sign midpoint radius lower upper round exp expm1 log log1p";
    for (const name of `${unary} sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh`.split(
      " ",
    )) {
      assert.ok(!A.isDefined(A[name](bad)), name);
    }
    for (const name of ["less", "lessOrEqual", "overlaps", "contains", "containsInInterior"]) {
      assert.ok(!A[name](bad, zero) && !A[name](zero, bad), name);
    }
    expect(A.isDefined(A.pown(bad, 0))).toBe(false);
    expect(A.bounds(bad)).toEqual({ lo: -Infinity, hi: Infinity });
    expect(A.toNumber(bad)).toBeNaN();
    expect(A.isDefined(A.fromBounds({ lo: 0, hi: Infinity }))).toBe(false);
  });

  test("Wittig's overlaps are not transitive", () => {
    const [a, b, c] = ["[0, 2]", "[1, 4]", "[3, 5]"].map(A.from);
    expect([A.compare(a, b), A.compare(b, c), A.compare(a, c)]).toEqual([undefined, undefined, -1]);
  });
});

test("exponents far apart, and at their limits, cost nothing", () => {
  const A = ballArithmetic({ bits: 100 });
  const [huge, tiny, one] = ["1b1000000000000000", "1b-1000000000000000", "1"].map(A.from);
  expect(A.toExactText(A.mul(huge, tiny))).toBe("1b0");
  expect(A.compare(A.add(one, tiny), one)).toBeUndefined();
  expect(A.containsInInterior(A.widen(huge, tiny), huge)).toBe(true);
  expect(A.isDefined(A.sqr(huge))).toBe(false);
  expect(A.bounds(huge)).toEqual({ lo: Number.MAX_VALUE, hi: Infinity });
  expect(A.bounds(tiny)).toEqual({ lo: 0, hi: Number.MIN_VALUE });
  const vanished = A.pown(tiny, 1000);
  expect(A.isDefined(vanished) && !A.isExact(vanished) && A.less(vanished, tiny)).toBe(true);
  expect(() => A.toRational(huge)).toThrow(/limit/);
});

test("big floats round closely, and carry no radius", () => {
  const F = bigFloatArithmetic({ bits: 120 });
  const float = ballText(150, spread).map(F.from);
  const property = fc.property(float, float, (x, y) => {
    for (const name of ["add", "sub", "mul", "div"] as const) {
      if (name === "div" && y.lead === 0) continue;
      const { mid, rad } = setOf(F[name](x, y));
      const truth = setOf(x).mid[name](setOf(y).mid);
      assert.ok(
        rad.sign() === 0 &&
          mid
            .sub(truth)
            .abs()
            .atMost(truth.abs().mul(twoTo(-119))),
      );
    }
  });
  fc.assert(property, { numRuns: 300 });
  expect(F.format(F.exp(F.from(1)), { digits: 30 })).toBe("2.71828182845904523536028747135");
  expect([F.pi(), F.sqrt(F.from(2)), F.pow(F.from(2), F.from("0.3"))].map((x) => x.radius)).toEqual(
    [0, 0, 0],
  );
});

test("a precision must be stated, and within the limits", () => {
  expect(() => ballArithmetic({} as never)).toThrow(/give the precision/);
  expect(() => ballArithmetic({ digits: 2.5 })).toThrow(/whole number/);
  expect(() => ballArithmetic({ digits: 100_001 })).toThrow(/1 to 100000/);
  expect(() => limbArithmetic({ digits: 225 })).toThrow(/1 to 224/);
});
