// Source: Ogita, Rump and Oishi, "Accurate Sum and Dot Product" (2005). Below, u = 2^-53,
// γ(n) = nu/(1 − nu), s is the exact sum, d the exact dot product, S = Σ|p| and A = Σ|x·y|.
import { checkWhole } from "@enclose/core/checks";
import { productError, sumError } from "@enclose/eft";
import { estimateDot, estimateSum } from "./compensated.js";
import { commonLength, entry, lengthOf } from "./input.js";
import { dot, sum } from "./rounded.js";

/** Far more than it takes to span the range of doubles. */
export const MAX_FOLDS = 256;

/**
 * The sum, as if computed in twice the precision and then rounded.
 *
 * Guarantee: the error is at most u|s| + γ(n−1)²S, underflow included (Algorithm 4.4,
 * Proposition 4.5). After an overflow, an infinity or NaN, the result is that of {@link sum}.
 * The last bits can depend on the order of the terms and on the backend.
 */
export function sum2(values: ArrayLike<number>): number {
  const { hi, lo } = estimateSum(values, false);
  return Number.isFinite(hi + lo) ? hi + lo : sum(values);
}

/**
 * The dot product, as if computed in twice the precision and then rounded.
 *
 * Guarantee: the error is at most u|d| + γ(n)²A, plus 5n·2^-1074 if products underflow
 * (Algorithm 5.3, Proposition 5.5). After an overflow, the result is that of {@link dot}.
 */
export function dot2(x: ArrayLike<number>, y: ArrayLike<number>): number {
  const { hi, lo } = estimateDot(x, y, false);
  return Number.isFinite(hi + lo) ? hi + lo : dot(x, y);
}

/** Passes `term` down the running sums from `level` on. Each keeps its error, but for the last. */
function cascade(sums: number[], level: number, term: number): void {
  const last = sums.length - 1;
  let carried = term;
  for (let k = level; k < last; k++) {
    const next = sums[k] + carried;
    carried = sumError(sums[k], carried, next);
    sums[k] = next;
  }
  sums[last] += carried;
}

function drain(sums: number[]): number {
  for (let k = 0; k < sums.length - 1; k++) cascade(sums, k + 1, sums[k]);
  return sums[sums.length - 1];
}

function emptySums(k: number): number[] {
  checkWhole("k", k, 1, MAX_FOLDS);
  return new Array<number>(k).fill(0);
}

/**
 * The sum, as if computed in `k` times the precision and then rounded, in memory of order `k`.
 *
 * Guarantee: for k ≥ 3 the error is at most (u + 3γ(n−1)²)|s| + γ(2n−2)^k·S, underflow included
 * (SumKvert: Algorithm 4.12, Proposition 4.10). k = 2 is Sum2 and k = 1 the plain sum. After an
 * overflow, the result is that of {@link sum}.
 */
export function sumK(values: ArrayLike<number>, k: number): number {
  const n = lengthOf(values, "values");
  const sums = emptySums(k);
  for (let i = 0; i < n; i++) cascade(sums, 0, entry(values, i, "values"));
  const result = drain(sums);
  return Number.isFinite(result) ? result : sum(values);
}

/**
 * The dot product, as if computed in `k` times the precision and then rounded.
 *
 * Guarantee: for k ≥ 3 the error is at most (u + 2γ(4n−2)²)|d| + γ(4n−2)^k·A, plus 5n·2^-1074 if
 * products underflow (Algorithm 5.10, Proposition 5.11, whose proof holds for any order of the
 * errors). k = 2 is {@link dot2} and k = 1 the plain product. After an overflow, the result is that
 * of {@link dot}.
 */
export function dotK(x: ArrayLike<number>, y: ArrayLike<number>, k: number): number {
  if (k === 2) return dot2(x, y);
  const n = commonLength(x, y);
  const sums = emptySums(k);
  for (let i = 0; i < n; i++) {
    const a = entry(x, i, "x");
    const b = entry(y, i, "y");
    const product = a * b;
    cascade(sums, 0, product);
    if (k > 1) cascade(sums, 1, productError(a, b, product));
  }
  const result = drain(sums);
  return Number.isFinite(result) ? result : dot(x, y);
}
