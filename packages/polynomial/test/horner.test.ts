import { doubleWithExponent, exact, exactSum, finiteDouble, seededRandom } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  evaluate,
  evaluateComplex,
  evaluateComplexWithError,
  evaluateWithError,
} from "../src/index.js";
import { compHorner, eftHorner, horner, hornerComplex, hornerSumAcc } from "../src/published.js";

const u = 2 ** -53;
const lift = (z) => (typeof z === "number" ? { re: z, im: 0 } : z);
const exactValue = (coefficients, x) =>
  coefficients.map(lift).reduceRight(
    ({ re, im }, a) => ({
      re: re.mul(x.re).sub(im.mul(x.im)).add(a.re),
      im: re.mul(x.im).add(im.mul(x.re)).add(a.im),
    }),
    { re: exact(0), im: exact(0) },
  );
const squaredGap = (truth, z) => truth.re.sub(z.re).pow(2).add(truth.im.sub(z.im).pow(2));
const gap = (truth, z) => Math.sqrt(squaredGap(truth, lift(z)).nearest());
const modulus = (z) => Math.hypot(lift(z).re, lift(z).im);
const weight = (p, x) => p.reduceRight((total, a) => total * modulus(x) + modulus(a), 0);
const holds = ({ value, error }, p, x) =>
  error === Infinity || squaredGap(exactValue(p, lift(x)), lift(value)).atMost(exact(error).pow(2));

/** The rounded coefficients of Π(x − root). */
function fromRoots(roots) {
  let p = [lift(1)];
  for (const { re, im } of roots.map(lift)) {
    p = [...p, lift(0)].map((a, i) => {
      const below = p[i - 1] ?? lift(0);
      return { re: below.re - (a.re * re - a.im * im), im: below.im - (a.re * im + a.im * re) };
    });
  }
  return p;
}

const complexOf = (part) => fc.record({ re: part, im: part });
const moderate = doubleWithExponent(-3, 3);
const roots = (root) => fc.array(root, { minLength: 1, maxLength: 9 });
const tiny = doubleWithExponent(-1074, -960);

test("real: the a-priori and computed bounds hold next to a root, and are tight", () => {
  fc.assert(
    fc.property(roots(moderate), (list) => {
      const [p, x, n] = [fromRoots(list).map((a) => a.re), list[0], list.length];
      const [truth, gamma] = [exactValue(p, lift(x)), (2 * n * u) / (1 - 2 * n * u)];
      const bound = u * gap(truth, 0) + gamma * gamma * weight(p, x);
      const result = evaluateWithError(p, x);
      expect(gap(truth, horner(p, x))).toBeLessThanOrEqual(gamma * weight(p, x));
      expect(gap(truth, evaluate(p, x))).toBeLessThanOrEqual(bound);
      expect(result.value).toBe(evaluate(p, x));
      expect(result.error).toBeLessThanOrEqual(2 * bound);
      return holds(result, p, x);
    }),
    { numRuns: 1000 },
  );
});

test("complex: the same, and the transformation is exact", () => {
  fc.assert(
    fc.property(roots(complexOf(moderate)), (list) => {
      const [p, x] = [fromRoots(list), list[0]];
      const [truth, g] = [exactValue(p, x), 4 * list.length * Math.SQRT2 * u];
      const bound = u * gap(truth, 0) + g * g * weight(p, x);
      const result = evaluateComplexWithError(p, x);
      expect(gap(truth, hornerComplex(p, x))).toBeLessThanOrEqual(g * weight(p, x));
      expect(gap(truth, evaluateComplex(p, x))).toBeLessThanOrEqual(bound);
      expect(gap(truth, compHorner(p, x))).toBeLessThanOrEqual(bound);
      expect(result.value).toEqual(evaluateComplex(p, x));
      expect(result.error).toBeLessThanOrEqual(2 * bound);
      const { value, errors } = eftHorner(p, x);
      const total = (terms, part) => exactSum(terms.map((z) => z[part]));
      const rest = exactValue(
        errors.map((e) => ({ re: total(e, "re"), im: total(e, "im") })),
        x,
      );
      expect(
        squaredGap(truth, { re: rest.re.add(value.re), im: rest.im.add(value.im) }).sign(),
      ).toBe(0);
      return holds(result, p, x);
    }),
    { numRuns: 400 },
  );
});

test.each([
  ["any doubles", finiteDouble, finiteDouble],
  ["underflow", tiny, moderate],
])("the computed bounds hold for %s", (_, coefficient, point) => {
  const short = (item) => fc.array(item, { maxLength: 5 });
  fc.assert(
    fc.property(short(coefficient), point, (p, x) => holds(evaluateWithError(p, x), p, x)),
    { numRuns: 500 },
  );
  fc.assert(
    fc.property(short(complexOf(coefficient)), complexOf(point), (p, x) =>
      holds(evaluateComplexWithError(p, x), p, x),
    ),
    { numRuns: 200 },
  );
});

test("the paper's experiment: (x − 1 − i)^n at 1.333(1 + i)", () => {
  const x = { re: 1.333, im: 1.333 };
  const table = {
    3: [5.5e-16, 9.8e-18],
    15: [6.1e-5, 6e-17],
    20: [2.4, 3.4e-16],
    25: [8e3, 2e-12],
    30: [6e7, 3.6e-8],
    42: [2.3e18, 1.2e3],
  };
  for (let n = 3; n <= 42; n++) {
    const p = fromRoots(new Array(n).fill({ re: 1, im: 1 }));
    const truth = exactValue(p, x);
    const errors = [hornerComplex, compHorner].map((f) => gap(truth, f(p, x)) / gap(truth, 0));
    if (n <= 19) expect(errors[1]).toBeLessThan(u);
    const fast = gap(truth, evaluateComplex(p, x)) / gap(truth, 0);
    expect(fast).toBeLessThan(n <= 19 ? u : 10 * errors[1]);
    if (table[n]) expect(errors.map((error) => Number(error.toPrecision(2)))).toEqual(table[n]);
    expect(holds(evaluateComplexWithError(p, x), p, x)).toBe(true);
  }
});

test("hornerSumAcc sums each coefficient accurately", () => {
  const terms = [1, 2 ** -60, -1, 2 ** -61].map((x) => ({ re: x, im: -x }));
  expect(hornerSumAcc([terms], 7)).toEqual({ re: 3 * 2 ** -61, im: -3 * 2 ** -61 });
});

test("exact values, huge values and overflow", () => {
  expect(evaluateWithError([-1, 3, -3, 1, 0], 1)).toEqual({ value: 0, error: 0 });
  expect(evaluateComplexWithError([3, 0, 0], 1e300)).toEqual({ value: lift(3), error: 0 });
  expect(evaluateWithError([], 2)).toEqual({ value: 0, error: 0 });
  expect(evaluateWithError([0, 0, 1], 1e-200).error).toBeGreaterThan(0);
  expect(evaluateWithError([1, 1e305], 0.3).error).toBeLessThan(1e289);
  expect(evaluateComplexWithError([1, 1e305], 0.3).error).toBeLessThan(1e289);
  expect(evaluateWithError([0, 0, 1], 1e200)).toEqual({ value: Infinity, error: Infinity });
  expect(evaluateComplexWithError([0, 0, 1], 1e200).error).toBe(Infinity);
});

test("bad input is refused by place", () => {
  for (const f of [evaluate, evaluateComplex, horner]) {
    expect(() => f([1, NaN], 1)).toThrow("coefficients[1] has the value NaN");
    expect(() => f([1], "1")).toThrow("x needs a number");
    expect(() => f("12", 1)).toThrow("array");
  }
  for (const bad of [{ re: 1 }, null, undefined, "1", [1, 2]]) {
    expect(() => evaluateComplex([bad], 1)).toThrow("coefficients[0]");
  }
});

test("the computed bounds hold at the root of a line or parabola, where they are sharpest", () => {
  const random = seededRandom(6);
  const draw = () => (random() - 0.5) * (1 + random()) * 2 ** -Math.floor(8 * random() ** 2);
  for (let i = 0; i < 3000; i++) {
    const real = i % 3 === 0;
    const point = () => ({ re: draw(), im: real ? 0 : draw() });
    const x = point();
    const p = [lift(0), ...Array.from({ length: 1 + (i % 2) }, point)];
    const { re, im } = exactValue(p, x);
    p[0] = { re: -re.nearest(), im: -im.nearest() };
    expect(holds(evaluateComplexWithError(p, x), p, x)).toBe(true);
    const parts = p.map((a) => a.re);
    if (real) expect(holds(evaluateWithError(parts, x.re), p, x)).toBe(true);
  }
});
