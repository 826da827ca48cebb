import { isEncloseError } from "@enclose/core";
import { exact, seededRandom } from "@enclose/oracle";
import { expect, test } from "vitest";
import { operands, select } from "../src/compiler.js";
import { doubleArithmetic, evaluate, interpreter, parseFormula, parseModel } from "../src/index.js";

const value = (model, node, values = {}) =>
  interpreter(
    select(model.graph, [node], Object.keys(values)),
    doubleArithmetic,
  )(Object.values(values))[0];
const names = (list) => list.map(({ name }) => name);

function refusal(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error("it was accepted");
}

test.each([
  ["-2^2", -4],
  ["2**3**2", 512],
  ["2^-1", 0.5],
  ["-2^-2", -0.25],
  ["(-2)^3", -8],
  ["8/4/2", 1],
  ["1-2-3", -4],
  ["2*-3", -6],
  ["+1--1", 2],
  ["1E-3", 0.001],
  [".5 + 5.", 5.5],
  ["1e−2", 0.01],
  ["3 − 1", 2],
  ["2×3÷4·2", 3],
  ["3²+2⁻¹", 9.5],
  ["2¹⁰", 1024],
  ["π", Math.PI],
  ["ln(1)", 0],
  ["e^1", Math.E],
  ["\uFEFF1 +\r\n 2 # three\r\n", 3],
  ["1\u00a0+ 1", 2],
  ["sum(i = 1..4, i^2)", 30],
  ["prod(k in 1..5, k)", 120],
  ["sum(i = 3..2, 1/0)", 0],
  ["sum(i = 1..3, sum(j = i..3, 1))", 6],
  ["min(3, 1, 2)", 1],
  ["mod(-1, 5)", 4],
  ["floor(-7/2) + ceil(7/2)", 0],
  ["hypot(3, 4)", 5],
  ["exp10(2)", 100],
  ["log2(8)", 3],
  ["cbrt(-8)", -2],
  ["arctan(1)*4", Math.PI],
  ["sec(1)*cos(1) + cot(1)/csc(1)/cos(1)", 2],
])("%j is %f", (text, expected) => {
  expect(interpreter(parseFormula(text), doubleArithmetic)([])[0]).toBeCloseTo(expected, 14);
});

test("equal parts are one node, and constants stay exact", () => {
  expect(parseFormula("sin(x*y) + cos(y*x) + sin(x*y)").nodes.map(({ op }) => op)).toEqual([
    "input",
    "input",
    "mul",
    "sin",
    "cos",
    "add",
    "add",
  ]);
  expect(parseFormula("8/3 + 0.1 + 1/30").nodes).toEqual([
    { op: "const", value: { num: 14n, den: 5n } },
  ]);
  expect(parseFormula("x*x").nodes[1].op).toBe("sqr");
});

test("constants too long to fold are still enclosed", () => {
  expect(evaluate("9^9^9").values[0]).toEqual({ lo: Number.MAX_VALUE, hi: Infinity });
  expect(evaluate("(-10)^(10^10 + 1)").values[0]).toEqual({ lo: -Infinity, hi: -Number.MAX_VALUE });
  expect(evaluate("x^-1e10", ["[-1, -1]"]).values[0]).toEqual({ lo: 1, hi: 1 });
  const [sum] = evaluate("sum(k = 1..400, 1/(k^3 + 1))").values;
  let truth = exact(0);
  for (let k = 1; k <= 400; k++) truth = truth.add(exact(1).div(k ** 3 + 1));
  expect(truth.within(sum)).toBe(true);
});

const FLOW = `const beta = 8/3
param rho in [27.99, 28.01]
param k = 2
let r = x*y + rho
let damp(v, c) = -c*v
x' = r - beta*t
y'' = damp(y', k) - y(t)
x(1) = k; y(1) in [-inf, 2]; y'(1) = 0
control u in [0, 0.03] pieces 5
horizon 20
maximize x
always: 0 <= y <= u`;

test("a flow is reduced to first order, as plain data", () => {
  const m = parseModel(FLOW);
  expect(structuredClone(m)).toEqual(m);
  expect(names(m.states)).toEqual(["x", "y", "y'"]);
  const point = { x: 2, y: 3, "y'": 5, rho: 28, k: 2, t: 3, u: 1 };
  expect(m.states.map((s) => value(m, s.derivative, point))).toEqual([26, 5, -13]);
  expect(m.states[0].initial).toEqual({ lo: m.parameters[1].node, hi: m.parameters[1].node });
  expect(m.states[1].initial.lo).toBeUndefined();
  expect([m.start, m.horizon, m.controls[0].range.hi].map((n) => value(m, n))).toEqual([
    1, 20, 0.03,
  ]);
  expect([m.time, m.controls[0].pieces, m.objective.sense]).toEqual(["t", 5, "maximize"]);
  expect(m.pathConstraints.map((c) => value(m, c.node, point))).toEqual([-3, 2]);
  expect(m.constraints).toEqual([]);
});

const SEARCH = `const n = 3
const a = [[1, 2, 3],
           [4, 5, 6],]
var v[1..n] in [0, pi]
var t, m[1..2, 0..1] in [-1, 1] integer
var free
for i in 1..n: let w[i] = a[2][i]*v[i]
minimize sum(i = 1..n, w[i] - a[1, i])
for i in 2..n: v[i] - v[i-1] >= t
v[1] == 2
free in [1, 5]
next t = 1 - t^2`;

test("indexed unknowns, tables, loops, constraints and maps", () => {
  const m = parseModel(SEARCH);
  expect(names(m.variables)).toEqual([
    "v[1]",
    "v[2]",
    "v[3]",
    "t",
    "m[1,0]",
    "m[1,1]",
    "m[2,0]",
    "m[2,1]",
    "free",
  ]);
  expect(m.variables.filter((v) => v.integer).length).toBe(5);
  expect(m.variables.at(-1).range).toEqual({});
  const point = { "v[1]": 1, "v[2]": 10, "v[3]": 100, t: 3, free: 2 };
  expect(value(m, m.objective.node, point)).toBe(648);
  expect(m.constraints.map((c) => [value(m, c.node, point), c.relation, c.line])).toEqual([
    [-6, "<=", 9],
    [-87, "<=", 9],
    [-1, "=", 10],
    [-1, "<=", 11],
    [-3, "<=", 11],
  ]);
  expect([m.next[0].name, value(m, m.next[0].node, point), m.time]).toEqual(["t", -8, undefined]);
});

test("indexed states may refer to later ones", () => {
  const m = parseModel("for i in 0..2: x[i]' = x[mod(i+1, 3)]\nfor i in 0..2: x[i](0) = i");
  expect(m.states.map((s) => s.derivative)).toEqual([1, 2, 0].map((k) => m.states[k].node));
  expect(m.states.map((s) => value(m, s.initial.lo))).toEqual([0, 1, 2]);
});

test.each([
  ["x' = 2x", "syntax", 1, 7, "write 2*x"],
  ["x' = sin x", "syntax", 1, 10, "sin(x)"],
  ["x' = sni(x)", "unknown-name", 1, 6, "did you mean sin?"],
  ["x' = Sin(x)", "unknown-name", 1, 6, "did you mean sin?"],
  ["const sigma = 1\r\nx' = sigam", "unknown-name", 2, 6, "did you mean sigma?"],
  ["x' = xy\ny' = 1", "unknown-name", 1, 6, "x*y"],
  ["x' = (1 + x\ny' = 1", "syntax", 1, 6, "not closed"],
  ["x' = x)", "syntax", 1, 7, "end of the line"],
  ["x' = 0,5", "syntax", 1, 7, "with a point"],
  ["x' = |x|", "syntax", 1, 6, "abs(x)"],
  ["x' = 1\u200b", "syntax", 1, 7, "U+200B"],
  ["x' = x // decay", "syntax", 1, 9, "comment with #"],
  ["x' = x(1 - x)", "syntax", 1, 6, "x*(…)"],
  ["x' = atan2(x)", "syntax", 1, 6, "2 arguments"],
  ["x' = x'", "unknown-name", 1, 6, "below the order"],
  ["dx/dt = 1", "unknown-name", 1, 1, "x' ="],
  ["x' = 1\nx' = 2", "invalid-model", 2, 1, "already declared on line 1"],
  ["x' = 1\nx(0) = x", "invalid-model", 2, 8, "initial value may use only"],
  ["x' = 1; y' = 1\nx(0) = 1; y(1) = 1", "invalid-model", 2, 13, "one time"],
  ["x' = 1\nx'(0) = 1", "invalid-model", 2, 1, "no initial value"],
  ["x' = 1\nx(0) = 1\ny(0) = 1", "unknown-name", 3, 1, "y' = "],
  ["var x in [2, 1]", "invalid-model", 1, 11, "lower end first"],
  ["var x in (0, 1)", "syntax", 1, 10, "[0, 1]"],
  ["var x in [0, 1]\nvar y in [0, x]", "invalid-model", 2, 14, "must be constant"],
  ["param p = 2\nconst c = p", "unknown-name", 2, 11, "declared on line 1"],
  ["let a = b\nlet b = 1", "unknown-name", 1, 9, "declared on line 2"],
  ["var v[1..3]\nminimize v[4]", "unknown-name", 2, 10, "from v[1] to v[3]"],
  ["var v[1..3]\nminimize v1", "unknown-name", 2, 10, "did you mean v[1]?"],
  ["var v[1..3]\nminimize v[1/2]", "invalid-model", 2, 12, "whole number"],
  ["var x\nx < 1", "syntax", 2, 3, "write <="],
  ["var x\nminimise x", "syntax", 2, 1, "write minimize"],
  ["var x\nminimize x + t", "unknown-name", 2, 14, "t is not defined"],
  ["var x\nminimize x\nmaximize x", "invalid-model", 3, 1, "one objective"],
  ["var pi", "invalid-model", 1, 5, "reserved"],
  ["next x = 1", "invalid-model", 1, 6, "var x in"],
  ["let f(x) = f(x)\nminimize f(1)", "limit-exceeded", 1, 14, "call itself"],
  ["var v[1..1e9]", "limit-exceeded", 1, 7, "1000000"],
  ["minimize sum(i = 1..1e4, sum(j = 1..1e4, 1))", "limit-exceeded", 1, 34, "1000000"],
  ["minimize 1e999999", "limit-exceeded", 1, 10, "limit"],
])("refuses %j", (text, code, line, column, advice) => {
  const error = refusal(() => parseModel(text, { file: "m.txt" }));
  expect([error.code, error.place]).toEqual([code, { file: "m.txt", line, column }]);
  expect(error.detail).toContain(advice);
});

test.each(["(", "-", "2^", "sin(", "x[", "[", "sum(i = 1..1, ", "sum(i = 1.."])(
  "refuses %s nested 20,000 deep",
  (opening) => {
    expect(refusal(() => parseFormula(`${opening.repeat(20_000)}1`)).code).toBe("limit-exceeded");
  },
);

test.each(["(1 + x*", "sin(1 + x*-", "sum(i = 1..1, 1 + x*"])(
  "accepts %s nested up to the limit",
  (opening) => {
    const depth = opening.endsWith("-") ? 127 : 255;
    expect(
      parseFormula(`${opening.repeat(depth)}x${")".repeat(depth)}`).nodes.length,
    ).toBeGreaterThan(depth);
  },
);

test("functions that nest or multiply without end are refused", () => {
  expect(refusal(() => parseModel(`${"for i in 1..1: ".repeat(5000)}0 = 0`)).code).toBe(
    "limit-exceeded",
  );
  expect(refusal(() => parseModel("let f(x) = sum(i = 1..1, f(x))\nminimize f(1)")).code).toBe(
    "limit-exceeded",
  );
});

test("long constants cannot pile up", () => {
  expect(refusal(() => parseFormula("sum(i = 1..1e6, -1e9999*i)")).detail).toContain(
    "constants take",
  );
});

test("damaged models are read or refused with a place, and never crash", () => {
  const random = seededRandom(7);
  const pieces = `${FLOW}\n${SEARCH}`
    .match(/\w+|\.\.|[^ ]/g)
    .concat("inf", "∞", "²", "\0", "𝑥", "1e9", "__proto__", "toString", "0");
  const index = (list) => Math.floor(random() * list.length);
  let accepted = 0;
  for (let trial = 0; trial < 1500; trial++) {
    const parts = (trial % 2 ? FLOW : SEARCH).match(/[\w.]+|[<>=]=|[^ ]/g);
    for (let edits = 1 + (trial % 3); edits > 0; edits--) {
      parts.splice(
        index(parts),
        Math.round(random()),
        ...(random() < 0.7 ? [pieces[index(pieces)]] : []),
      );
    }
    const text = parts.join(" ");
    let nodes = [];
    try {
      nodes = parseModel(text).graph.nodes;
      accepted++;
    } catch (error) {
      if (!(isEncloseError(error) && error.place.line >= 1 && error.place.column >= 1))
        throw new Error(`${error.stack} for\n${text}`);
    }
    expect(nodes.every((node, id) => operands(node).every((x) => x >= 0 && x < id))).toBe(true);
  }
  expect(accepted).toBeGreaterThan(50);
});
