import { subUp } from "@enclose/eft";
import { isEmpty, isEntire } from "./relations.js";
import type { Interval } from "./value.js";

/** The lower end: +∞ for the empty set, and −0 for zero, as the standard asks. */
export function inf(x: Interval): number {
  return x.lo === 0 ? -0 : x.lo;
}

/** The upper end: −∞ for the empty set. */
export function sup(x: Interval): number {
  return x.hi + 0;
}

/**
 * The midpoint rounded to nearest, which is always a member. It is 0 for the whole line, the largest
 * finite double of that sign for a half-line, and NaN for the empty set.
 */
export function mid(x: Interval): number {
  if (isEntire(x)) return 0;
  if (x.lo === -Infinity) return -Number.MAX_VALUE;
  if (x.hi === Infinity) return Number.MAX_VALUE;
  // Only one step rounds: a sum too small to halve exactly is itself exact.
  const sum = x.lo + x.hi;
  return (Number.isFinite(sum) ? sum / 2 : x.lo / 2 + x.hi / 2) + 0;
}

/** The least double r for which `mid(x) ± r` contains x. NaN for the empty set. */
export function rad(x: Interval): number {
  return midRad(x).rad;
}

/** {@link mid} and {@link rad} together. */
export function midRad(x: Interval): { mid: number; rad: number } {
  const centre = mid(x);
  return { mid: centre, rad: Math.max(subUp(centre, x.lo), subUp(x.hi, centre)) };
}

/** The width, rounded up. NaN for the empty set. */
export function wid(x: Interval): number {
  return isEmpty(x) ? Number.NaN : subUp(x.hi, x.lo) + 0;
}

/** The largest size of a member. NaN for the empty set. */
export function mag(x: Interval): number {
  return isEmpty(x) ? Number.NaN : Math.max(-x.lo, x.hi, 0);
}

/** The smallest size of a member. NaN for the empty set. */
export function mig(x: Interval): number {
  return isEmpty(x) ? Number.NaN : Math.max(x.lo, -x.hi, 0);
}
