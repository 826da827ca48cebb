import { Decimal } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import { distance, EPS, everyFunction, example, extrapolate, flowOf } from "./support.js";

const SPRING = "param w = 1; x'' = -w^2*x; x(0) = 0; x'(0) = 1";
const M = Math;

describeBackends("approximate", () => {
  test("every function, in every kind of kernel", () => {
    const { flow, f, terms } = everyFunction();
    const wanted = extrapolate(f, [0.3, ...terms.map(() => 0)], 1, 40);
    for (const options of [
      {},
      { order: 10, method: "tides" },
      { method: "tides" },
      { bits: 106 },
    ]) {
      expect(distance(flow.approximate({ to: 1, ...options }).state, wanted)).toBeLessThan(1e-14);
    }
  });

  test("random quadratic fields agree with another method", () => {
    const coefficients = fc.array(fc.integer({ min: -4, max: 4 }), { minLength: 8, maxLength: 8 });
    fc.assert(
      fc.property(coefficients, fc.constantFrom(0.1, -0.1), ([a, b, c, d, e, f, g, h], to) => {
        const flow = flowOf(
          `x' = ${a}*x^2 + ${b}*x*y + ${c}*t + ${d}; y' = ${e}*y^2 + ${f}*t*x + ${g}*y + ${h}; x(0) = 0.5; y(0) = 0`,
        );
        const field = ([x, y], t) => [
          a * x * x + b * x * y + c * t + d,
          e * y * y + f * t * x + g * y + h,
        ];
        expect(
          distance(flow.approximate({ to }).state, extrapolate(field, [0.5, 0], to, 10)),
        ).toBeLessThan(2e-15);
      }),
      { numRuns: 15 },
    );
  });

  test("parameters, initial values and the start are set at run time", () => {
    const flow = flowOf(SPRING);
    const { state, t } = flow.approximate({
      from: 5,
      to: "5 - pi",
      parameters: { w: "1/2" },
      initial: { "x'": 3 },
    });
    expect(distance({ t, ...state }, [5 - M.PI, -6, 0])).toBeLessThan(2e-15);
    expect(flow.approximate({ to: 1 }).state.x).toBeCloseTo(M.sin(1), 15);
    expect(
      flowOf("param a in [1, 3]; x' = a; x(1) in [0, a]").approximate({ to: 2 }).state.x,
    ).toBeCloseTo(3, 14);
  });

  test("time may be in any unit, and the state of any size", () => {
    for (const w of [1e-150, 1e-17, 1e17, 1e150]) {
      const flow = flowOf("param w = 1; x' = w*y; y' = -w*x; x(0) = 0; y(0) = 1e100");
      expect(flow.approximate({ to: 10 / w, parameters: { w } }).state.x / 1e100).toBeCloseTo(
        M.sin(10),
        13,
      );
    }
    const decay = flowOf("y' = -y; y(0) = 1").approximate({ to: 300, absoluteTolerance: 1e-200 });
    expect(decay.state.y / M.exp(-300)).toBeCloseTo(1, 13);
  });

  test("series that end, or have gaps, give finite and right steps", () => {
    for (const method of ["jorba-zou", "tides"]) {
      const end = (text, to) => Object.values(flowOf(text).approximate({ to, method }).state)[0];
      expect(end("x' = v; v' = -1; x(0) = 0; v(0) = 0", 1000) / -5e5).toBeCloseTo(1, 15);
      expect(end("x' = 31*t^30; x(0) = 0", 1)).toBeCloseTo(1, 14);
      expect(end("x' = 3*t^2*x; x(0) = 1", 1)).toBeCloseTo(M.E, 14);
      expect(end("x' = x*(1 - x); x(0) = 1", 1e30)).toBe(1);
    }
  });

  test.each([
    ["exp(-(t - 30)^2)", 100, M.sqrt(M.PI)],
    ["100*exp(-1e4*(t - 5)^2) + cos(t)", 10, M.sqrt(M.PI) + M.sin(10)],
    ["1/(1 + exp(-100*(t - 1)))", 3, 2],
    ["tanh(1000*(t - 1))", 3, 1],
    ["1/cosh(t - 200)^2", 400, 2],
    ["1 + 26*(t + 0.001)^25", 0.999, 1.999],
  ])("the forcing %s is seen coming", (text, to, wanted) => {
    expect(flowOf(`x' = ${text}; x(0) = 0`).approximate({ to }).state.x).toBeCloseTo(wanted, 12);
  });

  test("fixed and user-supplied controls", () => {
    const flow = flowOf("x' = x; x(0) = 1");
    const euler = flow.approximate({ to: 1, order: 1, step: 0.1 });
    expect([euler.steps, euler.method]).toEqual([10, "fixed"]);
    expect(euler.state.x).toBeCloseTo(1.1 ** 10, 14);
    const seen = [];
    const step = ({ norms, order }) => seen.push([order, norms[3] / norms[0]]) && 0.5;
    flow.approximate({ to: 1, step, order: ({ t }) => (t > 0 ? 7 : 4) });
    expect(seen.map(([order]) => order)).toEqual([4, 7]);
    expect(seen[1][1]).toBeCloseTo(1 / 6, 15);
    expect(flow.approximate({ to: 1, maxStep: 0.01 }).steps).toBe(100);
    expect(flow.approximate({ to: 1, order: 6, tolerance: 1e-12 }).state.x).toBeCloseTo(M.E, 10);
  });

  test("the order follows the tolerance that applies", () => {
    const order = (x, options) =>
      flowOf(`x' = x; x(0) = ${x}`).approximate({ to: 0.1, ...options }).order;
    expect([1, 1e12].map((x) => order(x, { absoluteTolerance: 1e-6 }))).toEqual([8, 20]);
    expect([1, 1e4].map((x) => order(x, { method: "tides", tolerance: 1e-10 }))).toEqual([16, 11]);
    expect([0, 1e4].map((x) => order(x, { method: "tides-minimal", tolerance: 1e-10 }))).toEqual([
      16, 21,
    ]);
  });

  test("compensation keeps many small steps accurate", () => {
    const error = (compensated) =>
      M.abs(
        flowOf("x' = 0.1; x(0) = 1").approximate({ to: 10, order: 2, step: 2 ** -10, compensated })
          .state.x - 2,
      );
    expect(error(true)).toBeLessThanOrEqual(2 * EPS);
    expect(error(false)).toBeGreaterThan(100 * EPS);
  });

  test("samples and dense output lie on the solution", () => {
    const flow = flowOf(SPRING);
    const times = (options) => {
      const { samples } = flow.approximate(options);
      for (const { t, state } of samples) expect(state.x).toBeCloseTo(M.sin(t), 14);
      return samples.map(({ t }) => t);
    };
    expect(times({ to: -3, points: 4 })).toEqual([0, -1, -2, -3]);
    expect(times({ to: 0.3, every: 0.1 })).toEqual([0, 0.1, 0.2, 0.3]);
    expect(times({ to: 5, every: 2 })).toEqual([0, 2, 4]);
    expect(times({ to: 5, times: [1, 1, "pi", 5] })).toEqual([1, 1, M.PI, 5]);
    expect(times({ to: 2, step: 1, perStep: 2 })).toEqual([0, 0.5, 1, 1.5, 2]);
    const { at } = flow.approximate({ to: -10, dense: true });
    for (const t of [0, -0.3, -7, -10]) expect(at(t).state.x).toBeCloseTo(M.sin(t), 14);
    expect(() => at(1)).toThrow(/outside/);
  });

  test("an integrator steps, resumes and turns round, whatever else runs", () => {
    const flow = flowOf(SPRING);
    const integrator = flow.integrator();
    const first = integrator.step();
    expect(first).toMatchObject({ status: "approximate", reason: "step", steps: 1 });
    flow.approximate({ to: 3, parameters: { w: 9 } });
    expect(integrator.at(first.t / 2).state.x).toBeCloseTo(M.sin(first.t / 2), 15);
    expect(integrator.advance({ to: 100, maxSteps: 5 }).reason).toBe("step-limit");
    expect(integrator.advance({ to: 100 }).state).toEqual(flow.approximate({ to: 100 }).state);
    expect(integrator.advance({ to: -1 }).state.x).toBeCloseTo(M.sin(-1), 13);
    expect(integrator.step({ to: -1.01 })).toMatchObject({ reason: "horizon", t: -1.01 });
    expect(integrator.current().t).toBe(-1.01);
  });

  test("an ensemble gives what its members give alone", () => {
    const flow = flowOf("param a = 1; x' = a*x^2 - sin(t)*sqrt(y); y' = -y/9; x(0) = 0; y(0) = 1");
    const starts = [
      { initial: { x: 5 } },
      { parameters: { a: -3 } },
      { initial: { y: -1 } },
      { from: 4, parameters: { a: 0.1 } },
      { initial: { x: -1e15 } },
      { from: 2 },
      {},
    ];
    const options = { to: 2, events: ["x + 0.1"], points: 3 };
    const results = flow.ensemble(starts, options);
    expect(results).toEqual(starts.map((start) => flow.approximate({ ...options, ...start })));
    expect(new Set(results.map(({ reason }) => reason))).toEqual(
      new Set(["blow-up", "horizon", "domain-error"]),
    );
    expect(flow.ensemble([], options)).toEqual([]);
  });

  test("a model of many equations", () => {
    const flow = flowOf(
      "x[0]' = -x[0]; x[0](0) = 1; for i in 1..40: x[i]' = x[i-1] - x[i]; for i in 1..40: x[i](0) = 0",
    );
    let poisson = M.exp(-20);
    const wanted = Array.from({ length: 41 }, (_, i) => (poisson *= i > 0 ? 20 / i : 1));
    expect(distance(flow.approximate({ to: 20 }).state, wanted)).toBeLessThan(1e-15);
  });
});

test("a user's arithmetic needs only what the model uses", () => {
  const D = Decimal.clone({ precision: 30 });
  const arithmetic = {
    ...Object.fromEntries(
      ["add", "sub", "mul", "div", "neg"].map((op) => [op, (x, y) => x[op](y)]),
    ),
    bits: 96,
    fromNumber: (x) => new D(x.toPrecision(40)),
    fromRational: ({ num, den }) => D.div(`${num}`, `${den}`),
    toNumber: (x) => x.toNumber(),
  };
  const { state } = flowOf("x' = 1 + x^2; x(0) = 0").approximate({ to: 1, arithmetic });
  expect(state.x.sub(D.tan(1)).abs().toNumber()).toBeLessThan(1e-27);
  expect(() => example("forced-pendulum").approximate({ to: 1, arithmetic })).toThrow(/has no sin/);
});

test.each([
  [{}, /no horizon/],
  [{ to: Number.NaN }, /to must be finite/],
  [{ to: "1/0" }, /to/],
  [{ to: 1, initial: { q: 1 } }, /no state q; it has x, x'/],
  [{ to: 1, initial: [1, 2] }, /by name/],
  [{ to: 1, parameters: { w: null } }, /number or a string/],
  [{ to: 1, tolerance: -1 }, /between 0 and 1/],
  [{ to: 1, tolerance: "1e-99999" }, /needs an order over/],
  [{ to: 1, order: 2.5 }, /whole number/],
  [{ to: 1, step: 0 }, /above 0/],
  [{ to: 1, step: () => Number.NaN }, /step rule/],
  [{ to: 1, method: "rk4" }, /jorba-zou/],
  [{ to: 1, digits: 1e6 }, /from 1 to 2000/],
  [{ to: 1, digits: 20, bits: 80 }, /only one/],
  [{ to: 1, times: [0.5, 0.2] }, /times\[1\]/],
  [{ to: 1, every: 0 }, /above 0/],
  [{ to: 1, every: 1, points: 3 }, /only one/],
  [{ to: 1, events: [{ when: "x", direction: "left" }] }, /"up" or "down"/],
  [{ to: 1, events: ["x >= 1"] }, /an equation/],
  [10, /must be an object/],
  [{ to: 1, partials: [["q"]] }, /no state or parameter q/],
  [{ to: 1, partials: { order: 100 } }, /over 5000/],
])("refuses %j", (options, message) => {
  expect(() => flowOf(SPRING).approximate(options)).toThrow(message);
});

test("refuses a model that does not state the problem", () => {
  expect(() => flowOf("var x in [0, 1]")).toThrow(/no differential equation/);
  expect(() => flowOf("x' = 1").approximate({ to: 1 })).toThrow(/x\(0\) = 1/);
});
