import { doubleWithExponent, exact, exactSum, finiteDouble, seededRandom } from "@enclose/oracle";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { df64, qf128 } from "../src/binary32.js";
import * as dd from "../src/double-double.js";
import { doubleDouble, expansionArithmetic, quadDouble } from "../src/index.js";
import { expectCanonical, pairs, values } from "./support.js";

const formats = [
  ["double-double", doubleDouble, 600],
  ["quad-double", quadDouble, 300],
  ["3 terms", expansionArithmetic(3), 100],
  ["df64", df64, 300],
  ["qf128", qf128, 300],
  ["18 terms", expansionArithmetic(18), 25],
];
const specials = [0, -0, 1, -2, Infinity, -Infinity, Number.NaN];

function expectWithin(result, truth, bound, narrow = false) {
  const largest = narrow ? 3.4028234663852886e38 : Number.MAX_VALUE;
  if (!Number.isFinite(result[0])) {
    expect(result[0]).toBe(truth.sign() * Infinity);
    expect(truth.abs().compare(largest)).toBe(1);
    return;
  }
  expectCanonical(result, narrow);
  const underflow = result.length * (narrow ? 2 ** -149 : Number.MIN_VALUE);
  const allowed = truth.abs().mul(bound).add(underflow);
  if (!exactSum(result).sub(truth).abs().atMost(allowed)) expect.fail(`${result} errs too much`);
}

describe.each(formats)("%s", (_, A, numRuns) => {
  const narrow = A.bits / A.terms === 24;
  const head = narrow ? doubleWithExponent(-149, 127) : finiteDouble;
  const { errorBounds } = A;

  test("the field operations keep their bounds over the whole range, and commute", () => {
    const property = fc.property(pairs(A, head), ([x, y]) => {
      const [a, b] = [exactSum(x), exactSum(y)];
      expectWithin(A.add(x, y), a.add(b), errorBounds.add, narrow);
      expectWithin(A.sub(x, y), a.sub(b), errorBounds.add, narrow);
      expectWithin(A.mul(x, y), a.mul(b), errorBounds.mul, narrow);
      if (y[0] !== 0) expectWithin(A.div(x, y), a.div(b), errorBounds.div, narrow);
      expect([A.mul(x, y), A.add(x, y)]).toEqual([A.mul(y, x), A.add(y, x)]);
      expect(A.compare(x, y)).toBe(a.compare(b));
      expect(exactSum(A.max(x, y)).equals(a.compare(b) < 0 ? b : a)).toBe(true);
      expect(exactSum(A.min(x, y)).equals(a.compare(b) < 0 ? a : b)).toBe(true);
      expect(A.less(x, y)).toBe(a.compare(b) < 0);
    });
    fc.assert(property, { numRuns });
  });

  test("the square root keeps its bound", () => {
    const property = fc.property(values(A, head), (x) => {
      const root = exactSum(A.sqrt(A.abs(x)));
      const underflow = A.terms * (narrow ? 2 ** -149 : Number.MIN_VALUE);
      const slack = root.mul(errorBounds.sqrt).add(x[0] === 0 ? 0 : underflow);
      const square = { lo: root.sub(slack).pow(2), hi: root.add(slack).pow(2) };
      expect(exactSum(x).abs().within(square)).toBe(true);
    });
    fc.assert(property, { numRuns });
  });

  test("rounding to integers and the remainder are exact", () => {
    const property = fc.property(pairs(A, doubleWithExponent(-3, 120)), ([x, y]) => {
      const floor = ({ num, den }) => (num - (((num % den) + den) % den)) / den;
      const [a, b] = [exactSum(x), exactSum(y)];
      expect(exactSum(A.floor(x)).equals(floor(a))).toBe(true);
      expect(exactSum(A.ceil(x)).equals(-floor(a.neg()))).toBe(true);
      expect(exactSum(A.trunc(x)).equals(a.num / a.den)).toBe(true);
      expect(exactSum(A.round(x)).equals(floor(a.add(0.5)))).toBe(true);
      if (y[0] === 0) return;
      const ratio = a.div(b);
      expectWithin(A.rem(x, y), a.sub(b.mul(ratio.num / ratio.den)), 2 ** (1 - A.bits), narrow);
    });
    fc.assert(property, { numRuns: Math.ceil(numRuns / 4) });
  });

  test("an operand of another type is refused", () => {
    for (const name of ["add", "mul", "div", "sqrt", "exp"]) {
      expect(() => A[name](1, 2), name).toThrow(/expected an expansion.* not a number/);
    }
    if (A.terms > 2) expect(() => A.add([1, 0], [2, 0])).toThrow(/terms/);
  });

  test("special values behave as for doubles", () => {
    const binary = {
      add: (a, b) => a + b,
      sub: (a, b) => a - b,
      mul: (a, b) => a * b,
      div: (a, b) => a / b,
      rem: (a, b) => a % b,
      pow: (a, b) => a ** b,
      min: Math.min,
      max: Math.max,
    };
    for (const a of specials) {
      for (const b of specials) {
        for (const [name, f] of Object.entries(binary)) {
          expect(A[name](A.from(a), A.from(b)), `${name}(${a}, ${b})`).toEqual(A.from(f(a, b)));
        }
        const angle = A.toNumber(A.atan2(A.from(a), A.from(b)));
        expect(Math.fround(angle)).toBe(Math.fround(Math.atan2(a, b)));
        const [x, y] = [A.from(a), A.from(b)];
        expect([A.equal(x, y), A.notEqual(x, y), A.greater(x, y)]).toEqual([
          a === b,
          a !== b,
          a > b,
        ]);
        expect([A.lessOrEqual(x, y), A.greaterOrEqual(x, y)]).toEqual([a <= b, a >= b]);
      }
    }
    const unary = Object.getOwnPropertyNames(Math).filter((name) => A[name]?.length === 1);
    expect(unary.length).toBe(23);
    for (const name of unary) {
      for (const a of [...specials, -1, -0.25, 720, -720, 1000, -1000, 1e30]) {
        const x = A.from(a);
        const result = Math.fround(A.toNumber(A[name](x)));
        expect(result, `${name}(${a})`).toBe(Math.fround(Math[name](A.toNumber(x))));
      }
    }
  });
});

test("double-double operations with a double keep their bounds", () => {
  const u2 = 2 ** -106;
  const property = fc.property(pairs(doubleDouble), ([x, [y]]) => {
    expectWithin(dd.addNumber(x, y), exactSum(x).add(y), (2 + 2 ** -50) * u2);
    expectWithin(dd.mulNumber(x, y), exactSum(x).mul(y), 4 * u2);
    if (y !== 0) expectWithin(dd.divNumber(x, y), exactSum(x).div(y), 5 * u2);
    expect(dd.sqr(x)).toEqual(dd.mul(x, x));
  });
  fc.assert(property, { numRuns: 400 });
});

test("the edges of the range", () => {
  const { from, add, sub, mul, div, sqrt, pown, scale } = doubleDouble;
  const largest = from(Number.MAX_VALUE);
  expect(add(largest, largest)).toEqual([Infinity, 0]);
  expect(mul(largest, from(1))).toEqual(largest);
  expect(div(largest, largest)).toEqual([1, 0]);
  expect(sqrt(from(2 ** 1022))).toEqual([2 ** 511, 0]);
  expect(sub(largest, largest)).toEqual([0, 0]);
  expect(div(from(0), from(5e-324))).toEqual([0, 0]);
  expect(pown(from(2), -1074)).toEqual([5e-324, 0]);
  expectWithin(pown(from(10), -4), exact("0.0001"), 2 ** -102);
  expect(() => scale(largest, 0.5)).toThrow(/safe integer/);
  for (const terms of [1, 19, 2.5])
    expect(() => expansionArithmetic(terms)).toThrow(/from 2 to 18/);
});

test("double-double operands at each threshold of the fast paths", () => {
  const sizes = [5e-324, 3e-310, 2 ** -800, 1e-120, 0.7, 2 ** 996, 2 ** 997, 4e307];
  const xs = [...sizes, 1.3e308, Number.MAX_VALUE].flatMap((a) =>
    [1, -1].map((sign) => doubleDouble.fromTerms([sign * a, a * 3e-17])),
  );
  for (const x of xs) {
    for (const y of xs) {
      for (const name of ["add", "mul", "div"]) {
        const bound = doubleDouble.errorBounds[name];
        expectWithin(dd[name](x, y), exactSum(x)[name](exactSum(y)), bound);
        expectWithin(dd[`${name}Number`](x, y[0]), exactSum(x)[name](y[0]), bound);
      }
    }
  }
  expect(dd.div([-1e-200, 0], [1e200, 0])).toEqual([-0, 0]);
  expect(dd.add([-1, 1e-20], [1, -1e-20])).toEqual([0, 0]);
});

test("quad-double sums whose second terms cancel what the first leave", () => {
  const random = seededRandom(1);
  const small = (k) => ((random() - 0.5) / 3) * 2 ** -k;
  for (let i = 0; i < 50; i++) {
    const [x, y] = [1, 2 ** -53 - 1].map((head) =>
      quadDouble.fromTerms([
        head,
        2 ** -107 - 2 ** -54,
        small(108),
        small(head > 0 ? 163 : 200 + i),
      ]),
    );
    expectWithin(quadDouble.add(x, y), exactSum([...x, ...y]), quadDouble.errorBounds.add);
  }
});

test("a third term breaks a tie between the first two", () => {
  const { add, from } = expansionArithmetic(3);
  expectCanonical(add([1, 2 ** -53, 0], from(2 ** -200)));
});

test("a qf128 product gathers its fifth level", () => {
  // (1 + t + t² + t³)(1 − t + t² − t³) = 1 + t² − t⁴ − t⁶.
  const [x, y] = [2 ** -25, -(2 ** -25)].map((t) => qf128.fromTerms([1, t, t * t, t * t * t]));
  expect(qf128.mul(x, y).slice(0, 3)).toEqual([1, 2 ** -50, -(2 ** -100)]);
});

test("double-double products near underflow lose at most the smallest subnormal", () => {
  for (let k = 1; k < 200; k++) {
    const [x, y] = [(1 + k / 7) * 1e-150, (1 + k / 11) * 1e-158].map(doubleDouble.from);
    const truth = exactSum(x).mul(exactSum(y));
    expect(exactSum(dd.mul(x, y)).sub(truth).abs().atMost(Number.MIN_VALUE)).toBe(true);
  }
});
