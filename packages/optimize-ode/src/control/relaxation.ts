import { mulUp } from "@enclose/eft";
import { unitBox } from "../flow.js";
import { convexBound } from "../quadratic.js";
import { LinearProgram } from "./program.js";
import type { Trial } from "./trial.js";

/**
 * Bounds and narrows a box from its trial. For weights y ≥ 0, a feasible point has Σ y·cut ≤ 0, and so
 * objective ≥ objective + Σ y·cut. A linear program proposes the weights; the sums are Taylor models,
 * so what is proved does not depend on it.
 */
export class Relaxation {
  /** A lower bound on the objective at the feasible points of the box. */
  bound = -Infinity;
  /** How much each unknown adds to the error of that bound. */
  readonly scores: Float64Array;
  /** Where in [−1, 1]^v the relaxation is least. */
  readonly point: Float64Array;
  private readonly program: LinearProgram;

  constructor(private readonly trial: Trial) {
    this.scores = new Float64Array(trial.flow.shape.variables);
    this.point = this.scores.slice();
    this.program = new LinearProgram(trial.models);
  }

  /** Loses no feasible point whose value is at most `upper`. False if there is none. */
  narrow(box: Float64Array, upper: number): boolean {
    const { trial, program, scores, point } = this;
    const { models, count, flow } = trial;
    const { weights, simplex } = program;
    const part = unitBox(scores.length);
    const addRow = (cell: number, ceiling: number): void =>
      program.addRow(cell, ceiling - models.centre(cell) + models.curvature(cell));
    this.bound = trial.objective.lo;
    scores.fill(0);
    program.clear();
    for (let cell = 1; cell < count; cell++) addRow(cell, 0);

    if (trial.arrived) {
      if (!program.minimise()) {
        models.combine(weights, count);
        if (models.range(models.sum).lo > 0) return false;
        weights.fill(0);
      }
      point.set(simplex.x.subarray(0, point.length));
      weights[0] = 1;
      models.combine(weights, count);
      for (let cell = 0; cell < count; cell++) {
        if (weights[cell] > 0) models.addInfluence(scores, cell, 2, weights[cell]);
      }
      this.bound = Math.max(this.bound, models.range(models.sum).lo);
      if (this.bound > upper) return false;
      if (upper < Infinity) {
        if (!models.propagate(part, models.sum, { lo: -Infinity, hi: upper })) return false;
        addRow(0, upper);
      }
      this.bound = Math.max(this.bound, convexBound(models, point, part, upper));
      if (this.bound > upper) return false;
    } else flow.blame(scores);
    flow.blameCoefficients(scores);

    for (let end = 0; end < part.length && simplex.rows > 0; end++) {
      const [k, sign] = [end >> 1, end & 1 ? -1 : 1];
      if (program.push(k, sign) && sign * simplex.x[k] < -0.98) continue;
      models.combine(weights, count);
      if (!models.cut(part, k, weights[0] > 0 ? mulUp(weights[0], upper) : 0)) return false;
    }
    return flow.restrict(box, part);
  }
}
