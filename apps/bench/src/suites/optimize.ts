import { readFileSync } from "node:fs";
import { findRoots, minimize, minimumSearch } from "@enclose/optimize";
import { createSearch } from "@enclose/optimize/search";
import { type Run, type Suite, time } from "../harness.js";

const PEER = "IBEX 2.9.1";

/** A model in examples/optimize, its root count or minimum, and the peer's milliseconds. */
const PROBLEMS: readonly { name: string; roots?: number; minimum?: number; ms: number }[] = [
  { name: "brown", roots: 3, ms: 66 },
  { name: "broyden", roots: 1, ms: 36 },
  { name: "trigonometric", roots: 9, ms: 1150 },
  { name: "economics", roots: 16, ms: 4740 },
  { name: "camel", minimum: -1.031628, ms: 4 },
  { name: "levy", minimum: 0, ms: 40 },
  { name: "michalewicz", minimum: -9.660152, ms: 67 },
  { name: "hs71", minimum: 17.014017, ms: 70 },
];

function example(name: string): string {
  return readFileSync(
    new URL(`../../../../examples/optimize/${name}.model`, import.meta.url),
    "utf8",
  );
}

/** Fills the driver with a million boxes, in the layout of a minimum in ten unknowns. */
function reportMemory(run: Run): void {
  const count = 1e6;
  const { names, region } = minimumSearch(example("michalewicz"));
  const search = createSearch({
    signature: "memory",
    names,
    region,
    order: "best-first",
    contractors: [],
    branch(cell, tree) {
      cell.bound = cell.depth;
      tree.bisect(cell, cell.depth % names.length);
    },
    result: () => undefined,
  });
  const before = process.memoryUsage.rss();
  const state = search.start();
  search.advance(state, { maxBoxes: count - 1 });
  if (state.open.length !== count * state.stride) throw new Error("boxes were lost");
  run.report({
    name: "A million open boxes in ten unknowns, peak growth of the process",
    unit: "bytes",
    ours: 1024 * process.resourceUsage().maxRSS - before,
    peer: "500 MB",
    theirs: 500e6,
    goal: 1,
  });
}

export const suite: Suite = (run) => {
  reportMemory(run);
  const logs = PROBLEMS.map(({ name, roots, minimum = 0, ms }) => {
    const text = example(name);
    const solve = (): boolean => {
      if (roots !== undefined) {
        const result = findRoots(text);
        return result.status === "verified" && result.roots.length === roots;
      }
      const result = minimize(text);
      if (result.status !== "verified") return false;
      return (
        Math.abs(result.minimum.lo - minimum) < 1e-6 && Math.abs(result.minimum.hi - minimum) < 1e-6
      );
    };
    const ours = time(solve, {
      check: (right) => right,
      samples: ms > 2000 ? 1 : 5,
      duration: 900,
    });
    run.report({
      name: `${name}, from the model's text`,
      ours,
      ...run.stated(PEER, ms * 1e6),
      goal: 2,
    });
    return [Math.log(ours), Math.log(ms * 1e6)];
  });
  const mean = (k: number): number =>
    Math.exp(logs.reduce((sum, x) => sum + x[k], 0) / logs.length);
  run.report({
    name: "Geometric mean of the eight",
    ours: mean(0),
    ...run.stated(PEER, mean(1)),
    goal: 0.5,
  });
};
