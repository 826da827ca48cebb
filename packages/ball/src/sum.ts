import {
  type Ball,
  ErrorSum,
  EXACT,
  fromNumber,
  isDefined,
  isExact,
  lengthOf,
  midpoint,
  neg,
  type Precision,
  radius,
  rounded,
  shift,
  UNDEFINED,
  withError,
} from "./ball.js";

function combine(x: Ball, y: Ball, subtract: boolean, p: Precision): Ball {
  const error = new ErrorSum().addRadius(x).addRadius(y);
  // A term below the last bit of the other joins the radius, so a gap of any size costs nothing.
  if (y.lead === 0 || (x.lead !== 0 && y.top < x.top - p.bits - 2)) {
    return withError(x, p.enclosing ? error.addMidpoint(y) : error, p);
  }
  if (x.lead === 0 || x.top < y.top - p.bits - 2) {
    return withError(subtract ? neg(y) : y, p.enclosing ? error.addMidpoint(x) : error, p);
  }
  const exponent = Math.min(x.exponent, y.exponent);
  const a = shift(x.mantissa, x.exponent - exponent);
  const b = shift(y.mantissa, y.exponent - exponent);
  const length = Math.max(x.top, y.top) - exponent + 3;
  return rounded(subtract ? a - b : a + b, exponent, length, error, p);
}

export const add = (x: Ball, y: Ball, p: Precision): Ball => combine(x, y, false, p);
export const sub = (x: Ball, y: Ball, p: Precision): Ball => combine(x, y, true, p);

/** The exact sign of a sum of at most four exact numbers, however far apart their exponents. */
export function signOfSum(terms: readonly Ball[]): number {
  const [first, ...rest] = terms.filter((t) => t.lead !== 0).sort((a, b) => b.top - a.top);
  if (!first) return 0;
  // Measured from the last bit so far, partial sums stay clear of the limits on exponents.
  let { mantissa: total, exponent } = first;
  for (const term of rest) {
    // A nonzero total is at least 2^exponent, and what is left is below 3·2^(top + 2).
    if (total !== 0n && term.top + 4 <= exponent) break;
    const last = total === 0n ? term.exponent : Math.min(exponent, term.exponent);
    total = shift(total, exponent - last) + shift(term.mantissa, term.exponent - last);
    exponent = last;
  }
  return Number(total > 0n) - Number(total < 0n);
}

/**
 * An exact number at or above all of `x`. It is the upper end itself, unless one of midpoint and
 * radius lies far below the precision of the other. It always has the sign of the upper end.
 */
export function upper(x: Ball, p: Precision): Ball {
  if (isExact(x) || !isDefined(x)) return x;
  if (x.lead === 0) return radius(x);
  const [large, small] =
    x.top > x.radiusExponent ? [midpoint(x), radius(x)] : [radius(x), midpoint(x)];
  const floor = large.top - Math.max(p.bits, lengthOf(x)) - 64;
  if (small.top + 2 > floor) return add(large, small, EXACT);
  return small.lead < 0 ? large : add(large, fromNumber(1, floor), EXACT);
}

/** The mirror image of {@link upper}. */
export const lower = (x: Ball, p: Precision): Ball => neg(upper(neg(x), p));

/** Both ends, or twice the undefined ball if one is out of range. */
export function ends(x: Ball, p: Precision): [Ball, Ball] {
  const [lo, hi] = [lower(x, p), upper(x, p)];
  return isExact(lo) && isExact(hi) ? [lo, hi] : [UNDEFINED, UNDEFINED];
}
