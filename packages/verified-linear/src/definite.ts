import { checkOptions } from "@enclose/core/checks";
import { exponent } from "@enclose/eft";
import { diagonalOf, isSwamped, offDiagonal, precisionsFor, transform } from "./congruence.js";
import { invertLower } from "./dense/inverse.js";
import { asFailure, singularity } from "./input/exact.js";
import { read, requireSymmetric } from "./input/read.js";
import { type Source, squareSource } from "./input/source.js";
import type { Matrix } from "./input/types.js";
import { contractionOf } from "./solver/contraction.js";
import {
  endsOf,
  isFiniteThroughout,
  magnitudeOf,
  plain,
  type Staggered,
  transposed,
} from "./staggered/matrix.js";
import { scaleInPlace } from "./staggered/scale.js";
import {
  advance,
  beginStage,
  failure,
  type LinearFailure,
  type LinearOptions,
  supervise,
} from "./work.js";

export interface Definiteness {
  readonly status: "verified";
  readonly positiveDefinite: boolean;
}

/**
 * The L of an approximate LDLᵀ, below the diagonal. The diagonal is raised a little, so that rounding
 * does not end the factorisation of a definite matrix. It stops after the first pivot that is not
 * positive: that row of L⁻¹ is a direction in which the matrix is not positive.
 */
function lowerFactor(a: Float64Array, n: number): Float64Array {
  beginStage("factoring", (n * n * n) / 6);
  const l = new Float64Array(n * n);
  const [pivots, weighted] = [new Float64Array(n), new Float64Array(n)];
  for (let i = 0; i < n; i++) {
    let pivot = a[i * n + i] * (1 + 4 * n * Number.EPSILON);
    for (let j = 0; j < i; j++) {
      let sum = a[i * n + j];
      for (let k = 0; k < j; k++) sum -= weighted[k] * l[j * n + k];
      weighted[j] = sum;
      l[i * n + j] = sum / pivots[j];
      pivot -= sum * l[i * n + j];
    }
    if (!(pivot > 0)) break;
    pivots[i] = pivot;
    advance((i * i) / 2);
  }
  return l;
}

/**
 * Decides at one precision, overwriting `a`. B = XAXᵀ with X nonsingular is definite just when A is.
 * It is not if a diagonal entry is at most zero. It is if its diagonal is positive and dominates.
 */
function decide(a: Staggered, parts: number): boolean | undefined {
  const n = a.rows;
  let b = a;
  for (let pass = 0; ; pass++) {
    const diagonal = diagonalOf(b);
    if (endsOf(diagonal).hi.some((end) => end <= 0)) return false;
    // No diagonal entry is now negative throughout, so those that exclude zero are positive.
    const e = offDiagonal(b);
    if (e && contractionOf(e, n)) return true;
    if (pass === 2 * parts - 1) return undefined;
    const shifts = Int32Array.from(magnitudeOf(diagonal), (size) => -(exponent(size) >> 1));
    if (isSwamped(diagonalOf(scaleInPlace(b, { rows: shifts, columns: shifts })))) return undefined;
    const x = plain(n, n, invertLower(lowerFactor(b.parts[0], n), n));
    b = transform(x, b, transposed(x), parts);
    if (!isFiniteThroughout(b)) return undefined;
  }
}

function test(source: Source): Definiteness | LinearFailure {
  const first = read(source, 2);
  requireSymmetric(source, first);
  for (const parts of precisionsFor(first)) {
    const positiveDefinite = decide(parts === 1 ? first : read(source, parts), parts);
    if (positiveDefinite !== undefined) return { status: "verified", positiveDefinite };
    const singular = parts === 2 && !first.wide ? singularity(source) : undefined;
    if (singular?.proved) return { status: "verified", positiveDefinite: false };
    if (singular) return asFailure(singular);
  }
  return failure(first.wide ? "too-wide" : "ill-conditioned");
}

/**
 * Proves that a symmetric matrix is positive definite, or that it is not, whatever its conditioning.
 * With intervals, the answer holds for every symmetric matrix within them.
 *
 * @throws `invalid-argument` if `a` is not exactly symmetric.
 */
export function positiveDefinite(
  a: Matrix,
  options: LinearOptions = {},
): Definiteness | LinearFailure {
  checkOptions(options, ["timeLimit", "onProgress", "signal"]);
  const source = squareSource("A", a);
  return supervise(options, () => test(source));
}
