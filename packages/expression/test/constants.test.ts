import { expect, test } from "vitest";
import { evaluate, gradient, parseFormula, slopes } from "../src/index.js";

test.each([
  ["log10(1000)", 3],
  ["log10(0.01)", -2],
  ["log2(1/8)", -3],
  ["log2(1)", 0],
  ["cbrt(-27/8)", -1.5],
  ["81^0.75", 27],
  ["32^(-2/5)", 0.25],
  ["(-2)^log2(8)", -8],
  [`(-2)^3.${"0".repeat(3000)}`, -8],
  ["(-1)^1e3000", 1],
])("constant %# is exact", (text, value) => {
  expect(evaluate(text)).toEqual({ values: [{ lo: value, hi: value }], regularity: "smooth" });
});

test.each([
  ["log10(20)", Math.log10(20)],
  ["log2(2/3)", Math.log2(2 / 3)],
  ["cbrt(26)", Math.cbrt(26)],
  ["(8/3)^(1/3)", Math.cbrt(8 / 3)],
])("%s is not folded", (text, value) => {
  const [{ lo, hi }] = evaluate(text).values;
  expect(lo).toBeLessThan(hi);
  expect(lo).toBeCloseTo(value, 14);
});

test.each(["(-8)^(1/3)", "0^(-1/3)", "log2(0)", "log10(-10)", "log2(-1/2)", "2^(1/0)"])(
  "%s stays undefined",
  (text) => {
    expect(evaluate(text).values).toEqual([{ lo: Infinity, hi: -Infinity }]);
  },
);

test.each(["1e3000 + 1", "2^9000", "-(3^9000 - 1)/2", "2^2^40", "(2^5000)^2", "abs(1e3000)"])(
  "a power with the whole exponent %s is not taken for a real power",
  (exponent) => {
    expect(() => evaluate(`(-1)^(${exponent})`)).toThrow(/too long to tell whether it is whole/);
    expect(evaluate(`1^(${exponent})`).values).toEqual([{ lo: 1, hi: 1 }]);
  },
);

test("forms that could be misread are refused", () => {
  for (const text of ["2²^3", "2² ** 3", "2²⁻¹"]) expect(() => evaluate(text)).toThrow(/brackets/);
  for (const text of ["1 000", "1_000"]) expect(() => evaluate(text)).toThrow(/separators/);
});

test("arguments may be numbers, pairs and typed arrays, and a name is not a list", () => {
  const f = parseFormula("n*x*y", { constants: { n: 3 } });
  const box = [[1, 2], 1];
  expect(slopes(f, box, Float64Array.of(1, 1)).slopes[0][0]).toEqual({ lo: 3, hi: 3 });
  expect(() => slopes(f, box)).toThrow(/in a list or by name/);
  expect(() => slopes("x", [1], [1])).toThrow(/expected a formula/);
  expect(() => gradient(f, { by: "x" })).toThrow(/by must be a list of names/);
  expect(() => parseFormula("x", { inputs: "xy" })).toThrow(/inputs must be a list of names/);
});

test("a real power with a very long exponent has a derivative", () => {
  const slope = gradient(parseFormula(`x^0.${"3".repeat(3000)}`));
  expect(evaluate(slope, [8]).values[0].lo).toBeCloseTo(1 / 12, 14);
});
