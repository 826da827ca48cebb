import {
  EncloseError,
  formatDecimal,
  parseDecimal,
  type Rational,
  rationalOf,
  roundRational,
} from "@enclose/core";
import { type Base, canonical, type Expansion, isRegular, padded } from "./canonical.js";

/** The exact value of a finite expansion. The denominator is a power of two. */
export function toRational(x: Expansion): Rational {
  let num = 0n;
  let den = 1n;
  for (const term of x) {
    const next = rationalOf(term);
    if (next.den > den) [num, den] = [num * (next.den / den), next.den];
    num += next.num * (den / next.den);
  }
  return { num, den };
}

/** The nearest number of the base format. */
function nearest(x: Rational, base: Base): number {
  const double = roundRational(x, "nearest");
  if (base.round(double) === double) return double;
  // A narrower format rounds twice. That matters only if the double is a tie there, and then the
  // exact value's side of it decides: a step of 2^-52 that way crosses no other tie.
  const { num, den } = rationalOf(double);
  const side = Math.sign(Number(x.num * den - num * x.den));
  const step = Math.abs(double) * Number.EPSILON;
  const isShort = double * 1025 - (double * 1025 - double) === double;
  return base.round(isShort ? double + side * step : double);
}

/** `x` correctly rounded: each term is the nearest number to what the earlier ones leave. */
export function fromRational(x: Rational, count: number, base: Base): number[] {
  if (!(typeof x?.num === "bigint" && typeof x.den === "bigint" && x.den > 0n)) {
    throw new EncloseError("invalid-argument", "a rational is {num, den} of BigInts, with den > 0");
  }
  const terms: number[] = [];
  for (let rest = x; terms.length < count; ) {
    const term = nearest(rest, base);
    if (terms.push(term) === 1 && !isRegular(terms))
      return padded(x.num < 0n && !term ? -0 : term, count);
    const { num, den } = rationalOf(term);
    rest = { num: rest.num * den - num * rest.den, den: rest.den * den };
  }
  return canonical(terms, count, base);
}

/** Decimal text correctly rounded. `Infinity`, `NaN` and `-0` are read too. */
export function parse(text: string, count: number, base: Base): number[] {
  const trimmed = text.trim();
  if (/^([+-]?Infinity|NaN)$/.test(trimmed)) return padded(Number(trimmed), count);
  const value = parseDecimal(trimmed);
  if (!value) {
    throw new EncloseError(
      "syntax",
      `${JSON.stringify(text.slice(0, 40))} is not a decimal number`,
    );
  }
  if (value.num === 0n) return padded(trimmed.startsWith("-") ? -0 : 0, count);
  return fromRational(value, count, base);
}

/** `x` correctly rounded to `digits` significant digits. */
export function toDigits(x: Expansion, digits: number): string {
  if (!isRegular(x)) return Object.is(x[0], -0) ? "-0" : String(x[0]);
  return formatDecimal(toRational(x), digits, "nearest");
}

/** `x` to the digits that its format always holds, without trailing zeros. */
export function toText(x: Expansion, base: Base): string {
  const digits = Math.floor((x.length * base.precision - 1) * Math.LOG10E * Math.LN2);
  return isRegular(x)
    ? formatDecimal(parseDecimal(toDigits(x, digits)) as Rational, digits, "nearest")
    : toDigits(x, digits);
}
