import { addUp, divDown, mulDown, mulUp, sqrtUp } from "@enclose/eft";
import { approximateInverse } from "@enclose/verified-linear/small";
import type { ModelList } from "../model-list.js";
import { convexBound, descend } from "../quadratic.js";

/** Adds the row and the residual of one measurement to JᵀJ and Jᵀr. */
export function addToNormalEquations(
  matrix: Float64Array,
  linear: Float64Array,
  slope: (k: number) => number,
  residual: number,
): void {
  const n = linear.length;
  for (let i = 0; i < n; i++) {
    const a = slope(i);
    linear[i] += a * residual;
    for (let j = 0; j < n; j++) matrix[i * n + j] += a * slope(j);
  }
}

/**
 * Bounds on a sum of squares from its tangent planes: ‖r‖² ≥ 2·y·r − ‖y‖² for every vector y. The
 * right side is linear in the residuals, so its Taylor model is as good as theirs. Any y is sound; the
 * good ones come from the least-squares problem of the linear terms, r ≈ c + J·x.
 */
export class TangentBounds {
  /** A lower bound on the sum of squares. */
  bound = 0;
  /** Where in [−1, 1]^v the linear problem is least, and its value there. */
  readonly point: Float64Array;
  estimate = Infinity;
  private readonly y: Float64Array;

  constructor(
    private readonly models: ModelList,
    capacity: number,
  ) {
    this.point = new Float64Array(models.monomials.variables);
    this.y = new Float64Array(capacity);
  }

  /** Narrows `part` to where the squares of the first cells may sum to at most `upper`. */
  narrow(part: Float64Array, count: number, upper: number): boolean {
    const { models, point } = this;
    const n = point.length;
    const [matrix, inverse, linear] = [n * n, n * n, n].map((size) => new Float64Array(size));
    for (let i = 0; i < count; i++) {
      addToNormalEquations(matrix, linear, (k) => models.slope(i, k), models.centre(i));
    }
    for (let k = 0; k < n; k++) matrix[k * n + k] = matrix[k * n + k] * (1 + 1e-12) + 1e-300;
    const isRegular = approximateInverse(matrix, n, inverse);
    const free = point.map(
      (_, k) => -linear.reduce((sum, b, j) => sum + inverse[k * n + j] * b, 0),
    );
    for (let k = 0; k < n; k++) point[k] = isRegular ? Math.max(-1, Math.min(1, free[k])) || 0 : 0;
    descend(matrix, linear, point);

    // If y·r ≥ m > 0 on the box, the best multiple of y gives ‖r‖² ≥ m²/‖y‖².
    const square = this.combine(point, count);
    const least = Math.max(models.range(models.sum).lo, convexBound(models, point.slice()));
    this.bound = least > 0 && square < Infinity ? mulDown(least, divDown(least, square)) : 0;
    this.estimate = square;
    if (this.bound > upper) return false;
    if (!(upper < Infinity && isRegular)) return true;

    // The linear problem's level set is an ellipsoid. Take the tangents where it ends in each variable.
    const room = Math.max(upper - Math.min(this.bound, this.square(free, count)), 1e-30 * upper);
    for (let end = 0; end < 2 * n; end++) {
      const k = end >> 1;
      const stretch = (end & 1 ? 1 : -1) * Math.sqrt(room / inverse[k * n + k]);
      const tip = free.map((x, j) => x + stretch * inverse[j * n + k]);
      if (!((end & 1 ? tip[k] : -tip[k]) < 1)) continue;
      // By the inequality of Cauchy and Schwarz, y·r ≤ ‖y‖·√upper.
      const ceiling = sqrtUp(mulUp(this.combine(tip, count), upper));
      if (!models.cut(part, k, ceiling)) return false;
    }
    return true;
  }

  /** Sets y to the linear terms' residuals at `x`, and gives an upper bound on ‖y‖². */
  private square(x: Float64Array, count: number): number {
    const { models, y } = this;
    let total = 0;
    for (let i = 0; i < count; i++) {
      y[i] = models.centre(i);
      for (let k = 0; k < x.length; k++) y[i] += models.slope(i, k) * x[k];
      total = addUp(total, mulUp(y[i], y[i]));
    }
    return total;
  }

  /** As {@link square}, and makes the list's sum y·r. */
  private combine(x: Float64Array, count: number): number {
    const total = this.square(x, count);
    this.models.combine(this.y, count);
    return total;
  }
}
