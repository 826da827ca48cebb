import { subDown, subUp, twoSumFull } from "@enclose/eft";
import { neg } from "./arithmetic.js";
import { isCommonInterval, isEmpty } from "./relations.js";
import { between, checked, empty, entire, type Interval } from "./value.js";

/** The members common to x and y. */
export function intersection(x: Interval, y: Interval): Interval {
  return checked(Math.max(x.lo, y.lo), Math.min(x.hi, y.hi), x, y);
}

/** The smallest interval that contains x and y. */
export function convexHull(x: Interval, y: Interval): Interval {
  return checked(Math.min(x.lo, y.lo), Math.max(x.hi, y.hi), x, y);
}

/** Whether x is narrower than y, decided exactly. Both are bounded and not empty. */
function isNarrower(x: Interval, y: Interval): boolean {
  // A width overflows only if both ends are huge. If both widths do, halving all four is exact.
  const scale = x.hi - x.lo === Infinity && y.hi - y.lo === Infinity ? 0.5 : 1;
  const first = twoSumFull(scale * x.hi, -scale * x.lo);
  const second = twoSumFull(scale * y.hi, -scale * y.lo);
  return first.hi === second.hi ? first.lo < second.lo : first.hi < second.hi;
}

/**
 * The tightest z for which y + z contains x: it undoes the addition of y. The whole line if there
 * is no such answer, because x is narrower than y or one of them is unbounded.
 */
export function cancelMinus(x: Interval, y: Interval): Interval {
  if (isEmpty(x) && (isEmpty(y) || isCommonInterval(y))) return empty();
  if (!(isCommonInterval(x) && isCommonInterval(y)) || isNarrower(x, y)) return entire();
  return between(subDown(x.lo, y.lo), subUp(x.hi, y.hi));
}

/** {@link cancelMinus} of x and −y: it undoes the subtraction of y. */
export function cancelPlus(x: Interval, y: Interval): Interval {
  return cancelMinus(x, neg(y));
}
