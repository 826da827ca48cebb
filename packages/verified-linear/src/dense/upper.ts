// Upper bounds on expressions in nonnegative matrices. NaN and ∞ pass through them.
import { addUp, mulUp, UNIT_ROUNDOFF } from "@enclose/eft";
import { multiplyFloats, productErrorFactor } from "./product.js";

export function absolute(a: Float64Array): Float64Array {
  const result = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) result[i] = Math.abs(a[i]);
  return result;
}

/** The largest size of an entry; NaN if there is one. */
export function largest(a: Float64Array): number {
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i]));
  return most;
}

/** Adds `factor·y` to `x` in place, rounding up. An absent `y` is zero. */
export function addUpper(x: Float64Array, y: Float64Array | undefined, factor = 1): Float64Array {
  if (y === undefined) return x;
  for (let i = 0; i < x.length; i++) x[i] = addUp(x[i], factor === 1 ? y[i] : mulUp(factor, y[i]));
  return x;
}

/** |A|·v without a copy of |A|. Each sum meets at most k roundings. */
function absoluteTimesVector(a: Float64Array, v: Float64Array, m: number, k: number): Float64Array {
  const result = new Float64Array(m);
  for (let i = 0, p = 0; i < m; i++, p += k) {
    let even = 0;
    let odd = 0;
    let t = 0;
    for (; t + 1 < k; t += 2) {
      even += Math.abs(a[p + t]) * v[t];
      odd += Math.abs(a[p + t + 1]) * v[t + 1];
    }
    result[i] = even + odd + (t < k ? Math.abs(a[p + t]) * v[t] : 0);
  }
  return result;
}

/** The least size of a nonzero entry. */
function smallest(a: Float64Array): number {
  let least = Infinity;
  for (let i = 0; i < a.length; i++) if (a[i] !== 0) least = Math.min(least, Math.abs(a[i]));
  return least;
}

/** Whether a product of nonzero entries of `a` and `b` might round to zero. */
export function mayVanish(a: Float64Array, b: Float64Array): boolean {
  const least = smallest(b);
  return least < Infinity && !(least * smallest(a) > 0);
}

/**
 * An upper bound on |A|·V, for A of size m×k and V ≥ 0 of size k×n.
 *
 * The computed S is at least (1 − γ)·|A|V − k·2^-1074. So |A|V ≤ (1 + γ + u)·S + (k + 1)·2^-1074, as
 * 2γ² ≤ u. Three more u cover forming the factor and the two roundings below; one more 2^-1074
 * covers their underflow. Where no product can vanish, a computed zero is exact.
 */
export function upperProduct(
  a: Float64Array,
  v: Float64Array,
  m: number,
  k: number,
  n: number,
): Float64Array {
  const s = n === 1 ? absoluteTimesVector(a, v, m, k) : multiplyFloats(absolute(a), v, m, k, n);
  const gamma = n === 1 ? (k + 1) * UNIT_ROUNDOFF : productErrorFactor(k);
  const factor = 1 + (gamma + 5 * UNIT_ROUNDOFF);
  const underflow = (k + 2) * Number.MIN_VALUE;
  const zerosAreExact = s.includes(0) && !mayVanish(a, v);
  for (let i = 0; i < s.length; i++) {
    if (!(s[i] === 0 && zerosAreExact)) s[i] = s[i] * factor + underflow;
  }
  return s;
}
