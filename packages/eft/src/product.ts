import { exponent, ldexp } from "./bits.js";
import type { Pair } from "./sum.js";

/** 2^27 + 1. */
const SPLITTER = 134217729;
const TWO_996 = 6.696928794914171e299;
const TWO_1023 = 8.98846567431158e307;
const TWO_MINUS_968 = 4.008336720017946e-292;

/**
 * Splits `a` into two halves of at most 26 bits each, with `hi + lo = a` exactly.
 *
 * Requires: `|a| ≤ 2^996`. Not checked; see {@link splitFull}.
 *
 * Source: Veltkamp; Ogita, Rump and Oishi, "Accurate Sum and Dot Product" (2005), Algorithm 3.2.
 */
export function split(a: number): Pair {
  const hi = upperHalf(a);
  return { hi, lo: a - hi };
}

function upperHalf(a: number): number {
  const scaled = SPLITTER * a;
  return scaled - (scaled - a);
}

/**
 * `a·b − p`, for `p` the rounded product `a·b`: {@link twoProduct} without an allocation, with the
 * same range and guarantee.
 */
export function productError(a: number, b: number, p: number): number {
  const aHi = upperHalf(a);
  const aLo = a - aHi;
  const bHi = upperHalf(b);
  const bLo = b - bHi;
  return aLo * bLo - (p - aHi * bHi - aLo * bHi - aHi * bLo);
}

/**
 * Splits `a·b` into its rounded value and the rounding error.
 *
 * Guarantee: `hi` is `a·b` rounded to nearest. `hi + lo = a·b` if `|hi| ≥ 2^-968` or a factor is
 * zero; for smaller products the two differ by at most 5·2^-1074.
 *
 * Requires: `|a|, |b| ≤ 2^996` and `|a·b| < 2^1023`. Not checked; beyond that `lo` is exact or not
 * finite. See {@link twoProductFull}.
 *
 * Source: Dekker; Ogita, Rump and Oishi (2005), Algorithm 3.3 and Theorem 3.4.
 */
export function twoProduct(a: number, b: number): Pair {
  const hi = a * b;
  return { hi, lo: productError(a, b, hi) };
}

/** Whether `p`, the rounded `a·b`, lies in the range where {@link productError} is exact. */
export function hasExactProductError(a: number, b: number, p: number): boolean {
  const size = Math.abs(p);
  return (
    size >= TWO_MINUS_968 && size < TWO_1023 && Math.abs(a) <= TWO_996 && Math.abs(b) <= TWO_996
  );
}

/** The value `(hi + lo)·2^exponent`. */
export interface ScaledPair extends Pair {
  readonly exponent: number;
}

/** The exponent that scales `x` into [1, 2); zero needs no scaling. */
function scaleOf(x: number): number {
  return x === 0 ? 0 : exponent(x);
}

/**
 * {@link split} for every finite double: `a = (hi + lo)·2^exponent`. The scale is kept apart because
 * the upper half of the largest doubles is 2^1024.
 */
export function splitFull(a: number): ScaledPair {
  const scale = scaleOf(a);
  return { ...split(ldexp(a, -scale)), exponent: scale };
}

/**
 * The exact product of any two finite doubles: `a·b = (hi + lo)·2^exponent`, where `|hi|` is zero
 * or in [1, 4]. Both factors are scaled into [1, 2), so nothing underflows or overflows.
 */
export function twoProductFull(a: number, b: number): ScaledPair {
  const aScale = scaleOf(a);
  const bScale = scaleOf(b);
  const { hi, lo } = twoProduct(ldexp(a, -aScale), ldexp(b, -bScale));
  return { hi, lo, exponent: aScale + bScale };
}
