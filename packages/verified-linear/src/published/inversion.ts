// Rump, "Inversion of Extremely Ill-Conditioned Matrices in Floating-Point" (2009), section 3.

import { EncloseError } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import { divUp, exponent, mulUp, powerOfTwo, sqrtUp, UNIT_ROUNDOFF } from "@enclose/eft";
import { invert, perturber, regularised } from "../dense/inverse.js";
import { largest, upperProduct } from "../dense/upper.js";
import { asFailure, singularity } from "../input/exact.js";
import { read } from "../input/read.js";
import { factorSources, mismatch, type Source, squareSource } from "../input/source.js";
import type { Matrix } from "../input/types.js";
import { setIdentity } from "../small/lu.js";
import {
  isFiniteThroughout,
  magnitudeOf,
  negated,
  plain,
  type Staggered,
} from "../staggered/matrix.js";
import { accurateProduct } from "../staggered/product.js";
import { add } from "../staggered/terms.js";
import { beginStage, failure, type LinearFailure, type LinearOptions, supervise } from "../work.js";
import { MAX_FOLD, type MatrixParts, type ProductOptions, productFor, toParts } from "./k-fold.js";

export interface InversionOptions extends LinearOptions, ProductOptions {
  /** A fixed K for every pass, as in the paper's formula (3.1). Default: pass k is k-fold. */
  readonly precision?: number;
  /** A relative perturbation of P in every pass. With √u this is the variant of the paper's Table 4.3. */
  readonly perturbation?: number;
  /** The most passes. Default 50. */
  readonly maxSteps?: number;
  /** Called after each pass with R so far, and with ‖P‖·‖X‖. */
  readonly onPass?: (pass: { inverse: MatrixParts; condition: number }) => void;
}

export type InversionResult =
  | { readonly status: "approximate"; readonly inverse: MatrixParts; readonly passes: number }
  | LinearFailure;

/** An upper bound on the Frobenius norm. Scaling keeps the squares in range. */
function frobenius(a: Float64Array): number {
  const top = largest(a);
  if (!(top > 0 && top < Infinity)) return top === 0 ? 0 : Infinity;
  const unit = powerOfTwo(exponent(top));
  const scaled = a.map((x) => divUp(Math.abs(x), unit));
  return mulUp(sqrtUp(upperProduct(scaled, scaled, 1, a.length, 1)[0]), unit);
}

const scaledIdentity = (n: number, factor: number): Staggered =>
  plain(
    n,
    n,
    setIdentity(new Float64Array(n * n), n).map((x) => x * factor),
  );

/** The loop ends once the condition of P is below 1/(100u). */
const THRESHOLD = 0.01 / UNIT_ROUNDOFF;

function iterate(source: Source, extraPasses: number, options: InversionOptions): InversionResult {
  const { precision, perturbation = 0, maxSteps = 50, onPass } = options;
  if (precision !== undefined) checkWhole("precision", precision, 1, MAX_FOLD);
  checkWhole("maxSteps", maxSteps, 1, MAX_FOLD);
  if (!(perturbation >= 0 && perturbation < 1)) {
    throw new EncloseError(
      "invalid-argument",
      `perturbation must be from 0 to below 1, not ${perturbation}`,
    );
  }
  const product = productFor(options);
  const perturb = perturber();
  const n = source.rows;
  let a = read(source, 2);
  let r = scaledIdentity(n, 1 / frobenius(a.parts[0]));
  for (let pass = 1, last = Infinity, tested = false; pass <= maxSteps; pass++) {
    const k = precision ?? pass;
    if (a.radius) a = read(source, k + 1);
    beginStage(`pass ${pass}`, 12 * k * n * n * n);
    const p = perturb(product(r, a, k, 1).parts[0], perturbation);
    const x = regularised(p, n, invert(p, n))?.inverse;
    const condition = x ? frobenius(p) * frobenius(x) : Infinity;
    if (!(tested || condition < THRESHOLD)) {
      tested = true;
      const singular = singularity(source);
      if (singular) return asFailure(singular);
    }
    if (x === undefined) break;
    r = product(plain(n, n, x), r, k, k);
    if (!isFiniteThroughout(r)) break;
    onPass?.({ inverse: toParts(r), condition });
    // A perturbed P can look well conditioned while RA is not, so the threshold falls with it.
    if (condition < THRESHOLD && condition * perturbation < 0.01)
      last = Math.min(last, pass + extraPasses);
    if (pass === last) return { status: "approximate", inverse: toParts(r), passes: pass };
  }
  return failure("ill-conditioned");
}

/**
 * InvIllCo: an approximate inverse R of a matrix of any condition up to about 1e300, as a sum of
 * matrices, with ‖I − RA‖ near u as a rule. It proves nothing: see {@link residualBound}.
 *
 * Source: Algorithm 3.10. Both of its loops are capped, and singular matrices are detected early.
 */
export function invIllCo(a: Matrix, options: InversionOptions = {}): InversionResult {
  const source = squareSource("A", a);
  return supervise(options, () => iterate(source, 1, options));
}

/** InvIllCoPrel, Algorithm 3.1: {@link invIllCo} without the last pass, so ‖I − RA‖ ≲ 0.01. */
export function invIllCoPrel(a: Matrix, options: InversionOptions = {}): InversionResult {
  const source = squareSource("A", a);
  return supervise(options, () => iterate(source, 0, options));
}

/**
 * An upper bound on the Frobenius norm of I − RA, from the exact product.
 *
 * Guarantee: a bound below 1 proves that A is nonsingular, and that ‖A⁻¹ − R‖ ≤ bound·‖A⁻¹‖₂.
 */
export function residualBound(r: Matrix, a: Matrix): number {
  const [left, right] = factorSources(r, a);
  const n = right.columns;
  if (left.rows !== n || right.rows !== n) throw mismatch("R and A must be square");
  const inverse = read(left, MAX_FOLD);
  const product = accurateProduct(
    inverse,
    read(right, Math.min(inverse.parts.length + 3, MAX_FOLD)),
    3,
  );
  return frobenius(magnitudeOf(add(scaledIdentity(n, 1), negated(product), 1)));
}
