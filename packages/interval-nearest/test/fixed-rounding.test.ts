import { exact, finiteDouble, finitePair, step, ulpsBetween } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as F from "../src/fixed-rounding.js";
import * as I from "../src/index.js";

const NORMAL = 2 ** -1022;
const operations = { "+": "add", "-": "sub", "*": "mul", "/": "div" };
const neighbours = (c) => ({ lo: step(c, -1) + 0, hi: step(c, 1) + 0 });

test("every method encloses, as narrowly as its theorem says", () => {
  fc.assert(
    fc.property(finitePair, fc.constantFrom(...Object.keys(operations)), ([a, b], operator) => {
      fc.pre(b !== 0);
      const truth = exact(a)[operations[operator]](b);
      const tightest = { lo: truth.down(), hi: truth.up() };
      const [intlib, near1, near2, chopped] = [
        F.boundIntlib,
        F.boundNear1,
        F.boundNear2,
        F.boundChop,
      ].map((method) => method(a, operator, b));
      expect(F.boundUpDown(a, operator, b)).toEqual(tightest);
      if (operator === "*") expect(F.boundMultUp(a, b)).toEqual(tightest);
      for (const result of [intlib, near1, near2, chopped])
        expect(I.subset(tightest, result)).toBe(true);
      expect(ulpsBetween(chopped.lo, chopped.hi)).toBe(F.chop(a, operator, b) === 0 ? 2 : 1);
      const c = truth.nearest();
      if (!Number.isFinite(c)) return;
      expect(near2).toEqual(neighbours(c));
      if (Math.abs(c) < NORMAL || Math.abs(c) > 4 * NORMAL) expect(near1).toEqual(near2);
      if (Math.abs(c) > 1e-290) expect(ulpsBetween(intlib.lo, intlib.hi)).toBeLessThanOrEqual(4);
    }),
    { numRuns: 1500 },
  );
});

test("the four formulas give the successor under chopping", () => {
  const values = fc.sample(finiteDouble, 500).map(Math.abs);
  for (let k = -1074; k <= 1023; k++) values.push(...[-1, 0, 1].map((j) => step(2 ** k, j)));
  const wrong = values.filter((c) => {
    const next = step(c, 1);
    const fourth = c >= NORMAL && c <= step(2 * NORMAL, -2) ? step(c, 2) : next;
    const exactOnes = [F.succChop1, F.succChop2, F.succChop3].every((f) => f(c) === next);
    return c < Number.MAX_VALUE && !(exactOnes && F.succChop4(c) === fourth);
  });
  expect(wrong).toEqual([]);
});

test("norm2Up bounds the norm from above", () => {
  expect(F.norm2Up([3, 4])).toBe(5);
  const x = [0.1, 0.2, 0.3, 1e-200];
  const square = x.reduce((sum, a) => sum.add(exact(a).pow(2)), exact(0));
  expect([0, -4].map((k) => square.atMost(exact(step(F.norm2Up(x), k)).pow(2)))).toEqual([
    true,
    false,
  ]);
});

function shekel(method, x) {
  const { add, sub, div, sqr } = F.fixedRoundingOperations(method);
  const tenths = (k) => (k % 5 === 0 ? I.interval(k / 10) : method(k, "/", 10));
  const odd = [40, 10, 80, 60, 30, 20, 50, 80, 60, 70];
  const even = [40, 10, 80, 60, 70, 90, 30, 10, 20, 36];
  const terms = [1, 2, 2, 4, 4, 6, 3, 7, 5, 5].map((c, j) => {
    const squares = [odd, even, odd, even].map((row) => sqr(sub(x, tenths(row[j]))));
    return div(I.interval(1), add(squares.reduce(add), tenths(c)));
  });
  return I.neg(terms.reduce(add));
}

function rosenbrock(method, x) {
  const { add, sub, mul, sqr } = F.fixedRoundingOperations(method);
  const terms = [sqr(sub(I.interval(1), x)), mul(I.interval(100), sqr(sub(x, sqr(x))))];
  return Array.from({ length: 999 }, () => terms)
    .flat()
    .reduce(add);
}

test.each([
  [
    "directed",
    F.boundUpDown,
    "-35.428571428571438",
    "-0.05009857005084622",
    2.31e-14,
    "6.038602039569747e-26",
  ],
  [
    "nearest, 4",
    F.boundNear1,
    "-35.428571428571481",
    "-0.05009857005084614",
    4.27e-14,
    "6.038602039570732e-26",
  ],
  [
    "nearest, 5",
    F.boundNear2,
    "-35.428571428571481",
    "-0.05009857005084614",
    4.27e-14,
    "6.038602039570732e-26",
  ],
  [
    "chopping",
    F.boundChop,
    "-35.428571428571460",
    "-0.05009857005084619",
    2.67e-14,
    "6.038602039570731e-26",
  ],
])("Tables V, VI and IX: %s", (_, method, lo, hi, width, upper) => {
  const range = shekel(method, I.interval(0, 10));
  expect(ulpsBetween(range.lo, Number(lo))).toBeLessThanOrEqual(4);
  expect(ulpsBetween(range.hi, Number(hi))).toBeLessThanOrEqual(4);
  const least = shekel(method, neighbours(4));
  expect(Math.abs(I.wid(least) - width)).toBeLessThan(1e-16);
  expect(I.mid(least)).toBeCloseTo(-10.536283726219, 11);
  expect(ulpsBetween(rosenbrock(method, neighbours(1)).hi, Number(upper))).toBeLessThanOrEqual(4);
});

test("what the paper leaves undefined is refused", () => {
  const { div, add } = F.fixedRoundingOperations(F.boundNear1);
  expect(() => div(I.interval(1), I.interval(0, 1))).toThrow(/main entry/);
  expect(() => add(I.entire(), I.interval(1))).toThrow(/main entry/);
  expect(() => F.boundNear1(1, "^", 2)).toThrow(/the operator is/);
});
