import { empty, interval } from "@enclose/interval-nearest";
import { exact } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { expect, test } from "vitest";
import { parseRange, rangeBounds } from "../src/compiler.js";
import {
  buildFormula,
  compile,
  doubleArithmetic,
  evaluate,
  interpreter,
  parseFormula,
} from "../src/index.js";
import { checkRandomEnclosures } from "./random-enclosures.js";

describeBackends("enclosures", () => {
  test("contain the true value, and are not called defined where it has none", () => {
    const seen = checkRandomEnclosures(11, 80);
    expect(Math.min(seen.defined, seen.undefined)).toBeGreaterThan(15);
  });

  test.each([
    ["1/x", 1, 2, "smooth"],
    ["1/x", -2, -1, "smooth"],
    ["1/x", 0, 1, "unknown"],
    ["x^-2", -1, 0, "unknown"],
    ["sqrt(x)", 1, 2, "smooth"],
    ["sqrt(x)", 0, 1, "continuous"],
    ["sqrt(x)", -1e-300, 1, "unknown"],
    ["sqrt(x^2 + x^4)", -1, 1, "continuous"],
    ["log(x)", 0, 1, "unknown"],
    ["log(x)", 5e-324, Infinity, "smooth"],
    ["log1p(x)", -1, 0, "unknown"],
    ["log1p(x)", -0.9, 0, "smooth"],
    ["tan(x)", 1, 2, "unknown"],
    ["tan(x)", -1.5, 1.5, "smooth"],
    ["asin(x)", -1, 0, "continuous"],
    ["acos(x)", 0, 1, "continuous"],
    ["asin(x)", 0, 1.1, "unknown"],
    ["acos(x)", -1.1, 0, "unknown"],
    ["asin(x)", -0.9, 0.9, "smooth"],
    ["acosh(x)", 1, 2, "continuous"],
    ["acosh(x)", 0.9, 2, "unknown"],
    ["atanh(x)", 0, 1, "unknown"],
    ["atanh(x)", -1, 0, "unknown"],
    ["x^1.5", 0, 1, "continuous"],
    ["x^-1.5", 0, 1, "unknown"],
    ["x^x", 0, 1, "unknown"],
    ["x^1.5", -1, 1, "unknown"],
    ["2^x", -1, 1, "smooth"],
    ["abs(x)", 0, 1, "lipschitz"],
    ["abs(x)", -2, -1, "smooth"],
    ["max(x, 1)", 0, 1, "lipschitz"],
    ["min(x, 1)", 2, 3, "smooth"],
    ["sign(x)", 0, 1, "defined"],
    ["atan2(x, -1)", -1, 1, "defined"],
    ["atan2(x, 1)", -1, 1, "smooth"],
    ["atan2(x, x)", 0, 1, "unknown"],
    ["x + asin(1)", 0, 1, "smooth"],
    ["x + asin(2)", 0, 1, "unknown"],
    ["0*log(x)", -1, 1, "unknown"],
    ["x/x", -1, 1, "unknown"],
    ["sqrt(x) - sqrt(x)", -1, 1, "unknown"],
    ["log(x)^0", -1, 1, "unknown"],
    ["0/x", -1, 1, "unknown"],
    ["sqrt(x)^2", -1, 1, "unknown"],
  ])("%s on [%f, %f] is %s", (text, lo, hi, regularity) => {
    expect(compile(parseFormula(text)).evaluate([{ lo, hi }]).regularity).toBe(regularity);
  });
});

test("constants are exact, and strings mean what is written", () => {
  expect(evaluate("0.1 + 0.2 - 0.3").values).toEqual([interval(0)]);
  expect(evaluate("sqrt(1/9)*3 + 10^400/10^399").values).toEqual([interval(11)]);
  expect(exact("0.0001").within(evaluate("10^-4").values[0])).toBe(true);
  expect(evaluate("x", { x: "0.1" }).values).toEqual([interval("0.1")]);
  expect(evaluate("x", [0.1]).values).toEqual([interval(0.1)]);
  expect(evaluate("x^3", { x: "[-2, 1]" }).values).toEqual([interval(-8, 1)]);
  expect(evaluate("x^0.5", { x: -4 }).values).toEqual([empty()]);
  expect(evaluate("e + 1", { e: 2 }).values).toEqual([interval(3)]);
});

test("bad values are refused by name", () => {
  const f = parseFormula("x + constructor");
  expect(() => evaluate(f, { x: 1 })).toThrow("constructor needs a value");
  expect(() => evaluate(f, [Number.NaN, 1])).toThrow(/value of x/);
  expect(() => evaluate(f, ["[pi, 3]", 1])).toThrow(/value of x: this range is empty/);
  expect(() => evaluate(f, ["1/0", 1])).toThrow(/undefined/);
  expect(() => evaluate(f, null)).toThrow(/expected values/);
  expect(() => evaluate(42)).toThrow(/expected a formula/);
});

test("a range has outer and inner bounds", () => {
  const bounds = (text) => rangeBounds(parseRange(text).graph, parseRange(text).range);
  const tenth = exact("0.1");
  expect(bounds("[0.1, inf]")).toEqual({
    outer: { lo: tenth.down(), hi: Infinity },
    inner: { lo: tenth.up(), hi: Infinity },
  });
  expect(bounds("[-inf, 0.1]").inner).toEqual({ lo: -Infinity, hi: tenth.down() });
});

test("the field operations are enough for rational formulas, and others are refused by name", () => {
  const fractions = {
    bits: Infinity,
    fromNumber: exact,
    fromRational: exact,
    toNumber: (x) => x.nearest(),
    neg: (x) => x.neg(),
    ...Object.fromEntries(["add", "sub", "mul", "div"].map((op) => [op, (x, y) => x[op](y)])),
  };
  const [value] = interpreter(parseFormula("x^13 - x^-2/3 + 0.1*x^2"), fractions)([exact(2)]);
  expect(value.equals(exact("8192.4").sub(exact(1).div(12)))).toBe(true);
  expect(() => interpreter(parseFormula("sin(x)"), fractions)).toThrow(
    "this arithmetic has no sin",
  );
});

test("a real power of doubles has the domain that it has for intervals", () => {
  const pow = interpreter(parseFormula("x^y"), doubleArithmetic);
  expect(
    [
      [-2, 2],
      [0, 0],
      [0, 2],
      [2, 3],
    ].flatMap(pow),
  ).toEqual([Number.NaN, Number.NaN, 0, 8]);
});

test("the builder makes the graph that the text makes", () => {
  const built = buildFormula(["x", "y"], ({ x, y }, { sum, mul, sin, pow }) =>
    sum([sin(x), mul("0.1", pow(y, 3))]),
  );
  expect(built).toEqual(parseFormula("sin(x) + y^3*0.1", { inputs: ["x", "y"] }));
  const terms = [];
  buildFormula(["x"], ({ x }) => terms.push(x));
  expect(() => buildFormula(["x"], () => terms[0])).toThrow(/term of this formula/);
  expect(() => buildFormula(["x", "x"], () => 1)).toThrow(/listed twice/);
  expect(() => buildFormula([], () => Number.NaN)).toThrow(/not a finite number/);
});
