import { createRequire } from "node:module";
import { type Approximation, compileFlow } from "@enclose/ode";
import { type Run, type Suite, time } from "../harness.js";
import { inTurns } from "../turns.js";

// odex ships TypeScript sources that strict settings reject, so it is loaded without its types.
const { Solver } = createRequire(import.meta.url)("odex");

const LORENZ = `
x' = 10*(y - x)
y' = x*(28 - z) - y
z' = x*y - 8/3*z
x(0) = 15
y(0) = 15
z(0) = 36`;
/** x at t = 1, from a run at 80 digits. */
const X_AT_ONE = -6.945354159903459;

/** Lorenz's 1996 model: a ring of `n` equations. */
const ring = (n: number): string => {
  const x = (i: number): string => `x[${(i + n) % n}]`;
  const equation = (_: unknown, i: number): string =>
    `${x(i)}' = (${x(i + 1)} - ${x(i - 2)})*${x(i - 1)} - ${x(i)} + 8\n${x(i)}(0) = ${i % 5}`;
  return Array.from({ length: n }, equation).join("\n");
};

const isOnAttractor = (x: number, z: number): boolean => Math.abs(x) < 21 && z > 0 && z < 50;

function arrives(result: Approximation<number | string>): boolean {
  return result.status === "approximate" && isOnAttractor(+result.state.x, +result.state.z);
}

function odexLorenz(): number[] {
  const solver = new Solver(3);
  solver.absoluteTolerance = solver.relativeTolerance = 1e-15;
  solver.maxSteps = 1e6;
  const field = (_: number, [x, y, z]: number[]): number[] => [
    10 * (y - x),
    x * (28 - z) - y,
    x * y - (8 / 3) * z,
  ];
  return solver.solve(field, 0, [15, 15, 36], 1000).y;
}

function compiling(run: Run): void {
  const check = (result: Approximation): boolean =>
    result.status === "approximate" && Math.abs(result.state.x - X_AT_ONE) < 1e-13;
  const row = (name: string, ours: number, milliseconds: number): void =>
    run.report({
      name,
      unit: "ns",
      ours,
      peer: `${milliseconds} ms`,
      theirs: milliseconds * 1e6,
      goal: 1,
    });
  const lorenz = (): Approximation => compileFlow(LORENZ).approximate({ to: 1 });
  row("compile Lorenz, first in the process", time(lorenz, { check, samples: 1 }), 50);
  row("compile Lorenz", time(lorenz, { check }), 50);
  const text = ring(200);
  const large = time(() => compileFlow(text).approximate({ to: 1, maxSteps: 1 }), {
    check: ({ steps }) => steps === 1,
    samples: 1,
  });
  row("compile 200 equations", large, 2000);
}

function speed(run: Run): void {
  const flow = compileFlow(LORENZ);
  const starts = [15, 14].map((x) => ({ initial: { x } }));
  const one = (): Approximation => flow.approximate({ to: 1000 });
  const [double, doubleDouble, odex] = inTurns(8, [
    () => time(one, { duration: 150, check: arrives }),
    () => time(() => flow.approximate({ to: 1000, bits: 106 }), { samples: 1, check: arrives }),
    () => time(odexLorenz, { samples: 1, check: ([x, , z]) => isOnAttractor(x, z) }),
  ]);
  // These two take turns call by call, since the machine's speed drifts by more than they differ.
  const [single, member] = inTurns(100, [
    () => time(one, { samples: 1, check: arrives }),
    () =>
      time(() => flow.ensemble(starts, { to: 1000 }), {
        samples: 1,
        per: starts.length,
        check: (results) => results.every(arrives),
      }),
  ]);
  const name = "Lorenz to t = 1000";
  run.report({ name, ours: double, ...run.stated("Jorba and Zou's taylor", 14.3e6), goal: 1 });
  run.report({ name, unit: "ns", ours: double, peer: "odex", theirs: odex, goal: 1 / 8 });
  const alone = { unit: "ns", peer: "one run in doubles", theirs: double } as const;
  run.report({
    name: `${name}, each of an ensemble`,
    ours: member,
    ...alone,
    theirs: single,
    goal: 1 / 1.6,
  });
  run.report({ name: `${name}, double-double`, ours: doubleDouble, ...alone, goal: 40 });

  // The median of several tries is one that no collection interrupted.
  const allocated = (maxSteps: number): number =>
    Array.from({ length: 15 }, () => {
      const before = process.memoryUsage().heapUsed;
      if (flow.approximate({ to: 1e6, maxSteps }).steps !== maxSteps)
        throw new Error("stopped early");
      return process.memoryUsage().heapUsed - before;
    }).sort((a, b) => a - b)[7];
  const ours = Math.abs(allocated(11_000) - allocated(1000)) / 10_000;
  run.report({
    name: "allocation in a step",
    unit: "bytes",
    ours,
    peer: "one boxed number",
    theirs: 16,
    goal: 0.05,
  });
}

function scaling(run: Run): void {
  const perEquation = (n: number): (() => number) => {
    const flow = compileFlow(ring(n));
    const maxSteps = 16_000 / n;
    return () =>
      time(() => flow.approximate({ to: 1e3, maxSteps }), {
        per: maxSteps * n,
        duration: 100,
        check: (result) =>
          result.status === "unverified" &&
          result.steps === maxSteps &&
          Object.values(result.reached.state).every((x) => Math.abs(x) < 20),
      });
  };
  const [small, ...larger] = inTurns(6, [50, 200, 800].map(perEquation));
  [200, 800].forEach((n, i) => {
    const name = `a step of ${n} equations, per equation`;
    run.report({
      name,
      unit: "ns",
      ours: larger[i],
      peer: "50 equations",
      theirs: small,
      goal: 1.25,
    });
  });
}

export const suite: Suite = (run) => {
  compiling(run);
  speed(run);
  scaling(run);
};
