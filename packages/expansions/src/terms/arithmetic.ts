import { type Arithmetic, EncloseError, type Rational, roundQuotient } from "@enclose/core";
import { exponent } from "@enclose/eft";
import { canonical, type Expansion, isRegular, padded } from "./canonical.js";
import { fromRational, parse, toDigits, toRational, toText } from "./convert.js";
import type { ErrorBounds, Field } from "./field.js";
import { functionsOf } from "./functions.js";

type Comparison = "equal" | "notEqual" | "less" | "lessOrEqual" | "greater" | "greaterOrEqual";

/**
 * Everything one format can do. Members do not use `this`, so they can be destructured. Infinities,
 * NaN, signed zeros and overflow behave as for doubles.
 */
export interface ExpansionArithmetic<T extends Expansion>
  extends Required<Arithmetic<T>>,
    Record<Comparison, (x: T, y: T) => boolean>,
    Record<"floor" | "ceil" | "trunc" | "round", (x: T) => T> {
  /** The length of every value. */
  readonly terms: number;
  readonly errorBounds: ErrorBounds;
  /** A number is that double and a string is that decimal. Both, and a BigInt, round correctly. */
  from(value: number | string | bigint): T;
  /** The exact sum of any doubles, rounded. It converts between formats too. */
  fromTerms(terms: ArrayLike<number>): T;
  /** The exact value. Throws `non-finite` for an infinity or a NaN. */
  toRational(x: T): Rational;
  /** Correctly rounded decimal text. The default is the digits that the format always holds. */
  toDecimal(x: T, options?: { digits?: number }): string;
  /** −1, 0 or 1, exactly; NaN if either is NaN. */
  compare(x: T, y: T): number;
  /** `x·2^k`, exact unless it underflows or overflows. */
  scale(x: T, k: number): T;
  /** The remainder with the sign of `x`, as `%` gives, correctly rounded. */
  rem(x: T, y: T): T;
  recip(x: T): T;
  /** `1/√x`. */
  rsqrt(x: T): T;
  ln2(): T;
}

/** Canonical forms are unique, so the first terms that differ decide. */
function compare(x: Expansion, y: Expansion): number {
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return Math.sign(x[i] - y[i]);
  return 0;
}

function checkInteger(n: number, name: string): void {
  if (!Number.isSafeInteger(n)) {
    throw new EncloseError("invalid-argument", `${name} must be a safe integer, not ${n}`);
  }
}

/** Derives the whole interface from a format's field operations. */
export function arithmeticOf<T extends Expansion>(field: Field<T>): ExpansionArithmetic<T> {
  const { terms, base, errorBounds, add, sub, mul, div, sqrt, neg, scale, fromNumber } = field;
  const cast = (x: Expansion): T => x as T;
  const rounded = (x: Rational): T => cast(fromRational(x, terms, base));
  const isNegative = (x: T): boolean => x[0] < 0 || Object.is(x[0], -0);
  /** A zero takes the sign of `x`, as in `Math.ceil(-0.5)`. */
  const signedLike = (x: T, y: T): T => (y[0] === 0 ? fromNumber(isNegative(x) ? -0 : 0) : y);
  const one = fromNumber(1);
  const functions = functionsOf(field);

  /** Terms after the first fractional one are too small to cross an integer. */
  function floor(x: T): T {
    const last = x.findIndex((term) => !Number.isInteger(term));
    if (last < 0 || !isRegular(x)) return x;
    return cast(canonical([...x.slice(0, last), Math.floor(x[last])], terms, base));
  }
  const ceil = (x: T): T => neg(floor(neg(x)));

  /** Halves go up, as with `Math.round`. */
  function round(x: T): T {
    if (!isRegular(x)) return x;
    const { num, den } = toRational(x);
    return signedLike(
      x,
      rounded({ num: roundQuotient(2n * num + den, 2n * den, "down"), den: 1n }),
    );
  }

  function rem(x: T, y: T): T {
    if (Number.isFinite(x[0]) && Math.abs(y[0]) === Infinity) return x;
    if (!isRegular(x) || !isRegular(y)) return fromNumber(x[0] % y[0]);
    const [a, b] = [toRational(x), toRational(y)];
    return signedLike(x, rounded({ num: (a.num * b.den) % (b.num * a.den), den: a.den * b.den }));
  }

  /** By squaring, within `|n|·mul + div`. The exponent is kept apart, so only the result can overflow. */
  function pown(x: T, n: number): T {
    if (!isRegular(x) || !Number.isSafeInteger(n)) return functions.pow(x, fromNumber(n));
    let power = one;
    let shift = 0;
    const baseShift = exponent(x[0]);
    const mantissa = scale(x, -baseShift);
    for (const bit of Math.abs(n).toString(2)) {
      power = mul(power, power);
      if (bit === "1") power = mul(power, mantissa);
      const excess = exponent(power[0]);
      power = scale(power, -excess);
      shift = 2 * shift + excess + (bit === "1" ? baseShift : 0);
    }
    return n < 0 ? scale(div(one, power), -shift) : scale(power, shift);
  }

  function pow(x: T, y: T): T {
    const small = y[1] === 0 && Number.isInteger(y[0]) && Math.abs(y[0]) <= 1024;
    return small ? pown(x, y[0]) : functions.pow(x, y);
  }

  function from(value: number | string | bigint): T {
    if (typeof value === "number") return fromNumber(value);
    if (typeof value === "bigint") return rounded({ num: value, den: 1n });
    if (typeof value === "string") return cast(parse(value, terms, base));
    throw new EncloseError(
      "invalid-argument",
      `expected a number, a decimal string or a BigInt, not ${typeof value}`,
    );
  }

  function fromTerms(list: ArrayLike<number>): T {
    const all = Array.from(list);
    const wrong = all.findIndex((term) => typeof term !== "number");
    if (wrong >= 0) throw new EncloseError("invalid-argument", `term ${wrong} is not a number`);
    const special = all.filter((term) => !Number.isFinite(term));
    if (special.length > 0) return fromNumber(special.reduce((a, b) => a + b));
    return all.some((term) => term !== 0)
      ? rounded(toRational(all))
      : cast(padded(all[0] ?? 0, terms));
  }

  /** `Math.min` or `Math.max` settles NaN and the zeros. */
  const pick = (side: number, edge: (a: number, b: number) => number) => (x: T, y: T) => {
    const order = compare(x, y);
    if (Number.isNaN(order) || (order === 0 && x[0] === 0)) return fromNumber(edge(x[0], y[0]));
    return order === side ? x : y;
  };

  return {
    ...functions,
    bits: terms * base.precision,
    terms,
    errorBounds,
    add,
    sub,
    mul,
    div,
    sqrt,
    neg,
    sqr: (x) => mul(x, x),
    recip: (x) => div(one, x),
    rsqrt: (x) => div(one, sqrt(x)),
    scale(x, k) {
      checkInteger(k, "the power of two");
      return scale(x, k);
    },
    pown,
    pow,
    rem,
    abs: (x) => (isNegative(x) ? neg(x) : x),
    sign: (x) => fromNumber(Math.sign(x[0])),
    min: pick(-1, Math.min),
    max: pick(1, Math.max),
    floor,
    ceil,
    trunc: (x) => (x[0] < 0 ? ceil(x) : floor(x)),
    round,
    compare,
    equal: (x, y) => compare(x, y) === 0,
    notEqual: (x, y) => compare(x, y) !== 0,
    less: (x, y) => compare(x, y) < 0,
    lessOrEqual: (x, y) => compare(x, y) <= 0,
    greater: (x, y) => compare(x, y) > 0,
    greaterOrEqual: (x, y) => compare(x, y) >= 0,
    from,
    fromNumber,
    fromRational: rounded,
    fromTerms,
    toNumber: (x) => (base.precision === 53 || x[1] === 0 ? x[0] : x.reduceRight((a, b) => a + b)),
    toRational,
    toDecimal: (x, { digits } = {}) =>
      digits === undefined ? toText(x, base) : toDigits(x, digits),
  };
}
