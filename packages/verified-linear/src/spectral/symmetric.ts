import type { Bounds } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import {
  addDown,
  addUp,
  divUp,
  hasExactProductError,
  mulUp,
  productError,
  sqrtUp,
  subDown,
} from "@enclose/eft";
import { div } from "@enclose/interval-nearest";
import { transpose } from "../dense/inverse.js";
import { largest, upperProduct } from "../dense/upper.js";
import { read, requireSymmetric } from "../input/read.js";
import { type Source, squareSource } from "../input/source.js";
import type { Matrix } from "../input/types.js";
import { approximateSymmetricEigen } from "../small/eigen.js";
import {
  dotInto,
  type IntervalArray,
  intervalArray,
  subtractFromIdentity,
} from "../small/intervals.js";
import { endsOf, plain, type Staggered, transposed, widen } from "../staggered/matrix.js";
import { accurateProduct, fastProduct } from "../staggered/product.js";
import { add } from "../staggered/terms.js";
import {
  advance,
  beginStage,
  failure,
  type LinearFailure,
  type LinearOptions,
  supervise,
} from "../work.js";
import { normalise } from "./normalise.js";

export interface Eigenvalues {
  readonly status: "verified";
  /** `values[k]` contains the k-th smallest eigenvalue, counted with multiplicity. */
  readonly values: Bounds[];
}

/** VA − DV, whose row k is the residual of pair k. */
function residuals(a: Staggered, v: Staggered, d: Float64Array): IntervalArray {
  const n = a.rows;
  const [high, low] = [new Float64Array(n * n), new Float64Array(n * n)];
  const scaled: Staggered = { rows: n, columns: n, parts: [high, low] };
  for (let p = 0; p < n * n; p++) {
    const [x, y] = [-d[Math.floor(p / n)], v.parts[0][p]];
    if (x === 0 || y === 0) continue;
    high[p] = x * y;
    low[p] = productError(x, y, high[p]);
    // The factors are at most 2n in size, so only underflow can spoil the pair.
    if (!hasExactProductError(x, y, high[p])) widen(scaled, p, 5 * Number.MIN_VALUE);
  }
  return endsOf(add(accurateProduct(v, a, 2), scaled, 1));
}

/** An upper bound on the 2-norm: the root of the product of the 1-norm and the ∞-norm. */
function normBound({ lo, hi }: IntervalArray, n: number): number {
  const sizes = lo.map((end, p) => Math.max(-end, hi[p]));
  const ones = new Float64Array(n).fill(1);
  const [rows, columns] = [sizes, transpose(sizes, n, n)].map((m) =>
    sqrtUp(largest(upperProduct(m, ones, n, n, 1))),
  );
  return mulUp(rows, columns);
}

function rowDot(x: IntervalArray, y: IntervalArray, k: number, n: number): Bounds {
  const out = intervalArray(1);
  dotInto(x, k * n, y, k * n, 1, n, -1, out, 0);
  return { lo: out.lo[0], hi: out.hi[0] };
}

/**
 * In rising order, |λₖ − dₖ| ≤ ‖VA − DV‖₂/σmin(V), and σmin(V) ≥ 1 − ‖I − VVᵀ‖₂ (Kahan's bound, in the
 * form of Cao, Xie and Li). Temple's inequality then sharpens each side that has a gap: for a unit x
 * with Rayleigh quotient ρ < β ≤ λₖ₊₁ and residual at most ε, (A − λₖ)(A − β) is semidefinite, so
 * λₖ ≥ ρ − ε²/(β − ρ); and likewise from below. With no neighbour, ρ itself is the bound.
 */
function enclose(source: Source): Eigenvalues | LinearFailure {
  const a = read(source, 3);
  requireSymmetric(source, a);
  const n = a.rows;
  const { restore } = normalise(a);
  beginStage("approximating eigenvalues", 3 * n);
  const approximate = approximateSymmetricEigen(a.parts[0], n, () => advance(1));
  if (approximate === undefined) return failure("ill-conditioned");
  const { values: d, vectors } = approximate;
  const v = plain(n, n, vectors);
  beginStage("proving eigenvalues", 20 * n * n * n);
  const r = residuals(a, v, d);
  const defect = endsOf(fastProduct(v, transposed(v)));
  subtractFromIdentity(defect, n, defect);
  const sigma = subDown(1, normBound(defect, n));
  const radius = divUp(normBound(r, n), sigma);
  if (!(sigma > 0.5 && radius < Infinity)) return failure("overflow");
  const x = { lo: vectors, hi: vectors };
  const values = Array.from(d, (centre, k) => {
    const length = rowDot(x, x, k, n);
    const offset = div(rowDot(x, r, k, n), length);
    const squares = divUp(rowDot(r, r, k, n).hi, length.lo);
    const above = subDown(subDown(subDown(d[k + 1] ?? Infinity, centre), radius), offset.hi);
    const below = addDown(subDown(subDown(centre, d[k - 1] ?? -Infinity), radius), offset.lo);
    const down = above > 0 ? subDown(offset.lo, divUp(squares, above)) : -Infinity;
    const up = below > 0 ? addUp(offset.hi, divUp(squares, below)) : Infinity;
    return restore({
      lo: addDown(centre, Math.max(down, -radius)),
      hi: addUp(centre, Math.min(up, radius)),
    });
  });
  return { status: "verified", values };
}

/**
 * Encloses all eigenvalues of a symmetric matrix, multiple ones included. With intervals, the result
 * holds for every symmetric matrix within them.
 *
 * Widths are a modest multiple of u·‖A‖ at worst, and one or two ulps for an eigenvalue that is
 * neither tiny beside ‖A‖ nor in a tight cluster.
 *
 * @throws `invalid-argument` if `a` is not exactly symmetric.
 */
export function symmetricEigenvalues(
  a: Matrix,
  options: LinearOptions = {},
): Eigenvalues | LinearFailure {
  checkOptions(options, ["timeLimit", "onProgress", "signal"]);
  const source = squareSource("A", a);
  return supervise(options, () => enclose(source));
}
