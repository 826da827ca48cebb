// Gaussian elimination on row-major n×n arrays. The functions on ranges are also the base cases of
// the blocked algorithms. Nothing here is rigorous.
import { scratch } from "./scratch.js";

/** Row numbers, in any array that can hold them. */
export type Pivots = Int32Array | Float64Array | number[];

export function swapRows(a: Float64Array, columns: number, i: number, j: number): void {
  if (i === j) return;
  for (let p = i * columns, q = j * columns, end = p + columns; p < end; p++, q++) {
    const kept = a[p];
    a[p] = a[q];
    a[q] = kept;
  }
}

/** Eliminates within columns `from` to `to`, swapping whole rows. False at an unusable pivot. */
export function factorPanel(
  a: Float64Array,
  n: number,
  pivots: Pivots,
  from: number,
  to: number,
): boolean {
  for (let k = from; k < to; k++) {
    let best = k;
    let largest = 0;
    for (let i = k; i < n; i++) {
      const size = Math.abs(a[i * n + k]);
      if (size > largest) {
        largest = size;
        best = i;
      }
    }
    if (!(largest > 0 && largest < Infinity)) return false;
    pivots[k] = best;
    swapRows(a, n, k, best);
    const top = k * n;
    const pivot = a[top + k];
    for (let row = top + n; row < n * n; row += n) {
      if (a[row + k] === 0) continue;
      const factor = a[row + k] / pivot;
      a[row + k] = factor;
      for (let j = k + 1; j < to; j++) a[row + j] -= factor * a[top + j];
    }
  }
  return true;
}

/** Columns `left` to `right` of a matrix whose rows are `stride` apart. */
export interface Columns {
  readonly data: Float64Array;
  readonly stride: number;
  readonly left: number;
  readonly right: number;
}

/** Takes from row `i` of `x` its rows `from` to `to`, weighted by row `i` of `lu`. */
function subtractRows(
  lu: Float64Array,
  n: number,
  x: Columns,
  i: number,
  from: number,
  to: number,
): void {
  const { data, stride, left, right } = x;
  const row = i * stride;
  let k = from;
  for (; k + 1 < to; k += 2) {
    const f = lu[i * n + k];
    const g = lu[i * n + k + 1];
    if (f === 0 && g === 0) continue;
    const p = k * stride;
    const q = p + stride;
    for (let j = left; j < right; j++) data[row + j] -= f * data[p + j] + g * data[q + j];
  }
  const f = k < to ? lu[i * n + k] : 0;
  if (f === 0) return;
  for (let j = left, p = k * stride; j < right; j++) data[row + j] -= f * data[p + j];
}

/** Forward substitution with rows `from` to `to` of the unit lower triangle. */
export function substituteDown(
  lu: Float64Array,
  n: number,
  x: Columns,
  from: number,
  to: number,
): void {
  for (let i = from + 1; i < to; i++) subtractRows(lu, n, x, i, from, i);
}

/** Back substitution with rows `from` to `to` of the upper triangle. */
export function substituteUp(
  lu: Float64Array,
  n: number,
  x: Columns,
  from: number,
  to: number,
): void {
  const { data, stride, left, right } = x;
  for (let i = to - 1; i >= from; i--) {
    subtractRows(lu, n, x, i, i + 1, to);
    const pivot = lu[i * n + i];
    for (let p = i * stride + left, end = i * stride + right; p < end; p++) data[p] /= pivot;
  }
}

/**
 * Overwrites `a` with its LU factors, by partial pivoting: step `k` swaps rows `k` and `pivots[k]`.
 * False if a pivot is zero or not finite. Approximate.
 */
export function luFactor(a: Float64Array, n: number, pivots: Pivots): boolean {
  return factorPanel(a, n, pivots, 0, n);
}

/** Overwrites the n×`columns` matrix `b` with A⁻¹b, given {@link luFactor}'s output. Approximate. */
export function luSolve(
  lu: Float64Array,
  n: number,
  pivots: Pivots,
  b: Float64Array,
  columns = 1,
): void {
  for (let k = 0; k < n; k++) swapRows(b, columns, k, pivots[k]);
  const x = { data: b, stride: columns, left: 0, right: columns };
  substituteDown(lu, n, x, 0, n);
  substituteUp(lu, n, x, 0, n);
}

const TILE = 16;

/** Writes the transpose of `a` to `out`, a different array. Tiles keep both in the cache. */
export function transposeInto(
  a: Float64Array,
  rows: number,
  columns: number,
  out: Float64Array,
): Float64Array {
  for (let top = 0; top < rows; top += TILE) {
    const bottom = Math.min(rows, top + TILE);
    for (let j = 0; j < columns; j++) {
      for (let i = top; i < bottom; i++) out[j * rows + i] = a[i * columns + j];
    }
  }
  return out;
}

export function setIdentity(a: Float64Array, n: number): Float64Array {
  a.fill(0, 0, n * n);
  for (let i = 0; i < n; i++) a[i * n + i] = 1;
  return a;
}

export function allFinite(a: Float64Array, length: number = a.length): boolean {
  for (let i = 0; i < length; i++) if (!Number.isFinite(a[i])) return false;
  return true;
}

const factors = /* @__PURE__ */ scratch();
const solution = /* @__PURE__ */ scratch();
const swaps = /* @__PURE__ */ scratch();

/**
 * Writes an approximate inverse R of `a` to `out`, which may be `a`. It comes from the transpose,
 * so that I − RA is the small residual. False if elimination breaks down or overflows.
 */
export function approximateInverse(a: Float64Array, n: number, out: Float64Array): boolean {
  const lu = transposeInto(a, n, n, factors(n * n));
  const pivots = swaps(n);
  if (!luFactor(lu, n, pivots)) return false;
  const x = setIdentity(solution(n * n), n);
  luSolve(lu, n, pivots, x, n);
  return allFinite(transposeInto(x, n, n, out), n * n);
}
