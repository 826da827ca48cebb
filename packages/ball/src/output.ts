// Rigorous output: whatever is printed contains the ball.
import { formatDecimal, type Rational, type Rounding, roundToDigits } from "@enclose/core";
import {
  accuracy,
  atBits,
  type Ball,
  COARSE,
  exponentAbove,
  fromNumber,
  isDefined,
  isExact,
  isZero,
  midpoint,
  radius,
  shortened,
  ZERO,
} from "./ball.js";
import { fromRational, toRational } from "./convert.js";
import { mul, pown } from "./product.js";
import { abs } from "./sets.js";
import { ends, sub, upper } from "./sum.js";

const DIGITS_PER_BIT = 0.3010299956639812;

export const bitsForDigits = (digits: number): number => Math.ceil(digits / DIGITS_PER_BIT) + 1;

/** Up to this binary exponent, conversion is exact. Beyond it a power of ten is enclosed. */
const EXACT_RANGE = 400_000;

/** `x = scaled·10^power`, with `scaled` small enough to write as a fraction. */
function withoutPower(x: Ball, digits: number): { scaled: Ball; power: number } {
  const size = exponentAbove(x);
  if (!Number.isFinite(size) || Math.abs(size) <= EXACT_RANGE) return { scaled: x, power: 0 };
  const work = atBits(bitsForDigits(digits) + 64);
  // Two factors, since one might just leave the range of exponents.
  const half = Math.trunc((size * DIGITS_PER_BIT) / 2);
  const factor = pown(fromNumber(10), -half, work);
  return { scaled: mul(mul(x, factor, work), factor, work), power: 2 * half };
}

function write(x: Rational, power: number, digits: number, rounding: Rounding): string {
  if (power === 0 || x.num === 0n) return formatDecimal(x, digits, rounding);
  return writeScientific(x, power, digits, rounding);
}

function writeScientific(x: Rational, power: number, digits: number, rounding: Rounding): string {
  const { negative, digits: text, exponent } = roundToDigits(x, digits, rounding);
  const point = digits > 1 ? "." : "";
  const total = exponent + power;
  return `${negative ? "-" : ""}${text[0]}${point}${text.slice(1)}e${total < 0 ? "" : "+"}${total}`;
}

export function toDecimals(x: Ball, digits: number): [string, string] {
  const { scaled, power } = withoutPower(x, digits);
  const [lo, hi] = ends(scaled, atBits(bitsForDigits(digits) + 53));
  if (!isDefined(lo)) return ["-Infinity", "Infinity"];
  return [write(toRational(lo), power, digits, "down"), write(toRational(hi), power, digits, "up")];
}

/** The decimal of `digits` significant digits nearest to `x`, as an exact fraction. */
function nearestDecimal(x: Rational, digits: number): Rational {
  const { negative, digits: text, exponent } = roundToDigits(x, digits, "nearest");
  const num = BigInt(negative ? `-${text}` : text);
  const last = exponent + 1 - digits;
  const factor = 10n ** BigInt(Math.abs(last));
  return last >= 0 ? { num: num * factor, den: 1n } : { num, den: factor };
}

export function toDigits(x: Ball, digits: number): string | undefined {
  const { scaled, power } = withoutPower(x, digits);
  const [lo, hi] = ends(scaled, atBits(bitsForDigits(digits) + 53));
  if (!isDefined(lo)) return undefined;
  // Rounding is monotone, so if the ends agree, all between them do.
  const [low, high] = [lo, hi].map((end) => nearestDecimal(toRational(end), digits));
  if (low.num * high.den !== high.num * low.den) return undefined;
  if (isExact(scaled)) return write(toRational(scaled), power, digits, "nearest");
  // Nudged off the exact decimal, so that proved trailing zeros are written.
  const nudge = 10n ** BigInt(digits + 2);
  return write({ num: low.num * (nudge + 1n), den: low.den * nudge }, power, digits, "nearest");
}

export function format(x: Ball, most: number): string {
  if (!isDefined(x)) return "undefined";
  const digits = Math.max(1, Math.min(most, Math.floor(accuracy(x) * DIGITS_PER_BIT) + 2));
  const { scaled, power } = withoutPower(x, digits);
  const centre = accuracy(scaled) < -8 ? ZERO : midpoint(scaled);
  const shown = nearestDecimal(toRational(centre), digits);
  // The printed radius covers the distance to the printed midpoint as well.
  const work = atBits(bitsForDigits(digits) + 64);
  const offset = sub(scaled, fromRational(shown, work), work);
  const text = write(toRational(centre), power, digits, "nearest");
  if (isZero(offset)) return text;
  const reach = withoutPower(upper(abs(offset, COARSE), COARSE), 2);
  return `${text} ± ${writeScientific(toRational(upper(reach.scaled, COARSE)), power + reach.power, 2, "up")}`;
}

function writeBinary(x: Ball): string {
  const { mantissa, exponent } = shortened(x);
  return mantissa === 0n ? "0" : `${mantissa}b${exponent}`;
}

export function toExactText(x: Ball): string {
  if (!isDefined(x)) return "undefined";
  return isExact(x) ? writeBinary(x) : `${writeBinary(x)} ± ${writeBinary(radius(x))}`;
}
