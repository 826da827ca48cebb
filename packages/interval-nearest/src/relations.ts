import type { Interval } from "./value.js";

/** Whether x has no member. */
export function isEmpty(x: Interval): boolean {
  return x.lo > x.hi;
}

/** Whether x is the whole real line. */
export function isEntire(x: Interval): boolean {
  return x.lo === -Infinity && x.hi === Infinity;
}

/** Whether x is bounded and not empty. */
export function isCommonInterval(x: Interval): boolean {
  return x.lo > -Infinity && x.lo <= x.hi && x.hi < Infinity;
}

/** Whether x has exactly one member. */
export function isSingleton(x: Interval): boolean {
  // Unlike ===, this is false for a plain number, whose ends are both undefined.
  return x.lo <= x.hi && x.hi <= x.lo;
}

/** Whether the number `a` lies in x. An infinity never does. */
export function isMember(a: number, x: Interval): boolean {
  return Number.isFinite(a) && x.lo <= a && a <= x.hi;
}

/** Whether x and y are the same set. */
export function equal(x: Interval, y: Interval): boolean {
  return subset(x, y) && subset(y, x);
}

/** Whether every member of x is in y. */
export function subset(x: Interval, y: Interval): boolean {
  return y.lo <= x.lo && x.hi <= y.hi;
}

/** a < b, where an infinity also counts as below itself. */
function below(a: number, b: number): boolean {
  return a < b || (a === b && Math.abs(a) === Infinity);
}

/** Whether x lies in the interior of y: inside it, and touching no finite end. */
export function interior(x: Interval, y: Interval): boolean {
  return below(y.lo, x.lo) && below(x.hi, y.hi);
}

/** Whether x and y have no member in common. */
export function disjoint(x: Interval, y: Interval): boolean {
  return Math.max(x.lo, y.lo) > Math.min(x.hi, y.hi);
}

/** Whether each end of x is at most that end of y. To prove a ≤ b, use {@link precedes}. */
export function less(x: Interval, y: Interval): boolean {
  return x.lo <= y.lo && x.hi <= y.hi;
}

/** Whether each end of x is below that end of y. To prove a < b, use {@link strictPrecedes}. */
export function strictLess(x: Interval, y: Interval): boolean {
  return below(x.lo, y.lo) && below(x.hi, y.hi);
}

/** Whether a ≤ b for every a in x and b in y. */
export function precedes(x: Interval, y: Interval): boolean {
  return x.hi <= y.lo;
}

/** Whether a < b for every a in x and b in y. */
export function strictPrecedes(x: Interval, y: Interval): boolean {
  return below(x.hi, y.lo);
}

/** The sixteen ways in which two intervals can lie, as IEEE 1788 names them. */
export type Overlap =
  | "bothEmpty"
  | "firstEmpty"
  | "secondEmpty"
  | "before"
  | "meets"
  | "overlaps"
  | "starts"
  | "containedBy"
  | "finishes"
  | "equals"
  | "finishedBy"
  | "contains"
  | "startedBy"
  | "overlappedBy"
  | "metBy"
  | "after";

/** How x lies with respect to y. */
export function overlap(x: Interval, y: Interval): Overlap {
  if (isEmpty(x)) return isEmpty(y) ? "bothEmpty" : "firstEmpty";
  if (isEmpty(y)) return "secondEmpty";
  if (x.lo === y.lo) return x.hi === y.hi ? "equals" : x.hi < y.hi ? "starts" : "startedBy";
  if (x.hi === y.hi) return x.lo < y.lo ? "finishedBy" : "finishes";
  if (x.lo < y.lo) {
    if (x.hi > y.hi) return "contains";
    return x.hi < y.lo ? "before" : x.hi === y.lo ? "meets" : "overlaps";
  }
  if (x.hi < y.hi) return "containedBy";
  return y.hi < x.lo ? "after" : y.hi === x.lo ? "metBy" : "overlappedBy";
}
