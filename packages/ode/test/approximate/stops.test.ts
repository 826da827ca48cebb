import { Decimal } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { expect, test } from "vitest";
import { distance, example, flowOf } from "./support.js";

const SPRING = "let height = x; x'' = -x; x(0) = 0; x'(0) = 1";
const { PI } = Math;
const timesOf = ({ events }) => events.map(({ t }) => t);

describeBackends("events", () => {
  test("are found in order, with their directions, forward and backward", () => {
    for (const sign of [1, -1]) {
      const result = flowOf(SPRING).approximate({ to: 7 * sign, events: ["height", "x' = 0"] });
      expect(
        distance(
          timesOf(result),
          [1, 2, 3, 4].map((k) => (sign * k * PI) / 2),
        ),
      ).toBeLessThan(2e-15);
      expect(result.events.map(({ event }) => event)).toEqual([1, 0, 1, 0]);
      expect(result.events.filter(({ event }) => event === 0).map((e) => e.direction)).toEqual([
        "down",
        "up",
      ]);
    }
  });

  test("two close crossings in one step are both found", () => {
    const result = flowOf(SPRING).approximate({ to: 3, events: ["x = 1 - 5e-11"] });
    expect(distance(timesOf(result), [PI / 2 - 1e-5, PI / 2 + 1e-5])).toBeLessThan(1e-10);
  });

  test("an event faster than the solution shortens the steps", () => {
    const result = flowOf(SPRING).approximate({ to: 1.005, events: ["1e-30*sin(100*pi*t)"] });
    expect(
      distance(
        timesOf(result),
        Array.from({ length: 100 }, (_, k) => (k + 1) / 100),
      ),
    ).toBeLessThan(1e-15);
  });

  test("a run that an event stopped resumes without finding it again, or losing another", () => {
    const integrator = flowOf(SPRING).integrator({
      events: [{ when: "x = 0.3", stopAfter: 1 }, "x = 0.31"],
    });
    for (let k = 0; k < 30; k++) {
      const { reason, t, events } = integrator.advance({ to: 1000 });
      expect(reason).toBe("event");
      expect(t).toBeCloseTo(k * PI + (-1) ** k * Math.asin(0.3), 12);
      expect(events.map(({ event }) => event)).toEqual(k % 2 === 1 ? [1, 1, 0] : [0]);
    }
  });

  test("a crossing on the end of a step counts once", () => {
    const result = flowOf(SPRING).approximate({
      to: 2,
      step: 0.25,
      events: ["t = 1", "t == sum(i = 1..2, 1)", "0", "1"],
    });
    expect(timesOf(result)).toEqual([1, 2]);
  });

  test.each([25, 70])("are found to %i digits", (digits) => {
    const { t } = flowOf(SPRING).approximate({
      to: 4,
      digits,
      events: [{ when: "x", stopAfter: 1 }],
    });
    expect(t).toBe(Decimal.clone({ precision: 90 }).acos(-1).toPrecision(digits));
  });
});

describeBackends("kinks", () => {
  test.each([
    ["x' = abs(t - 1); x(0) = 0", 3, 2.5],
    ["x' = abs(sin(t)); x(0) = 0", "10*pi", 20],
    ["x' = -1 - x*abs(x); x(0) = 0", 2, -Math.tanh(2)],
    ["x' = -1 - x*abs(x); x(0) = 1", "pi/4 + 1", -Math.tanh(1)],
    ["x' = max(x, 1); x(0) = 0", 2, Math.E],
    ["x'' = 1 + abs(x - 1); x(0) = 1; x'(0) = 0", 1, Math.cosh(1)],
    ["x'' = -sign(x); x(0) = 0; x'(0) = 1", 9, 0.5],
    ["x' = abs(x); x(0) = 0", 9, 0],
    ["x' = sqrt(sin(t)^2); x(1) = 0", 5, 2 + Math.cos(1) + Math.cos(5)],
    ["x' = -x*((t - 1)^2)^1.5; x(0) = 1", 2, Math.exp(-0.5)],
    ["x' = atan2(sin(t), cos(t)); x(0) = 0", "2*pi", 0],
  ])("%s is followed across its kinks", (text, to, wanted) => {
    expect(flowOf(text).approximate({ to }).state.x).toBeCloseTo(wanted, 13);
  });

  test("to any precision", () => {
    const { state } = flowOf("x' = abs(sin(t)); x(0) = 0").approximate({ to: "2*pi", digits: 50 });
    expect(distance(state, [4])).toBeLessThan(1e-48);
  });
});

describeBackends("stops", () => {
  test.each([
    ["x' = x^2; x(0) = 1", "blow-up", 1],
    ["x' = exp(x); x(0) = 0", "blow-up", 1],
    ["x' = x^1.5; x(0) = 1", "blow-up", 2],
    ["x' = -1/x; x(0) = 1", "domain-error", 0.5],
    ["x' = 1/(1 - t); x(0) = 0", "domain-error", 1],
    ["x' = 1/t; x(-1) = 0", "domain-error", 0],
    ["x' = -sqrt(x); x(0) = 1", "domain-error", 2],
    ["x' = -1; y' = log(x); x(0) = 1; y(0) = 0", "domain-error", 1],
    ["x' = sqrt(1 - x^2); x(0) = 0", "domain-error", PI / 2],
    ["x' = -x^(1/3); x(0) = 1", "domain-error", 1.5],
    ["x' = log(x); x(0) = -1", "domain-error", 0],
    ["x' = sqrt(x); x(0) = 0", "domain-error", 0],
    ["param a = 0; x' = x/a; x(0) = 1", "domain-error", 0],
    ["x' = 0.5 - sign(x); x(0) = 1", "domain-error", 2],
  ])("%s ends with %s", (text, reason, t) => {
    const result = flowOf(text).approximate({ to: 5, maxSteps: 1e4 });
    expect(result).toMatchObject({ status: "unverified", reason });
    expect(result.state).toBeUndefined();
    expect(result.reached.t).toBeCloseTo(t, 6);
  });

  test("overflow is a blow-up", () => {
    const { reason, reached } = flowOf("x' = x; x(0) = 1").approximate({ to: 1000 });
    expect(reason).toBe("blow-up");
    expect(reached.t).toBeGreaterThan(700);
  });

  test("a stiff problem is named, unless it is affordable", () => {
    const flow = example("van-der-pol");
    expect(flow.approximate({ to: 1e5, parameters: { mu: 1e5 } }).reason).toBe("stiff");
    expect(flow.approximate({ to: 30, parameters: { mu: 300 } }).reason).toBe("horizon");
  });

  test("budgets give the point reached", () => {
    const flow = flowOf(SPRING);
    const runs = [
      { maxSteps: 3000 },
      { timeLimit: 0 },
      { onProgress: () => false },
      { signal: AbortSignal.abort() },
    ];
    const results = runs.map((budget) => flow.approximate({ to: 1e12, ...budget }));
    expect(results.map(({ reason }) => reason)).toEqual([
      "step-limit",
      "time-limit",
      "stopped",
      "stopped",
    ]);
    for (const { reached } of results) expect(reached.state.x).toBeCloseTo(Math.sin(reached.t), 11);
  });
});

test.each(["lorenz", "three-body", "forced-pendulum", "kepler"])(
  "%s is not taken for stiff",
  (name) => {
    expect(example(name).approximate({ to: 1e12, maxSteps: 20_000 }).reason).toBe("step-limit");
  },
);
