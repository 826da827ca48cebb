import { doubleWithExponent, exact, exactSum, finiteDouble } from "@enclose/oracle";
import fc from "fast-check";
import { assert, expect, test } from "vitest";
import { accumulate } from "../src/limbs/accumulate.js";
import { div, mul } from "../src/limbs/operations.js";
import { limbArithmetic, parseCosy } from "../src/limbs.js";
import { members, setOf } from "./support.js";

const most = fc.integer({ min: 1, max: 15 });
const double = fc.oneof(finiteDouble, doubleWithExponent(-560, -480));
/** Limbs in any order, which may overlap or cancel. */
const unruly = fc.record({
  limbs: fc.array(
    double.filter((x) => x !== 0),
    { maxLength: 4 },
  ),
  error: fc.oneof(fc.constant(0), double.map(Math.abs)),
});
const sizeOf = (x): number => x.limbs.reduce((sum, limb) => sum + Math.abs(limb), x.error);

test("the accumulator encloses any list, and only overflow makes it undefined", () => {
  const property = fc.property(unruly, unruly, most, (x, y, n) => {
    const terms = [...x.limbs, ...y.limbs, ...x.limbs.slice(1).map((limb) => -limb)];
    const sum = accumulate([...terms], x.error, n);
    if (sum.error === Infinity) return assert.ok(sizeOf({ limbs: terms, error: x.error }) > 8e307);
    assert.ok(sum.limbs.length <= n);
    for (const side of [-1, 1]) assert.ok(exactSum([...terms, side * x.error]).within(setOf(sum)));
  });
  fc.assert(property, { numRuns: 1000 });
});

test("products and quotients hold through underflow, whatever the limbs", () => {
  const property = fc.property(unruly, unruly, most, (x, y, n) => {
    for (const [result, a, b, name] of [
      [mul(x, y, n), x, y, "mul"],
      [mul(x, x, n), x, x, "mul"],
      [div(x, y, n), x, y, "div"],
    ] as const) {
      if (result.error === Infinity) {
        assert.ok(name === "div" || !(4 * sizeOf(a) * (4 * sizeOf(b)) < 1e308));
        continue;
      }
      const set = setOf(result);
      for (const s of members(a)) for (const t of members(b)) assert.ok(s[name](t).within(set));
    }
  });
  fc.assert(property, { numRuns: 500 });
});

test("an underflow leaves an error, and an overflow is undefined", () => {
  const { from, mul, div, sqrt, isDefined, accuracy, less } = limbArithmetic({ digits: 60 });
  expect(
    exact(1e-200)
      .pow(2)
      .within(setOf(mul(from(1e-200), from(1e-200)))),
  ).toBe(true);
  expect(isDefined(mul(from(1e200), from(1e200)))).toBe(false);
  expect(accuracy(div(from(1e-300), from(3e-300)))).toBeGreaterThan(200);
  expect(accuracy(sqrt(from(Number.MAX_VALUE)))).toBeGreaterThan(200);
  expect(less(from(-Number.MAX_VALUE), from(Number.MAX_VALUE))).toBe(true);
});

test("Wittig's examples of input", () => {
  const A = limbArithmetic({ digits: 45 });
  for (const [text, value] of [
    ["0505,1983E24", "505.1983e24"],
    [".666", "0.666"],
    ["1,0000000000000000000", "1"],
    ["17", "17"],
    ["-0.000911000E", "-0.000911"],
    ["-1E-99", "-1e-99"],
    [".E17", "0"],
    ["-.", "0"],
    ["2h3", "2000"],
  ]) {
    const x = parseCosy(text, A);
    assert.ok(exact(value).within(setOf(x)) && A.accuracy(x) > 150, text);
  }
  for (const text of ["5;1983E17", ". 8888", "1,000.0", " 17", "1*10**22", "1A7EFF"]) {
    expect(() => parseCosy(text, A)).toThrow(/not a number/);
  }
  const digits = ["PI", "2PI", "2*PI", "PI/2"].map((s) =>
    A.toDigits(parseCosy(s, A), { digits: 5 }),
  );
  expect(digits).toEqual(["3.1416", "6.2832", "6.2832", "1.5708"]);
});

test.each([
  ["a small rounding error", [2 ** -100, 1], 1, 3],
  ["a cancelled sum", [2 ** 80, 1, 2 ** -53 - 1], 1, 3],
  ["what does not fit", [2 ** 80, 1, 2 ** -100], 0, 1],
])("the accumulator rounds its error upward for %s", (_, terms, error, n) => {
  assert.ok(exactSum([...terms, error]).within(setOf(accumulate([...terms], error, n))));
});
