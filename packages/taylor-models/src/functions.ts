// Every function of the model language, for polynomials and Taylor models alike.
import { type Arithmetic, EncloseError, type Rational, type UnaryFunction } from "@enclose/core";
import { FunctionSeries, power, truncationError } from "./expansion.js";
import type { Ring } from "./ring.js";
import type { Functions } from "./types.js";

const ANALYTIC =
  "sqrt exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";

export type FullArithmetic<M> = Omit<Arithmetic<M>, keyof Functions<M>> & Functions<M>;

/** A function of a scalar arithmetic, which must have it. */
function scalarFunction<S, Name extends keyof Arithmetic<S>>(scalars: Arithmetic<S>, name: Name) {
  const found = scalars[name];
  if (found) return found;
  throw new EncloseError("unsupported", `the arithmetic of the coefficients has no ${name}`);
}

/**
 * `f(x)` by the series of `f` about the constant term of `x`.
 *
 * Source: Wittig, "Rigorous High-Precision Enclosures of Fixed Points and Their Invariant
 * Manifolds", sections 2.3.2 and 2.3.3.
 */
function analytic<M, S>(ring: Ring<M, S>, name: UnaryFunction | Rational): (x: M) => M {
  const { scalars, rigour, constant, add, sub, mul } = ring;
  const { order } = ring.monomials;
  let made: FunctionSeries<S> | undefined;
  return (x) => {
    made ??= new FunctionSeries(name, scalars);
    const centre = ring.centre(x);
    const z = sub(x, constant(centre));
    const horner = (coefficients: S[]): M => {
      let sum = constant(coefficients[order]);
      for (let k = order - 1; k >= 0; k--) sum = add(mul(sum, z), constant(coefficients[k]));
      return sum;
    };
    if (!rigour) return horner(made.at(centre, order));

    const { bounds, fromBounds } = rigour.scalars;
    const offsets = rigour.range(z);
    const [below, above] = rigour.ends(offsets);
    const range = rigour.hull(scalars.add(centre, below), scalars.add(centre, above));
    const over = rigour.spread(x) < Infinity ? made.over(range, order + 1, rigour) : undefined;
    if (over === undefined) {
      // At the edge of its domain a root has values, though no series.
      const hasValues = name === "sqrt" && bounds(range).lo >= 0;
      return constant(
        hasValues ? made.at(range, 0)[0] : fromBounds({ lo: -Infinity, hi: Infinity }),
      );
    }
    const coefficients = made.at(centre, order);
    const error = truncationError(rigour, made, centre, offsets, coefficients, over[order + 1]);
    const result = add(horner(coefficients), constant(error));
    // On a wide argument, the plain range may be narrower than the remainder.
    const { lo, hi } = bounds(over[0]);
    return 2 * rigour.spread(result) < hi - lo ? result : constant(over[0]);
  };
}

export function arithmeticOf<M, S>(ring: Ring<M, S>): FullArithmetic<M> {
  const { scalars, rigour, constant, add, sub, mul, neg } = ring;
  const smooth = Object.fromEntries(
    ANALYTIC.split(" ").map((name) => [name, analytic(ring, name as UnaryFunction)]),
  ) as Record<UnaryFunction, (x: M) => M>;
  const reciprocal = ring.reciprocal ?? analytic(ring, { num: -1n, den: 1n });
  const fromNumber = (x: number): M => constant(scalars.fromNumber(x));
  const div = (x: M, y: M): M => mul(x, reciprocal(y));
  const rangeOf = (x: M): S => (rigour ? rigour.range(x) : ring.centre(x));
  const defined = (x: M): boolean => !rigour || rigour.spread(x) < Infinity;
  /** Zero if `x` is defined, so that adding it keeps a result undefined that should be. */
  const taint = (x: M): M => (defined(x) ? fromNumber(0) : x);

  /** The sign that `x` has throughout, or 0. A polynomial has the sign of its constant term. */
  function signOf(x: M): number {
    if (!rigour) return Math.sign(scalars.toNumber(ring.centre(x)));
    const { lo, hi } = rigour.scalars.bounds(rigour.range(x));
    return lo > 0 ? 1 : hi < 0 ? -1 : 0;
  }

  const onRange = (name: "abs" | "sign", x: M): M =>
    add(constant(scalarFunction(scalars, name)(rangeOf(x))), taint(x));

  function abs(x: M): M {
    const sign = signOf(x);
    return sign > 0 ? x : sign < 0 ? neg(x) : onRange("abs", x);
  }

  /** The larger of `x` and `y` if `sign` is 1, and the smaller if it is −1. */
  function extreme(x: M, y: M, sign: number): M {
    const gap = sub(x, y);
    const side = signOf(gap);
    if (side !== 0) return side === sign ? x : y;
    return mul(fromNumber(0.5), (sign > 0 ? add : sub)(add(x, y), abs(gap)));
  }

  /** Off the cut, the angle of the centre plus the angle from there, while that is acute. */
  function atan2(y: M, x: M): M {
    const angle = scalarFunction(scalars, "atan2");
    const [x0, y0] = [ring.centre(x), ring.centre(y)];
    const along = add(mul(constant(x0), x), mul(constant(y0), y));
    if (signOf(along) > 0 && (signOf(x) > 0 || signOf(y) !== 0)) {
      const across = sub(mul(constant(x0), y), mul(constant(y0), x));
      const result = add(constant(angle(y0, x0)), smooth.atan(div(across, along)));
      if (defined(result)) return result;
    }
    const offOrigin = signOf(x) !== 0 || signOf(y) !== 0;
    if (!offOrigin) return div(fromNumber(0), fromNumber(0));
    return add(constant(angle(rangeOf(y), rangeOf(x))), add(taint(x), taint(y)));
  }

  function pown(x: M, n: number): M {
    if (!Number.isSafeInteger(n)) {
      throw new EncloseError("invalid-argument", `the exponent must be an integer, not ${n}`);
    }
    if (n === 0) return add(fromNumber(1), taint(x));
    return power(mul, n < 0 ? reciprocal(x) : x, Math.abs(n));
  }

  return {
    ...smooth,
    bits: scalars.bits,
    fromNumber,
    fromRational: (x) => constant(scalars.fromRational(x)),
    toNumber: (x) => (defined(x) ? scalars.toNumber(ring.centre(x)) : Number.NaN),
    pi: () => constant(scalarFunction(scalars, "pi")()),
    add,
    sub,
    mul,
    div,
    neg,
    sqr: (x) => mul(x, x),
    pown,
    pow: (x, y) => smooth.exp(mul(y, smooth.log(x))),
    atan2,
    abs,
    sign: (x) => onRange("sign", x),
    min: (x, y) => extreme(x, y, -1),
    max: (x, y) => extreme(x, y, 1),
  };
}
