import { fmaDown, fmaUp } from "@enclose/eft";
import { absInto, addInto, divInto, mulInto, sqrInto, sqrtInto } from "./endpoints/arithmetic.js";
import { isEmpty } from "./relations.js";
import { between, checked, empty, type Interval, scratch, written } from "./value.js";

/** x itself: the standard's unary plus. */
export function pos(x: Interval): Interval {
  return checked(x.lo, x.hi, x, x);
}

/** −x, exact. */
export function neg(x: Interval): Interval {
  return checked(-x.hi, -x.lo, x, x);
}

/** x + y, tightest. */
export function add(x: Interval, y: Interval): Interval {
  addInto(scratch, 0, x.lo, x.hi, y.lo, y.hi);
  return written(x, y);
}

/** x − y, tightest. */
export function sub(x: Interval, y: Interval): Interval {
  addInto(scratch, 0, x.lo, x.hi, -y.hi, -y.lo);
  return written(x, y);
}

/** x·y, tightest. Zero times an unbounded interval is zero. */
export function mul(x: Interval, y: Interval): Interval {
  mulInto(scratch, 0, x.lo, x.hi, y.lo, y.hi);
  return written(x, y);
}

/** The tightest interval around x/y for all nonzero y. Division by [0, 0] is empty. */
export function div(x: Interval, y: Interval): Interval {
  divInto(scratch, 0, x.lo, x.hi, y.lo, y.hi);
  return written(x, y);
}

/** 1/x for all nonzero x, tightest. */
export function recip(x: Interval): Interval {
  divInto(scratch, 0, 1, 1, x.lo, x.hi);
  return written(x, x);
}

/** x², tightest. Unlike `mul(x, x)` it is never negative. */
export function sqr(x: Interval): Interval {
  sqrInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** √x over the part of x that is not negative, tightest. */
export function sqrt(x: Interval): Interval {
  sqrtInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** x·y + z with one rounding at each end, tightest. */
export function fma(x: Interval, y: Interval, z: Interval): Interval {
  if ([x, y, z].map(pos).some(isEmpty)) return empty();
  let lo = Infinity;
  let hi = -Infinity;
  for (const a of [x.lo, x.hi]) {
    for (const b of [y.lo, y.hi]) {
      const zero = a === 0 || b === 0;
      lo = Math.min(lo, zero || z.lo === -Infinity ? z.lo : fmaDown(a, b, z.lo));
      hi = Math.max(hi, zero || z.hi === Infinity ? z.hi : fmaUp(a, b, z.hi));
    }
  }
  return between(lo, hi);
}

/** |x|, exact. */
export function abs(x: Interval): Interval {
  absInto(scratch, 0, x.lo, x.hi);
  return written(x, x);
}

/** The lesser of a member of x and a member of y, exact. */
export function min(x: Interval, y: Interval): Interval {
  return isEmpty(x) || isEmpty(y)
    ? empty()
    : checked(Math.min(x.lo, y.lo), Math.min(x.hi, y.hi), x, y);
}

/** The greater of a member of x and a member of y, exact. */
export function max(x: Interval, y: Interval): Interval {
  return neg(min(neg(x), neg(y)));
}
