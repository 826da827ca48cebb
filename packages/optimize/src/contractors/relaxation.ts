import { addDown, addUp, mulDown, mulUp, subDown, subUp } from "@enclose/eft";
import {
  type IntervalArray,
  intervalArray,
  multiplyIntervals,
} from "@enclose/verified-linear/small";
import { narrowOffset } from "./forms.js";
import { Simplex } from "./simplex.js";
import { isDifferentiable, type System } from "./system.js";

/**
 * Narrows boxes by linear programs on a polyhedron that holds all solutions.
 *
 * From a corner s of the box, each x − s has one sign, so a choice of ends a of the interval gradient
 * gives f(x) ≥ f(s) + a·(x − s). Two opposite corners give up to four inequalities an output. The
 * solver is not trusted: its multipliers y ≥ 0 give c·d ≥ (c + yᵀA)·d − y·b on A·d ≤ b, which is
 * evaluated in intervals. The unknowns d are offsets from the box's lower ends, and then that of the
 * objective, if there is one.
 */
export class LinearRelaxation {
  /** After {@link narrow} with an objective: where its relaxation is least. */
  readonly point: Float64Array;
  private readonly size: number;
  private readonly simplex: Simplex;
  /** The proved rows, laid out as the solver's scaled ones are. */
  private readonly table: Float64Array;
  private readonly rowScales: Float64Array;
  private readonly origin: Float64Array;
  private readonly widths: Float64Array;
  private readonly cost: Float64Array;
  private readonly weights: Float64Array;
  private readonly combined: IntervalArray;
  private readonly corner: Float64Array;
  private readonly extended: Float64Array;
  private readonly reached: Uint8Array;

  /** With `hasObjective`, the first output is one, and its target is narrowed too. */
  constructor(
    private readonly system: System,
    private readonly hasObjective: boolean,
  ) {
    const size = system.dimension + Number(hasObjective);
    const rows = 4 * system.size;
    this.size = size;
    this.simplex = new Simplex(size, rows);
    this.table = new Float64Array(rows * (size + 1));
    this.rowScales = new Float64Array(rows);
    this.weights = new Float64Array(rows);
    this.origin = new Float64Array(size);
    this.widths = new Float64Array(size);
    this.cost = new Float64Array(size);
    this.combined = intervalArray(size + 1);
    this.point = new Float64Array(system.dimension);
    this.corner = new Float64Array(2 * system.dimension);
    this.extended = new Float64Array(2 * size);
    this.reached = new Uint8Array(2 * size);
  }

  /**
   * Shrinks the box, and loses no point at which each output lies in its target. False if there is
   * none. `seed` picks the corners.
   */
  narrow(box: Float64Array, targets: Float64Array, seed: number): boolean {
    const { system, simplex, extended, reached, size } = this;
    const n = system.dimension;
    this.point.fill(Number.NaN);
    extended.set(box);
    if (this.hasObjective) extended.set(targets.subarray(0, 2), 2 * n);
    for (let j = 0; j < size; j++) {
      this.origin[j] = extended[2 * j];
      this.widths[j] = subUp(extended[2 * j + 1], extended[2 * j]);
      if (!(this.widths[j] < Infinity)) return true;
      reached[2 * j] = reached[2 * j + 1] = Number(this.widths[j] === 0);
    }
    const matrix = system.differentiate(box);
    if (!isDifferentiable(system.regularity)) return true;
    simplex.rows = 0;
    simplex.lo.fill(0);
    simplex.hi.fill(1);
    const pattern = Math.imul(seed + 1, 0x9e3779b1) >>> 3;
    for (const bits of [pattern, ~pattern]) this.addCorner(box, targets, matrix, bits);
    if (this.hasObjective) {
      if (!this.tighten(2 * n)) return false;
      targets[0] = extended[2 * n];
      for (let j = 0; j < n; j++) this.point[j] = this.origin[j] + this.widths[j] * simplex.x[j];
    }
    for (let end = 0; end < 2 * n; end++) if (!reached[end] && !this.tighten(end)) return false;
    for (let end = 0; end < 2 * n; end++) box[end] = extended[end];
    return true;
  }

  private addCorner(
    box: Float64Array,
    targets: Float64Array,
    matrix: Float64Array,
    bits: number,
  ): void {
    const { system, simplex, table, corner, widths, size } = this;
    const n = system.dimension;
    for (let j = 0; j < n; j++) corner[2 * j] = corner[2 * j + 1] = box[2 * j + ((bits >> j) & 1)];
    const values = system.evaluate(corner);
    for (let side = 0; side < 2 * system.size; side++) {
      // An odd side bounds f from above by its target, and an even one bounds −f.
      const output = side >> 1;
      const isObjective = this.hasObjective && output === 0;
      const sign = side & 1 ? 1 : -1;
      if (isObjective && sign < 0) continue;
      const at = simplex.rows * (size + 1);
      let limit = subUp(sign * targets[isObjective ? 0 : side], sign * values[side ^ 1]);
      if (size > n) table[at + n] = -Number(isObjective);
      for (let j = 0; j < n; j++) {
        const atTop = (bits >> j) & 1;
        const a = sign * matrix[2 * (output * n + j) + (atTop ^ (~side & 1))];
        table[at + j] = a;
        if (!atTop || a === 0) continue;
        // Here x − s is d less the exact width, so the limit gains an upper bound on a·width.
        limit = addUp(limit, mulUp(a, a > 0 ? widths[j] : subDown(box[2 * j + 1], box[2 * j])));
      }
      table[at + size] = limit;
      let scale = 0;
      for (let j = 0; j < size; j++) scale += Math.abs(table[at + j] * widths[j]);
      if (!(scale > 0 && Number.isFinite(scale + limit / scale))) continue;
      for (let j = 0; j < size; j++) simplex.table[at + j] = (table[at + j] * widths[j]) / scale;
      simplex.table[at + size] = limit / scale;
      this.rowScales[simplex.rows++] = scale;
    }
  }

  /** Moves one end of the extended box inward. False if the polyhedron is proved empty. */
  private tighten(end: number): boolean {
    const { simplex, cost, reached } = this;
    const k = end >> 1;
    const sign = end & 1 ? -1 : 1;
    cost[k] = sign;
    const feasible = simplex.solve(cost);
    cost[k] = 0;
    if (!feasible) return !(this.provedBound(k, 0) > 0);
    // An end that some solution of the program touches cannot move.
    for (let j = 0; j < this.size; j++) {
      if (simplex.x[j] < 0.01) reached[2 * j] = 1;
      if (simplex.x[j] > 0.99) reached[2 * j + 1] = 1;
    }
    const bound = this.provedBound(k, sign);
    if (!(bound > -Infinity)) return true;
    const [lo, hi] = sign > 0 ? [bound, Infinity] : [-Infinity, -bound];
    return narrowOffset(this.extended, k, this.origin[k], lo, hi);
  }

  /** A lower bound on sign·d[k] over the polyhedron, from the solver's multipliers. It may be NaN. */
  private provedBound(k: number, sign: number): number {
    const { simplex, weights, combined, table, widths, size } = this;
    const unit = sign === 0 ? 1 : widths[k];
    for (let r = 0; r < simplex.rows; r++) {
      weights[r] = (simplex.multipliers[r] * unit) / this.rowScales[r];
      if (!(weights[r] >= 0 && weights[r] < Infinity)) return -Infinity;
    }
    const y = { lo: weights, hi: weights };
    multiplyIntervals(y, { lo: table, hi: table }, 1, simplex.rows, size + 1, combined);
    return leastOfRow(combined, widths, k, sign);
  }
}

/** A lower bound on sign·d[k] + a·d − b over 0 ≤ d ≤ `widths`, where `row` holds a and then b. */
export function leastOfRow(
  row: IntervalArray,
  widths: Float64Array,
  k: number,
  sign: number,
): number {
  let bound = -row.hi[widths.length];
  for (let j = 0; j < widths.length; j++) {
    const least = j === k ? addDown(row.lo[j], sign) : row.lo[j];
    if (least < 0 && widths[j] > 0) bound = addDown(bound, mulDown(least, widths[j]));
  }
  return bound;
}
