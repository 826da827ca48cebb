import { describe, expect, test } from "vitest";
import { select } from "../src/compiler.js";
import {
  buildFormula,
  buildModel,
  evaluate,
  gradient,
  parseFormula,
  parseModel,
} from "../src/index.js";

/** A model with each node replaced by its enclosure at one point, and without its lines. */
function meaning({ graph, ...parts }) {
  const point = Object.fromEntries([...graph.inputs].sort().map((name, k) => [name, k + 2]));
  const text = JSON.stringify(parts, (key, value) => {
    if (key === "line") return undefined;
    if (!/^(node|derivative|lo|hi|start|horizon)$/.test(key) || value === undefined) return value;
    return Object.values(evaluate(select(graph, [value]), point).values[0]);
  });
  return JSON.parse(text);
}

describe("buildModel", () => {
  test("makes the model that the text makes", () => {
    const built = buildModel((m, { add, mul, sin, sqr }) => {
      const k = m.parameter("k", ["0.1", "1/3"]);
      const c = m.parameter("c", 2);
      const n = m.variable("n", [0, Infinity], { integer: true });
      const v = m.variable("v[1]");
      const u = m.control("u", [-1, 1], { pieces: 5 });
      const x = m.state("x", mul(c, k));
      const y = m.state("y", [0, "pi"]);
      const r = m.define("r", add(sqr(x), y));
      m.derivative(y, sin(m.time()));
      m.derivative(x, mul(u, r));
      m.horizon("2*pi");
      m.maximize(r);
      m.constrain(x, ">=", n);
      m.constrain(v, "=", 1);
      m.always(y, "<=", k);
      m.next(v, sqr(v));
    });
    const parsed = parseModel(`param k in [0.1, 1/3]; param c = 2
      var n in [0, inf] integer; var v[1]; control u in [-1, 1] pieces 5
      let r = x^2 + y; x' = u*r; y' = sin(t); x(0) = c*k; y(0) in [0, pi]
      horizon 2*pi; maximize r; x >= n; v[1] = 1; always: y <= k; next v[1] = v[1]^2`);
    expect(meaning(structuredClone(built))).toEqual(meaning(parsed));
  });

  test.each([
    [/x is already declared/, (m) => [m.variable("x"), m.parameter("x", 1)]],
    [/cannot be a name/, (m) => m.variable("a b")],
    [/range of x is empty/, (m) => m.variable("x", [2, 1])],
    [/two ends/, (m) => m.variable("x", [1, 2, 3])],
    [/range of y must be constant/, (m) => m.variable("y", [0, m.variable("x")])],
    [/horizon must be constant/, (m) => m.horizon(m.variable("x"))],
    [/x needs a derivative/, (m) => m.state("x", 1)],
    [/term that state\(\) gave/, (m) => m.derivative(m.variable("x"), 1)],
    [/initial value of x/, (m) => m.derivative(m.state("x", m.time()), 1)],
    [/t is the time/, (m) => m.derivative(m.state("t"), 1)],
    [/with states has a time/, (m) => m.time()],
    [/one objective/, (m) => [m.minimize(1), m.maximize(1)]],
    [/a relation is/, (m) => m.constrain(1, "<", 2)],
    [/pieces must be/, (m) => m.control("u", [0, 1], { pieces: 0.5 })],
    [/twice for x/, (m) => [m.variable("x")].flatMap((x) => [m.next(x, 1), m.next(x, 2)])],
  ])("refuses with %s", (message, define) => {
    expect(() => buildModel(define)).toThrow(message);
  });
});

describe("buildFormula", () => {
  test("has the derived functions, and applies other formulas", () => {
    const slope = gradient(parseFormula("u^3"));
    const built = buildFormula(["x"], ({ x }, { log10, hypot, apply, neg }) => [
      log10(1000),
      hypot(x, 4),
      ...apply(slope, [neg(x)]),
    ]);
    expect(evaluate(built, [3]).values).toEqual([3, 5, 27].map((x) => ({ lo: x, hi: x })));
  });

  test("never drops an operand", () => {
    expect(() => buildFormula([], (_, { add }) => add(1, 2, 3))).toThrow(/two operands/);
    const total = buildFormula([], (_, { add }) => [1, 2, 3].reduce(add));
    expect(evaluate(total).values).toEqual([{ lo: 6, hi: 6 }]);
  });
});
