import { isWide } from "../search/boxes.js";
import type { Tree } from "../search/driver.js";
import { FeasibilityProver } from "./feasible-point.js";
import { localSearch, scanAxes } from "./local-search.js";
import { clampPoint, type Minimization, midpointOf, pointBox } from "./minimization.js";

/** Looks for feasible points with low values. Each is proved before it is used. */
export class UpperBounds {
  private readonly prover: FeasibilityProver;
  private readonly scratch: Float64Array;
  private probes = 0;
  private nextSearch = 0;

  constructor(private readonly problem: Minimization) {
    this.prover = new FeasibilityProver(problem);
    this.scratch = problem.program.region.slice();
  }

  /** Tries the middle of the box. A local search follows a clear gain, and also runs ever more rarely. */
  probe(box: Float64Array, tree: Tree): void {
    const { problem } = this;
    const point = midpointOf(box);
    const before = tree.upper;
    this.offer(point, tree);
    const isDue = this.probes++ >= this.nextSearch;
    if (isDue) this.nextSearch = 4 * this.probes + 8;
    const isConstrained = problem.system.size > 1;
    const gained = tree.upper < before - 1e-4 * Math.abs(tree.upper);
    if (isDue || (gained && (!isConstrained || before === Infinity))) {
      const start = gained ? point : midpointOf(box);
      clampPoint(problem.program, start);
      if (isDue && !isConstrained) scanAxes(problem, box, start);
      localSearch(problem, start);
      this.offer(start, tree);
    }
    if (isConstrained && tree.upper === before && point.every((_, k) => !isWide(box, k, 1e-7))) {
      const exact = this.prover.proveExactly(box);
      if (exact) tree.improve(exact.upper, exact.box);
    }
  }

  /** Tries one point, which may be moved to make it feasible. */
  offer(point: Float64Array, tree: Tree): void {
    const { program, system } = this.problem;
    if (!point.every(Number.isFinite)) return;
    clampPoint(program, point);
    if (!(system.evaluate(pointBox(program, point, this.scratch))[0] < tree.upper)) return;
    const feasible = this.prover.prove(point, tree.upper);
    if (feasible) tree.improve(feasible.upper, feasible.box);
  }
}
