// Recursive LU and triangular solves, which leave nearly all the work to the product kernel.
// Nothing here is rigorous.
import {
  allFinite,
  type Columns,
  factorPanel,
  setIdentity,
  substituteDown,
  substituteUp,
  swapRows,
  transposeInto,
} from "../small/lu.js";
import { block, multiplyAdd } from "./product.js";
import { largest } from "./upper.js";

/** The widest range that is left to scalar code. */
const LEAF = 8;

const middleOf = (from: number, to: number): number =>
  from + LEAF * Math.ceil((to - from) / 2 / LEAF);

/** Takes from rows `target` of `x` its rows `source`, weighted by that block of `lu`. */
function update(
  lu: Float64Array,
  n: number,
  { data, stride, left, right }: Columns,
  target: readonly [number, number],
  source: readonly [number, number],
): void {
  multiplyAdd(
    block(data, stride, target[0], left),
    block(lu, n, target[0], source[0]),
    block(data, stride, source[0], left),
    target[1] - target[0],
    source[1] - source[0],
    right - left,
    -1,
  );
}

/** Solves with the unit lower triangle. If `x` is lower triangular, its zeros can be skipped. */
function solveLower(
  lu: Float64Array,
  n: number,
  x: Columns,
  from: number,
  to: number,
  triangular: boolean,
): void {
  const upTo = (right: number): Columns => (triangular ? { ...x, right } : x);
  if (to - from <= LEAF) {
    substituteDown(lu, n, upTo(to), from, to);
    return;
  }
  const middle = middleOf(from, to);
  solveLower(lu, n, x, from, middle, triangular);
  update(lu, n, upTo(middle), [middle, to], [from, middle]);
  solveLower(lu, n, x, middle, to, triangular);
}

function solveUpper(lu: Float64Array, n: number, x: Columns, from: number, to: number): void {
  if (to - from <= LEAF) {
    substituteUp(lu, n, x, from, to);
    return;
  }
  const middle = middleOf(from, to);
  solveUpper(lu, n, x, middle, to);
  update(lu, n, x, [from, middle], [middle, to]);
  solveUpper(lu, n, x, from, middle);
}

/** Overwrites `a` with its LU factors and returns the row swaps, unless a pivot is unusable. */
export function factor(a: Float64Array, n: number): Int32Array | undefined {
  const pivots = new Int32Array(n);
  const range = (from: number, to: number): boolean => {
    if (to - from <= LEAF) return factorPanel(a, n, pivots, from, to);
    const middle = middleOf(from, to);
    if (!range(from, middle)) return false;
    const rest = { data: a, stride: n, left: middle, right: to };
    solveLower(a, n, rest, from, middle, false);
    update(a, n, rest, [middle, n], [from, middle]);
    return range(middle, to);
  };
  return range(0, n) ? pivots : undefined;
}

const whole = (data: Float64Array, n: number): Columns => ({ data, stride: n, left: 0, right: n });

/** The inverse of the unit lower triangle of `lu`. It is exactly unit lower triangular. */
export function invertLower(lu: Float64Array, n: number): Float64Array {
  const x = setIdentity(new Float64Array(n * n), n);
  solveLower(lu, n, whole(x, n), 0, n, true);
  return x;
}

export function transpose(a: Float64Array, rows: number, columns: number): Float64Array {
  return transposeInto(a, rows, columns, new Float64Array(rows * columns));
}

export interface Inverted {
  readonly inverse: Float64Array;
  /** An n×n array of no set contents, for the caller to reuse. */
  readonly spare: Float64Array;
}

/**
 * An approximate inverse R, computed from the transpose so that I − RA is the small residual.
 * `undefined` if elimination breaks down or overflows.
 */
export function invert(a: Float64Array, n: number): Inverted | undefined {
  const lu = transpose(a, n, n);
  const pivots = factor(lu, n);
  if (pivots === undefined) return undefined;
  const x = invertLower(lu, n);
  solveUpper(lu, n, whole(x, n), 0, n);
  const inverse = transposeInto(x, n, n, lu);
  for (let k = n - 1; k >= 0; k--) swapRows(inverse, n, k, pivots[k]);
  return allFinite(inverse) ? { inverse, spare: x } : undefined;
}

/** Repeatable relative perturbations: each call moves every entry by up to `size` times itself. */
export function perturber(): (a: Float64Array, size: number) => Float64Array {
  let state = 1;
  return (a, size) =>
    a.map((x) => {
      state = (state * 48271) % 2147483647;
      return x + x * size * (state / 1073741824 - 1);
    });
}

const RETRIES = 12;

/** Tries `attempt` on copies of `a` that are perturbed by a few units in the last place. */
export function retryPerturbed<T>(
  a: Float64Array,
  attempt: (copy: Float64Array) => T | undefined,
): T | undefined {
  const perturb = perturber();
  for (let k = 0; k < RETRIES; k++) {
    const result = attempt(perturb(a, (2 + k) * Number.EPSILON));
    if (result !== undefined) return result;
  }
  return undefined;
}

/** About u^-2: rounding errors alone seldom make an inverse larger than this. */
const FREAK = 1e32;

/**
 * Takes the outcome of {@link invert} on a matrix that may be numerically singular. A breakdown is
 * retried on perturbed copies. So is a freak cancellation, whose huge inverse would undo the gains of
 * several passes of a K-fold inversion.
 */
export function regularised(
  a: Float64Array,
  n: number,
  first: Inverted | undefined,
): Inverted | undefined {
  const size = first ? largest(first.inverse) : Infinity;
  if (size * largest(a) < FREAK) return first;
  const second = retryPerturbed(a, (copy) => invert(copy, n));
  return second && largest(second.inverse) < size / 16 ? second : first;
}
