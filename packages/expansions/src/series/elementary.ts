import type { UnaryFunction } from "@enclose/core";
import { type Constant, halfPiBits, ln2Bits } from "./constants.js";
import type { SeriesArithmetic } from "./host.js";
import { kernels } from "./kernels.js";

/** The functions that {@link elementary} builds. */
export interface Elementary<T>
  extends Record<Exclude<UnaryFunction, "sqrt" | "abs" | "sign">, (x: T) => T> {
  /** The angle of a point that does not meet the origin or the negative x axis. */
  atan2(y: T, x: T): T;
  /** `x^y` for `x > 0`. */
  pow(x: T, y: T): T;
  pi(): T;
  ln2(): T;
}

/**
 * The elementary functions over `host`. Make one set for each precision and keep it: it remembers
 * its coefficients.
 *
 * Guarantee: if `host` encloses, so does every result. Each function is an exact identity over a
 * series whose tail is added. The engine's `Math` functions only choose the point of expansion, so a
 * poor guess costs terms, never correctness. Arguments should be narrow: a wide one gives a wide or
 * undefined result. Outside a domain, `div`, `sqrt` or `withTail` makes the result undefined.
 */
export function elementary<T>(host: SeriesArithmetic<T>): Elementary<T> {
  const { add, sub, mul, div, neg, sqr, sqrt, scale, magnitude, fromNumber, toNumber } = host;
  const series = kernels(host);
  const one = fromNumber(1);
  const two = fromNumber(2);

  function constant(source: Constant): () => T {
    const bits = Math.ceil(host.bits) + 64;
    let value: T | undefined;
    return () => {
      value ??= host.withTail(
        host.fromRational({ num: source(bits), den: 1n << BigInt(bits) }),
        1 - bits,
      );
      return value;
    };
  }
  const halfPi = constant(halfPiBits);
  const ln2 = constant(ln2Bits);
  const pi = (): T => scale(halfPi(), 1);

  /** An odd function from a formula that holds everywhere but is accurate for x ≥ 0. */
  const odd = (f: (x: T) => T) => (x: T) => (toNumber(x) < 0 ? neg(f(neg(x))) : f(x));

  /** A point of expansion within ±1; zero if the series converges as fast without one. */
  const guess = (value: number): T =>
    fromNumber(Math.abs(value) > 1e-15 && Math.abs(value) < 1 ? value : 0);

  /** `exp(x)·2^shift`, which overflows no sooner than it must. */
  function scaledExp(x: T, shift: number): T {
    const { count, rest } = host.reduce(x, ln2Bits);
    return scale(add(one, series.expm1(rest)), count + shift);
  }
  const exp = (x: T): T => scaledExp(x, 0);
  const expm1 = (x: T): T => (magnitude(x) <= -1 ? series.expm1(x) : sub(exp(x), one));

  /** log(1 + x) = y + log(1 + t) for t = (1 + x)·exp(−y) − 1, and log(1 + t) = 2 atanh(t/(2 + t)). */
  function logNearOne(x: T): T {
    const y = guess(Math.log1p(toNumber(x)));
    const e = series.expm1(neg(y));
    const t = add(mul(x, add(one, e)), e);
    return add(y, scale(series.inverseTangent(div(t, add(two, t)), 1), 1));
  }

  function log(x: T): T {
    const size = magnitude(x);
    if (!Number.isFinite(size)) return host.withTail(x, Infinity);
    const count = size + (Math.round(Math.log2(toNumber(scale(x, -size)))) || 0);
    if (!Number.isFinite(count)) return host.withTail(x, Infinity);
    const near = logNearOne(sub(scale(x, -count), one));
    return count === 0 ? near : add(near, mul(fromNumber(count), ln2()));
  }
  const log1p = (x: T): T => (magnitude(x) <= -1 ? logNearOne(x) : log(add(one, x)));

  /** sin(x + turns·π/2). */
  function turnedSine(x: T, turns: number): T {
    const { count, rest } = host.reduce(x, halfPiBits);
    const { versine, sine } = series.versine(rest);
    const quadrant = ((count % 4) + turns) & 3;
    const value = quadrant & 1 ? sub(one, versine) : sine();
    return quadrant & 2 ? neg(value) : value;
  }

  function tan(x: T): T {
    const { count, rest } = host.reduce(x, halfPiBits);
    const { versine, sine } = series.versine(rest);
    return count % 2 === 0 ? div(sine(), sub(one, versine)) : div(sub(versine, one), sine());
  }

  /**
   * atan x = y + atan((x cos y − sin y)/(cos y + x sin y)) where the divisor is positive. It is so at
   * the member of x that gave y its sign, and a divisor that meets zero makes the result undefined.
   */
  function atanNearZero(x: T): T {
    const y = guess(Math.atan(toNumber(x)));
    const { versine, sine } = series.versine(y);
    const [s, c] = [sine(), sub(one, versine)];
    return add(y, series.inverseTangent(div(sub(mul(x, c), s), add(c, mul(x, s))), -1));
  }
  const atan = odd((x) =>
    toNumber(x) > 1 ? sub(halfPi(), atanNearZero(div(one, x))) : atanNearZero(x),
  );

  /** acos x for x > −1. */
  const acosOfHalfAngle = (x: T): T => scale(atan(sqrt(div(sub(one, x), add(one, x)))), 1);

  function atan2(y: T, x: T): T {
    // Scaling keeps the signs readable beyond the range of doubles.
    const signOf = (v: T): number => Math.sign(toNumber(scale(v, -magnitude(v))));
    const steep = magnitude(y) > magnitude(x);
    if (!steep && signOf(x) > 0) return atan(div(y, x));
    // Away from the x axis: the division is undefined if y meets zero.
    const fromVertical = atan(div(x, y));
    return sub(signOf(y) > 0 ? halfPi() : neg(halfPi()), fromVertical);
  }

  /** log(x + √(x² + sign)) for x ≥ 1, without squaring a huge x. */
  const logOfLarge = (x: T, combine: (x: T, y: T) => T): T =>
    add(log(x), log(add(one, sqrt(combine(one, sqr(div(one, x)))))));

  /** (exp x ± exp(−x))/2, accurate for large x. */
  function halfExps(x: T, combine: (x: T, y: T) => T): T {
    const half = scaledExp(x, -1);
    return combine(half, scale(div(one, half), -2));
  }

  return {
    exp,
    expm1,
    log,
    log1p,
    sin: (x) => turnedSine(x, 0),
    cos: (x) => turnedSine(x, 1),
    tan,
    asin: (x) => scale(atan(div(x, add(one, sqrt(mul(sub(one, x), add(one, x)))))), 1),
    acos: (x) => (toNumber(x) < 0 ? sub(pi(), acosOfHalfAngle(neg(x))) : acosOfHalfAngle(x)),
    atan,
    atan2,
    sinh: odd((x) => {
      if (toNumber(x) > 1) return halfExps(x, sub);
      const e = expm1(x);
      return scale(add(e, div(e, add(e, one))), -1);
    }),
    cosh: (x) => halfExps(toNumber(x) < 0 ? neg(x) : x, add),
    tanh: odd((x) => {
      const e = expm1(scale(neg(x), 1));
      return div(neg(e), add(two, e));
    }),
    asinh: odd((x) => {
      if (toNumber(x) > 2) return logOfLarge(x, add);
      return log1p(add(x, div(sqr(x), add(one, sqrt(add(one, sqr(x)))))));
    }),
    acosh(x) {
      if (toNumber(x) > 2) return logOfLarge(x, sub);
      const t = sub(x, one);
      return log1p(add(t, sqrt(mul(t, add(t, two)))));
    },
    atanh: odd((x) => scale(log1p(div(scale(x, 1), sub(one, x))), -1)),
    pow: (x, y) => exp(mul(y, log(x))),
    pi,
    ln2,
  };
}
