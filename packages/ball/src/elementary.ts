// Elementary functions of balls. The series see exact arguments only. A small radius is carried by
// the mean value theorem, and a large one by the two ends.
import { ln2Bits } from "@enclose/expansions/series";
import {
  accuracy,
  atBits,
  type Ball,
  COARSE,
  isDefined,
  isExact,
  isZero,
  midpoint,
  neg,
  ONE,
  type Precision,
  radius,
  round,
  scale,
  shift,
  UNDEFINED,
  widen,
  ZERO,
} from "./ball.js";
import { div, mul, pown, sqr } from "./product.js";
import { atPoint, constantBall, GUARD_BITS, MAX_EXP_TOP, type UnarySeries } from "./series.js";
import { abs, deviation, hull, monotone, signOfEnd } from "./sets.js";
import { add, sub, upper } from "./sum.js";
import { atan2, hasSmallRadius, pi, sinOrCos, tan, withinUnit } from "./trigonometric.js";

/** 2^48. From x = 2^48 − 1 on, both exp(−x) and 1 − tanh x are below 2^-FAR. */
const FAR = 281474976710656;
const vanishing = (p: Precision): Ball => hull([ZERO, scale(ONE, -FAR)], p);

function expAt(x: Ball, p: Precision): Ball {
  if (x.top < MAX_EXP_TOP) return atPoint("exp", x, p);
  return x.lead < 0 ? vanishing(p) : UNDEFINED;
}

function exp(x: Ball, p: Precision): Ball {
  if (isExact(x) || !hasSmallRadius(x) || x.top >= MAX_EXP_TOP) return monotone(x, p, expAt);
  // For |t| ≤ r ≤ 1, |exp(t) − 1| ≤ r + r².
  const y = expAt(midpoint(x), p);
  const r = radius(x);
  return widen(y, mul(y, add(r, sqr(r, COARSE), COARSE), COARSE));
}

function expm1At(x: Ball, p: Precision): Ball {
  return x.top < MAX_EXP_TOP ? atPoint("expm1", x, p) : sub(expAt(x, p), ONE, p);
}

function tanhAt(x: Ball, p: Precision): Ball {
  // Doubled in the series, an argument of 2^48 is out of the exponential's range.
  if (x.top < MAX_EXP_TOP - 1) return atPoint("tanh", x, p);
  return widen(x.lead < 0 ? neg(ONE) : ONE, vanishing(p));
}

const byEnds = (name: UnarySeries, x: Ball, p: Precision): Ball =>
  monotone(x, p, (t) => atPoint(name, t, p));

/** A monotone function whose derivative over `x` lies in `1/inverseSlope`. */
function bySlope(name: UnarySeries, x: Ball, inverseSlope: Ball, p: Precision): Ball {
  if (isExact(x) || accuracy(inverseSlope) < 24) return byEnds(name, x, p);
  return widen(atPoint(name, midpoint(x), p), div(deviation(x), inverseSlope, COARSE));
}

const log = (x: Ball, p: Precision): Ball => bySlope("log", x, x, p);

/** Whether the exact `x` is an integer, and if so whether it is odd. */
function parity(x: Ball): "odd" | "even" | undefined {
  if (x.exponent > 0 || x.lead === 0) return "even";
  if (x.top < 0) return undefined;
  const whole = shift(x.mantissa, x.exponent);
  if (shift(whole, -x.exponent) !== x.mantissa) return undefined;
  return whole & 1n ? "odd" : "even";
}

/** `x^y` for `x > 0`; for `x ≥ 0` if `y > 0`; and for any `x` if `y` is exactly an integer. */
function pow(x: Ball, y: Ball, p: Precision): Ball {
  const kind = isExact(y) ? parity(y) : undefined;
  if (kind && y.top < 53) return pown(x, Number(shift(y.mantissa, y.exponent)), p);
  if (signOfEnd(x, -1) > 0) {
    // The product is below 2^49 wherever the result is in range: that many bits are lost.
    const work = atBits(p.bits + MAX_EXP_TOP + 8);
    return round(exp(mul(y, log(x, work), work), work), p);
  }
  if (kind && signOfEnd(x, -1) < 0) {
    const size = pow(abs(x, p), y, p);
    if (kind === "even") return size;
    return signOfEnd(x, 1) <= 0 ? neg(size) : widen(ZERO, size);
  }
  if (!(signOfEnd(x, -1) === 0 && signOfEnd(y, -1) > 0)) return UNDEFINED;
  return isZero(x) ? ZERO : hull([ZERO, pow(upper(x, p), y, p)], p);
}

export function elementaryFunctions(p: Precision) {
  const ofEnds = (name: UnarySeries) => (x: Ball) => byEnds(name, x, p);
  return {
    exp: (x: Ball) => exp(x, p),
    expm1: (x: Ball) => monotone(x, p, expm1At),
    log: (x: Ball) => log(x, p),
    log1p: (x: Ball) => bySlope("log1p", x, add(ONE, x, COARSE), p),
    sin: (x: Ball) => sinOrCos("sin", x, p),
    cos: (x: Ball) => sinOrCos("cos", x, p),
    tan: (x: Ball) => tan(x, p),
    asin: ofEnds("asin"),
    acos: ofEnds("acos"),
    atan: (x: Ball) => bySlope("atan", x, add(ONE, sqr(x, COARSE), COARSE), p),
    sinh: ofEnds("sinh"),
    cosh: (x: Ball) => byEnds("cosh", abs(x, p), p),
    tanh: (x: Ball) => withinUnit(monotone(x, p, tanhAt), p),
    asinh: ofEnds("asinh"),
    acosh: ofEnds("acosh"),
    atanh: ofEnds("atanh"),
    atan2: (y: Ball, x: Ball) => atan2(y, x, p),
    pow: (x: Ball, y: Ball) => (isDefined(x) && isDefined(y) ? pow(x, y, p) : UNDEFINED),
    pi: () => pi(p),
    ln2: () => round(constantBall(ln2Bits, p.bits + GUARD_BITS), p),
  };
}
