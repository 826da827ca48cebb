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

/** The interval that was last written to the start of {@link scratch}. */
export function written(): Interval {
  return between(scratch[0], scratch[1]);
}
