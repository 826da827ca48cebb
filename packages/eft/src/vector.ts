import { sumError } from "./sum.js";

/**
 * Cascades `twoSum` along a vector, and returns the new vector.
 *
 * Guarantee: the exact sum is unchanged; the last entry is the plain sum; the others total at most
 * γ(n−1)·Σ|p| in size. Subnormals are covered.
 *
 * Requires: entries and partial sums below 2^1023 in size. Not checked.
 *
 * Source: Ogita, Rump and Oishi, "Accurate Sum and Dot Product" (2005), Algorithm 4.3, Lemma 4.2.
 */
export function vecSum(terms: ArrayLike<number>): Float64Array {
  const result = Float64Array.from(terms);
  for (let i = 1; i < result.length; i++) {
    const s = result[i] + result[i - 1];
    result[i - 1] = sumError(result[i], result[i - 1], s);
    result[i] = s;
  }
  return result;
}

/**
 * Splits each term at the bit that `sigma` marks, and sums the upper parts without error.
 *
 * Guarantee: `total + Σ rest = Σ terms` exactly, and each `|rest[i]| ≤ u·sigma`.
 *
 * Requires: `sigma` a power of two below 2^1023, at least 2^⌈log2(n+2)⌉·max|terms|. Not checked.
 *
 * Source: Rump, Ogita and Oishi's ExtractVector, as Algorithm 4 of Ozaki, Ogita, Rump and Oishi's
 * paper on the two-dimensional orientation problem.
 */
export function extractSum(
  terms: ArrayLike<number>,
  sigma: number,
): { total: number; rest: Float64Array } {
  const rest = Float64Array.from(terms);
  let total = 0;
  for (let i = 0; i < rest.length; i++) {
    const upper = sigma + rest[i] - sigma;
    total += upper;
    rest[i] -= upper;
  }
  return { total, rest };
}

/**
 * The sign of the exact sum of a few terms: 1, 0 or −1. The cost is quadratic in their number.
 *
 * Requires: Σ|terms| < 2^1023. Not checked.
 *
 * Source: Shewchuk's Grow-Expansion. It keeps the terms nonoverlapping and rising in size, so the
 * last nonzero one has the sign of the sum.
 */
export function signOfSum(terms: ArrayLike<number>): number {
  const parts = Array.from(terms);
  for (let k = 1; k < parts.length; k++) {
    for (let i = 0; i < k; i++) {
      const s = parts[k] + parts[i];
      parts[i] = sumError(parts[k], parts[i], s);
      parts[k] = s;
    }
  }
  return Math.sign(parts.findLast((part) => part !== 0) ?? 0);
}
