import { interval } from "@enclose/interval-nearest";
import { seededRandom } from "@enclose/oracle";
import { expect, test } from "vitest";
import { GraphBuilder, tangents } from "../src/compiler.js";
import {
  compose,
  doubleArithmetic,
  evaluate,
  gradient,
  hessian,
  interpreter,
  jacobian,
  parseFormula,
  slopes,
  substitute,
} from "../src/index.js";
import { slopeFormula } from "../src/slopes.js";
import {
  BINARY,
  holds,
  Real,
  randomBox,
  randomFormula,
  randomPoint,
  real,
  UNARY,
} from "./random-formula.js";

const XY = { inputs: ["x", "y"] };
const at = (formula, ...point) => interpreter(formula, doubleArithmetic)(point);

/** A central difference, good to about 20 digits. */
function difference(f, k) {
  const h = new Real("1e-11");
  return (...p) =>
    f(...p.with(k, p[k].add(h)))
      .sub(f(...p.with(k, p[k].sub(h))))
      .div(h.mul(2));
}

const CASES = [
  ...Object.entries(UNARY).map(([name, f]) => {
    const shift = name === "acosh" ? 2 : 0;
    return [`${name}(x*y + ${shift})`, (x, y) => f(x.mul(y).add(shift))];
  }),
  ...Object.entries(BINARY).map(([name, f]) => [
    `${name}(x^2, y^3)`,
    (x, y) => f(x.pow(2), y.pow(3)),
  ]),
  ["x^y", (x, y) => x.pow(y)],
  ["-x/y^3 - x^-2 + y^2.5", (x, y) => x.neg().div(y.pow(3)).sub(x.pow(-2)).add(y.pow(2.5))],
];

test.each(CASES)("the gradient and Hessian of %s match difference quotients", (text, f) => {
  const formula = parseFormula(text, XY);
  const point = [0.625, 0.875];
  const first = [0, 1].map((k) => difference(f, k));
  const second = first.flatMap((g) => [0, 1].map((k) => difference(g, k)));
  const ours = [gradient, hessian].flatMap((d) => evaluate(d(formula), point).values);
  [...first, ...second].forEach((g, k) => {
    const truth = g(...point.map(real));
    expect(
      truth.add("1e-18").gte(real(ours[k].lo)) && truth.sub("1e-18").lte(real(ours[k].hi)),
    ).toBe(true);
    expect(ours[k].hi - ours[k].lo).toBeLessThan(1e-12);
  });
});

test("gradients and slopes enclose the true differences, across kinks too", () => {
  const random = seededRandom(3);
  const seen = { smooth: 0, lipschitz: 0 };
  for (let trial = 0; trial < 300; trial++) {
    const { text, at } = randomFormula(random, 3, [
      "sqrt",
      "abs",
      "abs",
      "sin",
      "cos",
      "exp",
      "log",
      "sign",
    ]);
    const f = parseFormula(text, XY);
    const box = randomBox(random);
    const c = randomPoint(random, box);
    // Moving along one axis isolates one column.
    const k = trial % 2;
    const p = c.with(k, randomPoint(random, box)[k]);
    const found = slopes(f, box, c);
    if (!(found.regularity in seen) || p[k] === c[k]) continue;
    const [from, to] = [c, p].map(([x, y]) => at({ x: real(x), y: real(y) }));
    if (!from || !to) continue;
    const quotient = to.sub(from).div(real(p[k] - c[k]));
    expect(holds(found.values[0], from), text).toBe(true);
    expect(holds(found.slopes[0][k], quotient), text).toBe(true);
    expect(holds(evaluate(gradient(f), box).values[k], quotient), text).toBe(true);
    seen[found.regularity]++;
  }
  expect(Math.min(seen.smooth, seen.lipschitz)).toBeGreaterThan(10);
});

test("slopes account for both inputs at once", () => {
  // f(3, 5) − f(1, 2) = 15 − 2 = s₁·2 + s₂·3, and for x/y it is 3/5 − 1/2.
  const { slopes: rows } = slopes(parseFormula(["x*y", "x/y"]), ["[1, 3]", "[2, 5]"], [1, 2]);
  expect(rows[0]).toEqual([interval(2, 5), interval(1)]);
  expect(2 * rows[1][0].lo + 3 * rows[1][1].hi).toBeCloseTo(0.1, 14);
});

test("slopes are narrower than derivatives, take parameters, and claim nothing across a jump", () => {
  expect(slopes(parseFormula("x^2"), ["[1, 3]"], [2]).slopes).toEqual([[interval(3, 5)]]);
  expect(slopes(parseFormula("x^3"), ["[1, 3]"], [2]).slopes).toEqual([[interval(7, 19)]]);
  expect(slopes(parseFormula("k*x"), { k: "[1, 2]", x: "[0, 1]" }, { x: 0 }).slopes).toEqual([
    [interval(1, 2)],
  ]);
  expect(slopes(parseFormula("1/x"), ["[-1, 1]"], [1]).slopes).toEqual([
    [interval(-Infinity, Infinity)],
  ]);
  expect(() => slopes(parseFormula("x"), ["[0, 1]"], [2])).toThrow(/outside the box/);
});

test("a slope by the mean value theorem looks along the whole way from the centre", () => {
  // From 0 to 1, |x − 0.875| falls by 0.75 and e^(64x) has its mean slope at 0.935.
  const [kink, steep] = slopes(parseFormula(["abs(x - 0.875)", "exp(64*x)"]), [[0, 1]], [0]).slopes;
  expect(kink[0].hi).toBeGreaterThanOrEqual(-0.75);
  expect(steep[0].hi).toBeGreaterThan(6.3e27);
});

test("a kink on the edge of a box gets its whole generalised derivative", () => {
  const f = parseFormula("abs(x)");
  expect(evaluate(gradient(f), ["[0, 1]"]).values).toEqual([interval(-1, 1)]);
  expect(evaluate(hessian(f), ["[0, 1]"]).values).toEqual([interval(0, Infinity)]);
  expect(evaluate(hessian(f), ["[1, 2]"]).values).toEqual([interval(0)]);
  expect(evaluate(gradient(parseFormula("max(x, y)")), [1, 1]).values).toEqual([
    interval(0, 1),
    interval(0, 1),
  ]);
  expect([-2, 0, 2].flatMap((x) => at(gradient(f), x))).toEqual([-1, 0, 1]);
});

test("Jacobians go row by row, and forward mode agrees", () => {
  const f = parseFormula(["x*y*k", "x - y^2"]);
  expect(at(jacobian(f, { by: ["y", "x"] }), 2, 3, 5)).toEqual([10, 15, -6, 1]);
  const g = new GraphBuilder(f.inputs);
  const direction = new Map([
    ["x", g.input("k")],
    ["y", g.constant(1)],
  ]);
  expect(at(g.formula(tangents(g, g.include(f, f.outputs), direction)), 2, 3, 5)).toEqual([85, -1]);
  expect(() => gradient(f)).toThrow(/one output/);
  expect(() => jacobian(f, { by: ["z"] })).toThrow(/z is not an input/);
  expect(() => hessian(parseFormula("sum(i = 1..3000, x[i])"))).toThrow(/past the limit/);
});

test("substitution is simultaneous, and composition feeds outputs to inputs", () => {
  const swapped = substitute(parseFormula("x - 2*y"), {
    x: parseFormula("y"),
    y: parseFormula("x"),
  });
  expect(evaluate(swapped, { x: 1, y: 10 }).values).toEqual([interval(8)]);
  const map = parseFormula(["1 + y - x^2", "2*x"], XY);
  expect(at(compose(map, map), 2, 1)).toEqual([1, -4]);
  const power = substitute(parseFormula("x^y"), { y: parseFormula("2") });
  expect(at(power, -3)).toEqual([Number.NaN]);
});

test("a sum of 100,000 terms is parsed, differentiated and evaluated without recursion", () => {
  const f = parseFormula(`x${" + x".repeat(99_999)}`);
  expect([...at(f, 2), ...at(gradient(f), 2)]).toEqual([200_000, 100_000]);
});

test("each elementary function takes its slope at a mean value point of its own", () => {
  const slope = slopeFormula(parseFormula("sin(x) + exp(x)"));
  const at = (first, second) => interpreter(slope, doubleArithmetic)([1, 0, first, second])[1];
  // cos ξ + exp η, with ξ and η at opposite ends of [0, 1].
  const [low, high] = [at(0, 1), at(1, 0)].sort();
  expect(low).toBeCloseTo(Math.cos(1) + 1, 14);
  expect(high).toBeCloseTo(1 + Math.E, 14);
});
