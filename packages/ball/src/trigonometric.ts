// Periodic functions of balls: extrema and poles inside the argument, and the branch cut.
import { halfPiBits } from "@enclose/expansions/series";
import {
  accuracy,
  atBits,
  type Ball,
  COARSE,
  exponentAbove,
  fromNumber,
  isDefined,
  isExact,
  isZero,
  lengthOf,
  midpoint,
  neg,
  ONE,
  type Precision,
  radius,
  round,
  shift,
  toNumber,
  UNDEFINED,
  widen,
  ZERO,
} from "./ball.js";
import { atCorners, div, mul, sqr, sqrt } from "./product.js";
import { atPoint, constantBall, GUARD_BITS, MAX_ANGLE_TOP, series } from "./series.js";
import { abs, compareEnds, hull, intersect, monotone, signOfEnd, unitBall } from "./sets.js";
import { add, ends, lower, sub, upper } from "./sum.js";

/** Below a radius of 2^-24, a bound on the slope is as good as the two ends. */
export const hasSmallRadius = (x: Ball): boolean => isDefined(x) && x.radiusExponent < -24;

export const pi = (p: Precision): Ball => round(series(p.bits + GUARD_BITS).pi(), p);

/** `y` cut back to [−1, 1], which is known to contain the true values. */
export function withinUnit(y: Ball, p: Precision): Ball {
  if (!isDefined(y) || Math.abs(toNumber(y)) + toNumber(radius(y)) < 0.999999) return y;
  const inside = compareEnds(y, 1, ONE, 1) <= 0 && compareEnds(y, -1, neg(ONE), 1) >= 0;
  return inside ? y : intersect(y, unitBall(), p);
}

/** Whether `x` is too wide or too large for anything finer than a whole period. */
const coversPeriod = (x: Ball): boolean =>
  (!isExact(x) && x.radiusExponent >= 2) || exponentAbove(x) > MAX_ANGLE_TOP;

/** An angle's ends are needed to the precision after the point, however large it is. */
const absolute = (x: Ball, p: Precision): Precision => atBits(p.bits + Math.max(x.top, 0));

/** Modulo 4, every integer `k` for which `k·π/2` may lie between the {@link ends} of `x`. */
function quarterTurns(x: Ball, p: Precision): number[] {
  const work = atBits(Math.max(p.bits, lengthOf(x)) + Math.max(x.top, 0) + 64);
  const halfPi = constantBall(halfPiBits, work.bits);
  const [lo, hi] = ends(x, absolute(x, p)).map((end) => div(end, halfPi, work));
  if (!(isDefined(lo) && isDefined(hi))) return [0, 1, 2, 3];
  const floor = (t: Ball): bigint => shift(t.mantissa, t.exponent);
  const last = floor(upper(hi, work));
  const turns: number[] = [];
  for (let k = -floor(neg(lower(lo, work))); k <= last && turns.length < 4; k++)
    turns.push(Number(k & 3n));
  return turns;
}

export function sinOrCos(name: "sin" | "cos", x: Ball, p: Precision): Ball {
  if (!isDefined(x)) return UNDEFINED;
  if (coversPeriod(x)) return unitBall();
  if (isExact(x)) return withinUnit(atPoint(name, x, p), p);
  if (hasSmallRadius(x)) {
    // The slope is ±√(1 − y²) at the midpoint, and changes by at most the radius.
    const y = atPoint(name, midpoint(x), p);
    const slope = sqrt(upper(abs(sub(ONE, sqr(y, p), COARSE), COARSE), COARSE), COARSE);
    return withinUnit(widen(y, mul(add(slope, radius(x), COARSE), radius(x), COARSE)), p);
  }
  const peak = name === "sin" ? 1 : 0;
  const extrema = quarterTurns(x, p)
    .filter((k) => k % 2 === peak)
    .map((k) => fromNumber(k === peak ? 1 : -1));
  const atEnds = ends(x, absolute(x, p)).map((end) => atPoint(name, end, p));
  return withinUnit(hull([...atEnds, ...extrema], p), p);
}

export function tan(x: Ball, p: Precision): Ball {
  if (!isDefined(x) || coversPeriod(x)) return UNDEFINED;
  if (!isExact(x) && quarterTurns(x, p).some((k) => k % 2 === 1)) return UNDEFINED;
  return round(
    monotone(x, absolute(x, p), (t) => atPoint("tan", t, p)),
    p,
  );
}

function angle(y: Ball, x: Ball, p: Precision): Ball {
  if (isZero(y)) return x.lead > 0 ? ZERO : pi(p);
  return round(series(p.bits + GUARD_BITS).atan2(y, x), p);
}

/** The angle in (−π, π]. It is undefined at the origin, and jumps across the negative x axis. */
export function atan2(y: Ball, x: Ball, p: Precision): Ball {
  if (!(isDefined(x) && isDefined(y))) return UNDEFINED;
  if (signOfEnd(y, -1) <= 0 && signOfEnd(y, 1) >= 0 && signOfEnd(x, -1) <= 0) {
    if (signOfEnd(x, 1) >= 0) return UNDEFINED;
    if (signOfEnd(y, -1) < 0) return widen(ZERO, pi(p));
  }
  // Seen from outside, a box has its extreme angles at corners.
  return Math.min(accuracy(x), accuracy(y)) > 24 ? angle(y, x, p) : atCorners(y, x, p, angle);
}
