import {
  EncloseError,
  parseDecimal,
  type Rational,
  rationalOf,
  roundRational,
} from "@enclose/core";
import { productError, sumError } from "@enclose/eft";
import type { Terms } from "../staggered/terms.js";
import type { Entry, Scalar } from "./types.js";

export function addRationals(x: Rational, y: Rational, sign = 1): Rational {
  const num = sign < 0 ? -y.num : y.num;
  if (x.den % y.den === 0n) return { num: x.num + num * (x.den / y.den), den: x.den };
  if (y.den % x.den === 0n) return { num: x.num * (y.den / x.den) + num, den: y.den };
  return { num: x.num * y.den + num * x.den, den: x.den * y.den };
}

function parseText(text: string): Rational {
  const pieces = text.split("/", 3).map((piece) => parseDecimal(piece.trim()));
  const [top, bottom] = pieces;
  if (top && pieces.length === 1) return top;
  if (top && bottom && pieces.length === 2 && bottom.num !== 0n) {
    const sign = bottom.num < 0n ? -1n : 1n;
    return { num: sign * top.num * bottom.den, den: sign * bottom.num * top.den };
  }
  const shown = JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
  throw new EncloseError("syntax", `${shown} is not a decimal or a fraction`);
}

export function exactValue(x: Scalar): Rational {
  if (typeof x === "number") return rationalOf(x);
  if (typeof x === "string") return parseText(x);
  if (typeof x === "bigint") return { num: x, den: 1n };
  if (typeof x?.num === "bigint" && typeof x.den === "bigint" && x.den > 0n) return x;
  throw new EncloseError(
    "invalid-argument",
    `expected a number, a string, {num, den} with den > 0, or {lo, hi}, not ${typeof x === "object" && x ? "this object" : String(x)}`,
  );
}

export function isInterval(entry: Entry): entry is Exclude<Entry, Scalar> {
  return typeof entry === "object" && entry !== null && "lo" in entry;
}

/** The exact midpoint and radius of an entry. */
export function exactBall(entry: Entry): { mid: Rational; radius: Rational } {
  if (!isInterval(entry)) return { mid: exactValue(entry), radius: { num: 0n, den: 1n } };
  const [lo, hi] = [exactValue(entry.lo), exactValue(entry.hi)];
  const [mid, radius] = [1, -1].map((sign) => {
    const { num, den } = addRationals(hi, lo, sign);
    return { num, den: 2n * den };
  });
  if (radius.num < 0n) throw new EncloseError("invalid-argument", "lo is above hi");
  return { mid, radius };
}

export function requireFinite(x: number): number {
  if (Number.isFinite(x)) return x;
  throw new EncloseError("non-finite", "the value is beyond the largest double");
}

/** Peels `parts` doubles off `x`, and bounds the rest. */
export function addRational(terms: Terms, x: Rational, sign: number, parts: number): void {
  let rest = x;
  for (let k = 0; k < parts && rest.num !== 0n; k++) {
    const part = requireFinite(roundRational(rest, "nearest"));
    if (part === 0) break;
    terms.add(sign * part);
    rest = addRationals(rest, rationalOf(part), -1);
  }
  terms.widen(Math.abs(roundRational(rest, rest.num < 0n ? "down" : "up")));
}

const POWERS_OF_TEN = [
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17,
  1e18, 1e19, 1e20, 1e21, 1e22,
];
/** A quotient here exceeds 2^-74 and a nonzero remainder 2^-52k of it, so no product underflows. */
const MAX_DIVIDED_PARTS = 8;

/**
 * Long division of the integer `high + low` by `divisor` into `parts` doubles. The remainder of a
 * rounded quotient is a double, and is found exactly. False, with nothing added, where `low` does
 * not merge exactly into the first remainder.
 */
function addQuotient(
  terms: Terms,
  high: number,
  low: number,
  divisor: number,
  parts: number,
): boolean {
  let rest = high;
  for (let k = 0; k < parts && rest !== 0; k++) {
    const part = rest / divisor;
    const product = part * divisor;
    const remainder = rest - product - productError(part, divisor, product);
    rest = k === 0 ? remainder + low : remainder;
    if (k === 0 && sumError(remainder, low, rest) !== 0) return false;
    terms.add(part);
  }
  // Doubling covers the rounding of this last quotient.
  terms.widen(2 * Math.abs(rest / divisor));
  return true;
}

/**
 * Adds a decimal of up to 19 digits whose last digit has a weight from 1e-22 to 1e22, without BigInt.
 * False, with nothing added, for any other text.
 */
function addShortDecimal(terms: Terms, text: string, sign: number, parts: number): boolean {
  const first = text.charCodeAt(0);
  let at = first === 45 || first === 43 ? 1 : 0;
  // The digits spell head·10^extra + tail, where head < 10^15.
  let [head, tail, extra, power, digits] = [0, 0, 0, 0, 0];
  let pointSeen = false;
  for (; at < text.length; at++) {
    const digit = text.charCodeAt(at) - 48;
    if (digit === -2 && !pointSeen) {
      pointSeen = true;
      continue;
    }
    if (!(digit >= 0 && digit <= 9)) break;
    if (head < 1e14) head = 10 * head + digit;
    else {
      tail = 10 * tail + digit;
      extra++;
    }
    digits++;
    if (pointSeen) power--;
  }
  if (at < text.length) {
    const suffix = text.slice(at);
    if (!/^[eE][+-]?\d{1,3}$/.test(suffix)) return false;
    power += Number(suffix.slice(1));
  }
  if (digits === 0 || extra > 4 || Math.abs(power) > 22 || (power > 0 && extra > 0)) return false;
  const signed = first === 45 ? -sign : sign;
  const scale = signed * POWERS_OF_TEN[power > 0 ? power : extra];
  const product = head * scale;
  // Both are integers, below 2^14 in size unless the tail is zero, so their sum is exact.
  const rest = productError(head, scale, product) + signed * tail;
  const high = product + rest;
  const low = sumError(product, rest, high);
  if (power < 0) return addQuotient(terms, high, low, POWERS_OF_TEN[-power], parts);
  terms.add(low);
  terms.add(high);
  return true;
}

/** Adds `sign·x` to about `parts` doubles of precision, and bounds what is left out. */
export function addScalar(terms: Terms, x: Scalar, sign: number, parts: number): void {
  if (typeof x === "number" && Number.isFinite(x)) terms.add(sign * x);
  else if (
    !(typeof x === "string" && parts <= MAX_DIVIDED_PARTS && addShortDecimal(terms, x, sign, parts))
  ) {
    addRational(terms, exactValue(x), sign, parts);
  }
}
