// Convex quadratics over [−1, 1]^v. Matrices go by rows.
import { sqrtUp, subUp } from "@enclose/eft";
import { add, div, interval, mul, sub } from "@enclose/interval-nearest";
import type { ModelList } from "./model-list.js";

/** The lower triangle L with L·Lᵀ about `matrix + shift·I`, if that seems positive definite. */
function cholesky(matrix: Float64Array, n: number, shift: number): Float64Array | undefined {
  const l = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * n + j] + (i === j ? shift : 0);
      for (let k = 0; k < j; k++) rest -= l[i * n + k] * l[j * n + k];
      if (i === j && !(rest > 0)) return undefined;
      l[i * n + j] = i === j ? Math.sqrt(rest) : rest / l[j * n + j];
    }
  }
  return l;
}

/** Moves `x` toward the least point of xᵀ·matrix·x + 2·linear·x in the box, one variable at a time. */
export function descend(matrix: Float64Array, linear: Float64Array, x: Float64Array): void {
  const n = x.length;
  for (let sweep = 0, moved = 1; sweep < 200 && moved > 1e-9; sweep++) {
    moved = 0;
    for (let i = 0; i < n; i++) {
      let slope = linear[i];
      for (let j = 0; j < n; j++) slope += matrix[i * n + j] * x[j];
      const next = Math.max(-1, Math.min(1, x[i] - slope / matrix[i * n + i]));
      if (Number.isNaN(next)) continue;
      moved = Math.max(moved, Math.abs(next - x[i]));
      x[i] = next;
    }
  }
}

/** Narrows `part` to where each entry of Lᵀ·x + offsets is within `radius` of 0. False if nowhere. */
function narrowBySquares(
  part: Float64Array,
  l: Float64Array,
  offsets: Float64Array,
  radius: number,
): boolean {
  const n = offsets.length;
  for (let j = n - 1; j >= 0; j--) {
    let rest = interval(offsets[j]);
    for (let i = j + 1; i < n; i++) {
      rest = add(rest, mul(interval(l[i * n + j]), interval(part[2 * i], part[2 * i + 1])));
    }
    const { lo, hi } = div(sub(interval(-radius, radius), rest), interval(l[j * n + j]));
    part[2 * j] = Math.max(part[2 * j], lo);
    part[2 * j + 1] = Math.min(part[2 * j + 1], hi);
    if (part[2 * j] > part[2 * j + 1]) return false;
  }
  return true;
}

/**
 * A lower bound on the list's sum, which it overwrites. Any squares may be taken from a model without
 * raising it. Those of a Cholesky factor, centred at the least point, leave no cross terms of order 2,
 * so near a minimum the error is of order 3. `x` is a guess at that point, and is improved if the
 * quadratic part is convex.
 *
 * It also narrows `part` to where the sum may be at most `ceiling`. If nothing is left, the bound is ∞.
 */
export function convexBound(
  models: ModelList,
  x: Float64Array,
  part?: Float64Array,
  ceiling = Infinity,
): number {
  const { sum, spare, data } = models;
  const { variables: n, order, size, raised } = models.monomials;
  if (order < 2) return -Infinity;
  const matrix = Float64Array.from({ length: n * n }, (_, at) => {
    const [i, j] = [Math.floor(at / n), at % n];
    return data[models.at(sum) + raised[i * size + 1 + j]] * (i === j ? 1 : 0.5);
  });
  const largest = matrix.reduce((most, entry) => Math.max(most, Math.abs(entry)), 0);
  let [shift, factor] = [1e-9 * largest, cholesky(matrix, n, 1e-9 * largest)];
  const least = factor ? x : x.slice();
  for (let share = 1 / 256; !factor && share <= 1; share *= 2) {
    shift = share * largest;
    factor = cholesky(matrix, n, shift);
  }
  if (!factor) return -Infinity;
  for (let i = 0; i < n; i++) matrix[i * n + i] += shift;
  descend(
    matrix,
    x.map((_, k) => models.slope(sum, k) / 2),
    least,
  );
  const offsets = new Float64Array(n);
  for (let j = 0; j < n; j++) {
    models.setConstant(spare, 0, 0);
    const at = models.at(spare);
    for (let i = j; i < n; i++) {
      data[at + 1 + i] = factor[i * n + j];
      data[at] -= factor[i * n + j] * least[i];
    }
    offsets[j] = data[at];
    models.update(spare);
    models.addProducts(sum, sum, spare, spare, 1, 0, -1);
  }
  const bound = models.range(sum).lo;
  const radius = sqrtUp(subUp(ceiling, bound));
  return part && radius < Infinity && !narrowBySquares(part, factor, offsets, radius)
    ? Infinity
    : bound;
}
