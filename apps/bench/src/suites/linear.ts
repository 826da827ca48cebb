import { solve } from "@enclose/verified-linear";
import { Matrix, solve as unverifiedSolve } from "ml-matrix";
import type { Run, Suite } from "../harness.js";
import { bestOf, isTight, randomSystem } from "./linear/shared.js";

/** Heap and buffers, garbage included, sampled at each report of progress and at the end. */
function reportMemory(run: Run): void {
  const n = 1000;
  const { a, b } = randomSystem(n);
  const used = (): number => {
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed + external;
  };
  globalThis.gc?.();
  const before = used();
  let peak = before;
  const onProgress = (): void => {
    peak = Math.max(peak, used());
  };
  if (!isTight(solve(a, b, { onProgress }))) throw new Error("the solve was not verified");
  onProgress();
  run.report({
    name: "peak memory, n = 1000",
    unit: "bytes",
    ours: peak - before,
    peer: "n² doubles",
    theirs: 8 * n * n,
    goal: 6,
  });
}

function timeSolve(n: number, runs: number): number {
  const { a, b } = randomSystem(n);
  return bestOf(runs, () => solve(a, b), isTight);
}

export const suite: Suite = (run) => {
  reportMemory(run);
  const { a, b } = randomSystem(1000);
  const [matrix, side] = [new Matrix(a), Matrix.columnVector(b)];
  const close = (x: Matrix): boolean => matrix.mmul(x).sub(side).norm() < 1e-8;
  const theirs = bestOf(3, () => unverifiedSolve(matrix, side), close);
  const ours = timeSolve(1000, 5);
  run.report({
    name: "solve, n = 1000",
    unit: "ns",
    ours,
    peer: "ml-matrix, unverified",
    theirs,
    goal: 0.6,
  });
  run.report({
    name: "solve, n = 500",
    ours: timeSolve(500, 8),
    ...run.stated("Arb", 1240e6),
    goal: 0.1,
  });

  const decimals = a.map((row) => row.map((x) => x.toFixed(6)));
  const fromText = bestOf(2, () => solve(decimals, b), isTight);
  run.report({
    name: "solve, n = 1000, decimal strings",
    unit: "ns",
    ours: fromText,
    peer: "the same in doubles",
    theirs: ours,
  });

  const cubed = 1000 * timeSolve(300, 10);
  run.report({
    name: "solve, n = 3000",
    unit: "ns",
    ours: timeSolve(3000, 1),
    peer: "n = 300, times 10³",
    theirs: cubed,
    goal: 1,
  });
};
