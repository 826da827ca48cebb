// The six problems of Lin and Stadtherr, "Validated Solutions of Initial Value Problems for Parametric
// ODEs", at their settings. Enclosures in text are theirs.
import { Decimal, exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { compileFlow } from "../../src/index.js";
import { example, rungeKutta, samples, verified } from "../taylor-model/support.js";

const SETTINGS = { order: 16, modelOrder: 5, remainder: "qr", maxBoxes: 1 } as const;
const D = Decimal.clone({ precision: 50 });

/** Each state is no wider than the published one, whose ends are rounded to the digits printed. */
function noWider(state, published: string) {
  const ends = published.match(/-?[\d.]+/g) as string[];
  Object.values(state).forEach(({ lo, hi }, i) => {
    const width = exact(ends[2 * i + 1]).sub(ends[2 * i]);
    expect(hi - lo, `state ${i} of ${published}`).toBeLessThanOrEqual(width.up());
  });
}

const logistic = (k, t) => new D(1).div(k.mul(-t).exp().add(1));

test.each([
  ["-k*y", 1, 0.02, 1, (k) => k.neg().exp(), "[0.006096718470982, 0.007446583071959]"],
  ["-k*y^2", 1, 0.02, 1, (k) => new D(1).div(k.add(1)), "[0.1639344133626, 0.1694915254241]"],
  ["k*y*(1 - y)", 0.5, 0.1, 0.5, logistic, "[0.9205614506, 0.9275735172]"],
  ["k*y*(1 - y)", 0.5, 0.1, 1, logistic, "[0.9926084586, 0.9939402237]"],
  ["k*y*(1 - y)", 0.5, 0.1, 2, logistic, "[0.9999445514, 0.9999628341]"],
  ["k*y*(1 - y)", 0.5, 0.1, 4, logistic, "[0.9999999969, 0.9999999987]"],
  ["k*y*(1 - y)", 0.5, 0.1, 10, logistic, "[0.9999999999, 1.0000000001]"],
])("y' = %s from %d, in steps of %d to %d", (field, start, step, to, solution, published) => {
  const flow = compileFlow(`param k in [4.9, 5.1]\ny' = ${field}\ny(0) = ${start}`);
  const { state } = verified(flow.enclose({ ...SETTINGS, step, to }));
  for (const k of ["4.9", "5", "5.1"])
    expect(exact(solution(new D(k), to).toFixed(45)).within(state.y)).toBe(true);
  noWider(state, published);
});

test("the naive step fails on the logistic equation where theirs does", () => {
  const flow = compileFlow("param k in [4.9, 5.1]\ny' = k*y*(1 - y)\ny(0) = 0.5");
  const result = flow.enclose({ ...SETTINGS, remainder: "naive", step: 0.1, to: 10 });
  expect(result).toMatchObject({ status: "unverified", reason: "too-wide" });
  expect(result.reached.t.lo).toBeCloseTo(4.77, 1);
});

const pendulum =
  (sign: number) =>
  ([g]: number[]) =>
  ([a, b, u, w]: number[]) => {
    const [sin, cos, below] = [Math.sin(a - b), Math.cos(a - b), 3 - Math.cos(2 * (a - b))];
    const first =
      -3 * g * Math.sin(a) - g * Math.sin(a - 2 * b) - 2 * sin * (w * w + sign * u * u * cos);
    return [
      u,
      w,
      first / below,
      (2 * sin * (2 * u * u + 2 * g * Math.cos(a) + w * w * cos)) / below,
    ];
  };

const PROBLEMS = [
  {
    name: "Lotka-Volterra",
    text: "param a in [2.99, 3.01]\nparam b in [0.99, 1.01]\nx' = a*x*(1 - y)\ny' = b*y*(x - 1)\nx(0) = 1.2\ny(0) = 1.1",
    ranges: [
      [2.99, 3.01],
      [0.99, 1.01],
    ],
    field:
      ([a, b]) =>
      ([x, y]) => [a * x * (1 - y), b * y * (x - 1)],
    start: [1.2, 1.1],
    step: 0.1,
    published: [
      [2, "[0.8613, 0.8695] [0.8825, 0.8861]"],
      [4, "[1.0303, 1.0549] [1.1486, 1.1520]"],
      [6, "[0.9799, 1.0128] [0.8610, 0.8624]"],
      [8, "[0.8702, 0.9083] [1.1279, 1.1412]"],
      [10, "[1.120872, 1.173607] [0.875994, 0.893472]"],
    ],
    breakdown: 31.8,
  },
  {
    name: "Lorenz",
    text: `param a in [9.99, 10.01]\nparam b in [27.99, 28.01]\nparam c in [8/3 - 0.01, 8/3 + 0.01]
      x' = a*(y - x)\ny' = x*(b - z) - y\nz' = x*y - c*z\nx(0) = 10\ny(0) = 10\nz(0) = 10`,
    ranges: [
      [9.99, 10.01],
      [27.99, 28.01],
      [8 / 3 - 0.01, 8 / 3 + 0.01],
    ],
    field:
      ([a, b, c]) =>
      ([x, y, z]) => [a * (y - x), x * (b - z) - y, x * y - c * z],
    start: [10, 10, 10],
    step: 0.01,
    published: [
      [0.5, "[-2.7550, -2.6881] [-4.4973, -4.4247] [19.0057, 19.1629]"],
      [1, "[-5.5896, -5.5251] [-0.8471, -0.7433] [29.6447, 29.7035]"],
      [1.5, "[-12.5807, -12.3754] [-18.1466, -17.9698] [24.5416, 25.4413]"],
      [2, "[-0.582034, -0.342358] [-0.769514, -0.369356] [14.633803, 14.737535]"],
    ],
    breakdown: 2.8,
  },
  {
    name: "the double pendulum as published",
    text: example("double-pendulum-as-published"),
    ranges: [[9.79, 9.81]],
    field: pendulum(-1),
    start: [0, -Math.PI / 4, 0, 0],
    published: [
      [2, "[-0.2517, -0.2509] [0.1743, 0.1792] [0.3533, 0.3689] [-2.3539, -2.3339]"],
      [4, "[0.2160, 0.2224] [0.3409, 0.3483] [-1.5372, -1.5320] [1.7901, 1.8020]"],
      [6, "[0.2927, 0.3014] [-0.0856, -0.0818] [1.3906, 1.4213] [-0.6346, -0.5890]"],
      [8, "[-0.426023, -0.421335] [0.105861, 0.114998] [0.392437, 0.457779] [0.754772, 0.820508]"],
    ],
    breakdown: 8.89,
  },
];

/** The slack is for the error of the sampled trajectories. */
function holdsSamples({ ranges, field, start }, state, to: number) {
  for (const point of samples(ranges)) {
    const end = rungeKutta(field(point), start, to, 4000);
    Object.values(state).forEach(({ lo, hi }, i) => {
      expect(end[i] > lo - 1e-8 && end[i] < hi + 1e-8, `state ${i} at ${to} for ${point}`).toBe(
        true,
      );
    });
  }
}

test.each(PROBLEMS)("$name is no wider than published, and lasts as long", (problem) => {
  const { text, step, published, breakdown } = problem;
  const flow = compileFlow(text);
  for (const [to, enclosure] of published) {
    const { state } = verified(flow.enclose({ ...SETTINGS, step, to }));
    holdsSamples(problem, state, to);
    noWider(state, enclosure);
  }
  const last = verified(flow.enclose({ ...SETTINGS, step, to: breakdown }));
  expect(last.pieces).toHaveLength(1);
  holdsSamples(problem, last.state, breakdown);
});

test("with both frames, Lotka-Volterra is still narrow where the published run breaks down", () => {
  const [problem] = PROBLEMS;
  const { state } = verified(
    compileFlow(problem.text).enclose({ ...SETTINGS, remainder: "both", step: 0.1, to: 31.8 }),
  );
  holdsSamples(problem, state, 31.8);
  expect(state.x.hi - state.x.lo).toBeLessThan(0.18);
});

test("the physical double pendulum goes elsewhere", () => {
  const { state, method } = verified(compileFlow(example("double-pendulum")).enclose({ to: 8 }));
  expect(method).toBe("taylor-model");
  holdsSamples({ ...PROBLEMS[2], field: pendulum(1) }, state, 8);
  expect(state.theta1.lo > -0.4974 && state.theta1.hi < -0.4896).toBe(true);
});

test("van der Pol's box is enclosed within 2% of its true width", () => {
  const flow = compileFlow(
    "x' = y\ny' = (1 - x^2)*y - x\nx(0) in [1.999, 2.001]\ny(0) in [-0.001, 0.001]",
  );
  const { state, method, pieces } = verified(flow.enclose({ to: 10 }));
  expect([method, pieces.length]).toEqual(["taylor-model", 1]);
  expect(state.y.hi - state.y.lo).toBeLessThanOrEqual(7.2e-3);
  for (const start of samples([
    [1.999, 2.001],
    [-0.001, 0.001],
  ])) {
    holdsSamples(
      {
        ranges: [],
        field:
          () =>
          ([x, y]) => [y, (1 - x * x) * y - x],
        start,
      },
      state,
      10,
    );
  }
});
