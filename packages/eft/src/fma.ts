import { exponent, ldexp, powerOfTwo, pred, succ } from "./bits.js";
import { hasExactProductError, productError, twoProductFull } from "./product.js";
import { add3, type Pair, sumError } from "./sum.js";
import { signOfSum } from "./vector.js";

const TWO_1021 = 2.247116418577895e307;

/** `a·b + c` rounded to nearest, and the side of it on which the exact value lies. */
function fmaWithSide(a: number, b: number, c: number): { value: number; side: number } {
  if (a === 0 || b === 0 || !Number.isFinite(a) || !Number.isFinite(b)) {
    return { value: a * b + c, side: 0 };
  }
  if (!Number.isFinite(c)) return { value: c, side: 0 };
  const { hi, lo, exponent: scale } = twoProductFull(a, b);
  const gap = exponent(c) - scale;
  // |a·b| ≤ 2^(scale+2) is then under a quarter of an ulp of c.
  if (gap > 60) return { value: c, side: hi };
  // hi + lo and every rounding boundary near it are multiples of 2^-104, so of a far smaller c only
  // the sign matters.
  const addend = gap < -200 ? Math.sign(c) * powerOfTwo(-200) : ldexp(c, -scale);
  const rounded = add3(hi, lo, addend);
  let value = ldexp(rounded, scale);
  if (!Number.isFinite(value)) return { value, side: -value };
  // A subnormal result was rounded twice. That errs only if the first rounding landed on a tie.
  const dropped = rounded - ldexp(value, -scale);
  const tie = dropped !== 0 && Math.abs(dropped) === powerOfTwo(-1075 - scale);
  if (tie && signOfSum([hi, lo, addend, -rounded]) === Math.sign(dropped)) {
    value = dropped > 0 ? succ(value) : pred(value);
  }
  return { value, side: signOfSum([hi, lo, addend, -ldexp(value, -scale)]) };
}

/** `a·b + c` with one rounding to nearest, as IEEE 754 defines it, for all doubles. Emulated. */
export function fma(a: number, b: number, c: number): number {
  const p = a * b;
  if (hasExactProductError(a, b, p) && Math.abs(p) < TWO_1021 && Math.abs(c) < TWO_1021) {
    const error = productError(a, b, p);
    const s = p + c;
    return sumError(p, c, s) === 0 ? s + error : add3(p, error, c);
  }
  return fmaWithSide(a, b, c).value;
}

/** `a·b + c` with one rounding toward +∞, for all doubles. */
export function fmaUp(a: number, b: number, c: number): number {
  const { value, side } = fmaWithSide(a, b, c);
  return side > 0 ? succ(value) : value;
}

/** `a·b + c` with one rounding toward −∞, for all doubles. */
export function fmaDown(a: number, b: number, c: number): number {
  return -fmaUp(-a, b, -c);
}

/**
 * `twoProduct` by a fused multiply-add, which is emulated: slower, but the factors may be any size.
 *
 * Guarantee: `hi + lo = a·b` if `hi` is finite and `|hi| ≥ 2^-968`; for smaller products they differ
 * by at most 2^-1075.
 *
 * Source: Ogita, Rump and Oishi, "Accurate Sum and Dot Product" (2005), Algorithm 3.5.
 */
export function twoProductFma(a: number, b: number): Pair {
  const hi = a * b;
  return { hi, lo: fma(a, b, -hi) };
}
