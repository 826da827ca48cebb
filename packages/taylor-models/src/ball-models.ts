// Taylor models with high-precision coefficients. Source: Wittig, "Rigorous High-Precision Enclosures
// of Fixed Points and Their Invariant Manifolds", section 3.3.2.
import {
  type Ball,
  type BallArithmetic,
  ballArithmetic,
  type PrecisionOptions,
} from "@enclose/ball";
import { addUp, ldexp, subUp } from "@enclose/eft";
import { boundModel, checkTolerance } from "./bounders/bound.js";
import { propagate } from "./bounders/propagate.js";
import { type ModelStore, modelsOf } from "./models.js";
import { type ModelShape, type Monomials, monomialsOf } from "./monomials.js";
import { genericStore } from "./polynomials.js";
import { checkShape } from "./registers/registers.js";
import type { BoundOptions, Polynomial, TaylorModel, TaylorModelArithmetic } from "./types.js";

type Model = TaylorModel<Ball>;
type Balls = BallArithmetic<Ball>;

/**
 * A model less its constant term, in doubles and in units of 2^scale. That keeps 16 digits of the
 * width, however small it is beside the constant.
 */
function variation(balls: Balls, x: Model): { c: Float64Array; remainder: number; scale: number } {
  const parts = Array.from(x.coefficients, (value, m) => (m === 0 ? x.remainder : value));
  const top = parts.reduce((most, p) => (p.lead === 0 ? most : Math.max(most, p.top)), -Infinity);
  const scale = top === -Infinity ? 0 : top;
  const c = new Float64Array(parts.length);
  let remainder = 0;
  parts.forEach((value, m) => {
    const { lo, hi } = balls.bounds(balls.ldexp(value, -scale));
    c[m] = m === 0 ? 0 : lo;
    remainder = addUp(remainder, subUp(hi, c[m]));
  });
  return { c, remainder, scale };
}

function ballStore(monomials: Monomials, balls: Balls): ModelStore<Ball, Ball> {
  const { order, ends } = monomials;
  const { add, mul, abs } = balls;
  const zero = balls.fromNumber(0);
  const polynomials = genericStore(monomials, { ...balls, fromNumber: () => zero });
  const isZero = (value: Ball): boolean => value.lead === 0 && balls.isExact(value);
  const undefinedBall = balls.fromBounds({ lo: -Infinity, hi: Infinity });

  /** Moves the radii of the coefficients to the remainder, which is at least the size of `error`. */
  function settle(x: Polynomial<Ball>, error: Ball): Model {
    let remainder = abs(error);
    const coefficients = Array.from(x.coefficients, (value) => {
      if (balls.isExact(value)) return isZero(value) ? zero : value;
      remainder = add(remainder, balls.isDefined(value) ? balls.radius(value) : value);
      const midpoint = balls.midpoint(value);
      return isZero(midpoint) ? zero : midpoint;
    });
    const defined = balls.isDefined(remainder);
    return { ...x, coefficients, remainder: defined ? balls.upper(remainder) : undefinedBall };
  }

  /** For each degree, the sum of the sizes of its coefficients. */
  function norms({ coefficients }: Model): Ball[] {
    const sums = new Array<Ball>(order + 1).fill(zero);
    for (let m = 0, d = 0; m < coefficients.length; m++) {
      if (m === ends[d]) d++;
      if (coefficients[m] !== zero) sums[d] = add(sums[d], abs(coefficients[m]));
    }
    return sums;
  }

  /** The remainder of a product, as derived in registers/twin.ts, but for the rounding. */
  function productError(x: Model, y: Model): Ball {
    const [a, b] = [norms(x), norms(y)];
    let [error, tail] = [zero, zero];
    for (let d = 1; d <= order; d++) {
      tail = add(tail, b[order + 1 - d]);
      error = add(error, mul(a[d], tail));
    }
    const fromX = mul(x.remainder, add(add(tail, b[0]), y.remainder));
    return add(add(error, fromX), mul(a.reduce(add), y.remainder));
  }

  function range(x: Model, options: BoundOptions = {}): Ball {
    checkShape(monomials, x);
    checkTolerance(options.tolerance);
    if (!balls.isDefined(x.remainder)) return undefinedBall;
    const { c, remainder, scale } = variation(balls, x);
    const tolerance = options.tolerance && ldexp(options.tolerance, -scale);
    const bounds = boundModel(monomials, c, remainder, { ...options, tolerance });
    return add(x.coefficients[0], balls.ldexp(balls.fromBounds(bounds), scale));
  }

  const build = (given: readonly (Ball | undefined)[], error = zero): Model =>
    settle(polynomials.build(given), error);

  return {
    monomials,
    scalars: balls,
    rigour: {
      scalars: balls,
      range,
      spread: (x) => Math.min(balls.toNumber(x.remainder), Number.MAX_VALUE),
      ends: (value) => [balls.lower(value), balls.upper(value)],
      hull: balls.hull,
    },
    range,
    build,
    constant: (value) => build([value]),
    variable(index, over) {
      if (!balls.isDefined(over)) return build([over]);
      const coefficients = [balls.midpoint(over)];
      coefficients[1 + index] = balls.radius(over);
      return build(coefficients);
    },
    centre: polynomials.centre,
    scalar: polynomials.scalar,
    isZero,
    error: ({ remainder }) => (isZero(remainder) ? undefined : balls.widen(zero, remainder)),
    add: (x, y) => settle(polynomials.add(x, y), add(x.remainder, y.remainder)),
    sub: (x, y) => settle(polynomials.sub(x, y), add(x.remainder, y.remainder)),
    mul: (x, y) => settle(polynomials.mul(x, y), productError(x, y)),
    neg: (x) => settle(polynomials.neg(x), x.remainder),
    propagate(x, target) {
      const { c, remainder, scale } = variation(balls, x);
      // An infinite end gives an undefined ball, whose bounds are infinite again.
      const moved = (end: number) =>
        balls.bounds(balls.ldexp(balls.sub(balls.fromNumber(end), x.coefficients[0]), -scale));
      return propagate(monomials, c, remainder, {
        lo: moved(target.lo).lo,
        hi: moved(target.hi).hi,
      });
    },
  };
}

/**
 * Taylor models whose coefficients carry `digits` decimal digits or `bits` bits, so that the
 * remainder goes on shrinking long after doubles would stop it. `balls` is their scalar arithmetic.
 *
 * @throws `limit-exceeded`, with the size, if the algebra cannot fit in memory.
 */
export function ballTaylorModels(
  options: ModelShape & PrecisionOptions,
): TaylorModelArithmetic<Ball, Ball> & { readonly balls: BallArithmetic<Ball> } {
  const monomials = monomialsOf(options);
  const balls = ballArithmetic(options);
  return { ...modelsOf(ballStore(monomials, balls)), balls };
}
