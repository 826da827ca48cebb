import { bitLength, roundQuotient } from "@enclose/core";
import { exponent, powerOfTwo } from "@enclose/eft";
import type { Constant } from "../series/constants.js";
import { type Elementary, elementary } from "../series/elementary.js";
import type { SeriesArithmetic } from "../series/host.js";
import { checked, type Expansion, isRegular } from "./canonical.js";
import { fromRational, toRational } from "./convert.js";
import type { Field } from "./field.js";

/** Reduces arguments of any size so that the rest keeps the format's full relative accuracy. */
function reducer<T extends Expansion>(field: Field<T>): SeriesArithmetic<T>["reduce"] {
  const { terms, base, sub, mul, fromNumber } = field;
  const wanted = (terms + 1) * base.precision;
  const u = powerOfTwo(-base.precision);
  const pieces = new Map<Constant, T[]>();

  function exactly(x: T, unit: Constant): { count: number; rest: T } {
    const { num, den } = toRational(x);
    for (let bits = Math.max(0, exponent(x[0])) + wanted + 64; ; bits *= 2) {
      const step = unit(bits) * den;
      const count = roundQuotient(num << BigInt(bits), step, "nearest");
      const rest = (num << BigInt(bits)) - count * step;
      // The unit's error puts at most 2·count·den into the rest.
      if (bitLength(rest) < bitLength(count * den) + wanted) continue;
      const value = fromRational({ num: rest, den: den << BigInt(bits) }, terms, base);
      return { count: Number(BigInt.asIntN(32, count)), rest: value as Expansion as T };
    }
  }

  return (x, unit) => {
    let parts = pieces.get(unit);
    if (!parts) {
      const bits = wanted + 64;
      parts = fromRational({ num: unit(bits), den: 1n << BigInt(bits) }, terms + 1, base).map(
        fromNumber,
      );
      pieces.set(unit, parts);
    }
    const count = Math.round(x[0] / parts[0][0]);
    if (count === 0) return { count: 0, rest: x };
    if (Math.abs(count) * u < 1e-3) {
      // Each product is exact, and while the rest exceeds 4u·count no partial result is much larger.
      const factor = fromNumber(count);
      let rest = x;
      for (const part of parts) rest = sub(rest, mul(factor, part));
      if (Math.abs(rest[0]) > 4 * u * Math.abs(count)) return { count, rest };
    }
    return exactly(x, unit);
  };
}

/** The format as the series see it. It does not enclose, so tails are ignored. */
function hostOf<T extends Expansion>(field: Field<T>): SeriesArithmetic<T> {
  const { terms, base, mul } = field;
  return {
    ...field,
    bits: terms * base.precision,
    fromRational: (x) => fromRational(x, terms, base) as Expansion as T,
    toNumber: (x) => x[0],
    sqr: (x) => mul(x, x),
    magnitude: (x) => (Number.isFinite(x[0]) ? exponent(x[0]) + 1 : Infinity),
    withTail: (x, e) => (e === Infinity ? field.fromNumber(Number.NaN) : x),
    reduce: reducer(field),
  };
}

/** The elementary functions of a format: the shared series, behind the special cases of doubles. */
export function functionsOf<T extends Expansion>(field: Field<T>): Elementary<T> {
  const { fromNumber, neg, scale, sub } = field;
  const series = elementary(hostOf(field));
  // Below this, x³ is under the last bit of x.
  const negligible = powerOfTwo(-field.terms * field.base.precision - 8);
  /** The sign of `x − c`, for a double `c`. */
  const versus = (x: T, c: number): number => x[0] - c || x[1];
  const always = (): boolean => true;
  const withinOne = (x: T): boolean => versus(x, 1) <= 0 && versus(x, -1) >= 0;
  // Beyond ±746, exponentials have overflowed or reached their limit in every format.
  const moderate = (x: T): boolean => Math.abs(x[0]) < 746;

  /** `f` inside its domain. Elsewhere the result is a special value, which `edge` gives for a double. */
  function guarded(f: (x: T) => T, inside: (x: T) => boolean, edge: (x: number) => number) {
    return (x: T): T => {
      if (Number.isFinite(checked(x, field.terms)[0]) && inside(x)) return f(x);
      // The first term alone could sit on the boundary of a domain that x has left.
      return fromNumber(Math.abs(x[0]) === 1 && x[1] !== 0 ? Number.NaN : edge(x[0]));
    };
  }
  /** For a function that is `x + O(x²)`: this keeps the sign of zero, and tiny arguments whole. */
  const throughZero = (f: (x: T) => T) => (x: T) => (Math.abs(x[0]) < negligible ? x : f(x));

  function atan2(y: T, x: T): T {
    // On an axis or at infinity, the angle is a whole number of eighth turns.
    if (!isRegular(x) || !isRegular(y)) {
      const eighths = Math.round(Math.atan2(y[0], x[0]) / (Math.PI / 4));
      return field.mul(fromNumber(eighths), scale(series.pi(), -2));
    }
    return x[0] > Math.abs(y[0]) ? atan(field.div(y, x)) : series.atan2(y, x);
  }

  const exp = guarded(series.exp, moderate, Math.exp);
  const log = guarded(series.log, (x) => x[0] > 0, Math.log);
  const atan = throughZero(series.atan);
  const unlessOverflow = (f: (x: T) => T, edge: (x: number) => number) =>
    guarded(f, moderate, edge);

  function pow(x: T, y: T): T {
    const whole = y.every(Number.isInteger);
    const odd = whole && y.filter((term) => term % 2 !== 0).length % 2 === 1;
    if (x[0] < 0 || Object.is(x[0], -0)) {
      if (isRegular(x) && isRegular(y) && !whole) return fromNumber(Number.NaN);
      return odd ? neg(pow(neg(x), y)) : pow(neg(x), y);
    }
    // 0·∞ is NaN just where 1^∞ is, and the other special values come out of exp and log.
    return y[0] === 0 ? fromNumber(1) : exp(field.mul(y, log(x)));
  }

  return {
    exp,
    expm1: throughZero(unlessOverflow(series.expm1, Math.expm1)),
    log,
    log1p: throughZero(guarded(series.log1p, (x) => versus(x, -1) > 0, Math.log1p)),
    sin: throughZero(guarded(series.sin, always, Math.sin)),
    cos: guarded(series.cos, always, Math.cos),
    tan: throughZero(guarded(series.tan, always, Math.tan)),
    asin: throughZero(guarded(series.asin, withinOne, Math.asin)),
    acos: guarded(series.acos, withinOne, Math.acos),
    atan,
    atan2,
    sinh: throughZero(unlessOverflow(series.sinh, Math.sinh)),
    cosh: unlessOverflow(series.cosh, Math.cosh),
    tanh: throughZero(unlessOverflow(series.tanh, Math.tanh)),
    asinh: throughZero(guarded(series.asinh, always, Math.asinh)),
    acosh: guarded(series.acosh, (x) => versus(x, 1) >= 0, Math.acosh),
    atanh: throughZero(
      guarded(series.atanh, (x) => sub(fromNumber(1), x[0] < 0 ? neg(x) : x)[0] > 0, Math.atanh),
    ),
    pow,
    pi: series.pi,
    ln2: series.ln2,
  };
}
