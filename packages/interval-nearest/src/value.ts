import { EncloseError } from "@enclose/core";

/**
 * A closed set of real numbers, from `lo` to `hi`. Either end may be infinite; the infinity itself
 * is never a member. The empty set is `lo = Infinity`, `hi = -Infinity`.
 */
export interface Interval {
  readonly lo: number;
  readonly hi: number;
}

/** An interval from ends that are known to be valid. Adding zero turns −0 into 0. */
export function between(lo: number, hi: number): Interval {
  return { lo: lo + 0, hi: hi + 0 };
}

/** The empty set. */
export function empty(): Interval {
  return { lo: Infinity, hi: -Infinity };
}

/** The whole real line. */
export function entire(): Interval {
  return { lo: -Infinity, hi: Infinity };
}

/** The tightest interval around π. */
export function pi(): Interval {
  return { lo: Math.PI, hi: Math.PI + 2 * Number.EPSILON };
}

/** Where the functions on objects have the functions on endpoints write. */
export const scratch: Float64Array = /* @__PURE__ */ new Float64Array(4);

/**
 * The result of an operation on x and y. An operand that is no interval, such as a plain number,
 * fails every comparison and would pass for empty, so an empty result has its operands checked.
 */
export function checked(lo: number, hi: number, x: Interval, y: Interval): Interval {
  return lo <= hi ? between(lo, hi) : emptyFrom(x, y);
}

function emptyFrom(...operands: Interval[]): Interval {
  for (const x of operands) {
    if (x.lo <= x.hi || x.lo > x.hi) continue;
    const text = typeof x === "object" ? `{ lo: ${x.lo}, hi: ${x.hi} }` : String(x);
    throw new EncloseError("invalid-argument", `${text} is not an interval; interval() makes one`);
  }
  return empty();
}

/** The result for x and y that was last written to {@link scratch}. */
export function written(x: Interval, y: Interval): Interval {
  return scratch[0] <= scratch[1] ? between(scratch[0], scratch[1]) : emptyFrom(x, y);
}
