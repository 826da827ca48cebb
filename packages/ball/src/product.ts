// Products, quotients and roots. Narrow balls propagate their radii; wide ones go by their ends,
// where the midpoint-radius formulas would overestimate or cross zero.
import { powerOfTwo } from "@enclose/eft";
import {
  accuracy,
  atBits,
  type Ball,
  count,
  ErrorSum,
  isDefined,
  isExact,
  isZero,
  lengthOf,
  ONE,
  type Precision,
  ROUND_UP,
  round,
  rounded,
  shift,
  shortened,
  shrunk,
  UNDEFINED,
  ZERO,
} from "./ball.js";
import { abs, hull, monotone, signOfEnd } from "./sets.js";
import { ends } from "./sum.js";

/** At this {@link accuracy} and above, the radius is at most 2^-12 of `lead·2^top`. */
const NARROW = 12;

const isWide = (x: Ball): boolean => Math.abs(accuracy(x)) < NARROW;

/** Whether an end of `x` is so near 0 that a rounding of the radius could change its sign. */
function grazesZero(x: Ball): boolean {
  if (!isWide(x)) return false;
  const ratio = (x.radius * powerOfTwo(x.radiusExponent - x.top)) / Math.abs(x.lead);
  return Math.abs(ratio - 1) < 1e-9;
}

/** The range of a function that is monotone in each argument. */
export function atCorners(
  x: Ball,
  y: Ball,
  p: Precision,
  at: (x: Ball, y: Ball, p: Precision) => Ball,
): Ball {
  const [xs, ys] = [x, y].map((t) => (isExact(t) ? [t] : ends(t, p)));
  if (!(isDefined(xs[0]) && isDefined(ys[0]))) return UNDEFINED;
  const corners = xs.flatMap((a) => ys.map((b) => at(a, b, p)));
  return hull(corners, p);
}

export function mul(x: Ball, y: Ball, p: Precision): Ball {
  const error = new ErrorSum();
  if (x.radius !== 0 || y.radius !== 0) {
    // |(a + s)(b + t) − ab| ≤ |a||t| + |b||s| + |s||t|. If |s| ≤ u·|a|, the last term counts as
    // one more rounding of the first.
    if (!(accuracy(x) >= 53 && accuracy(y) >= NARROW)) {
      if (!(isDefined(x) && isDefined(y))) return UNDEFINED;
      if ((isWide(x) && isWide(y)) || grazesZero(x) || grazesZero(y))
        return atCorners(x, y, p, mul);
      error.add(x.radius * y.radius * ROUND_UP, x.radiusExponent + y.radiusExponent);
    }
    error
      .add(Math.abs(x.lead) * y.radius * ROUND_UP, x.top + y.radiusExponent)
      .add(Math.abs(y.lead) * x.radius * ROUND_UP, y.top + x.radiusExponent);
  }
  const length = lengthOf(x) + lengthOf(y);
  return rounded(x.mantissa * y.mantissa, x.exponent + y.exponent, length, error, p);
}

export function sqr(x: Ball, p: Precision): Ball {
  return accuracy(x) >= NARROW ? mul(x, x, p) : monotone(abs(x, p), p, sqr);
}

/** A lower bound, up to the error of `lead`, on `|t|/2^top` over a narrow ball. Two roundings. */
function leastLead(x: Ball): number {
  const reach = isExact(x) ? 0 : shrunk(x.radius, x.top - x.radiusExponent);
  return Math.abs(x.lead) - reach;
}

export function div(x: Ball, y: Ball, p: Precision): Ball {
  if (!isDefined(x) || isZero(y)) return UNDEFINED;
  if (accuracy(y) < NARROW || grazesZero(x)) {
    return signOfEnd(y, -1) * signOfEnd(y, 1) > 0 ? atCorners(x, y, p, div) : UNDEFINED;
  }
  // |(a + s)/(b + t) − a/b| ≤ (|s| + |a/b||t|) / (|b| − |t|).
  const factor = ROUND_UP / leastLead(y);
  const error = new ErrorSum()
    .add(x.radius * factor, x.radiusExponent - y.top)
    .add(Math.abs(x.lead / y.lead) * y.radius * factor, x.top + y.radiusExponent - 2 * y.top);
  const extra = Math.max(0, p.bits + 3 + lengthOf(y) - lengthOf(x));
  const dividend = shift(x.mantissa, extra);
  const quotient = dividend / y.mantissa;
  const exponent = x.exponent - extra - y.exponent;
  const exact = p.enclosing && error.size === 0 && quotient * y.mantissa === dividend;
  // Truncation errs by less than one unit.
  if (p.enclosing && !exact && x.lead !== 0) error.add(1, exponent);
  const result = rounded(quotient, exponent, lengthOf(x) + extra - lengthOf(y) + 4, error, p);
  return exact ? shortened(result) : result;
}

/** An integer that is at least ⌊√n⌋, and within a few units of it, for `n` of about `length` bits. */
function rootFromAbove(n: bigint, length: number): bigint {
  if (length <= 90) return BigInt(Math.floor(Math.sqrt(Number(n)) * ROUND_UP));
  const k = (length >> 2) - 3;
  const guess = (rootFromAbove(n >> count(2 * k), length - 2 * k) + 1n) << count(k);
  // By the inequality of the means, Newton's step from any positive guess is at least ⌊√n⌋.
  return (guess + n / guess) >> 1n;
}

export function sqrt(x: Ball, p: Precision): Ball {
  if (isZero(x)) return ZERO;
  if (accuracy(x) < NARROW) return monotone(x, p, sqrt);
  if (x.lead < 0) return UNDEFINED;
  // |√(a + s) − √a| ≤ |s| / (2√(a − |s|)).
  const half = Math.floor(x.top / 2);
  const least = Math.sqrt(leastLead(x) * (1 + x.top - 2 * half));
  const error = new ErrorSum().add((x.radius / least) * ROUND_UP, x.radiusExponent - half - 1);
  let extra = Math.max(0, 2 * p.bits + 6 - lengthOf(x));
  if ((x.exponent - extra) % 2 !== 0) extra++;
  const n = shift(x.mantissa, extra);
  let root = rootFromAbove(n, lengthOf(x) + extra);
  let square = root * root;
  for (; square > n; root--) square -= 2n * root - 1n;
  const exponent = (x.exponent - extra) / 2;
  if (p.enclosing && square !== n) error.add(1, exponent);
  const result = rounded(root, exponent, ((lengthOf(x) + extra) >> 1) + 1, error, p);
  return square === n ? shortened(result) : result;
}

/** `x^n` for a safe integer `n`, with `0^0 = 1`. */
export function pown(x: Ball, n: number, p: Precision): Ball {
  if (!(isDefined(x) && Number.isSafeInteger(n))) return UNDEFINED;
  if (n === 0) return ONE;
  const digits = Math.abs(n).toString(2);
  if (accuracy(x) < NARROW + digits.length) {
    if (n < 0 && !(signOfEnd(x, -1) * signOfEnd(x, 1) > 0)) return UNDEFINED;
    return monotone(n % 2 === 0 ? abs(x, p) : x, p, (t) => pown(t, n, p));
  }
  // Each squaring doubles the relative error so far.
  const work = atBits(p.bits + digits.length + 4);
  const base = n < 0 ? div(ONE, x, work) : x;
  let power = base;
  for (const digit of digits.slice(1)) {
    power = sqr(power, work);
    if (digit === "1") power = mul(power, base, work);
  }
  return round(power, p);
}
