// Double-double arithmetic as free functions. With u = 2^-53, each bound is on the relative error.
// Underflow adds at most 2^-1073 to the error. Special values behave as for doubles.
import * as eft from "@enclose/eft";
import { BINARY64, rescaled, rescaledRoot, roundedSum } from "./terms/canonical.js";

// V8 folds a module's own constants into compiled code, but reloads and checks an import at each call.
const sumError = eft.sumError;
const productError = eft.productError;

/** The unevaluated sum `hi + lo`, where `hi` is that sum rounded to nearest. About 32 digits. */
export type DoubleDouble = readonly [hi: number, lo: number];

/** Above 2^-800 a dividend or radicand leaves its remainder far from underflow. */
const TINY = 1.499696813895631e-241;

// Each operation has one test, mostly |lo| < |hi|. It fails just where the result is zero or some
// step met an infinity or a NaN, and those cases take one of these paths.
const pair = (terms: readonly number[]): DoubleDouble => terms as DoubleDouble;
const addAtEdges = (x: DoubleDouble, y: DoubleDouble): DoubleDouble =>
  x[0] === -y[0] && x[1] === -y[1] ? [x[0] + y[0], 0] : pair(roundedSum(x, y, BINARY64));
const mulAtEdges = (x: DoubleDouble, y: DoubleDouble): DoubleDouble =>
  pair(rescaled(mul, 1, x, y, BINARY64));
const divAtEdges = (x: DoubleDouble, y: DoubleDouble): DoubleDouble =>
  pair(rescaled(div, -1, x, y, BINARY64));

/** `−x`, exactly. */
export function neg(x: DoubleDouble): DoubleDouble {
  return [-x[0], 0 - x[1]];
}

/** `|x|`, exactly. */
export function abs(x: DoubleDouble): DoubleDouble {
  if (x[0] > 0) return x;
  return [0 - x[0], 0 - x[1]];
}

/** Whether `x = y`. */
export function equal(x: DoubleDouble, y: DoubleDouble): boolean {
  return x[0] === y[0] && x[1] === y[1];
}

/** Whether `x < y`. */
export function less(x: DoubleDouble, y: DoubleDouble): boolean {
  return x[0] < y[0] || (x[0] === y[0] && x[1] < y[1]);
}

/** −1, 0 or 1, exactly; NaN if either is NaN. */
export function compare(x: DoubleDouble, y: DoubleDouble): number {
  return Math.sign(x[0] === y[0] ? x[1] - y[1] + 0 : x[0] - y[0]);
}

/** The smaller, as `Math.min` picks it. */
export function min(x: DoubleDouble, y: DoubleDouble): DoubleDouble {
  if (x[0] < y[0]) return x;
  return x[0] > y[0] ? y : [Math.min(x[0], y[0]), x[0] === y[0] ? Math.min(x[1], y[1]) : 0];
}

/** The larger, as `Math.max` picks it. */
export function max(x: DoubleDouble, y: DoubleDouble): DoubleDouble {
  if (x[0] > y[0]) return x;
  return x[0] < y[0] ? y : [Math.max(x[0], y[0]), x[0] === y[0] ? Math.max(x[1], y[1]) : 0];
}

/**
 * `x + y` within 3u² + 13u³, even under cancellation.
 *
 * Source: Briggs and Kahan's addition; the bound is Joldes, Muller and Popescu's (2017).
 */
export function add(x: DoubleDouble, y: DoubleDouble): DoubleDouble {
  const head = x[0] + y[0];
  const tail = x[1] + y[1];
  const carry = sumError(x[0], y[0], head) + tail;
  const sum = head + carry;
  const rest = carry - (sum - head) + sumError(x[1], y[1], tail);
  const hi = sum + rest;
  const lo = sum - hi + rest;
  return Math.abs(lo) < Math.abs(hi) ? [hi, lo] : addAtEdges(x, y);
}

/** `x − y`, with the bound of {@link add}. */
export function sub(x: DoubleDouble, y: DoubleDouble): DoubleDouble {
  const head = x[0] - y[0];
  const tail = x[1] - y[1];
  const carry = sumError(x[0], -y[0], head) + tail;
  const sum = head + carry;
  const rest = carry - (sum - head) + sumError(x[1], -y[1], tail);
  const hi = sum + rest;
  const lo = sum - hi + rest;
  return Math.abs(lo) < Math.abs(hi) ? [hi, lo] : addAtEdges(x, neg(y));
}

/** `x + y` for a double `y`, within 2u² + 5u³. Source: Joldes, Muller and Popescu (2017). */
export function addNumber(x: DoubleDouble, y: number): DoubleDouble {
  const head = x[0] + y;
  const rest = sumError(x[0], y, head) + x[1];
  const hi = head + rest;
  const lo = head - hi + rest;
  return Math.abs(lo) < Math.abs(hi) ? [hi, lo] : addAtEdges(x, [y, 0]);
}

/**
 * `x·y` within 7u², and identical to `y·x`.
 *
 * Source: Dekker's product, cross terms added first; the bound is Joldes, Muller and Popescu's (2017).
 */
export function mul(x: DoubleDouble, y: DoubleDouble): DoubleDouble {
  const a = x[0];
  const b = y[0];
  const head = a * b;
  const rest = productError(a, b, head) + (a * y[1] + x[1] * b);
  const hi = head + rest;
  const lo = head - hi + rest;
  // Near underflow the error term is inexact, and would depend on the order of the factors.
  return Math.abs(lo) + TINY < Math.abs(hi) ? [hi, lo] : mulAtEdges(x, y);
}

/** `x·y` for a double `y`, within 4u²: u² from `lo·y`, and 2u² + O(u³) from adding it. */
export function mulNumber(x: DoubleDouble, y: number): DoubleDouble {
  const head = x[0] * y;
  const rest = productError(x[0], y, head) + x[1] * y;
  const hi = head + rest;
  const lo = head - hi + rest;
  return Math.abs(lo) + TINY < Math.abs(hi) ? [hi, lo] : mulAtEdges(x, [y, 0]);
}

/** `x²`, the same as `mul(x, x)`. */
export function sqr(x: DoubleDouble): DoubleDouble {
  return mul(x, x);
}

/**
 * `x / y` within 13u².
 *
 * The remainder of the leading terms is exact. It, `x.lo` and `q·y.lo` are each at most u|x|, so
 * combining them errs by (2 + 1 + 3)u². Dividing by `y.hi` for `y`, and rounding, add 3u² each.
 */
export function div(x: DoubleDouble, y: DoubleDouble): DoubleDouble {
  const a = x[0];
  const b = y[0];
  const q = a / b;
  const p = q * b;
  const remainder = a - p - productError(q, b, p) + x[1] - q * y[1];
  // A quotient that vanished leaves all of `a`. One that is too large to split leaves a NaN.
  if (!(Math.abs(remainder) < Math.abs(a) - TINY)) return divAtEdges(x, y);
  const rest = remainder / b;
  const hi = q + rest;
  return [hi, q - hi + rest];
}

/** `x / y` for a double `y`, within 5u²: as {@link div}, with 2u² from the sum and 2u² from rounding. */
export function divNumber(x: DoubleDouble, y: number): DoubleDouble {
  const a = x[0];
  const q = a / y;
  const p = q * y;
  const remainder = a - p - productError(q, y, p) + x[1];
  if (!(Math.abs(remainder) < Math.abs(a) - TINY)) return divAtEdges(x, [y, 0]);
  const rest = remainder / y;
  const hi = q + rest;
  return [hi, q - hi + rest];
}

/**
 * `√x` within 5u².
 *
 * One Newton step from the root `s` of `x.hi`, with `|x − s²| ≤ 3u·x`. Its two roundings err by
 * 1.5u² each, and the step itself by (3u)²/8.
 */
export function sqrt(x: DoubleDouble): DoubleDouble {
  const a = x[0];
  const s = Math.sqrt(a);
  const p = s * s;
  const rest = (a - p - productError(s, s, p) + x[1]) / (s + s);
  const hi = s + rest;
  const lo = s - hi + rest;
  return Math.abs(lo) < hi && a > TINY ? [hi, lo] : pair(rescaledRoot(sqrt, x, BINARY64));
}
