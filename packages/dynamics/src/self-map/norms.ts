import type { Bounds } from "@enclose/core";
import { addUp, mulUp, sqrtUp } from "@enclose/eft";
import { add, mag, sqr, sqrt, sub } from "@enclose/interval-nearest";

/** Upper bounds on the Euclidean operator norm of every matrix in an enclosure. */
export interface NormBounds {
  /** The largest singular value, in closed form. Infinite unless the matrix is 2×2. */
  readonly spectral: number;
  /** √n times the largest sum of a row's magnitudes. */
  readonly rows: number;
  /** The largest diagonal entry, plus the row bound of the rest. */
  readonly diagonal: number;
}

/** Source: Wittig, "Rigorous High-Precision Enclosures of Fixed Points and Their Invariant Manifolds", section 4.1.3. */
export function normBounds(matrix: readonly Bounds[], n: number): NormBounds {
  const rowBound = (sizes: readonly number[]): number => {
    const sums = Array.from({ length: n }, (_, i) =>
      sizes.slice(i * n, (i + 1) * n).reduce((a, b) => addUp(a, b)),
    );
    return mulUp(sqrtUp(n), Math.max(...sums));
  };
  const sizes = matrix.map(mag);
  const isDiagonal = (at: number): boolean => at % (n + 1) === 0;
  const largest = Math.max(...sizes.filter((_, at) => isDiagonal(at)));
  const diagonal = addUp(largest, rowBound(sizes.map((size, at) => (isDiagonal(at) ? 0 : size))));
  if (n !== 2) return { spectral: Infinity, rows: rowBound(sizes), diagonal };
  // The matrix maps z to αz + βz̄, whose norm is |α| + |β|.
  const [a, b, c, d] = matrix;
  const length = (x: Bounds, y: Bounds): number => sqrt(add(sqr(x), sqr(y))).hi;
  const spectral = mulUp(0.5, addUp(length(add(a, d), sub(c, b)), length(sub(a, d), add(b, c))));
  return { spectral, rows: rowBound(sizes), diagonal };
}
