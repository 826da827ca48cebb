// The elementary functions. Each is applied to the part of its argument that lies in its domain.
// Each end of a result is the tightest or the next double, and is exact where the function's value
// is a double. This holds for all arguments, and rests on + − × ÷ and √ alone.
import {
  acoshInto,
  acosInto,
  asinhInto,
  asinInto,
  atan2Into,
  atanhInto,
  atanInto,
  coshInto,
  cosInto,
  exp2Into,
  exp10Into,
  expInto,
  expm1Into,
  log1pInto,
  log2Into,
  log10Into,
  logInto,
  powInto,
  pownInto,
  rootnInto,
  sinhInto,
  sinInto,
  tanhInto,
  tanInto,
} from "./endpoints.js";
import { type Interval, scratch, written } from "./value.js";

/** e^x. */
export function exp(x: Interval): Interval {
  expInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** 2^x. */
export function exp2(x: Interval): Interval {
  exp2Into(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** 10^x. */
export function exp10(x: Interval): Interval {
  exp10Into(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** e^x − 1. */
export function expm1(x: Interval): Interval {
  expm1Into(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** ln x, over x > 0. */
export function log(x: Interval): Interval {
  logInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** log₂ x, over x > 0. */
export function log2(x: Interval): Interval {
  log2Into(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** log₁₀ x, over x > 0. */
export function log10(x: Interval): Interval {
  log10Into(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** ln(1 + x), over x > −1. */
export function log1p(x: Interval): Interval {
  log1pInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** sin x. */
export function sin(x: Interval): Interval {
  sinInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** cos x. */
export function cos(x: Interval): Interval {
  cosInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** tan x. The whole line if x contains a pole. */
export function tan(x: Interval): Interval {
  tanInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** asin x, over −1 ≤ x ≤ 1. */
export function asin(x: Interval): Interval {
  asinInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** acos x, over −1 ≤ x ≤ 1. */
export function acos(x: Interval): Interval {
  acosInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** atan x. */
export function atan(x: Interval): Interval {
  atanInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** sinh x. */
export function sinh(x: Interval): Interval {
  sinhInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** cosh x. */
export function cosh(x: Interval): Interval {
  coshInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** tanh x. */
export function tanh(x: Interval): Interval {
  tanhInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** asinh x. */
export function asinh(x: Interval): Interval {
  asinhInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** acosh x, over x ≥ 1. */
export function acosh(x: Interval): Interval {
  acoshInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** atanh x, over −1 < x < 1. */
export function atanh(x: Interval): Interval {
  atanhInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** The angle in (−π, π] of the points (x, y) other than the origin. */
export function atan2(y: Interval, x: Interval): Interval {
  atan2Into(scratch, 0, y.lo, y.hi, x.lo, x.hi);
  return written(y, x);
}

/** x^y over x > 0, and x = 0 with y > 0. For an integer power of a negative x, use {@link pown}. */
export function pow(x: Interval, y: Interval): Interval {
  powInto(scratch, 0, x.lo, x.hi, y.lo, y.hi);
  return written(x, y);
}

/**
 * x^n for an integer n, tightest. x^0 is 1 for every x.
 *
 * @throws `invalid-argument` if n is not an integer.
 */
export function pown(x: Interval, n: number): Interval {
  pownInto(scratch, 0, x.lo, x.hi, n);
  return written(x, x);
}

/**
 * The real n-th root, tightest: over x ≥ 0 for an even n, and without 0 for a negative n.
 *
 * @throws `invalid-argument` if n is zero or not an integer.
 */
export function rootn(x: Interval, n: number): Interval {
  rootnInto(scratch, 0, x.lo, x.hi, n);
  return written(x, x);
}

/** The real cube root, tightest. */
export function cbrt(x: Interval): Interval {
  return rootn(x, 3);
}
