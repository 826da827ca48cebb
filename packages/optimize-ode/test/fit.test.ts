import { parseModel } from "@enclose/expression";
import { mergeState, splitState } from "@enclose/optimize/search";
import { describeBackends } from "@enclose/oracle/backends";
import { describe, expect, test } from "vitest";
import { fit, fitSearch, fittedTube } from "../src/index.js";
import { D, expectHolds, fitExample, holds, meetsPrinted } from "./problems.js";
import { testPublishedFits } from "./published-fits.js";

testPublishedFits(["series", "gas-oil"]);

/** Two readings at t = 1, whose mean is 0.4: the best k is −ln 0.4, and the minimum 0.02. */
const DECAY = "param k in [0, 5]; x' = -k*x; x(0) = 1";
const PAIR = { times: [1, 1], values: { x: ["0.3", "0.5"] } };
const BEST = D.ln("0.4").neg();

describeBackends("against closed forms", () => {
  test("one parameter", () => {
    const result = fit(DECAY, PAIR);
    expectHolds(result.minimum, "0.02", 1e-14);
    expectHolds(result.minimizers[0].k, BEST, 1e-13);
    expect(result.unique).toBe(true);
  });
});

test("weights move the fit to the weighted mean, and a weight of 0 removes a reading", () => {
  const data = { times: [1, 1, 1], values: { x: ["0.3", "0.5", 9] } };
  const result = fit(DECAY, { ...data, weights: { x: ["3", "1/1^2", 0] } });
  expectHolds(result.minimum, "0.03", 1e-14);
  expectHolds(result.minimizers[0].k, D.ln("0.35").neg(), 1e-13);
  expectHolds(fit(DECAY, { ...PAIR, weights: { x: "0.1" } }).minimum, "0.002", 1e-15);
});

test("an unknown initial value, an unobserved state, missing readings and unsorted times", () => {
  // x = x₀ + v₀·t + a·t²/2 is linear in the unknowns. The residuals ±0.1 cancel in pairs.
  const model = "param a in [-9, 9]; x'' = a; x(0) in [-5, 5]; x'(0) = 1; let twice = 2*x";
  const values = {
    x: ["7.1", "0.9", null, "6.9", "1.1"],
    twice: [null, null, "6", null, undefined],
  };
  const result = fit(model, { times: [2, 0, 1, 2, 0], values });
  expectHolds(result.minimum, "0.04", 1e-13);
  expectHolds(result.minimizers[0].a, 2, 1e-12);
  expectHolds(result.minimizers[0]["x(0)"], 1, 1e-12);
});

test("times that are not doubles, from a start that is not 0", () => {
  const model = "param k in [0, 5]; x' = -k*x*t; x(0.1) = 1";
  const result = fit(model, { times: ["0.1", "0.7", "0.7"], values: { x: [1, "0.3", "0.5"] } });
  expectHolds(result.minimizers[0].k, BEST.div("0.24"), 1e-12);
});

test.each([
  ["[1.1, 5]", "1.1"],
  ["[0, 0.7]", "0.7"],
])("a minimiser at an end of %s, where the gradient is not zero", (range, end) => {
  const result = fit(DECAY.replace("[0, 5]", range), PAIR, { gradientDepth: 0, newtonDepth: 0 });
  const x = D.exp(`-${end}`);
  expectHolds(result.minimum, x.sub("0.3").pow(2).add(x.sub("0.5").pow(2)), 1e-14);
  expectHolds(result.minimizers[0].k, end, 1e-14);
  expect(result.unique).toBe(true);
});

test("one unknown at an end and one inside", () => {
  const model = "param a in [0, 0.3]; param b in [-4, 4]; x' = a; y' = b - a; x(0) = 0; y(0) = 0";
  const result = fit(model, { times: [1], values: { x: [1], y: [2] } });
  expectHolds(result.minimum, "0.49", 1e-13);
  expectHolds(result.minimizers[0].b, "2.3", 1e-12);
  expect(result.unique).toBe(true);
});

test("a minimiser at a kink is kept by the gradient and Newton tests", () => {
  const model = "param k in [-1, 2]; x' = abs(k - 0.3); x(0) = 1";
  const result = fit(model, { times: [1], values: { x: [0] } }, { newtonDepth: 0 });
  expectHolds(result.minimum, 1, 1e-6);
  expectHolds(result.minimizers[0].k, "0.3", 1e-5);
});

test("a divisor with a wide range", () => {
  const result = fit("param T in [0.01, 1000]; x' = -x/T; x(0) = 1", PAIR);
  expectHolds(result.minimizers[0].T, D.div(1, BEST), 1e-12);
});

test("a divisor that may be zero is reported", () => {
  const { unintegrable } = fit("param T in [0, 9]; x' = 1/T; x(0) = 0", PAIR);
  expect([unintegrable[0].T.lo, unintegrable[0].T.hi < 0.3]).toEqual([0, true]);
});

test("a coefficient that is not smooth at the end of its range", () => {
  expectHolds(fit(DECAY.replace("-k*x", "-sqrt(k)*x"), PAIR).minimizers[0].k, BEST.pow(2), 1e-12);
});

test.each([
  [0, 1],
  [3, Infinity],
])("the derivative tests from depths %d and %d give the same fit", (gradientDepth, newtonDepth) => {
  const { model, data } = fitExample("series");
  const { k1 } = fit(model, data).minimizers[0];
  const result = fit(model, data, { mode: "epsilon", gradientDepth, newtonDepth });
  expect(result.minimizers.some((box) => box.k1.lo <= k1.hi && box.k1.hi >= k1.lo)).toBe(true);
});

describe("separated local minima", () => {
  // x(1) = k² − 4 vanishes at ±2, and y tells the two apart, a little.
  const model = "param k in [-3, 9]; x' = k^2 - 4; y' = k/100; x(0) = 0; y(0) = 0";

  test("the global one is found, though descent from the middle leads to the other", () => {
    const result = fit(model, { times: [1], values: { x: [0], y: ["-0.02"] } });
    expect(result.minimizers).toHaveLength(1);
    expectHolds(result.minimizers[0].k, -2, 1e-12);
    expectHolds(result.minimum, 0, 1e-20);
  });

  test("a narrow well that no sample hits", () => {
    const well = "param k in [0, 10]; x' = 1 + (k - 2)^2/100 - 1.25*exp(-1e4*(k - 7)^2); x(0) = 0";
    const result = fit(well, { times: [1], values: { x: [-1] } }, { mode: "epsilon" });
    expect(result.minimum.hi).toBeLessThan(1.0001);
    expect(Math.abs(result.minimizers[0].k.lo - 7)).toBeLessThan(1e-3);
  });

  test("equal ones are both kept", () => {
    const result = fit(model, { times: [1], values: { x: [0] } });
    expect(result.minimizers.map(({ k }, i) => holds(k, 4 * i - 2))).toEqual([true, true]);
    expect(result.unique).toBe(false);
  });
});

test("a curve of minimisers is covered, and is not called unique", () => {
  const result = fit("param a, b in [0, 1]; x' = -(a + b)*x; x(0) = 1", PAIR);
  expectHolds(result.minimum, "0.02", 1e-6);
  expect(result.unique).toBe(false);
  for (const a of ["0", "0.3", "0.9"]) {
    expect(result.minimizers.some((x) => holds(x.a, a) && holds(x.b, BEST.sub(a)))).toBe(true);
  }
});

describe("solutions that blow up", () => {
  // x = 1/(1 − k·t) lasts until t = 1/k.
  const model = "param k in [0, 3]; x' = k*x^2; x(0) = 1";

  test.each([[["2"]], [["1.9", "2.1"]]])("are reported, with the best fit elsewhere", (x) => {
    const result = fit(model, { times: x.map(() => 1), values: { x } });
    expect(result).toMatchObject({ status: "unverified", reason: "integration-failed" });
    expect(result.minimum).toBeUndefined();
    expect(result.unintegrable).toHaveLength(1);
    const { lo, hi } = result.unintegrable[0].k;
    expect([lo > 0.7 && lo <= 1, hi]).toEqual([true, 3]);
    expect(result.candidates.some(({ k }) => holds(k, "0.5"))).toBe(true);
    expect(result.point.k.lo).toBeCloseTo(0.5, 6);
  });

  test("are ruled out by a measurement before they do", () => {
    const result = fit(model, { times: ["0.2", 1], values: { x: ["10/9", 2] } });
    expectHolds(result.minimizers[0].k, "0.5", 1e-12);
  });

  test("everywhere leave no upper bound", () => {
    const result = fit(model.replace("[0, 3]", "[2, 3]"), PAIR);
    expect(result).toMatchObject({ reason: "integration-failed", bounds: { hi: Infinity } });
    expect(result.unintegrable).toEqual([{ k: { lo: 2, hi: 3 } }]);
  });
});

test("parts of a search run on searches rebuilt from plain data", () => {
  const { model, data } = fitExample("gas-oil");
  const settings = { data, mode: "epsilon" };
  const search = fitSearch(parseModel(model), settings);
  const state = search.start();
  expect(search.result(state, search.advance(state, { maxBoxes: 3 })).reason).toBe("box-limit");
  for (const part of structuredClone(splitState(state, 2))) {
    fitSearch(structuredClone(parseModel(model)), structuredClone(settings)).advance(part);
    mergeState(state, part);
  }
  expect(meetsPrinted(search.result(state).minimum, "2.65566604e-3")).toBe(true);
  const other = { ...data, times: data.times.map((t) => 2 * t) };
  expect(() => fitSearch(parseModel(model), { ...settings, data: other }).advance(state)).toThrow(
    /another model/,
  );
});

test("the tube holds every solution of a box", () => {
  const { times, values } = fittedTube(DECAY, PAIR, { k: { lo: 1, hi: 1.125 } }, { points: 5 });
  expect(times).toEqual([0, 0.25, 0.5, 0.75, 1]);
  times.forEach((t, i) => {
    for (const k of [1, 1.125]) expectHolds(values.x[i], D.exp(-k * t), 0.05);
  });
});

test.each([
  ["param k in [0, 1]", PAIR, /no differential equation/],
  ["x' = -x; x(0) = 1", PAIR, /nothing to fit/],
  ["param k in [0, 1]; x' = -k*x", PAIR, /x has no initial value/],
  ["var k; x' = -k*x; x(0) = 1", PAIR, /k needs a finite range/],
  [`${DECAY}; param idle in [0, 1]`, PAIR, /nothing depends on idle/],
  [`${DECAY}; k <= 1`, PAIR, /no constraints/],
  [`${DECAY}; minimize k`, PAIR, /no objective/],
  [DECAY, undefined, /the data must be/],
  [DECAY, { times: [1], values: { y: [1] } }, /no state or let name y/],
  [DECAY, { times: [1, 2], values: { x: [1] } }, /each of the 2 times/],
  [DECAY, { times: [1], values: { x: [Number.NaN] } }, /values.x\[0\] must be a finite number/],
  [DECAY, { times: ["soon"], values: { x: [1] } }, /times\[0\] must be a finite number/],
  [DECAY, { times: [-1], values: { x: [1] } }, /comes before/],
  [DECAY, { times: [1], values: { x: [null] } }, /no measurements/],
  [DECAY, { ...PAIR, weights: { x: -1 } }, /must not be negative/],
  [DECAY, { ...PAIR, weights: { y: 1 } }, /weights for y/],
  [DECAY, { ...PAIR, weights: 2 }, /given by name/],
  [DECAY, { ...PAIR, weight: { x: 2 } }, /not weight$/],
])("refuses %s with %j", (model, data, message) => {
  expect(() => fit(model, data)).toThrow(message);
});

test.each([{ mode: "fast" }, { tolerance: 0 }, { modelOrder: 0 }, { newtonDepth: -1 }])(
  "refuses %j",
  (options) => {
    expect(() => fit(DECAY, PAIR, options)).toThrow(Object.keys(options)[0]);
  },
);
