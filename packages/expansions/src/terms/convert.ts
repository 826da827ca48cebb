import {
  EncloseError,
  formatDecimal,
  parseDecimal,
  type Rational,
  rationalOf,
  roundRational,
} from "@enclose/core";
import { exponent, ldexp } from "@enclose/eft";
import { type Base, canonical, type Expansion, isRegular, padded } from "./canonical.js";

/** A finite expansion as `num / 2^shift`. */
function toDyadic(x: Expansion): { num: bigint; shift: number } {
  let num = 0n;
  let shift = 0;
  for (const term of x) {
    if (!Number.isFinite(term))
      throw new EncloseError("non-finite", `${term} is not a finite number`);
    const own = Number.isInteger(term) ? 0 : 52 - exponent(term);
    const whole = BigInt(ldexp(term, own));
    num = own > shift ? (num << BigInt(own - shift)) + whole : num + (whole << BigInt(shift - own));
    shift = Math.max(shift, own);
  }
  return { num, shift };
}

/** The exact value of a finite expansion. The denominator is a power of two. */
export function toRational(x: Expansion): Rational {
  const { num, shift } = toDyadic(x);
  return { num, den: 1n << BigInt(shift) };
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
  for (let rest = x; ; ) {
    const term = nearest(rest, base);
    if (terms.push(term) === 1 && !isRegular(terms))
      return padded(x.num < 0n && !term ? -0 : term, count);
    if (terms.length === count) break;
    const { num, den } = toRational([term]);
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

const powersOfTen: bigint[] = [];

/**
 * `x` in plain notation, by a product and a shift where `formatDecimal` would divide. Nothing, if the
 * value needs an exponent, is a tie, or sits so near a power of ten that the guess of its size fails.
 */
function plainText(x: Expansion, digits: number): string | undefined {
  const before = Math.floor(Math.log10(Math.abs(x[0]))) + 1;
  if (!(before > -6 && before < digits)) return undefined;
  const { num, shift } = toDyadic(x);
  const after = digits - before;
  powersOfTen[after] ??= 10n ** BigInt(after);
  const twice = (x[0] < 0 ? -num : num) * powersOfTen[after] * 2n;
  const halves = twice >> BigInt(shift);
  if (halves & 1n && halves << BigInt(shift) === twice) return undefined;
  const text = String((halves + 1n) >> 1n);
  if (text.length !== digits || (text[0] === "1" && /^10*$/.test(text))) return undefined;
  const whole = before > 0 ? text.slice(0, before) : "0";
  return `${x[0] < 0 ? "-" : ""}${whole}.${text.slice(Math.max(before, 0)).padStart(after, "0")}`;
}

/** `x` to the digits that its format always holds, without trailing zeros. */
export function toText(x: Expansion, base: Base): string {
  const digits = Math.floor((x.length * base.precision - 1) * Math.LOG10E * Math.LN2);
  const text = plainText(x, digits) ?? toDigits(x, digits);
  if (!(text.endsWith("0") || text.includes("e"))) return text;
  return text.replace(/\.(\d*?)0*(?=e|$)/, (_, kept) => kept && `.${kept}`);
}
