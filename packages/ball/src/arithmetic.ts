import type { Bounds, Rational } from "@enclose/core";
import * as ball from "./ball.js";
import { atBits, type Ball, isDefined, midpoint, type Precision, UNDEFINED } from "./ball.js";
import { bounds, fromRational, toRational } from "./convert.js";
import { elementaryFunctions } from "./elementary.js";
import { from } from "./input.js";
import type { BallArithmetic, FloatArithmetic, PrecisionOptions } from "./interface.js";
import { checkingOperands, isBall } from "./operands.js";
import { format, toDecimals, toDigits, toExactText } from "./output.js";
import { bitsOf, digitsOf, MAX_BITS, MAX_DIGITS } from "./precision.js";
import { div, mul, pown, sqr, sqrt } from "./product.js";
import { relations } from "./relations.js";
import { abs, compareEnds, hull, intersect, max, min, sign } from "./sets.js";
import { add, lower, sub, upper } from "./sum.js";

/** The operations that are as quick without a radius as their precision allows. */
function basics(p: Precision) {
  return {
    bits: p.bits,
    fromNumber: (x: number) => ball.fromNumber(x),
    fromRational: (x: Rational) => fromRational(x, p),
    toNumber: ball.toNumber,
    toRational,
    isDefined,
    add: (x: Ball, y: Ball) => add(x, y, p),
    sub: (x: Ball, y: Ball) => sub(x, y, p),
    mul: (x: Ball, y: Ball) => mul(x, y, p),
    div: (x: Ball, y: Ball) => div(x, y, p),
    neg: ball.neg,
    sqr: (x: Ball) => sqr(x, p),
    sqrt: (x: Ball) => sqrt(x, p),
    abs: (x: Ball) => abs(x, p),
    sign: (x: Ball) => sign(x, p),
    min: (x: Ball, y: Ball) => min(x, y, p),
    max: (x: Ball, y: Ball) => max(x, y, p),
  };
}

/** The others, which work with radii inside. */
function functions(p: Precision) {
  return {
    ...elementaryFunctions(p),
    pown: (x: Ball, n: number) => pown(x, n, p),
    rsqrt: (x: Ball) => pown(sqrt(x, atBits(p.bits + 4)), -1, p),
    round: (x: Ball) => ball.round(x, p),
    ldexp: (x: Ball, k: number) => (Number.isSafeInteger(k) ? ball.scale(x, k) : UNDEFINED),
  };
}

/**
 * Intervals with a BigInt midpoint and a short radius, to 100,000 digits.
 *
 * Guarantee: that of {@link BallArithmetic}. On exact arguments, `+ − × ÷` and `sqrt` have a
 * relative radius of at most 2^-bits, and stay exact if the result fits. Binary exponents reach
 * ±2^50: a larger result is undefined, and a smaller one joins the radius.
 *
 * Balls of any precision can be mixed: the arithmetic that is called decides the rounding.
 *
 * @example
 * const { from, sqrt, format } = ballArithmetic({ digits: 30 });
 * format(sqrt(from(2))); // "1.41421356237309504880168872421 ± 4.3e-31"
 */
export function ballArithmetic(options: PrecisionOptions): BallArithmetic<Ball> {
  const p = atBits(bitsOf(options, MAX_DIGITS, MAX_BITS));
  const members: BallArithmetic<Ball> = {
    ...basics(p),
    ...functions(p),
    ...relations(compareEnds),
    from: (value) => from(value, p),
    fromBounds: ({ lo, hi }: Bounds) =>
      lo <= hi ? hull([ball.fromNumber(lo), ball.fromNumber(hi)], p) : UNDEFINED,
    bounds,
    isExact: ball.isExact,
    accuracy: ball.accuracy,
    midpoint,
    radius: ball.radius,
    lower: (x) => lower(x, p),
    upper: (x) => upper(x, p),
    widen: ball.widen,
    hull: (x, y) => hull([x, y], p),
    intersection: (x, y) =>
      compareEnds(x, 1, y, -1) < 0 || compareEnds(y, 1, x, -1) < 0 ? undefined : intersect(x, y, p),
    toDecimals: (x, shown) => toDecimals(x, digitsOf(shown, p.bits)),
    toDigits: (x, shown) => toDigits(x, digitsOf(shown, p.bits)),
    format: (x, shown) => format(x, digitsOf(shown, p.bits)),
    toExactText,
  };
  return checkingOperands(members, isBall);
}

/**
 * Floating point at any precision: {@link ballArithmetic} without the radii. Nothing is proved.
 * Its values are balls of radius zero, so an approximation can start a rigorous computation, and
 * `round` turns any ball into one of them.
 */
export function bigFloatArithmetic(options: PrecisionOptions): FloatArithmetic<Ball> {
  const p = atBits(bitsOf(options, MAX_DIGITS, MAX_BITS));
  const centred = Object.entries(functions(p)).map(([name, f]) => [
    name,
    f.length === 2
      ? (x: Ball, y: never) => midpoint(f(x, y))
      : (x: Ball) => midpoint((f as (x: Ball) => Ball)(x)),
  ]);
  const members: FloatArithmetic<Ball> = {
    ...basics({ bits: p.bits, enclosing: false }),
    ...(Object.fromEntries(centred) as ReturnType<typeof functions>),
    compare: relations(compareEnds).compare,
    from: (value) => midpoint(from(value, p)),
    fromRational: (x) => midpoint(fromRational(x, p)),
    format: (x, shown) => format(midpoint(x), digitsOf(shown, p.bits)).split(" ")[0],
  };
  return checkingOperands(members, isBall);
}
