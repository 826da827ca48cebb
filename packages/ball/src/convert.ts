// Balls to and from rationals and doubles.
import { type Bounds, EncloseError, type Rational, roundRational } from "@enclose/core";
import { type Ball, COARSE, dyadic, fromNumber, isDefined, type Precision, shift } from "./ball.js";
import { div } from "./product.js";
import { ends } from "./sum.js";

/** The largest binary exponent that is written out as an integer. */
const MAX_WRITTEN_EXPONENT = 10_000_000;

export function fromRational({ num, den }: Rational, p: Precision): Ball {
  return den === 1n ? dyadic(num) : div(dyadic(num), dyadic(den), p);
}

/** The exact midpoint. */
export function toRational(x: Ball): Rational {
  if (!isDefined(x)) throw new EncloseError("non-finite", "the undefined ball has no midpoint");
  if (Math.abs(x.exponent) > MAX_WRITTEN_EXPONENT) {
    throw new EncloseError(
      "limit-exceeded",
      `a number near 2^${x.top} is too long as a fraction; the limit is 2^±${MAX_WRITTEN_EXPONENT}`,
    );
  }
  return {
    num: shift(x.mantissa, Math.max(x.exponent, 0)),
    den: shift(1n, Math.max(-x.exponent, 0)),
  };
}

/** An exact ball rounded to a double. Beyond 2^±1100, all numbers of one sign round alike. */
export function roundToDouble(x: Ball, rounding: "down" | "up" | "nearest"): number {
  const inRange = Math.abs(x.top) > 1100 ? fromNumber(x.lead, Math.sign(x.top) * 1100) : x;
  return roundRational(toRational(inRange), rounding);
}

export function bounds(x: Ball): Bounds {
  const [lo, hi] = ends(x, COARSE);
  if (!isDefined(lo)) return { lo: -Infinity, hi: Infinity };
  return { lo: roundToDouble(lo, "down"), hi: roundToDouble(hi, "up") };
}
