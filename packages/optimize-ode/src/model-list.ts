import type { Bounds } from "@enclose/core";
import { divDown, divUp, subUp } from "@enclose/eft";
import { type ModelShape, type TaylorModelArithmetic, taylorModels } from "@enclose/taylor-models";
import { Registers } from "@enclose/taylor-models/registers";

/**
 * Taylor models in the cells from 0 on, and a weighted sum of them. Every bound of both searches is
 * the bound of such a sum, so the weights may come from any heuristic.
 */
export class ModelList extends Registers {
  /** The cell of the sum. */
  readonly sum: number;
  /** A cell for any use. */
  readonly spare: number;
  private readonly factor: number;
  private readonly scratch: Float64Array = new Float64Array(2);
  private arithmetic?: TaylorModelArithmetic;

  constructor(shape: ModelShape, capacity: number) {
    super(shape, capacity + 3);
    this.sum = capacity;
    this.spare = capacity + 1;
    this.factor = capacity + 2;
  }

  centre(cell: number): number {
    return this.data[this.at(cell)];
  }

  slope(cell: number, variable: number): number {
    return this.data[this.at(cell) + 1 + variable];
  }

  /** About how far a model may be from its linear part. */
  curvature(cell: number): number {
    const { variables, size } = this.monomials;
    let total = this.remainder(cell);
    for (let m = 1 + variables, at = this.at(cell); m < size; m++) {
      total += Math.abs(this.data[at + m]);
    }
    return total;
  }

  range(cell: number): Bounds {
    this.bound(this.scratch, 0, cell);
    return { lo: this.scratch[0], hi: this.scratch[1] };
  }

  /** Adds a cell to `out`, times a number in `[lo, hi]`. */
  addScaled(out: number, cell: number, lo: number, hi = lo): void {
    if (lo === 0 && hi === 0) return;
    this.setConstant(this.factor, lo, hi);
    this.addProducts(out, out, this.factor, cell);
  }

  /** Adds a number in `[lo, hi]` to `out`. */
  addConstant(out: number, lo: number, hi = lo): void {
    this.setConstant(this.factor, lo, hi);
    this.add(out, out, this.factor);
  }

  /** Makes {@link sum} the sum of the first `count` cells, each times its weight. */
  combine(weights: ArrayLike<number>, count: number): void {
    this.setConstant(this.sum, 0, 0);
    for (let i = 0; i < count; i++) this.addScaled(this.sum, i, weights[i]);
  }

  /**
   * Narrows one variable of `part`, a box in [−1, 1]^v, to where the sum may be at most `ceiling`.
   * With the sum as c·x + rest, that needs c·x ≤ ceiling − min rest. False if nothing is left.
   */
  cut(part: Float64Array, variable: number, ceiling: number): boolean {
    const at = this.at(this.sum) + 1 + variable;
    const slope = this.data[at];
    this.data[at] = 0;
    const room = subUp(ceiling, this.range(this.sum).lo);
    this.data[at] = slope;
    const [lo, hi] = [2 * variable, 2 * variable + 1];
    if (!(room < Infinity && Math.abs(slope) < Infinity)) return true;
    if (slope > 0) part[hi] = Math.min(part[hi], divUp(room, slope));
    else if (slope < 0) part[lo] = Math.max(part[lo], divDown(room, slope));
    else return !(room < 0);
    return !(part[lo] > part[hi]);
  }

  /** Narrows `part` to where a cell may lie in `target`, by constraint propagation. */
  propagate(part: Float64Array, cell: number, target: Bounds): boolean {
    if (!(this.remainder(cell) < Infinity)) return true;
    const { variables, order } = this.monomials;
    this.arithmetic ??= taylorModels({ variables, order });
    const sides = this.arithmetic.propagate(this.read(cell), target);
    return !!sides?.every(({ lo, hi }, k) => {
      part[2 * k] = Math.max(part[2 * k], lo);
      part[2 * k + 1] = Math.min(part[2 * k + 1], hi);
      return part[2 * k] <= part[2 * k + 1];
    });
  }

  /** Adds to each variable's score its share in the terms of at least this degree. */
  addInfluence(scores: Float64Array, cell: number, degree: number, weight = 1): void {
    const { variables, size, ends, exponents } = this.monomials;
    for (let m = ends[degree - 1], at = this.at(cell); m < size; m++) {
      const term = weight * Math.abs(this.data[at + m]);
      if (!(term > 0 && term < Infinity)) continue;
      for (let k = 0; k < variables; k++) scores[k] += term * exponents[m * variables + k];
    }
  }
}
