// The shared series, run on balls: elementary functions at exact arguments.
import { roundQuotient } from "@enclose/core";
import { type Constant, type Elementary, elementary, halfPiBits } from "@enclose/expansions/series";
import {
  accuracy,
  atBits,
  type Ball,
  dyadic,
  EXACT,
  exponentAbove,
  fromNumber,
  isDefined,
  lengthOf,
  neg,
  ONE,
  type Precision,
  round,
  scale,
  shift,
  toNumber,
  UNDEFINED,
  widen,
} from "./ball.js";
import { fromRational } from "./convert.js";
import { div, mul, sqr, sqrt } from "./product.js";
import { add, sub } from "./sum.js";

/** From 2^49 on, the exponential is at or past the limit on exponents. */
export const MAX_EXP_TOP = 49;

/** From 2^400000 on, an angle would need too many bits of π. */
export const MAX_ANGLE_TOP = 400_000;

/** A constant as a ball, to an absolute 2^(1 − bits). */
export function constantBall(unit: Constant, bits: number): Ball {
  return widen(dyadic(unit(bits), -bits, bits + 2), scale(ONE, 1 - bits));
}

function reduce(x: Ball, unit: Constant, p: Precision): { count: number; rest: Ball } {
  const isAngle = unit === halfPiBits;
  if (x.top >= (isAngle ? MAX_ANGLE_TOP : MAX_EXP_TOP)) return { count: 0, rest: UNDEFINED };
  if (x.lead === 0 || x.top < -2) return { count: 0, rest: x };
  // Any integer count is sound. This one is the nearest, or all but.
  const short = x.top + 12;
  const nearest = roundQuotient(shift(x.mantissa, x.exponent + short), unit(short), "nearest");
  const multiple = mul(dyadic(nearest, 0, short), constantBall(unit, p.bits + short), EXACT);
  return { count: Number(isAngle ? nearest & 3n : nearest), rest: sub(x, multiple, p) };
}

function seriesAt(p: Precision): Elementary<Ball> {
  return elementary<Ball>({
    bits: p.bits,
    fromNumber,
    fromRational: (x) => fromRational(x, p),
    toNumber,
    add: (x, y) => add(x, y, p),
    sub: (x, y) => sub(x, y, p),
    mul: (x, y) => mul(x, y, p),
    div: (x, y) => div(x, y, p),
    neg,
    sqr: (x) => sqr(x, p),
    sqrt: (x) => sqrt(x, p),
    scale,
    magnitude: exponentAbove,
    withTail: (x, e) => (e < Infinity && isDefined(x) ? widen(x, scale(ONE, e)) : UNDEFINED),
    reduce: (x, unit) => reduce(x, unit, p),
  });
}

const MAX_REMEMBERED = 16;
const remembered: Map<number, Elementary<Ball>> = /* @__PURE__ */ new Map();

/** The series at `bits` or a little more. They hold their coefficients, so the latest are kept. */
export function series(bits: number): Elementary<Ball> {
  const key = Math.ceil(bits / 16) * 16;
  let found = remembered.get(key);
  if (!found) {
    if (remembered.size >= MAX_REMEMBERED) remembered.clear();
    found = seriesAt(atBits(key));
    remembered.set(key, found);
  }
  return found;
}

/** Extra bits at the first attempt. Tightness rests on them; containment does not. */
export const GUARD_BITS = 24;

export type UnarySeries = Exclude<keyof Elementary<Ball>, "atan2" | "pow" | "pi" | "ln2">;

/**
 * A function at an exact argument. Near a zero or a pole, about as many bits can cancel as the
 * argument has, so the working precision rises until the result is accurate.
 */
export function atPoint(name: UnarySeries, x: Ball, p: Precision): Ball {
  for (let guard = GUARD_BITS; ; guard = 2 * guard + (p.bits >> 1)) {
    const y = series(p.bits + guard)[name](x);
    if (accuracy(y) > p.bits || guard > lengthOf(x) + 64) return round(y, p);
  }
}
