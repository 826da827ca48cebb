import { mergeState, splitState } from "@enclose/optimize/search";
import { describeBackends } from "@enclose/oracle/backends";
import { describe, expect, test } from "vitest";
import { checkControl, controlSearch, optimizeControl } from "../src/index.js";
import { controlExample, D, exactly, expectHolds, holds, meetsPrinted } from "./problems.js";
import { testReactors } from "./reactors.js";

testReactors([1, 2, 5]);

/** x = u·t·exp(−t) peaks at t = 1, which no step ends at. */
const PEAK = "control u in [0, 9] pieces 1; x' = u*exp(-t) - x; x(0) = 0; horizon 3.3";

describeBackends("against closed forms", () => {
  test("a constraint that is active between the steps", () => {
    const result = optimizeControl(`${PEAK}; maximize u; always: x <= 1`, { tolerance: 1e-7 });
    expectHolds(result.minimum, D.exp(1), 3e-7);
    expect(holds(result.minimizers[0].u, D.exp(1))).toBe(true);
    expect(D.exp(1).gte(result.point.u.hi)).toBe(true);
  });
});

test("a constraint that jumps is met on both sides of a switch", () => {
  // x + u ≤ 1 binds at the end of each piece: u₁ = 3/4, and then u₂ = 9/16 and u₃ = 27/64.
  const rising = "control u in [0, 2] pieces 3; x' = u; x(0) = 0; horizon 1; maximize x";
  expectHolds(optimizeControl(`${rising}; always: x + u <= 1`).minimum, 37 / 64, 1e-6);
  // u − x ≤ 1 binds at the start of each: 1, 4/3 and 16/9.
  const result = optimizeControl(`${rising}; always: u - x <= 1`);
  expectHolds(result.minimum, D.div(37, 27), 2e-6);
  expectHolds(result.minimizers[0]["u[2]"], D.div(4, 3), 1e-4);
});

test("controls with different numbers of pieces, a var and a final constraint", () => {
  const result = optimizeControl(`
    control u in [0, 1] pieces 2; control v in [0, 1] pieces 3; var s in [0, 1]
    x' = (u + v)*(t - 0.4); y' = 0; x(0) = 0; y(0) = s; horizon 1
    maximize x + y; y^2 <= 0.5`);
  // u is on from 1/2, and v from 1/3.
  const gain = (from) => new D("0.36").sub(from.sub("0.4").pow(2)).div(2);
  expectHolds(
    result.minimum,
    gain(D.div(1, 2))
      .add(gain(D.div(1, 3)))
      .add(D.sqrt("0.5")),
    2e-6,
  );
  expect(Object.keys(result.point)).toEqual(["s", "u[1]", "u[2]", "v[1]", "v[2]", "v[3]"]);
});

test("an optimum inside the ranges", () => {
  // The cost Σ u²/4 + (x − 1)² is least at u = 1/2.
  const model = `control u in [-3, 2] pieces 4; x' = u; J' = u^2; x(0) = 0; J(0) = 0; horizon 1
    minimize J + (x - 1)^2`;
  const result = optimizeControl(model);
  expectHolds(result.minimum, "0.5", 1e-6);
  for (const side of Object.values(result.minimizers[0])) expectHolds(side, "0.5", 0.02);
});

describe("a constraint that is tight at the start", () => {
  const model = (start, least) => `control u in [-1, 1] pieces 2; x' = u; x(0) = ${start}
    horizon 1; maximize x - ${start}; always: x >= ${least}`;

  test.each(["0", "0.1", "pi"])("is met from %s", (start) => {
    expectHolds(optimizeControl(model(start, start), { maxBoxes: 20 }).minimum, 1, 1e-6);
  });

  test("is not met from just below", () => {
    const box = { "u[1]": { lo: 1, hi: 1 }, "u[2]": { lo: 1, hi: 1 } };
    expect(checkControl(model("0.1", "0.1 + 1e-30"), box).feasibility).toBe("undecided");
  });

  test("can be broken later", () => {
    const box = { "u[1]": { lo: 0.5, hi: 1 }, "u[2]": { lo: -1, hi: -0.25 } };
    expect(checkControl(model("0.1", "0.1"), box).feasibility).toBe("undecided");
  });
});

test("a search ends although no box can be decided", () => {
  const model = "var a, b in [0, 1]; x' = 0; x(0) = 0.1; horizon 1; minimize a + b; x <= 0.1";
  const result = optimizeControl(model, { maxBoxes: 10_000 });
  expect(result).toMatchObject({ status: "unverified", reason: "no-feasible-point" });
  expect(result.candidates).toEqual([{ a: { lo: 0, hi: 1 }, b: { lo: 0, hi: 1 } }]);
});

test("a constraint that is undefined is not met", () => {
  const model = "control u in [-2, 1] pieces 1; x' = u; x(0) = 1; horizon 1; minimize x";
  const box = { u: { lo: -0.6, hi: 0 } };
  for (const always of ["always:", ""]) {
    expect(checkControl(`${model}; ${always} sqrt(x - 0.5) <= 5`, box).feasibility).toBe(
      "undecided",
    );
  }
});

test("a constraint with a kink", () => {
  const result = optimizeControl(`${PEAK}; maximize u; always: abs(x - 0.4) <= 0.6`);
  expectHolds(result.minimum, D.exp(1), 3e-6);
});

test("the global one of many local minima", () => {
  const result = optimizeControl(controlExample("singular", 2));
  expect(meetsPrinted(result.minimum, "0.27711")).toBe(true);
});

test.each([
  ["by the middle of the span", `${PEAK.replace("[0, 9]", "[2.7183, 9]")}; always: x <= 1`],
  ["at the start", `${PEAK}; always: x >= 1`],
  ["by two constraints together", `${PEAK}; always: x <= 1; x >= 0.331`],
])("infeasibility is proved: %s", (_, model) => {
  const result = optimizeControl(`${model}; minimize x`);
  expect(result).toMatchObject({ status: "verified", feasible: false, minimizers: [] });
  expect(result.point).toBeUndefined();
});

test("a reactor that cannot reach its yield is proved infeasible", () => {
  const model = `${controlExample("semibatch", 3)}\nxA*V - 1.4 <= -0.6094`;
  expect(optimizeControl(model)).toMatchObject({ status: "verified", feasible: false });
});

test("constraints that only touch are left undecided", () => {
  const model = "control u in [0, 1] pieces 1; x' = u; x(0) = 0; horizon 1; minimize x";
  const result = optimizeControl(`${model}; x <= 0.1; x >= 0.1`);
  expect(result).toMatchObject({ status: "unverified", reason: "no-feasible-point" });
  expect(holds(result.candidates[0].u, "0.1")).toBe(true);
});

describe("controls that make the solution blow up", () => {
  const model = "control u in [0, 3] pieces 1; x' = u*x^2; x(0) = 1; horizon 1; minimize (x - 2)^2";

  test("are reported", () => {
    const result = optimizeControl(model);
    expect(result).toMatchObject({ status: "unverified", reason: "integration-failed" });
    for (const u of [1, 3]) expect(holds(result.unintegrable[0].u, u)).toBe(true);
  });

  test("are ruled out by a path constraint that they break first", () => {
    expectHolds(optimizeControl(`${model}; always: x <= 1.5`).minimum, "0.25", 1e-6);
  });
});

test.each([
  [0, Math.E - 1e-3, "feasible"],
  [Math.E - 1e-8, Math.E - 1e-8, "feasible"],
  [Math.E + 1e-8, Math.E + 1e-8, "infeasible"],
  [Math.E + 1e-3, 9, "infeasible"],
  [2, 3, "undecided"],
])("the box [%d, %d] is %s", (lo, hi, feasibility) => {
  const result = checkControl(`${PEAK}; maximize u; always: x <= 1`, { u: { lo, hi } });
  expect(result.feasibility).toBe(feasibility);
  if (feasibility !== "infeasible") expectHolds(result.objective, exactly(hi), hi - lo + 1e-15);
});

test("parts of a search run on rebuilt searches", () => {
  const model = controlExample("semibatch", 5);
  const search = controlSearch(model);
  const state = search.start();
  const early = search.result(state, search.advance(state, { maxBoxes: 2 }));
  expect([early.reason, meetsPrinted(early.bounds, "-0.611299")]).toEqual(["box-limit", true]);
  for (const part of structuredClone(splitState(state, 2))) {
    controlSearch(model).advance(part);
    mergeState(state, part);
  }
  expect(meetsPrinted(search.result(state).minimum, "-0.611299")).toBe(true);
});

test.each([
  [PEAK, /no objective/],
  [`${PEAK.replace("; horizon 3.3", "")}; minimize x`, /horizon/],
  [`${PEAK.replace("3.3", "-1")}; minimize x`, /horizon must come after/],
  ["x' = -x; x(0) = 1; horizon 1; minimize x", /nothing to choose/],
  [`${PEAK}; minimize x; x = 1`, /an equation cannot be proved/],
  [`${PEAK}; param k in [0, 1]; minimize k*x`, /k is given a range/],
  [`${PEAK}; var n in [0, 3] integer; minimize n*x`, /cannot be an integer/],
  [`${PEAK.replace("pieces 1", "pieces 41")}; minimize x`, /the limit is 40/],
])("refuses %s", (model, message) => {
  expect(() => optimizeControl(model)).toThrow(message);
});
