import { Simplex } from "@enclose/optimize/contractors";
import type { ModelList } from "../model-list.js";
import { MAX_CUTS } from "./trial.js";

/** What a unit of violation costs, in rows and an objective of size 1. */
const PENALTY = 1e3;

/** The linear parts of a trial's models, as a linear program. Nothing here is rigorous. */
export class LinearProgram {
  /** Its last variable is a violation that all rows may share. */
  readonly simplex: Simplex;
  /** After {@link solve}: the multiplier of each cell, at least 0. */
  readonly weights: Float64Array = new Float64Array(MAX_CUTS);
  /** Variable `k` of the program is that of the models, divided by this. */
  readonly units: Float64Array;
  private readonly cells = new Int32Array(MAX_CUTS);
  private readonly scales = new Float64Array(MAX_CUTS);
  private readonly cost: Float64Array;

  constructor(private readonly models: ModelList) {
    const { variables } = models.monomials;
    this.simplex = new Simplex(variables + 1, MAX_CUTS);
    this.units = new Float64Array(variables).fill(1);
    this.cost = new Float64Array(variables + 1);
  }

  /** Removes all rows, and lets each variable span [−1, 1]. */
  clear(violation = 0): void {
    const { simplex, units } = this;
    simplex.rows = 0;
    simplex.lo.fill(-1)[units.length] = 0;
    simplex.hi.fill(1)[units.length] = violation;
  }

  /** Requires the linear terms of a cell to be at most `limit`, unless they are sure to be. */
  addRow(cell: number, limit: number): void {
    const { simplex, units } = this;
    const at = simplex.rows * (units.length + 2);
    const scale = this.normalise(simplex.table, at, cell);
    if (!(scale > 0 && limit < scale && Number.isFinite(limit / scale))) return;
    simplex.table[at + units.length] = -1;
    simplex.table[at + units.length + 1] = limit / scale;
    this.cells[simplex.rows] = cell;
    this.scales[simplex.rows++] = scale;
  }

  /** Minimises the objective's linear terms. After false, the weights show a contradiction. */
  minimise(): boolean {
    return this.solve(this.normalise(this.cost, 0, 0));
  }

  /** As {@link minimise}, for `sign` times one variable. */
  push(variable: number, sign: number): boolean {
    this.cost.fill(0)[variable] = sign;
    return this.solve(1);
  }

  private solve(scale: number): boolean {
    const { simplex, weights, cost } = this;
    cost[this.units.length] = PENALTY;
    const feasible = simplex.solve(cost);
    weights.fill(0);
    for (let row = 0; row < simplex.rows; row++) {
      const weight = (simplex.multipliers[row] * (feasible ? scale : 1)) / this.scales[row];
      if (weight > 0 && weight < Infinity) weights[this.cells[row]] = weight;
    }
    return feasible;
  }

  /** Writes a cell's slopes, divided by the sum of their sizes, which it returns. */
  private normalise(out: Float64Array, at: number, cell: number): number {
    const { models, units } = this;
    const slope = (k: number): number => models.slope(cell, k) * units[k];
    let scale = 0;
    for (let k = 0; k < units.length; k++) scale += Math.abs(slope(k));
    for (let k = 0; k < units.length; k++) out[at + k] = scale > 0 ? slope(k) / scale : 0;
    return scale;
  }
}
