// x^y = c is y·ln x = ln c, a product. So while the divisor keeps its sign, the solutions form one
// piece, whose ends are the values or limits at the corners.
import { pos } from "../arithmetic.js";
import { pow } from "../elementary.js";
import { bound, setBound } from "../points/bound.js";
import { exponentPoint, rootPoint } from "../points/power.js";
import { disjoint, isEmpty, isMember } from "../relations.js";
import { convexHull } from "../sets.js";
import { between, empty, entire, type Interval } from "../value.js";
import { clip } from "./algebraic.js";

/** The hull of f at four corners. A corner with no limit gives NaN, and the others cover it. */
function cornerHull(f: (a: number, b: number) => void, as: number[], bs: number[]): Interval {
  let [lo, hi] = [Infinity, -Infinity];
  for (const a of as) {
    for (const b of bs) {
      f(a, b);
      if (bound[0] < lo) lo = bound[0];
      if (bound[1] > hi) hi = bound[1];
    }
  }
  return between(lo, hi);
}

function hullOfClipped(
  pieces: Interval[],
  x: Interval,
  solves: (point: Interval) => boolean,
): Interval {
  return pieces.map((piece) => clip(piece, x, solves)).reduce(convexHull, empty());
}

/**
 * The hull of the bases in x for which some exponent in b gives a power in c. Each end is the
 * tightest or the next double.
 */
export function powRev1(b: Interval, c: Interval, x: Interval = entire()): Interval {
  if (isEmpty(pos(b)) || pos(c).hi < 0) return empty();
  const pieces: Interval[] = [];
  if (c.lo <= 0 && b.hi > 0) pieces.push(between(0, 0));
  if (isMember(0, b) && isMember(1, c)) pieces.push(between(0, Infinity));
  else if (c.hi > 0) {
    const powers = [Math.max(c.lo, 0), c.hi];
    if (b.hi > 0) pieces.push(cornerHull(rootPoint, powers, [Math.max(b.lo, 0), b.hi]));
    if (b.lo < 0) pieces.push(cornerHull(rootPoint, powers, [b.lo, b.hi < 0 ? b.hi : -0]));
  }
  return hullOfClipped(pieces, x, (point) => !disjoint(pow(point, b), c));
}

/** ln c / ln a or its limit, for an `a` on the side of 1 that the sign of `side` gives. */
function exponentOrLimit(a: number, c: number, side: number): void {
  const size = (t: number): number => (t === 1 ? 0 : t === 0 || t === Infinity ? Infinity : 1);
  if (size(a) === 1 && size(c) === 1) exponentPoint(a, c);
  else {
    const limit = (side * Math.sign(c - 1) * size(c)) / size(a);
    setBound(limit, limit);
  }
}

/**
 * The hull of the exponents in y for which some base in a gives a power in c. Each end is the
 * tightest or the next double.
 */
export function powRev2(a: Interval, c: Interval, y: Interval = entire()): Interval {
  if (pos(a).hi < 0 || pos(c).hi < 0) return empty();
  if (isMember(1, a) && isMember(1, c)) return y;
  const pieces: Interval[] = [];
  if (a.lo <= 0 && c.lo <= 0) pieces.push(between(0, Infinity));
  if (a.hi > 0 && c.hi > 0) {
    const powers = [Math.max(c.lo, 0), c.hi];
    const addSide = (side: number, bases: number[]): void => {
      pieces.push(cornerHull((base, power) => exponentOrLimit(base, power, side), bases, powers));
    };
    if (a.lo < 1) addSide(-1, [Math.max(a.lo, 0), Math.min(a.hi, 1)]);
    if (a.hi > 1) addSide(1, [Math.max(a.lo, 1), a.hi]);
  }
  return hullOfClipped(pieces, y, (point) => !disjoint(pow(a, point), c));
}
