// Source: Graillat and Ménissier-Morain, "Compensated Horner scheme in complex floating point
// arithmetic".
import { twoProductFma } from "./fma.js";
import { split, twoProduct } from "./product.js";
import { type Pair, twoSum, twoSumFull } from "./sum.js";

/** The complex number `re + im·i`. */
export interface Complex {
  readonly re: number;
  readonly im: number;
}

/** The unevaluated sum of `hi` and the three `errors`. */
export interface ComplexProduct {
  readonly hi: Complex;
  readonly errors: readonly [Complex, Complex, Complex];
}

/**
 * {@link twoSum} on each part, with the same range (Algorithm 3.1).
 *
 * Guarantee: `hi + lo = x + y` exactly, `hi` is the rounded sum, and `|lo| ≤ u·|hi|`.
 */
export function twoSumComplex(x: Complex, y: Complex): { hi: Complex; lo: Complex } {
  const re = twoSum(x.re, y.re);
  const im = twoSum(x.im, y.im);
  return { hi: { re: re.hi, im: im.hi }, lo: { re: re.lo, im: im.lo } };
}

/** (a + bi)(c + di), from its four real products. */
function combine(ac: Pair, bd: Pair, ad: Pair, bc: Pair): ComplexProduct {
  const re = twoSumFull(ac.hi, -bd.hi);
  const im = twoSumFull(ad.hi, bc.hi);
  return {
    hi: { re: re.hi, im: im.hi },
    errors: [
      { re: ac.lo, im: ad.lo },
      { re: -bd.lo, im: bc.lo },
      { re: re.lo, im: im.lo },
    ],
  };
}

function productBy(
  product: (a: number, b: number) => Pair,
  x: Complex,
  y: Complex,
): ComplexProduct {
  return combine(
    product(x.re, y.re),
    product(x.im, y.im),
    product(x.re, y.im),
    product(x.im, y.re),
  );
}

/**
 * Splits `x·y` into its usual four-multiplication value and three errors (Algorithm 3.2).
 *
 * Guarantee: if each real product is zero or at least 2^-968 in size, the four numbers sum to `x·y`
 * exactly, and the errors' sum is at most √2·γ(2)·|x·y| in modulus. Otherwise each part of the sum
 * is off by at most 10·2^-1074.
 *
 * Requires: the four real products in the range of {@link twoProduct}. Not checked; beyond it the
 * result is exact or has a part that is not finite.
 */
export function twoProductComplex(x: Complex, y: Complex): ComplexProduct {
  return productBy(twoProduct, x, y);
}

/** {@link twoProductComplex} that splits each part once: the same result (Algorithm 3.3). */
export function twoProductComplexSplitOnce(x: Complex, y: Complex): ComplexProduct {
  const [a, b, c, d] = [x.re, x.im, y.re, y.im].map(split);
  const product = (p: Pair, q: Pair, hi: number): Pair => ({
    hi,
    lo: p.lo * q.lo - (hi - p.hi * q.hi - p.lo * q.hi - p.hi * q.lo),
  });
  return combine(
    product(a, c, x.re * y.re),
    product(b, d, x.im * y.im),
    product(a, d, x.re * y.im),
    product(b, c, x.im * y.re),
  );
}

/**
 * {@link twoProductComplex} by an emulated fused multiply-add (Algorithm 3.4): slower, but it holds
 * whenever `hi` is finite.
 */
export function twoProductComplexFma(x: Complex, y: Complex): ComplexProduct {
  return productBy(twoProductFma, x, y);
}
