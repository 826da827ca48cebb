// Source: Lin and Stadtherr, "Deterministic Global Optimization for Parameter Estimation of Dynamic
// Systems" (2006), sections 5.2 and 5.3. They assume that minimisers are interior; here they need not be.
import { type Expandable, Newton } from "@enclose/optimize/contractors";
import { contains, intersect, keptVolume, overlaps } from "@enclose/optimize/search";
import { middleOf } from "../cells.js";
import { FINEST, unitBox } from "../flow.js";
import { Derivatives } from "./derivatives.js";
import type { FitProblem } from "./problem.js";

/** The share of its range by which a box is widened for the Hessian, so that Newton may inflate it. */
const INFLATION = 1e-10;

/** The tests that a minimiser is stationary, or is pressed against an end of a range. */
export class Stationarity {
  private first?: Derivatives;
  private second?: Derivatives;
  private readonly newton: Newton;
  /** The unknowns that the last gradient test proved to be at an end, for every minimiser. */
  private pinned: boolean[] = [];

  constructor(private readonly problem: FitProblem) {
    this.newton = new Newton(problem.system.names.length);
  }

  /** Shrinks the box, and loses no local minimiser. False if it holds none. */
  gradientTest(box: Float64Array, level: number): boolean {
    const { names, inner } = this.problem.system;
    const first = this.gradients();
    const part = unitBox(names.length);
    this.pinned = [];
    if (!first.run(box, level)) return true;
    const gradient = first.gradient();
    for (let k = 0; k < names.length; k++) {
      const [atLower, atUpper] = this.touches(box, k);
      const target = { lo: atUpper ? -Infinity : 0, hi: atLower ? Infinity : 0 };
      if (!first.models.propagate(part, 1 + k, target)) return false;
      const [rises, falls] = [gradient[2 * k] > 0, gradient[2 * k + 1] < 0];
      if ((rises && !atLower) || (falls && !atUpper)) return false;
      if (rises) box[2 * k + 1] = Math.min(box[2 * k + 1], inner[2 * k]);
      if (falls) box[2 * k] = Math.max(box[2 * k], inner[2 * k + 1]);
      this.pinned[k] = rises || falls;
    }
    return first.flow.restrict(box, part);
  }

  /**
   * Interval Newton on the gradient, in the unknowns that touch no end of their range. `"unique"`: the
   * box holds at most one minimiser. Requires {@link gradientTest} on this box first.
   */
  newtonTest(box: Float64Array, level: number): "empty" | "unique" | "undecided" {
    const { names, region } = this.problem.system;
    const { newton, pinned } = this;
    const all = [...names.keys()];
    const columns = all.filter((k) => !this.touches(box, k).includes(true));
    const verdict = all.every((k) => pinned[k] || columns.includes(k)) ? "unique" : "undecided";
    if (columns.length === 0) return verdict;
    const around = box.map((end, at) => {
      const width = box[at | 1] - box[at & ~1];
      const span = region[at | 1] - region[at & ~1];
      const margin = Math.min(INFLATION * span, 100 * width + 1e-13 * Math.abs(end));
      return columns.includes(at >> 1) ? end + (at & 1 ? margin : -margin) : end;
    });
    this.second ??= new Derivatives(this.problem, 2, 2);
    if (!this.second.run(around, Math.min(level, 1))) return "undecided";
    const system = this.expandable(around, this.second.hessian());
    const square = { rows: columns, columns };

    let isUnique = false;
    for (let round = 0; round < 8; round++) {
      const before = box.slice();
      const expansion = system.expand(box, columns);
      const outcome = expansion ? newton.step(expansion, box, square) : "undecided";
      if (outcome === "empty") return outcome;
      isUnique ||= outcome === "unique";
      if (!(keptVolume(before, box) < 0.01)) break;
    }
    // A box that is already as small as rounding allows cannot be mapped into itself.
    const tight = box.slice();
    if (!isUnique && newton.promising && newton.isolate(system, tight, square)) {
      if (!overlaps(box, tight)) return "empty";
      isUnique = intersect(box, tight);
    }
    return isUnique ? verdict : "undecided";
  }

  /** The gradient about the middle of any box within `around`, over which `matrix` is the Hessian. */
  private expandable(around: Float64Array, matrix: Float64Array): Expandable {
    const first = this.gradients();
    return {
      expand(box, columns) {
        const centre = middleOf(box);
        const thin = box.map((end, at) => (columns.includes(at >> 1) ? centre[at >> 1] : end));
        if (!(contains(around, box) && first.run(thin, FINEST))) return undefined;
        return { centre, values: first.gradient(), matrix, isLipschitz: true };
      },
    };
  }

  private gradients(): Derivatives {
    this.first ??= new Derivatives(this.problem, 1, 2);
    return this.first;
  }

  /** Whether the box may hold the exact lower end of an unknown's range, and the upper end. */
  private touches(box: Float64Array, k: number): [boolean, boolean] {
    const { inner } = this.problem.system;
    return [box[2 * k] <= inner[2 * k], box[2 * k + 1] >= inner[2 * k + 1]];
  }
}
