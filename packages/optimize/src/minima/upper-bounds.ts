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
  private nextEdge = 8;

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
    if (this.probes >= this.nextEdge && tree.upper < Infinity) this.tryEdge(box, tree);
    if (isConstrained && tree.upper === before && point.every((_, k) => !isWide(box, k, 1e-7))) {
      const exact = this.prover.proveExactly(box);
      if (exact) tree.improve(exact.upper, exact.box);
    }
  }

  /** If a corner of the box is outside the domain, tries the domain's edge on the way to the best point. */
  private tryEdge(box: Float64Array, tree: Tree): void {
    const { program, system } = this.problem;
    const isDefined = (point: Float64Array): boolean => {
      system.evaluate(pointBox(program, point, this.scratch));
      return system.regularity !== "unknown";
    };
    this.nextEdge = 1.25 * this.probes + 8;
    const corner = Math.imul(this.probes, 0x9e3779b1) >>> 8;
    let inside = midpointOf(tree.incumbent);
    let outside: Float64Array = inside.map((_, k) => box[2 * k + ((corner >> k) & 1)]);
    if (!outside.every(Number.isFinite) || isDefined(outside)) return;
    for (let step = 0; step < 60; step++) {
      const between = inside.map((x, k) => 0.5 * x + 0.5 * outside[k]);
      if (isDefined(between)) inside = between;
      else outside = between;
    }
    this.offer(inside, tree);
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
