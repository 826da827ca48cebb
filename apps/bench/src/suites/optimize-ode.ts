import { readFileSync } from "node:fs";
import { type DynamicResult, fit, type Measurements, optimizeControl } from "@enclose/optimize-ode";
import { type Run, type Suite, time } from "../harness.js";

/** A paper's count of iterations and its seconds, and the seconds that we aim to stay under. */
type Printed = readonly [boxes: number, seconds: number, goal?: number];

/** The paper's example 2 has data that it does not print, so ours has nothing to stand beside. */
const FITS: readonly { name: string; minimum: number; epsilon: Printed; exact: Printed }[] = [
  { name: "series", minimum: 1.18584486e-6, epsilon: [4, 0.023], exact: [2, 0.059] },
  { name: "gas-oil", minimum: 2.65566604e-3, epsilon: [359, 14.3, 0.6], exact: [181, 11.5, 0.575] },
  { name: "predator-prey", minimum: 1.24923687e-3, epsilon: [536, 43, 2], exact: [498, 80.1, 2] },
];

const CONTROLS: readonly [name: string, p: number, minimum: number, printed: Printed][] = [
  ["semibatch", 1, -0.584487, [9, 0.87]],
  ["semibatch", 3, -0.60939, [195, 21.9]],
  ["semibatch", 5, -0.611299, [3214, 493, 24.65]],
  ["semibatch", 6, -0.611319, [8671, 1830]],
  ["semibatch", 7, -0.611821, [107719, 32600]],
  ["semibatch-volume", 5, -0.594629, [3342, 532, 25]],
  ["semibatch-volume", 7, -0.596408, [126243, 40093]],
  ["heat-release", 1, -1.357742, [39, 151]],
  ["heat-release", 2, -1.375446, [1687, 1330]],
];

function example(file: string): string {
  return readFileSync(new URL(`../../../../examples/${file}`, import.meta.url), "utf8");
}

function measurements(name: string): Measurements {
  const lines = example(`fit/${name}.csv`).trim().split("\n").slice(1);
  const [header, ...rows] = lines.map((line) => line.split(","));
  const [times, ...columns] = header.map((_, k) => rows.map((row) => row[k]));
  return { times, values: Object.fromEntries(columns.map((x, k) => [header[k + 1], x])) };
}

/** Each time covers parsing and compiling the model too. `slack` is the rounding of `minimum`. */
function report(
  run: Run,
  row: { name: string; peer: string },
  [minimum, slack]: readonly [number, number],
  [boxes, seconds, goal]: Printed,
  solve: () => DynamicResult,
): void {
  let examined = 0;
  const check = (result: DynamicResult): boolean => {
    examined = result.boxes;
    if (result.status !== "verified") return false;
    return result.minimum.lo <= minimum + slack && result.minimum.hi >= minimum - slack;
  };
  const ours = time(solve, { check, duration: 100, samples: 2 });
  run.report({ ...row, unit: "ns", ours, theirs: seconds * 1e9, goal: goal && goal / seconds });
  run.report({ ...row, name: `${row.name}, boxes`, unit: "count", ours: examined, theirs: boxes });
}

export const suite: Suite = (run) => {
  for (const { name, minimum, ...printed } of FITS) {
    const [model, data] = [example(`fit/${name}.model`), measurements(name)];
    for (const mode of ["epsilon", "exact"] as const) {
      const row = { name: `fit ${name}, ${mode}`, peer: "Lin and Stadtherr (2006), as printed" };
      report(run, row, [minimum, 5e-9 * minimum], printed[mode], () =>
        fit(model, data, { mode, tolerance: 1e-3 * minimum }),
      );
    }
  }
  for (const [name, p, minimum, printed] of CONTROLS) {
    const model = example(`control/${name}.model`).replace(/const p = \d+/, `const p = ${p}`);
    const row = { name: `${name}, p = ${p}`, peer: "Zhao and Stadtherr (2011), as printed" };
    const tolerance = 1e-4 / Math.max(1, -minimum);
    report(run, row, [minimum, 5e-7], printed, () => optimizeControl(model, { tolerance }));
  }
};
