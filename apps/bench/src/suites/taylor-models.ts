import { compileFlow, type EncloseOptions, type EncloseResult } from "@enclose/ode";
import { taylorStepper } from "@enclose/ode/taylor-model";
import { seededRandom } from "@enclose/oracle";
import { taylorModels } from "@enclose/taylor-models";
import { monomialCount } from "@enclose/taylor-models/registers";
import { type Run, type Suite, time } from "../harness.js";

const LOTKA_VOLTERRA = `param a in [2.99, 3.01]
param b in [0.99, 1.01]
x' = a*x*(1 - y)
y' = b*y*(x - 1)
x(0) = 1.2
y(0) = 1.1`;

const VAN_DER_POL = `x' = y
y' = (1 - x^2)*y - x
x(0) in [1.999, 2.001]
y(0) in [-0.001, 0.001]`;

const REACTOR = `param feed in [0, 0.03]
let r = 0.0482*a*b
a' = -r - feed*a/V
b' = -r + feed*(2 - b)/V
V' = feed`;

function widest(result: EncloseResult): number {
  if (result.status !== "verified") return Number.NaN;
  return Math.max(...Object.values(result.state).map(({ lo, hi }) => hi - lo));
}

function product(run: Run, variables: number, order: number, goal?: number): void {
  const tm = taylorModels({ variables, order });
  const random = seededRandom(order);
  const [x, y] = [0, 1].map(() => {
    return {
      variables,
      order,
      coefficients: Float64Array.from({ length: tm.size }, random),
      remainder: 0,
    };
  });
  // With positive coefficients, the upper bound is the value at (1, …, 1), which multiplies.
  const expected = tm.bounds(x).hi * tm.bounds(y).hi;
  const ours = time(() => tm.mul(x, y), {
    per: monomialCount(2 * variables, order),
    check: (result) => Math.abs(tm.bounds(result).hi / expected - 1) < 1e-9,
  });
  const name = `product, order ${order} in ${variables} variables, per pair`;
  run.report({ name, unit: "ns", ours, peer: "plain loop", theirs: run.yardstick, goal });
}

function vanDerPol(run: Run): void {
  const flow = compileFlow(VAN_DER_POL);
  const name = "van der Pol box to t = 10";
  const check = (result: EncloseResult): boolean =>
    widest(result) >= 7.08e-3 && widest(result) <= 7.2e-3;
  const ours = time(() => flow.enclose({ to: 10 }), { check, duration: 2000 });
  run.report({ name, ours, ...run.stated("kv", 177e6), goal: 0.2 });
  run.report({ name, ours, ...run.stated("CAPD", 5.9e6) });
  const width = widest(flow.enclose({ to: 10 }));
  run.report({ name, unit: "width", ours: width, peer: "kv", theirs: 7.94e-3, goal: 7.2 / 7.94 });
}

function lotkaVolterra(run: Run): void {
  const flow = compileFlow(LOTKA_VOLTERRA);
  const name = "Lotka-Volterra with two parameters to t = 10";
  const options: EncloseOptions = {
    to: 10,
    order: 16,
    modelOrder: 5,
    step: 0.1,
    remainder: "qr",
    maxBoxes: 1,
  };
  const published = 1.173607 - 1.120872;
  const check = (result: EncloseResult): boolean =>
    widest(result) > 0.05196 && widest(result) <= published;
  const ours = time(() => flow.enclose(options), { check, duration: 1000 });
  run.report({ name, unit: "ns", ours, peer: "50 ms", theirs: 50e6, goal: 1 });
  const width = widest(flow.enclose(options));
  run.report({ name, unit: "width", ours: width, peer: "VSPODE", theirs: published, goal: 1 });
}

/** What a search pays for each step of each box, with a control in five pieces. */
function steps(run: Run): void {
  const flow = taylorStepper(REACTOR, { variables: 5, modelOrder: 3, order: 4, step: 0.1 });
  const work = (): number => {
    for (const [i, value] of [2, 0.5, 0.7].entries()) flow.setRange(i, value, value);
    flow.start(0);
    for (let piece = 0; piece < 5; piece++) {
      flow.setRange(3, 0.01, 0.012, piece);
      flow.advance(4 * (piece + 1));
    }
    return flow.box[5];
  };
  const ours = time(work, {
    per: 200,
    check: (volume) => Math.abs(volume - 0.94) < 1e-9,
    duration: 1000,
  });
  const name = "one step, order 3 in 5 variables";
  run.report({ name, unit: "ns", ours, peer: "plain loop", theirs: run.yardstick });
}

export const suite: Suite = (run) => {
  product(run, 6, 10, 3);
  product(run, 3, 21);
  vanDerPol(run);
  lotkaVolterra(run);
  steps(run);
};
