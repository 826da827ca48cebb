import type { Bounds } from "@enclose/core";
import type { IntervalArray } from "./small/intervals.js";

/** Flat intervals as objects. Adding zero turns −0 into 0. */
export function toBounds({ lo, hi }: IntervalArray): Bounds[] {
  return Array.from(lo, (end, p) => ({ lo: end + 0, hi: hi[p] + 0 }));
}

export function toRows<T>(values: readonly T[], columns: number): T[][] {
  return Array.from({ length: values.length / columns }, (_, i) =>
    values.slice(i * columns, (i + 1) * columns),
  );
}
