// Source: Ogita, Rump and Oishi, "Accurate Sum and Dot Product" (2005). The notation is that of
// k-fold.ts. Terms must be finite. Unless stated, an overflow gives an infinity or NaN.
import { checkWhole } from "@enclose/core/checks";
import {
  fastTwoSum,
  MIN_NORMAL,
  type Pair,
  twoProduct,
  twoSum,
  UNIT_ROUNDOFF as u,
  ulp,
  vecSum,
} from "@enclose/eft";
import { commonLength, finiteCopy } from "../input.js";
import { MAX_FOLDS, sumK } from "../k-fold.js";
import { dot, sum } from "../rounded.js";

/** The exact result is within `error` of `value`. Round outward if you form `value ± error`. */
export interface ValueWithError {
  readonly value: number;
  readonly error: number;
}

/** The error-free products of the entries. */
export function splitProducts(x: ArrayLike<number>, y: ArrayLike<number>): Pair[] {
  commonLength(x, y);
  const factors = finiteCopy(y, "y");
  return Array.from(finiteCopy(x, "x"), (a, i) => twoProduct(a, factors[i]));
}

/** Where a published bound overflows, the correctly rounded value has one of its own. */
function orRounded(result: ValueWithError, rounded: () => number): ValueWithError {
  if (Number.isFinite(result.value + result.error)) return result;
  const value = rounded();
  return { value, error: ulp(value) };
}

/** Sum2 from left to right (Algorithms 4.1 and 4.4). The error is at most u|s| + γ(n−1)²S. */
export function sum2s(values: ArrayLike<number>): number {
  return sumKHorizontal(values, 2);
}

/** SumK by k − 1 passes over a copy (Algorithm 4.8). It equals `sumK`, and has the same bound. */
export function sumKHorizontal(values: ArrayLike<number>, k: number): number {
  checkWhole("k", k, 1, MAX_FOLDS);
  let terms = finiteCopy(values);
  for (let pass = 1; pass < k; pass++) terms = vecSum(terms);
  return terms.reduce((total, term) => total + term, 0);
}

/** Sum2 with a proved bound on its error, underflow and overflow included (Corollary 4.7). */
export function sum2Err(values: ArrayLike<number>): ValueWithError {
  const terms = vecSum(finiteCopy(values));
  const n = terms.length;
  const value = terms.reduce((total, term) => total + term, 0);
  const sizes = terms.subarray(0, -1).reduce((total, term) => total + Math.abs(term), 0);
  const beta = ((2 * n * u) / (1 - 2 * n * u)) * sizes;
  const size = Math.abs(value);
  const error = u * size + (beta + (2 * u * u * size + 3 * Number.MIN_VALUE));
  return orRounded({ value, error }, () => sum(values));
}

/** Dot2 with a proved bound on its error, underflow and overflow included (Algorithm 5.8). */
export function dot2Err(x: ArrayLike<number>, y: ArrayLike<number>): ValueWithError {
  let total = 0;
  let correction = 0;
  let sizes = 0;
  for (const product of splitProducts(x, y)) {
    const { hi, lo } = twoSum(total, product.hi);
    const term = lo + product.lo;
    total = hi;
    correction += term;
    sizes += Math.abs(term);
  }
  const value = total + correction;
  const delta = (x.length * u) / (1 - 2 * x.length * u);
  // 3·2^-1074/u is 6·MIN_NORMAL.
  const error = (u * Math.abs(value) + (delta * sizes + 6 * MIN_NORMAL)) / (1 - 2 * u);
  return orRounded({ value, error }, () => dot(x, y));
}

/**
 * SumK of the 2n parts of the products (Algorithm 5.1). For k ≥ 2 and without underflow, the error
 * is at most (u + 3γ(2n−1)²)|d| + γ(4n)^k·A.
 */
export function dotBySumK(x: ArrayLike<number>, y: ArrayLike<number>, k: number): number {
  const products = splitProducts(x, y);
  return sumK([...products.map(({ hi }) => hi), ...products.map(({ lo }) => lo)], k);
}

/** The double-double sum of XBLAS (Algorithm 4.6): a baseline, with no bound proved here. */
export function sumXblas(values: ArrayLike<number>): number {
  let total: Pair = { hi: 0, lo: 0 };
  for (const term of finiteCopy(values)) {
    const { hi, lo } = twoSum(total.hi, term);
    total = fastTwoSum(hi, lo + total.lo);
  }
  return total.hi;
}

/** The double-double dot product of XBLAS (Algorithm 5.6): a baseline, with no bound proved here. */
export function dotXblas(x: ArrayLike<number>, y: ArrayLike<number>): number {
  let total: Pair = { hi: 0, lo: 0 };
  for (const product of splitProducts(x, y)) {
    const heads = twoSum(total.hi, product.hi);
    const tails = twoSum(total.lo, product.lo);
    const { hi, lo } = fastTwoSum(heads.hi, heads.lo + tails.hi);
    total = fastTwoSum(hi, tails.lo + lo);
  }
  return total.hi;
}
