import { Decimal, doubleWithExponent, exact, exactSum } from "@enclose/oracle";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { df64, qf128 } from "../src/binary32.js";
import { doubleDouble, expansionArithmetic, quadDouble } from "../src/index.js";
import { errorBits, expectCanonical, toBig, values } from "./support.js";

const formats = [
  ["double-double", doubleDouble, 16],
  ["quad-double", quadDouble, 6],
  ["6 terms", expansionArithmetic(6), 1],
  ["df64", df64, 6],
  ["qf128", qf128, 4],
];

describe.each(formats)("%s", (_, A, numRuns) => {
  const Real = Decimal.clone({ precision: Math.ceil(A.bits * 0.302) + 25 });
  const real = (x) => toBig(x, Real);
  const range = (min, max) => values(A, doubleWithExponent(min, max));
  const positive = (min, max) => range(min, max).map(A.abs);
  const one = A.from(1);
  const underOne = fc.oneof(
    range(-12, -1),
    positive(-20, -2).map((x) => A.sub(one, x)),
  );
  const expectClose = (result, truth, label, spare = 5) => {
    expect(errorBits(result, truth.toString()), label).toBeLessThan(spare - A.bits);
  };

  const cases = {
    exp: [range(-12, 4)],
    expm1: [range(-12, 4), (x) => x.exp().sub(1)],
    log: [fc.oneof(positive(-40, 100), underOne.map(A.abs)), (x) => x.ln()],
    log1p: [fc.oneof(underOne, positive(0, 9)), (x) => x.add(1).ln()],
    sin: [range(-12, 20)],
    cos: [range(-12, 20)],
    tan: [range(-12, 20)],
    asin: [underOne],
    acos: [underOne],
    atan: [range(-12, 12)],
    sinh: [range(-12, 4)],
    cosh: [range(-12, 4)],
    tanh: [range(-12, 4)],
    asinh: [range(-12, 12)],
    acosh: [positive(-12, 12).map((x) => A.add(one, x))],
    atanh: [underOne],
  };

  test.each(Object.keys(cases))("%s is within 32 units of the last bit", (name) => {
    const [argument, truth = (x) => x[name]()] = cases[name];
    const property = fc.property(argument, (x) => expectClose(A[name](x), truth(real(x)), name));
    fc.assert(property, { numRuns });
  });

  test("atan2, powers and constants", () => {
    const property = fc.property(
      range(-3, 1),
      range(-3, 1),
      fc.integer({ min: -9, max: 9 }),
      (x, y, n) => {
        expectClose(A.atan2(y, x), Real.atan2(real(y), real(x)), "atan2");
        expectClose(A.pow(A.abs(x), y), real(x).abs().pow(real(y)), "pow", 7);
        expectClose(A.pown(x, n), real(x).pow(n), "pown", 7);
      },
    );
    fc.assert(property, { numRuns: Math.ceil(numRuns / 2) });
    expectClose(A.pi(), Real.acos(-1), "pi", 0);
    expectClose(A.ln2(), Real.ln(2), "ln2", 0);
  });

  test("huge arguments and those next to a multiple of π keep their relative accuracy", () => {
    const Long = Decimal.clone({ precision: 450 });
    const turn = Long.acos(-1).mul(2);
    for (const x of [A.from(A.bits % 53 ? 1e38 : 1e300), A.from(-2028.5333040591502)]) {
      expectClose(A.cos(x), new Real(toBig(x, Long).mod(turn)).cos(), `cos ${x}`);
    }
    if (A.bits % 53) return;
    expectClose(A.sin(A.pi()), turn.div(2).sub(toBig(A.pi(), Long)), "sin π");
  });

  test("decimal output is correctly rounded", () => {
    const digits = Math.floor((A.bits - 1) * Math.log10(2));
    const Exact = Decimal.clone({ precision: 2000, toExpNeg: -7, toExpPos: digits });
    const nearTen = fc
      .tuple(fc.integer({ min: -8, max: 34 }), fc.integer({ min: -9, max: 9 }))
      .map(([e, k]) => A.mul(A.from(`1e${e}`), A.fromTerms([1, k * 2 ** (2 - A.bits)])));
    const tie = fc.integer({ min: 0, max: 99 }).map((k) => A.from(1 + (2 * k + 1) * 2 ** -digits));
    const property = fc.property(fc.oneof(range(-30, 120), nearTen, tie), (x) => {
      const expected = toBig(x, Exact).toSignificantDigits(digits, Decimal.ROUND_HALF_EVEN);
      expect(A.toDecimal(x)).toBe(expected.toString());
    });
    fc.assert(property, { numRuns: 150 });
  });

  test("decimal input is correctly rounded, and comes back", () => {
    const digits = Math.floor((A.bits - 1) * Math.log10(2));
    const mantissa = fc.bigInt({ min: 10n ** BigInt(digits - 1), max: 10n ** BigInt(digits) - 1n });
    const property = fc.property(mantissa, fc.integer({ min: -digits, max: 8 }), (m, e) => {
      const x = A.from(`-${m}e${e}`);
      expectCanonical(x, A.bits % 53 !== 0);
      expect(errorBits(x, `-${m}e${e}`)).toBeLessThanOrEqual(-A.bits);
      expect(exact(A.toDecimal(x)).equals(`-${m}e${e}`)).toBe(true);
      expect(exactSum(x).equals(A.toRational(x))).toBe(true);
    });
    fc.assert(property, { numRuns: 40 });
    for (const text of ["0.1", "-0", "NaN", "-Infinity", "1e-7"])
      expect(A.toDecimal(A.from(text))).toBe(text);
    expect(A.from("1e999")).toEqual(A.from(Infinity));
    expect(A.from("-1e-999")).toEqual(A.from(-0));
    expect(() => A.from("1,5")).toThrow(/not a decimal/);
    expect(() => A.from(null)).toThrow(/expected a number/);
    expect(() => A.fromTerms([1, "2"])).toThrow(/term 1/);
    expect(() => A.fromRational({ num: 1n, den: 0n })).toThrow(/den > 0/);
  });
});

test("cases that other libraries get wrong", () => {
  const { from, exp, expm1, sin, cosh, toDecimal } = doubleDouble;
  expect(["1.5e100", "1.25e-20", "2e40"].map((text) => toDecimal(from(text)))).toEqual([
    "1.5e+100",
    "1.25e-20",
    "2e+40",
  ]);
  expect(errorBits(exp(from(22)), "3584912846.131591561681159945978421")).toBeLessThan(-104);
  expect(toDecimal(from("26961944634748007255865653"))).toBe("26961944634748007255865653");
  expect(toDecimal(from(26961944634748007255865653n), { digits: 3 })).toBe("2.70e+25");
  expect(expm1(from(1e-200))).toEqual([1e-200, 0]);
  expect(sin(from(1e-20))[0]).toBe(1e-20);
  const Real = Decimal.clone({ precision: 50 });
  expect(errorBits(cosh(from(710)), Real.exp(710).div(2).toString())).toBeLessThan(-102);
  expect(doubleDouble.asin([1, 1e-30])[0]).toBeNaN();
});
