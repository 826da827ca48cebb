// Validated flows beside CAPD 6.1 and kv 0.4.61, whose widths and times are stated baselines.
import type { Bounds } from "@enclose/core";
import { compileFlow, type EncloseOptions, type EncloseResult, type Flow } from "@enclose/ode";
import { type Run, type Suite, time } from "../harness.js";

const LORENZ = `x' = 10*(y - x)\ny' = x*(28 - z) - y\nz' = x*y - 8/3*z
x(0) = 15\ny(0) = 15\nz(0) = 36`;
const ROSSLER = `x' = -(y + z)\ny' = x + 0.2*y\nz' = 0.2 + z*(x - 5.7)
x(0) = 0\ny(0) = -8.38095\nz(0) = 0.0295902`;
const VAN_DER_POL = `x' = y\ny' = (1 - x^2)*y - x
x(0) in [1.999, 2.001]\ny(0) in [-0.001, 0.001]`;
const KEPLER = `let cube = (x^2 + y^2)^(3/2)\nx'' = -x/cube\ny'' = -y/cube
x(0) = 0.5\ny(0) = 0\nx'(0) = 0\ny'(0) = sqrt(3)`;

interface Problem {
  readonly name: string;
  readonly model: string;
  readonly options: EncloseOptions & { readonly to: number | string };
  readonly capd: { readonly width: number; readonly milliseconds: number };
  /** kv's width, for the problems that start from a point. */
  readonly kv?: number;
}

const problem = (
  name: string,
  model: string,
  options: Problem["options"],
  [width, milliseconds, kv]: number[],
): Problem => ({ name, model, options, capd: { width, milliseconds }, kv });

const PROBLEMS = [
  problem("Lorenz, t = 10", LORENZ, { to: 10 }, [1.93e-7, 25.8, 4.88e-8]),
  problem("Lorenz, t = 20", LORENZ, { to: 20 }, [5.86e-4, 64.6, 1.25e-4]),
  problem("Rössler, t = 50", ROSSLER, { to: 50 }, [1.58e-9, 17.2, 2.17e-10]),
  problem("van der Pol, t = 10", VAN_DER_POL, { to: 10 }, [9.93e-3, 5.9]),
  problem("van der Pol, t = 10, Lohner", VAN_DER_POL, { to: 10, method: "lohner" }, [9.93e-3, 5.9]),
  problem("Kepler, t = 20π", KEPLER, { to: "20*pi" }, [4.19e-9, 107, 1.91e-10]),
  problem("Lorenz C¹, t = 10", LORENZ, { to: 10, jacobian: true }, [2.53e-2, 84.7]),
];

/** The widest derivative if there are any, or else the widest state. */
function widest(result: EncloseResult): number {
  if (result.status !== "verified") return Infinity;
  const entries = result.jacobian?.flat() ?? Object.values(result.state);
  return Math.max(...entries.map(({ lo, hi }) => hi - lo));
}

/** A test that a result is verified and holds the state that the other integrator finds. */
function checker(flow: Flow, to: number | string): (result: EncloseResult) => boolean {
  const reference = flow.approximate({ to, digits: 40 });
  const holds = ({ lo, hi }: Bounds, text: string): boolean => lo <= +text && +text <= hi;
  return (result) =>
    result.status === "verified" &&
    reference.status === "approximate" &&
    Object.entries(result.state).every(([name, x]) => holds(x, reference.state[name]));
}

function measure(run: Run, { name, model, options, capd, kv }: Problem): void {
  const flow = compileFlow(model);
  const check = checker(flow, options.to);
  const rows = (label: string, extra: EncloseOptions, goal: number): number => {
    const work = (): EncloseResult => flow.enclose({ ...options, ...extra });
    const ours = time(work, { check, duration: 1200 });
    run.report({ name: label, ours, goal, ...run.stated("CAPD", capd.milliseconds * 1e6) });
    return widest(work());
  };
  const width = (label: string, ours: number, peer: string, theirs: number, goal: number): void =>
    run.report({
      name: label,
      unit: "width",
      ours,
      peer: `${peer}, stated baseline`,
      theirs,
      goal,
    });

  width(name, rows(name, {}, 1 / 3), "CAPD", capd.width, 1);
  if (kv === undefined) return;
  const label = `${name}, double-double`;
  width(label, rows(label, { centre: "double-double" }, 1), "kv", kv, 1e-4);
}

export const suite: Suite = (run) => {
  for (const each of PROBLEMS) measure(run, each);
  const lorenz = compileFlow(LORENZ);
  const ours = widest(lorenz.enclose({ to: 51, centre: "double-double" }));
  const name = "Lorenz, t = 51, double-double";
  run.report({ name, unit: "width", ours, peer: "width 1", theirs: 1, goal: 1 });

  const first = time(() => compileFlow(LORENZ).enclose({ to: 0.01 }), {
    check: ({ status }) => status === "verified",
  });
  const whole = run.stated("CAPD to t = 10", 25.8e6);
  run.report({ name: "Lorenz, compiling and one step", ours: first, ...whole });
};
