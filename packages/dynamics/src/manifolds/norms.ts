// Euclidean bounds on row-major matrices of Taylor models, valid at every point of their domain.
import { addUp, mulUp, sqrtDown, sqrtUp } from "@enclose/eft";
import { mag } from "@enclose/interval-nearest";
import type { TaylorModel, TaylorModelArithmetic } from "@enclose/taylor-models";
import { symmetricEigenvalues } from "@enclose/verified-linear";
import { productIn } from "../system/orbit-in.js";

type Matrix = readonly TaylorModel[];

/** For the bounds whose sign decides a proof. */
export const CAREFULLY = { method: "refine", maxBoxes: 32 } as const;

/** The Frobenius norm, which bounds the length of a vector and the gain of a matrix. */
export function norm(tm: TaylorModelArithmetic, a: Matrix): number {
  const sizes = a.map((entry) => mag(tm.bounds(entry)));
  return sqrtUp(sizes.reduce((sum, size) => addUp(sum, mulUp(size, size)), 0));
}

export function transpose<T>(a: readonly T[], rows: number): T[] {
  const columns = a.length / rows;
  return a.map((_, at) => a[(at % rows) * columns + Math.floor(at / rows)]);
}

/**
 * A number c with v·Av ≥ c·|v|² for all v.
 *
 * Let C have the least values of A's diagonal, and elsewhere minus the sizes of its symmetric part. Then
 * v·Av ≥ |v|·C|v| entry by entry, so the least eigenvalue of C will do.
 */
export function leastGrowth(tm: TaylorModelArithmetic, a: Matrix): number {
  const n = Math.sqrt(a.length);
  const values = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    values[i * n + i] = tm.bounds(a[i * n + i], CAREFULLY).lo;
    for (let j = 0; j < i; j++) {
      const size = mulUp(0.5, mag(tm.bounds(tm.add(a[i * n + j], a[j * n + i]))));
      values[i * n + j] = -size;
      values[j * n + i] = -size;
    }
  }
  if (!values.every(Number.isFinite)) return -Infinity;
  if (n === 1) return values[0];
  const found = symmetricEigenvalues({ rows: n, columns: n, values });
  return found.status === "verified" ? Math.min(...found.values.map(({ lo }) => lo)) : -Infinity;
}

function gram(tm: TaylorModelArithmetic, a: Matrix): TaylorModel[] {
  const n = Math.sqrt(a.length);
  return productIn(tm, transpose(a, n), a, n);
}

/** A number c with |Av| ≥ c·|v| for all v. */
export function leastGain(tm: TaylorModelArithmetic, a: Matrix): number {
  return sqrtDown(Math.max(leastGrowth(tm, gram(tm, a)), 0));
}

/** A number c with |Av| ≤ c·|v| for all v. */
export function greatestGain(tm: TaylorModelArithmetic, a: Matrix): number {
  return sqrtUp(Math.max(-leastGrowth(tm, gram(tm, a).map(tm.neg)), 0));
}
