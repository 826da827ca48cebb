// What the determinant and the test of definiteness share: both multiply the matrix by unit
// triangular factors, which changes neither answer, until it is close to diagonal.
import { divUp } from "@enclose/eft";
import type { Reading } from "./input/read.js";
import { endsOf, magnitudeOf, type Staggered } from "./staggered/matrix.js";
import { accurateProduct, fastProduct } from "./staggered/product.js";
import { beginStage } from "./work.js";

/** The precisions to try, in doubles an entry. Intervals soon outweigh any rounding. */
export function precisionsFor(a: Reading): readonly number[] {
  return a.wide ? [1, 2, 4] : [1, 2, 4, 8, 16, 24];
}

/** Encloses left·b·right, to `parts` doubles an entry. */
export function transform(
  left: Staggered,
  b: Staggered,
  right: Staggered,
  parts: number,
): Staggered {
  beginStage("diagonalising", 2 * parts * parts * parts * b.rows * b.rows * b.rows);
  if (parts === 1) return fastProduct(fastProduct(left, b), right);
  return accurateProduct(accurateProduct(left, b, parts), right, parts);
}

export function diagonalOf({ rows: n, parts, radius }: Staggered): Staggered {
  const pick = (values: Float64Array): Float64Array =>
    Float64Array.from({ length: n }, (_, i) => values[i * n + i]);
  return { rows: n, columns: 1, parts: parts.map(pick), radius: radius && pick(radius) };
}

/** An upper bound on |E|, where B = D·(I + E) for the diagonal D of B. Nothing if D may be singular. */
export function offDiagonal(b: Staggered): Float64Array | undefined {
  const n = b.rows;
  const { lo, hi } = endsOf(diagonalOf(b));
  const sizes = magnitudeOf(b);
  for (let i = 0; i < n; i++) {
    const least = Math.max(lo[i], -hi[i]);
    if (!(least > 0)) return undefined;
    for (let j = 0; j < n; j++) sizes[i * n + j] = i === j ? 0 : divUp(sizes[i * n + j], least);
  }
  return sizes;
}

/** Whether the radius of a matrix that is scaled to entries near 1 has swallowed its midpoint. */
export function isSwamped({ radius }: Staggered): boolean {
  return radius?.some((r) => !(r < 1)) ?? false;
}
