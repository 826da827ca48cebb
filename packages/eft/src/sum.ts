import { isOdd, pred, succ } from "./bits.js";

/** The unevaluated sum `hi + lo`. */
export interface Pair {
  readonly hi: number;
  readonly lo: number;
}

/**
 * `a + b − s` exactly, for `s` the rounded sum `a + b`: {@link twoSum} without an allocation.
 *
 * Requires: `|a|, |b| < 2^1023`. Not checked; beyond that the result is exact or not finite.
 */
export function sumError(a: number, b: number, s: number): number {
  const bKept = s - a;
  return a - (s - bKept) + (b - bKept);
}

/**
 * Splits `a + b` into its rounded value and the rounding error.
 *
 * Guarantee: `hi + lo = a + b` over the reals, and `hi` is `a + b` rounded to nearest, so
 * `|lo| ≤ u·|hi|`. Subnormal operands and results are covered.
 *
 * Requires: `|a|, |b| < 2^1023`. Not checked; see {@link twoSumFull}.
 *
 * Source: Knuth; Ogita, Rump and Oishi, "Accurate Sum and Dot Product" (2005), Algorithm 3.1.
 */
export function twoSum(a: number, b: number): Pair {
  const hi = a + b;
  return { hi, lo: sumError(a, b, hi) };
}

/** {@link twoSum} of `a` and `−b`. */
export function twoDiff(a: number, b: number): Pair {
  return twoSum(a, -b);
}

/**
 * {@link twoSum} in three operations.
 *
 * Requires: `|a| ≥ |b|` (or `a = 0`), and a finite rounded sum. Not checked.
 *
 * Source: Dekker; Ogita, Rump and Oishi (2005), Algorithm 1.1.
 */
export function fastTwoSum(a: number, b: number): Pair {
  const hi = a + b;
  return { hi, lo: b - (hi - a) };
}

/**
 * {@link twoSum} for all operands whose rounded sum is finite: once they are ordered by size, no
 * step can overflow. If `hi` is not finite, neither is `lo`.
 */
export function twoSumFull(a: number, b: number): Pair {
  return Math.abs(a) >= Math.abs(b) ? fastTwoSum(a, b) : fastTwoSum(b, a);
}

/**
 * `a + b + c` with one rounding to nearest.
 *
 * Requires: `|a|, |b|, |c| < 2^1022`. Not checked.
 *
 * Source: Boldo and Melquiond's emulation by rounding to odd.
 */
export function add3(a: number, b: number, c: number): number {
  const inner = b + c;
  const outer = a + inner;
  const innerError = sumError(b, c, inner);
  const outerError = sumError(a, inner, outer);
  // Rounded to odd, the tail remembers that it was inexact and so cannot fake a tie.
  const tail = innerError + outerError;
  if (tail === 0) return outer;
  const lost = sumError(innerError, outerError, tail);
  if (lost === 0 || isOdd(tail)) return outer + tail;
  return outer + (lost > 0 ? succ(tail) : pred(tail));
}

/**
 * {@link twoSum} by a three-operand addition, which is emulated: same result, more work.
 *
 * Requires: `|a|, |b| < 2^1021`. Source: Ogita, Rump and Oishi (2005), Algorithm 3.6.
 */
export function twoSumAdd3(a: number, b: number): Pair {
  const hi = a + b;
  return { hi, lo: add3(a, b, -hi) };
}
