// A reverse operation encloses the members of x at which a function takes a value in c. It is the
// step that contracts a box in constraint propagation.
import { mulDown, mulUp } from "@enclose/eft";
import { div, neg } from "../arithmetic.js";
import { acosh, cosh, pown, rootn } from "../elementary.js";
import { checkInteger } from "../endpoints/power.js";
import { disjoint, isEmpty, isMember, subset } from "../relations.js";
import { convexHull, intersection } from "../sets.js";
import { between, empty, entire, type Interval } from "../value.js";

/**
 * The part of x in a piece of the solution set. The piece was rounded outward and closed, so where
 * only one point is left, `solves` is asked whether that point can really be a solution.
 */
export function clip(piece: Interval, x: Interval, solves: (point: Interval) => boolean): Interval {
  const common = intersection(piece, x);
  return common.lo === common.hi && !solves(common) ? empty() : common;
}

function clipMirrored(
  piece: Interval,
  x: Interval,
  solves: (point: Interval) => boolean,
): Interval {
  return convexHull(clip(piece, x, solves), clip(neg(piece), x, solves));
}

/** The hull of the members of x whose size lies in c, exact. */
export function absRev(c: Interval, x: Interval = entire()): Interval {
  return clipMirrored(intersection(c, between(0, Infinity)), x, () => true);
}

/** The hull of the members of x whose square lies in c, tightest. */
export function sqrRev(c: Interval, x: Interval = entire()): Interval {
  return pownRev(c, 2, x);
}

/**
 * The hull of the members of x whose n-th power lies in c, tightest.
 *
 * @throws `invalid-argument` if n is not an integer.
 */
export function pownRev(c: Interval, n: number, x: Interval = entire()): Interval {
  checkInteger(n);
  if (n === 0) return isMember(1, c) ? x : empty();
  // The power of a point is tightest and c has doubles for ends, so this test is exact.
  const solves = (point: Interval): boolean =>
    (n > 0 || point.lo !== 0) && subset(pown(point, n), c);
  if (n % 2 === 0) return clipMirrored(rootn(c, n), x, solves);
  if (n > 0 || !(c.lo < 0 && c.hi > 0)) return clip(rootn(c, n), x, solves);
  return convexHull(
    clip(rootn(between(c.lo, 0), n), x, solves),
    clip(rootn(between(0, c.hi), n), x, solves),
  );
}

/** The hull of the members of x whose cosh lies in c. Each end is the tightest or the next double. */
export function coshRev(c: Interval, x: Interval = entire()): Interval {
  return clipMirrored(acosh(c), x, (point) => !disjoint(cosh(point), c));
}

/**
 * Two-piece division: the x with b·x = c for some members of b and c, as two tightest intervals in
 * rising order. The second is empty unless b has zero inside it and c excludes zero.
 */
export function mulRevToPair(b: Interval, c: Interval): [Interval, Interval] {
  if (isMember(0, b) && isMember(0, c)) return [entire(), empty()];
  if (!(b.lo < 0 && b.hi > 0) || isEmpty(c)) return [div(c, b), empty()];
  const byNegative = div(c, between(b.lo, 0));
  const byPositive = div(c, between(0, b.hi));
  return c.lo > 0 ? [byNegative, byPositive] : [byPositive, byNegative];
}

/** The hull of the members of x whose product with some member of b lies in c, tightest. */
export function mulRev(b: Interval, c: Interval, x: Interval = entire()): Interval {
  const solves = ({ lo: a }: Interval): boolean =>
    a === 0
      ? isMember(0, c)
      : mulUp(a, a > 0 ? b.lo : b.hi) <= c.hi && mulDown(a, a > 0 ? b.hi : b.lo) >= c.lo;
  const [first, second] = mulRevToPair(b, c);
  return convexHull(clip(first, x, solves), clip(second, x, solves));
}
