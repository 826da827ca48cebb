// Graillat and Ménissier-Morain's "Compensated Horner scheme in complex floating point arithmetic",
// in one loop. At degree n, P = Σ|a_i||x|^i, κ = √2·γ(2) and g(k) = kκ/(1 − kκ).
//
// They sum each step's four errors faithfully. Here they are added in two pairs, and Theorem 4.5
// still holds. Let W have, in each part, the total size of that part's four errors. The pairs err by
// at most γ(2)|W| ≤ κ|W|, which is what Lemma 4.4 allows a coefficient. In the product z·x, the
// errors of the real products give W at most √2·u|z||x|, and those of the two sums u|z||x| + O(u²).
// That is under the κ|z||x| from which Proposition 4.3 starts, so it holds for W too.
import {
  addUp,
  type Complex,
  divUp,
  fma,
  mulUp,
  productError,
  sqrtUp,
  sumError,
  twoSumComplex,
} from "@enclose/eft";
import { type Coefficients, finiteComplex, isFiniteComplex, lengthOf } from "./input.js";
import { type Evaluation, totalError, UNDERFLOW } from "./running-bound.js";

/** An upper bound of |z|, scaled so that no square overflows. */
function modulusUp({ re, im }: Complex): number {
  const large = Math.max(Math.abs(re), Math.abs(im));
  if (large === 0) return 0;
  const ratio = divUp(Math.min(Math.abs(re), Math.abs(im)), large);
  return mulUp(large, sqrtUp(addUp(1, mulUp(ratio, ratio))));
}

/** Horner's value and its correction. Given a `modulus` ≥ |x|, also what {@link totalError} needs. */
function compensate(
  coefficients: Coefficients,
  { re: xRe, im: xIm }: Complex,
  modulus?: number,
): { plain: Complex; correction: Complex; sizes: number } {
  let re = 0;
  let im = 0;
  let lowRe = 0;
  let lowIm = 0;
  let sizes = 0;
  for (let i = lengthOf(coefficients, "coefficients") - 1; i >= 0; i--) {
    const a = coefficients[i];
    const aRe = typeof a === "number" ? a : a?.re;
    const aIm = typeof a === "number" ? 0 : a?.im;
    if (!(Number.isFinite(aRe) && Number.isFinite(aIm))) finiteComplex(a, "coefficients", i);

    // The four real products, named by the parts of the value and of x.
    const rr = re * xRe;
    const ii = im * xIm;
    const ri = re * xIm;
    const ir = im * xRe;
    let productsRe = productError(re, xRe, rr) - productError(im, xIm, ii);
    let productsIm = productError(re, xIm, ri) + productError(im, xRe, ir);
    if (!Number.isFinite(productsRe + productsIm)) {
      productsRe = fma(re, xRe, -rr) - fma(im, xIm, -ii);
      productsIm = fma(re, xIm, -ri) + fma(im, xRe, -ir);
    }
    const timesRe = rr - ii;
    const timesIm = ri + ir;
    const nextRe = timesRe + aRe;
    const nextIm = timesIm + aIm;
    const sumsRe = sumError(rr, -ii, timesRe) + sumError(timesRe, aRe, nextRe);
    const sumsIm = sumError(ri, ir, timesIm) + sumError(timesIm, aIm, nextIm);
    const termRe = productsRe + sumsRe;
    const termIm = productsIm + sumsIm;
    const nextLowRe = lowRe * xRe - lowIm * xIm + termRe;
    const nextLowIm = lowRe * xIm + lowIm * xRe + termIm;

    // Up to the highest nonzero coefficient nothing is lost.
    if (modulus !== undefined && (sizes !== 0 || re !== 0 || im !== 0)) {
      const carried =
        Math.abs(lowRe * xRe) +
        Math.abs(lowIm * xIm) +
        (Math.abs(lowRe * xIm) + Math.abs(lowIm * xRe));
      const pairs =
        Math.abs(productsRe) + Math.abs(productsIm) + (Math.abs(sumsRe) + Math.abs(sumsIm));
      const terms = Math.abs(termRe) + Math.abs(termIm);
      const lows = Math.abs(nextLowRe) + Math.abs(nextLowIm);
      // `carried` counts twice: but for one rounding, it also bounds the two sums of its products.
      sizes = sizes * modulus + (2 * carried + pairs + (terms + lows) + UNDERFLOW);
    }
    re = nextRe;
    im = nextIm;
    lowRe = nextLowRe;
    lowIm = nextLowIm;
  }
  return { plain: { re, im }, correction: { re: lowRe, im: lowIm }, sizes };
}

/**
 * Σ coefficients[i]·x^i, as if computed in twice the precision and then rounded. Coefficients and
 * `x` are real numbers or `{re, im}`.
 *
 * Guarantee: without underflow or overflow, the error is at most u|p(x)| + g(2n)²·P in modulus
 * (Algorithm 4.4, Theorem 4.5), so a part far smaller than the other may have no correct digit.
 * After an overflow the result is that of plain Horner.
 */
export function evaluateComplex(coefficients: Coefficients, x: number | Complex): Complex {
  const { plain, correction } = compensate(coefficients, finiteComplex(x, "x"));
  const value = { re: plain.re + correction.re, im: plain.im + correction.im };
  return isFiniteComplex(value) ? value : plain;
}

/**
 * {@link evaluateComplex}, with a proved bound on its error.
 *
 * Guarantee: `|p(x) − value| ≤ error` in modulus for all finite input, underflow included.
 */
export function evaluateComplexWithError(
  coefficients: Coefficients,
  x: number | Complex,
): Evaluation<Complex> {
  const point = finiteComplex(x, "x");
  const { plain, correction, sizes } = compensate(coefficients, point, modulusUp(point));
  const { hi, lo } = twoSumComplex(plain, correction);
  if (!isFiniteComplex(hi)) return { value: plain, error: Infinity };
  return { value: hi, error: totalError(sizes, coefficients.length, modulusUp(lo)) };
}
