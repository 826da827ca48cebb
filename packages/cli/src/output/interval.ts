import {
  type Bounds,
  formatDecimal,
  parseDecimal,
  type Rational,
  rationalOf,
  roundToDigits,
} from "@enclose/core";

/** An enclosure whose ends are doubles, or exact rationals for higher precision. */
export type Enclosure = Bounds | { readonly lo: Rational; readonly hi: Rational };

/** Three more than a double needs, so that a reader's rounding gives the same double back. */
const JSON_DIGITS = 20;
/** An enclosure with fewer proved digits reads better by its ends. */
const NARROW = 7;

type End = number | Rational;

function formatEnd(end: End, digits: number, rounding: "down" | "up"): string {
  if (typeof end !== "number") return formatDecimal(end, digits, rounding);
  return Number.isFinite(end) ? formatDecimal(rationalOf(end), digits, rounding) : String(end);
}

function isEmpty({ lo, hi }: Enclosure): boolean {
  return typeof lo === "number" && typeof hi === "number" && lo > hi;
}

/** `["lo", "hi"]`, rounded outward to at least `digits` digits; `null` if empty. */
export function jsonInterval(x: Enclosure, digits = 0): [string, string] | null {
  if (isEmpty(x)) return null;
  const count = Math.max(JSON_DIGITS, digits + 3);
  return [formatEnd(x.lo, count, "down"), formatEnd(x.hi, count, "up")];
}

/** Each interval of a box in its JSON form. */
export function jsonBox(
  box: Readonly<Record<string, Enclosure>>,
  digits = 0,
): Record<string, [string, string] | null> {
  return Object.fromEntries(
    Object.entries(box).map(([name, x]) => [name, jsonInterval(x, digits)]),
  );
}

function minus(a: Rational, b: Rational): Rational {
  return { num: a.num * b.den - b.num * a.den, den: a.den * b.den };
}

const decade = (x: Rational): number => roundToDigits(x, 1, "nearest").exponent;

/** The decimal `text`, with a radius that reaches both ends unless it equals them. */
function withRadius(text: string, lo: Rational, hi: Rational): string {
  const value = parseDecimal(text) as Rational;
  const [below, above] = [minus(value, lo), minus(hi, value)];
  const radius = minus(below, above).num > 0n ? below : above;
  if (radius.num === 0n) return text;
  const { digits, exponent } = roundToDigits(radius, 2, "up");
  return `${text} ± ${digits[0]}.${digits[1]}e${exponent}`;
}

/** `value ± radius` with the most digits, from `most` to `least`, on which both rounded ends agree. */
function provedDigits(lo: Rational, hi: Rational, most: number, least: number): string | undefined {
  for (let count = most; count >= least; count--) {
    const [low, high] = [lo, hi].map((end) => roundToDigits(end, count, "nearest"));
    if (low.digits !== high.digits || low.exponent !== high.exponent) continue;
    return withRadius(formatDecimal(low.exact ? hi : lo, count, "nearest"), lo, hi);
  }
  return undefined;
}

/** `0 ± radius`, for a value that is zero or too small to tell from it. */
export function showAroundZero({
  lo,
  hi,
}: {
  readonly lo: Rational;
  readonly hi: Rational;
}): string {
  return withRadius("0", lo, hi);
}

/**
 * An enclosure for a person: an exact number alone; a narrow one as `value ± radius`, where `value`
 * is the true value correctly rounded, to at most `digits` digits; a wide one as `[lo, hi]`.
 */
export function showInterval(x: Enclosure, digits = 17): string {
  if (isEmpty(x)) return "empty";
  const ends = (count: number): string =>
    `[${formatEnd(x.lo, count, "down")}, ${formatEnd(x.hi, count, "up")}]`;
  if ([x.lo, x.hi].some((end) => typeof end === "number" && !Number.isFinite(end)))
    return ends(NARROW);
  const [lo, hi] = [x.lo, x.hi].map((end) => (typeof end === "number" ? rationalOf(end) : end));
  const width = minus(hi, lo);
  if (width.num === 0n) return provedDigits(lo, hi, digits, digits) as string;
  if (lo.num * hi.num <= 0n) return ends(NARROW);
  const shared = Math.max(0, decade(lo) - decade(width));
  const narrow = provedDigits(lo, hi, Math.min(digits, shared + 2), Math.min(digits, NARROW));
  return narrow ?? ends(Math.max(NARROW, shared + 3));
}

/** One `name = enclosure` line for each entry of a box, aligned. */
export function showBox(box: Readonly<Record<string, Enclosure>>, digits = 17): string[] {
  return alignedLines(Object.entries(box).map(([name, x]) => [name, showInterval(x, digits)]));
}

/** `name = text` lines, aligned at the equals sign. */
export function alignedLines(entries: readonly (readonly [string, string])[]): string[] {
  const width = entries.reduce((widest, [name]) => Math.max(widest, name.length), 0);
  return entries.map(([name, text]) => `${name.padEnd(width)} = ${text}`);
}
