import { Decimal, exact } from "@enclose/oracle";
import { describe, expect, test } from "vitest";
import { parseFormula, parseModel } from "../src/index.js";
import {
  downwardClosure,
  failedCondition,
  flowProgram,
  functionSeries,
  partialsProgram,
  SeriesEvaluator,
  seriesProgram,
  solutionJet,
  termsAt,
} from "../src/series.js";

const D = Decimal.clone({ precision: 100 });
const methods =
  "add sub mul div neg sqrt exp sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh abs pow";
const decimals = {
  ...Object.fromEntries(methods.split(" ").map((name) => [name, (x, y) => x[name](y)])),
  bits: 330,
  fromNumber: (x) => new D(x),
  fromRational: ({ num, den }) => new D(`${num}`).div(`${den}`),
  toNumber: (x) => x.toNumber(),
  log: (x) => x.ln(),
  log1p: (x) => x.add(1).ln(),
  expm1: (x) => x.exp().sub(1),
  sign: (x) => new D(D.sign(x)),
  atan2: (y, x) => D.atan2(y, x),
  min: (x, y) => D.min(x, y),
  max: (x, y) => D.max(x, y),
};
const fractions = {
  bits: Infinity,
  fromNumber: exact,
  fromRational: exact,
  toNumber: (x) => x.nearest(),
  add: (x, y) => x.add(y).reduce(),
  sub: (x, y) => x.sub(y).reduce(),
  mul: (x, y) => x.mul(y).reduce(),
  div: (x, y) => x.div(y).reduce(),
  neg: (x) => x.neg(),
};

/** Taylor coefficients at 0 by forward differences, good to about 12 digits. */
function differences(f, order) {
  const h = new D("1e-14");
  let values = Array.from({ length: order + 1 }, (_, i) => f(h.mul(i)));
  return values.map((_, k) => {
    const [first] = values;
    values = values.slice(1).map((value, i) => value.sub(values[i]).div(h.mul(k + 1)));
    return first;
  });
}

const X = ["0.3", "0.7", "-0.4", "0.2"];
const Y = ["1.6", "-0.5", "0.9", "0.1"];
const at = (series, t) => series.reduceRight((sum, c) => sum.mul(t).add(c), new D(0));

const unary = "sqrt exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh asinh atanh";
const CASES = [
  ...unary.split(" ").map((name) => [`${name}(x)`, (x) => decimals[name](x)]),
  ["acosh(y)", (_, y) => y.acosh()],
  ["x*y - x^2/y + 1/x - 3", (x, y) => x.mul(y).sub(x.pow(2).div(y)).add(x.pow(-1)).sub(3)],
  ...[5, -1, -3, 1.5, 2.5, 3.5, -0.5, -1.5, 0.25, -0.7, "0.123456789012345"].map((n) => [
    `x^(${n})`,
    (x) => x.pow(n),
  ]),
  ["x^y + 2^x", (x, y) => x.pow(y).add(D.pow(2, x))],
  ["atan2(x, -y) + atan2(2, x)", (x, y) => D.atan2(x, y.neg()).add(D.atan2(2, x))],
  ["abs(x - y) + abs(x) * sign(-y)", (x, y) => y.sub(x).sub(x)],
  ["min(x, y) + 2*max(x, y) + max(x, 1)", (x, y) => x.add(y.mul(2)).add(1)],
];

describe.each(CASES)("%s", (text, f) => {
  const formula = parseFormula(text, { inputs: ["x", "y"] });

  test("has the coefficients that differences give", () => {
    const program = seriesProgram(formula);
    const evaluator = new SeriesEvaluator(program, decimals);
    evaluator.start([new D(X[0]), new D(Y[0])]);
    for (let k = 1; k <= 5; k++) evaluator.extend((i) => new D([X, Y][i][k] ?? 0));
    differences((t) => f(at(X, t), at(Y, t)), 5).forEach((wanted, k) => {
      const error = evaluator.coefficients[program.outputs[0]][k].sub(wanted).abs();
      expect(error.div(wanted.abs().add(1)).toNumber()).toBeLessThan(1e-10);
    });
  });

  test("has the right mixed partial, even in parameters", () => {
    const indices = downwardClosure([[1, 0]]);
    const program = partialsProgram(seriesProgram(formula, [0, 0]), indices);
    const evaluator = new SeriesEvaluator(program, decimals);
    evaluator.start([new D(X[0]), new D(Y[0])]);
    const wanted = differences((s) => differences((t) => f(s.add(X[0]), t.add(Y[0])), 1)[1], 1)[1];
    const [found] = evaluator.coefficients[program.outputs[3]];
    expect(found.sub(wanted).abs().toNumber()).toBeLessThan(1e-10);
  });
});

test("a negative power has its exact coefficients", () => {
  const series = functionSeries({ num: -2n, den: 1n }, fractions, exact(11).div(8), 12);
  series.forEach((c, k) => {
    const wanted = exact(64)
      .div(121)
      .mul(k + 1)
      .mul(exact(-2).div(11).pow(k));
    expect(c.div(4 ** k).equals(wanted)).toBe(true);
  });
});

test("whole powers hold at zero, with time and parameters", () => {
  const program = flowProgram(parseModel("param a = 1\nx' = a*t^3 + x^3\nx(0) = 0"));
  expect(program.names).toEqual(["x", "a", "t"]);
  expect(program.conditions).toEqual([]);
  const [x] = solutionJet(program, fractions, [0, 4, 0].map(exact), 13);
  expect(x.map((c) => c.nearest())).toEqual([0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1 / 13]);
});

test("a jet can be extended", () => {
  const evaluator = new SeriesEvaluator(flowProgram(parseModel("x' = x^2")), fractions);
  evaluator.start([exact(2), exact(0)]);
  for (const order of [0, 3, 7, 2]) {
    const [x] = evaluator.solve(order);
    expect(x.map((c) => c.nearest())).toEqual([2, 4, 8, 16, 32, 64, 128, 256].slice(0, order + 1));
  }
});

test("constants, time and squares save products", () => {
  const count = (text) => {
    const program = seriesProgram(parseFormula(text, { inputs: ["x", "a", "t"] }), [
      Infinity,
      0,
      1,
    ]);
    const terms = program.rows.flatMap((_, row) => termsAt(program, row, 10) ?? []);
    return terms.reduce((sum, t) => sum + t.last - t.first + 1 + Math.sign(t.middle), 0);
  };
  expect(["a*x", "t*x", "x^2", "sin(t)", "x/a", "exp(a)"].map(count)).toEqual([1, 2, 6, 2, 0, 0]);
});

test.each([
  ["1/x", [-1, 1], [0]],
  ["x^-2", [-1], [0]],
  ["0*log(x)", [1], [0, -1]],
  ["sqrt(x)", [1], [0]],
  ["x^1.5", [1], [0, -1]],
  ["x^x", [1], [0]],
  ["log1p(x)", [-0.5], [-1]],
  ["asin(x)", [0.5], [1, -2]],
  ["acos(x)", [0.5], [-1]],
  ["atanh(x)", [0.5], [1, -1]],
  ["acosh(x)", [2], [1, -2]],
  ["abs(x)", [-1], [0]],
  ["sign(x)", [-1], [0]],
  ["max(x, 2)", [1, 3], [2]],
  ["atan2(0, x)", [1], [0, -1]],
  ["atan2(x, -1)", [1, -1], [0]],
  ["x + acos(-1)", [0], []],
  ["x + acos(-2)", [], [0]],
])("%s states its domain", (text, inside, outside) => {
  const program = seriesProgram(parseFormula(text, { inputs: ["x"] }));
  const fails = (x) => {
    const evaluator = new SeriesEvaluator(program, decimals);
    evaluator.start([new D(x)]);
    const value = (row) => evaluator.coefficients[row][0].toNumber();
    return failedCondition(program, (row) => ({ lo: value(row), hi: value(row) })) !== undefined;
  };
  expect(inside.filter(fails)).toEqual([]);
  expect(outside.filter(fails)).toEqual(outside);
});

test("tan states its poles, which no point can show", () => {
  const program = seriesProgram(parseFormula("tan(x)", { inputs: ["x"] }));
  const over = (lo, hi) => (row) =>
    program.rows[row].value.op === "cos" ? { lo: Math.cos(hi), hi: Math.cos(lo) } : { lo, hi };
  expect(failedCondition(program, over(0, 1.5))).toBeUndefined();
  expect(failedCondition(program, over(2, 3))).toBeUndefined();
  expect(failedCondition(program, over(1.5, 2))?.of).toBe("tan");
});

test("a missing function and too many partials are refused", () => {
  expect(() => functionSeries("sin", fractions, exact(0), 2)).toThrow(/has no sin/);
  expect(() => downwardClosure([Array.from({ length: 20 }, (_, i) => i)])).toThrow(/over 5000/);
  expect(downwardClosure([[1, 0, 1]])).toHaveLength(6);
});
