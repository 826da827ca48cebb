// Sums and products in K-fold precision with several doubles of result. Source throughout: Rump,
// "Inversion of Extremely Ill-Conditioned Matrices in Floating-Point" (2009), section 2.
import { checkWhole } from "@enclose/core/checks";
import { productError, sumError } from "@enclose/eft";
import { read } from "../input/read.js";
import { factorSources } from "../input/source.js";
import type { FlatMatrix, Matrix } from "../input/types.js";
import { choice } from "../options.js";
import { exactProduct } from "../staggered/exact-product.js";
import { centreOf, type Staggered } from "../staggered/matrix.js";
import { advance } from "../work.js";

/** Forty doubles span the whole range; overlapping parts may need more. */
export const MAX_FOLD = 64;

/** The exact sum of matrices of doubles. It can be passed wherever a matrix is taken. */
export interface MatrixParts {
  readonly sum: (FlatMatrix & { readonly values: Float64Array })[];
}

export function toParts({ rows, columns, parts }: Staggered): MatrixParts {
  return { sum: parts.map((values) => ({ rows, columns, values })) };
}

/** VecSum in place on the first `length` entries. */
function sweep(p: Float64Array, length: number): void {
  let total = p[0];
  for (let i = 1; i < length; i++) {
    const sum = total + p[i];
    p[i - 1] = sumError(total, p[i], sum);
    total = sum;
  }
  p[length - 1] = total;
}

/** Algorithm 2.5, which leaves its `l` results at the end of `p`, the leading one last. */
function distil(p: Float64Array, k: number, l: number): void {
  for (let pass = l; pass < k; pass++) sweep(p, p.length);
  for (let part = 0; part < l; part++) sweep(p, p.length - part);
}

/**
 * SumKL: the sum as if in K-fold precision, as `l` doubles. They may overlap and cancel, so only their
 * exact sum means anything. Its error is of the order of u^L·|sum| + (nu)^K·Σ|terms|.
 *
 * Requires: no overflow. Source: Algorithm 2.5.
 */
export function sumKL(terms: ArrayLike<number>, k: number, l: number): Float64Array {
  checkWhole("l", l, 1, checkWhole("k", k, 1, MAX_FOLD));
  const p = new Float64Array(Math.max(terms.length, l));
  p.set(terms);
  distil(p, k, l);
  return p.slice(-l).reverse();
}

/**
 * SumKK: the sum as `k` doubles.
 *
 * Guarantee: their exact sum is within γ(n−1)^K·Σ|terms| of the true one.
 *
 * Requires: no overflow. Source: Algorithm 2.3 and Theorem 2.4.
 */
export function sumKK(terms: ArrayLike<number>, k: number): Float64Array {
  return sumKL(terms, k, k);
}

/** Each entry by TwoProduct on every pair of parts, and then SumKL. */
function productByDots(a: Staggered, b: Staggered, k: number, l: number): Staggered {
  const { rows, columns: inner } = a;
  const { columns } = b;
  const parts = Array.from({ length: l }, () => new Float64Array(rows * columns));
  const p = new Float64Array(Math.max(2 * inner * a.parts.length * b.parts.length, l));
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let at = 0;
      for (const left of a.parts) {
        for (const right of b.parts) {
          for (let t = 0; t < inner; t++) {
            const x = left[i * inner + t];
            const y = right[t * columns + j];
            p[at++] = x * y;
            p[at++] = productError(x, y, x * y);
          }
        }
      }
      distil(p.fill(0, at), k, l);
      for (let part = 0; part < l; part++) parts[part][i * columns + j] = p[p.length - 1 - part];
    }
    advance(columns * inner);
  }
  return { rows, columns, parts };
}

export interface ProductOptions {
  /**
   * `"splitting"`, the default, multiplies exactly on the SIMD kernel and then rounds, which meets
   * every K. `"dot"` is the paper's way, by scalar dot products; it needs entries below 2^996.
   */
  readonly method?: "splitting" | "dot";
}

export type Product = (a: Staggered, b: Staggered, k: number, l: number) => Staggered;

export function productFor({ method }: ProductOptions): Product {
  return choice("method", method, ["splitting", "dot"]) === "dot"
    ? productByDots
    : (a, b, _, l) => centreOf(exactProduct(a, b, l));
}

/**
 * ProdKL: AB as if in K-fold precision, as a sum of at most `l` matrices. Either factor may be a sum of
 * matrices. Approximate; `multiply` gives enclosures.
 */
export function productKL(
  a: Matrix,
  b: Matrix,
  k: number,
  l: number,
  options: ProductOptions = {},
): MatrixParts {
  checkWhole("l", l, 1, checkWhole("k", k, 1, MAX_FOLD));
  const [left, right] = factorSources(a, b).map((source) => read(source, k + 1));
  return toParts(productFor(options)(left, right, k, l));
}
