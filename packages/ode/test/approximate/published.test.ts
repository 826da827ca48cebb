import { describeBackends } from "@enclose/oracle/backends";
import { describe, expect, test } from "vitest";
import { AT_ONE, closure, distance, EPS, example, extrapolate, flowOf } from "./support.js";

describeBackends("Jorba and Zou's Table 1", () => {
  test("has their step times, and an error of a few eps", () => {
    const result = example("three-body").approximate({ to: 1, perStep: 1 });
    const times = [0, 0.2401192324190174, 0.4952158876100076, 0.7653659470347371, 1];
    expect(result.order).toBe(20);
    expect(
      distance(
        result.samples.map(({ t }) => t),
        times,
      ),
    ).toBeLessThan(1e-15);
    expect(distance(result.state, AT_ONE)).toBeLessThan(2 * EPS);
  });
});

describe("Jorba and Zou's three-body problem", () => {
  const flow = example("three-body");

  test.each([
    [1e-10, 2e-11],
    [1e-13, 2e-14],
    [1e-16, 5.8e-15],
  ])("the error at t = 16 with tolerance %d", (tolerance, most) => {
    const { state } = flow.approximate({ to: 16, bits: 106 });
    expect(distance(flow.approximate({ to: 16, tolerance }).state, state)).toBeLessThan(most);
  });

  test("one step of 8π cancels, which the second control prevents", () => {
    const spring = flowOf("x'' = -x; x(0) = 0; x'(0) = 1");
    const error = (options) =>
      Math.abs(spring.approximate({ to: "8*pi", order: 95, ...options }).state.x);
    expect(error({ step: 26 })).toBeGreaterThan(1e-9);
    expect(error({ method: "jorba-zou-1" })).toBeGreaterThan(1e-11);
    expect(error({})).toBeLessThan(2e-15);
  });
});

const r = Math.hypot;
// The equations again, then Table I's steps and relative errors at tolerances 1e-10 and 1e-15.
const DETEST = [
  ["a1", ([y]) => [-y], 9, 8, 2.2e-3, 2.2e-9],
  ["a2", ([y]) => [-(y ** 3) / 2], 13, 15, 1.9e-10, 1.4e-15],
  ["a3", ([y], t) => [y * Math.cos(t)], 36, 39, 8e-11, 1.1e-15],
  ["a4", ([y]) => [(y * (1 - y / 20)) / 4], 7, 7, 2.3e-12, 2e-16],
  ["a5", ([y], t) => [(y - t) / (y + t)], 10, 12, 2.2e-9, 1.6e-14],
  ["b1", ([a, b]) => [2 * (a - a * b), a * b - b], 69, 81, 4.5e-9, 5.7e-15],
  ["b2", ([a, b, c]) => [b - a, a - 2 * b + c, b - c], 14, 14, 1e-12, 4.4e-16],
  ["b3", ([a, b]) => [-a, a - b * b, b * b], 14, 16, 1e-11, 2.3e-16],
  [
    "b4",
    ([a, b, c]) => [-b - (a * c) / r(a, b), a - (b * c) / r(a, b), a / r(a, b)],
    25,
    22,
    2.4e-11,
    8.1e-16,
  ],
  ["b5", ([a, b, c]) => [b * c, -a * c, -0.51 * a * b], 42, 48, 5.3e-11, 5e-15],
  ["e1", ([y, v], t) => [v, -v / (t + 1) - (1 - 0.25 / (t + 1) ** 2) * y], 17, 17, 1.8e-10, 2e-15],
  ["e2", ([y, v]) => [v, (1 - y * y) * v - y], 87, 100, 2.3e-10, 8.2e-15],
  ["e3", ([y, v], t) => [v, y ** 3 / 6 - y + 2 * Math.sin(2.78535 * t)], 59, 65, 4.1e-10, 4e-15],
  ["e4", ([, v]) => [v, 0.032 - 0.4 * v * v], 4, 5, 1.5e-10, 3.6e-17],
  ["e5", ([, v], t) => [v, r(1, v) / (25 - t)], 6, 7, 2.8e-10, 2.1e-15],
];

describe("TIDES's problems", () => {
  test.each(DETEST)("DETEST %s", (name, f, ...published) => {
    const flow = example(`detest/${name}`);
    const truth = flow.approximate({ bits: 106 }).state;
    const size = Math.max(...Object.values(truth).map(Math.abs));
    const start = Object.values(flow.approximate({ to: 0, method: "tides" }).state);
    expect(distance(extrapolate(f, start, 20, 500), truth) / size).toBeLessThan(1e-12);
    [1e-10, 1e-15].forEach((tolerance, i) => {
      // The table is from the minimal version.
      const { state, steps } = flow.approximate({ method: "tides-minimal", tolerance });
      expect(Math.abs(steps - published[i])).toBeLessThanOrEqual(Math.max(2, 0.2 * published[i]));
      expect(distance(state, truth) / size).toBeLessThan(40 * published[2 + i]);
    });
  });

  test("defect control shortens steps and gains accuracy", () => {
    const run = (defectControl) =>
      flowOf("y' = -1e4*y; y(0) = 1").approximate({
        to: 0.002,
        method: "tides",
        tolerance: 1e-10,
        defectControl,
      });
    const [plain, checked] = [run(false), run(true)];
    const error = ({ state }) => Math.abs(state.y - Math.exp(-20));
    expect(checked.steps).toBeGreaterThan(plain.steps);
    expect(error(checked)).toBeLessThan(error(plain) / 5);
    expect(checked.defectFailures).toBe(0);
    const coarse = example("kepler").approximate({
      to: 1,
      order: 3,
      step: 0.1,
      defectControl: true,
    });
    expect(coarse.defectFailures).toBeGreaterThan(0);
  });

  describe.each(["jorba-zou", "jorba-zou-1", "tides", "tides-minimal"])("%s", (method) => {
    test("AR closes", () => {
      expect(closure(example("arenstorf"), { method })).toBeLessThan(1e-9);
    });

    test("GA keeps its energy", () => {
      const { q1, q2, q3, p1, p2, p3 } = example("galaxy").approximate({ method }).state;
      const potential = Math.log(1 + (q1 / 1.25) ** 2 + q2 ** 2 + (q3 / 0.75) ** 2);
      expect(r(p1, p2, p3) ** 2 / 2 + 0.25 * (p1 * q2 - p2 * q1) + potential).toBeCloseTo(2, 13);
    });

    test("HH keeps its energy", () => {
      const { x, y, "x'": u, "y'": v } = example("henon-heiles").approximate({ method }).state;
      expect(r(x, y, u, v) ** 2 / 2 + x * x * y - y ** 3 / 3).toBeCloseTo(0.1575063333333335, 15);
    });

    test("KE closes", () => {
      const flow = example("kepler");
      expect(closure(flow, { method, parameters: { e: "0.7" } })).toBeLessThan(1e-11);
      expect(closure(flow, { method, parameters: { e: "0.99" }, bits: 106 })).toBeLessThan(1e-22);
    });
  });
});
