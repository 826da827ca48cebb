import { type Bounds, formatDecimal, type Rational, rationalOf } from "@enclose/core";
import { addRationals } from "./input/scalar.js";
import type { IntervalArray } from "./small/intervals.js";
import type { Staggered } from "./staggered/matrix.js";

/** Flat intervals as objects. Adding zero turns −0 into 0. */
export function toBounds({ lo, hi }: IntervalArray): Bounds[] {
  return Array.from(lo, (end, p) => ({ lo: end + 0, hi: hi[p] + 0 }));
}

export function toRows<T>(values: readonly T[], columns: number): T[][] {
  return Array.from({ length: values.length / columns }, (_, i) =>
    values.slice(i * columns, (i + 1) * columns),
  );
}

/** The exact midpoint and radius of one entry, which must be finite. */
export function exactEntry(
  { parts, radius }: Staggered,
  index: number,
): { mid: Rational; reach: Rational } {
  const mid = parts.map((part) => rationalOf(part[index])).reduce((sum, x) => addRationals(sum, x));
  return { mid, reach: rationalOf(radius?.[index] ?? 0) };
}

/** The narrower ends of two enclosures of the same entries, as decimals rounded outward. */
export function toDecimals(
  precise: Staggered,
  ends: readonly Bounds[],
  digits: number,
): [string, string][] {
  return ends.map(({ lo, hi }, p) => {
    const { mid, reach } = exactEntry(precise, p);
    const end = (sign: number, other: number): string => {
      const [x, y] = [addRationals(mid, reach, sign), rationalOf(other)];
      const beyond = addRationals(x, y, -1).num * BigInt(sign) > 0n;
      return formatDecimal(beyond ? y : x, digits, sign < 0 ? "down" : "up");
    };
    return [end(-1, lo), end(1, hi)];
  });
}
