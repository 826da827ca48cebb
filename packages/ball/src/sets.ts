// Balls as sets. Every comparison is decided exactly, and fails for the undefined ball.
import { bitLength } from "@enclose/core";
import {
  accuracy,
  type Ball,
  dyadic,
  fromNumber,
  isDefined,
  isExact,
  isZero,
  midpoint,
  neg,
  ONE,
  type Precision,
  radius,
  shift,
  UNDEFINED,
  widen,
  ZERO,
} from "./ball.js";
import { ends, signOfSum } from "./sum.js";

/** The lower end (−1) or the upper end (1). */
export type End = -1 | 1;

/** The exact sign of an end of `x` minus an end of `y`. NaN if either is undefined. */
export type EndOrder<T> = (x: T, xEnd: End, y: T, yEnd: End) => number;

export function compareEnds(x: Ball, xEnd: End, y: Ball, yEnd: End): number {
  if (!(isDefined(x) && isDefined(y))) return NaN;
  const xRadius = fromNumber(xEnd * x.radius, x.radiusExponent);
  const yRadius = fromNumber(-yEnd * y.radius, y.radiusExponent);
  return signOfSum([midpoint(x), xRadius, neg(midpoint(y)), yRadius]);
}

/** The sign of an end of `x`. */
export function signOfEnd(x: Ball, end: End): number {
  return accuracy(x) > 1 ? Math.sign(x.lead) : compareEnds(x, end, ZERO, 1);
}

const isPowerOfTwo = (n: bigint): boolean => (n < 0n ? (-n & ~n) === 0n : (n & (n - 1n)) === 0n);

/**
 * A ball around the exact numbers `lo ≤ hi`. The radius has 53 bits, so one end may overshoot by
 * 2^-52 of the width. The end that stays put is the likelier edge of a domain, such as 0 or 1.
 */
function span(lo: Ball, hi: Ball, p: Precision): Ball {
  if (!(isExact(lo) && isExact(hi))) return UNDEFINED;
  if (isZero(lo) && isZero(hi)) return ZERO;
  const grid = Math.max(...[lo, hi].map((x) => (isZero(x) ? -Infinity : x.top))) - p.bits - 2;
  const low = isZero(lo) ? 0n : shift(lo.mantissa, lo.exponent - grid);
  const high = isZero(hi) ? 0n : -shift(-hi.mantissa, hi.exponent - grid);
  const spare = Math.max(0, bitLength(high - low) - 53);
  const head = -shift(low - high, -spare);
  const width = shift(head, spare);
  const [near, far] = low + high >= 0n ? [low, high] : [high, low];
  const clearOfZero = (near < 0n ? -near : near) > width - (high - low);
  const anchor = clearOfZero && isPowerOfTwo(far) && !isPowerOfTwo(near) ? far : near;
  const middle = 2n * anchor + (anchor === low ? width : -width);
  return widen(dyadic(middle, grid - 1, p.bits + 8), fromNumber(Number(head), grid + spare - 1));
}

const smaller = (a: Ball, b: Ball): Ball => (signOfSum([a, neg(b)]) <= 0 ? a : b);
const larger = (a: Ball, b: Ball): Ball => (smaller(a, b) === a ? b : a);

type Choice = (a: Ball, b: Ball) => Ball;

function chooseEnds(balls: readonly Ball[], low: Choice, high: Choice, p: Precision): Ball {
  const pairs = balls.map((x) => ends(x, p));
  if (!pairs.every(([lo]) => isDefined(lo))) return UNDEFINED;
  return span(pairs.map(([lo]) => lo).reduce(low), pairs.map(([, hi]) => hi).reduce(high), p);
}

export const hull = (balls: readonly Ball[], p: Precision): Ball =>
  chooseEnds(balls, smaller, larger, p);

/** Requires: the two overlap. */
export const intersect = (x: Ball, y: Ball, p: Precision): Ball =>
  chooseEnds([x, y], larger, smaller, p);

export function min(x: Ball, y: Ball, p: Precision): Ball {
  if (compareEnds(x, 1, y, -1) <= 0) return x;
  return compareEnds(y, 1, x, -1) <= 0 ? y : chooseEnds([x, y], smaller, smaller, p);
}

export const max = (x: Ball, y: Ball, p: Precision): Ball => neg(min(neg(x), neg(y), p));

export function abs(x: Ball, p: Precision): Ball {
  const positive = x.lead < 0 ? neg(x) : x;
  return signOfEnd(positive, -1) >= 0 ? positive : span(ZERO, ends(positive, p)[1], p);
}

export function sign(x: Ball, p: Precision): Ball {
  return span(fromNumber(signOfEnd(x, -1)), fromNumber(signOfEnd(x, 1)), p);
}

/** The range over `x` of a monotone function, given for exact arguments. */
export function monotone(x: Ball, p: Precision, at: (x: Ball, p: Precision) => Ball): Ball {
  if (isExact(x)) return at(x, p);
  const pair = ends(x, p);
  if (!isDefined(pair[0])) return UNDEFINED;
  return hull([at(pair[0], p), at(pair[1], p)], p);
}

/** The interval [−1, 1]. */
export const unitBall = (): Ball => widen(ZERO, ONE);

/** `x` less its midpoint. */
export const deviation = (x: Ball): Ball => widen(ZERO, radius(x));
