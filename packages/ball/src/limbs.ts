import { powerOfTwo, signOfSum } from "@enclose/eft";
import { ballArithmetic } from "./arithmetic.js";
import type { Ball } from "./ball.js";
import type { BallArithmetic, PrecisionOptions } from "./interface.js";
import { ALL_LIMBS, accumulate, bounds, type LimbBall, NEGLIGIBLE } from "./limbs/accumulate.js";
import { fromBall, toBall } from "./limbs/convert.js";
import { addSigned, div, mul, neg, point, sqrt, toNumber } from "./limbs/operations.js";
import { checkingOperands } from "./operands.js";
import { bitsOf, digitsOf } from "./precision.js";
import { relations } from "./relations.js";
import { compareEnds, type End } from "./sets.js";

export type { LimbBall } from "./limbs/accumulate.js";
export { parseCosy } from "./limbs/cosy.js";

const MAX_LIMBS = 15;
const DIGITS_PER_LIMB = 15;
const BITS_PER_LIMB = 50;

/** 2^900: far enough from overflow for any sum of limbs, and for splitting them. */
const LARGE = 8.452712498170644e270;

/** Source: section 2.6.3, on the limbs and errors themselves and never on a rounded difference. */
function order(x: LimbBall, xEnd: End, y: LimbBall, yEnd: End): number {
  const terms = [...x.limbs, xEnd * x.error, ...neg(y).limbs, -yEnd * y.error];
  return terms.every((term) => Math.abs(term) < LARGE)
    ? signOfSum(terms)
    : compareEnds(toBall(x), xEnd, toBall(y), yEnd);
}

const isNarrow = ({ limbs, error }: LimbBall): boolean => error <= Math.abs(limbs[0]) * NEGLIGIBLE;

const end = ({ limbs, error }: LimbBall, side: End): LimbBall =>
  accumulate([side * error, ...[...limbs].reverse()], 0, ALL_LIMBS);

/** Everything, by exact conversion to the BigInt form and outward conversion back. */
function throughBalls(balls: BallArithmetic<Ball>, most: number) {
  const back = (x: Ball): LimbBall => fromBall(x, most);
  const lift = <Name extends keyof BallArithmetic<Ball>>(...names: Name[]) => {
    const entries = names.map((name) => {
      const f = balls[name] as (...xs: Ball[]) => Ball;
      const binary = (x: LimbBall, y: LimbBall): LimbBall => back(f(toBall(x), toBall(y)));
      return [name, f.length === 2 ? binary : (x: LimbBall) => back(f(toBall(x)))];
    });
    return Object.fromEntries(entries) as Pick<BallArithmetic<LimbBall>, Name>;
  };
  return {
    ...lift("exp", "expm1", "log", "log1p", "pow", "rsqrt"),
    ...lift("sin", "cos", "tan", "asin", "acos", "atan", "atan2"),
    ...lift("sinh", "cosh", "tanh", "asinh", "acosh", "atanh"),
    ...lift("abs", "sign", "min", "max", "hull", "widen", "round", "mul", "sqr", "div", "sqrt"),
  };
}

/**
 * Intervals as a sum of doubles plus an error, at 15 digits a limb and up to 15 limbs (224 digits).
 *
 * Guarantee: that of {@link BallArithmetic}, through underflow. The range is that of doubles: a
 * result that overflows is undefined, and no error is finer than 2^-1074.
 *
 * Source: Wittig, "Design and Implementation of a High Precision Arithmetic with Rigorous Error
 * Bounds" (2008). Wide arguments, elementary functions and text are shared with `ballArithmetic`.
 */
export function limbArithmetic(options: PrecisionOptions): BallArithmetic<LimbBall> {
  const asked = bitsOf(options, MAX_LIMBS * DIGITS_PER_LIMB - 1, MAX_LIMBS * BITS_PER_LIMB);
  const most = options.digits
    ? Math.floor(options.digits / DIGITS_PER_LIMB) + 1
    : Math.ceil(asked / BITS_PER_LIMB);
  const bits = most * BITS_PER_LIMB;
  const balls = ballArithmetic({ bits: 54 * most + 8 });
  const general = throughBalls(balls, most);
  const back = (x: Ball): LimbBall => fromBall(x, most);
  const printed = (shown?: { digits?: number }) => ({ digits: digitsOf(shown, bits + 1) });
  // Division and roots take remainders `most` limbs below their arguments, which must not underflow.
  const small = powerOfTwo(53 * most - 1000);
  const hasRoom = (x: LimbBall): boolean =>
    isNarrow(x) && Math.abs(x.limbs[0]) > small && Math.abs(x.limbs[0]) < LARGE;
  const isPlain = (x: LimbBall): boolean => x.limbs.length === 0 || isNarrow(x);
  const members: BallArithmetic<LimbBall> = {
    ...general,
    ...relations(order),
    bits,
    pi: () => back(balls.pi()),
    ln2: () => back(balls.ln2()),
    fromNumber: point,
    fromRational: (x) => back(balls.fromRational(x)),
    fromBounds: (x) => back(balls.fromBounds(x)),
    from(value) {
      const isBinary = typeof value === "string" && value.includes("b");
      return fromBall(balls.from(value), isBinary ? ALL_LIMBS : most);
    },
    toNumber,
    bounds,
    neg,
    add: (x, y) => addSigned(x, y, 1, most),
    sub: (x, y) => addSigned(x, y, -1, most),
    mul: (x, y) => (isPlain(x) && isPlain(y) ? mul(x, y, most) : general.mul(x, y)),
    sqr: (x) => (isNarrow(x) ? mul(x, x, most) : general.sqr(x)),
    div: (x, y) => (hasRoom(x) && hasRoom(y) ? div(x, y, most) : general.div(x, y)),
    sqrt: (x) => (hasRoom(x) && bounds(x).lo > 0 ? sqrt(x, most) : general.sqrt(x)),
    pown: (x, n) => back(balls.pown(toBall(x), n)),
    ldexp: (x, k) => back(balls.ldexp(toBall(x), k)),
    isDefined: (x) => x.error < Infinity,
    isExact: (x) => x.error === 0,
    accuracy: (x) => balls.accuracy(toBall(x)),
    midpoint: (x) => (x.error < Infinity ? { limbs: x.limbs, error: 0 } : x),
    radius: (x) => point(x.error),
    lower: (x) => end(x, -1),
    upper: (x) => end(x, 1),
    intersection(x, y) {
      const common = balls.intersection(toBall(x), toBall(y));
      return common && back(common);
    },
    toRational: (x) => balls.toRational(toBall(x)),
    toDecimals: (x, shown) => balls.toDecimals(toBall(x), printed(shown)),
    toDigits: (x, shown) => balls.toDigits(toBall(x), printed(shown)),
    format: (x, shown) => balls.format(toBall(x), printed(shown)),
    toExactText: (x) => balls.toExactText(toBall(x)),
  };
  return checkingOperands(members, (x) => Array.isArray((x as LimbBall | undefined)?.limbs));
}
