import type { BallArithmetic, Relations } from "./interface.js";
import type { EndOrder } from "./sets.js";

/**
 * All comparisons, from the exact order of two ends. Each is written so that NaN fails it.
 *
 * Source: Wittig, "Design and Implementation of a High Precision Arithmetic with Rigorous Error
 * Bounds" (2008), Definitions 5 to 8.
 */
export function relations<T>(
  order: EndOrder<T>,
): Relations<T> & Pick<BallArithmetic<T>, "compare"> {
  const less = (x: T, y: T): boolean => order(x, 1, y, -1) < 0;
  const lessOrEqual = (x: T, y: T): boolean => order(x, 1, y, -1) <= 0;
  return {
    less,
    lessOrEqual,
    contains: (outer, inner) => order(outer, -1, inner, -1) <= 0 && order(inner, 1, outer, 1) <= 0,
    containsInInterior: (outer, inner) =>
      order(outer, -1, inner, -1) < 0 && order(inner, 1, outer, 1) < 0,
    overlaps: (x, y) => order(x, -1, y, 1) <= 0 && order(y, -1, x, 1) <= 0,
    compare(x, y) {
      if (less(x, y)) return -1;
      if (less(y, x)) return 1;
      return lessOrEqual(x, y) && lessOrEqual(y, x) ? 0 : undefined;
    },
  };
}
