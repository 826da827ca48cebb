import type { Rounding } from "@enclose/core";
import { addDown, addUp } from "@enclose/eft";
import { Accumulator } from "./accumulator.js";
import { type Estimate, estimateDot, estimateSum } from "./compensated.js";
import { checkRounding } from "./input.js";

export interface RoundingOptions {
  /** The direction of the one rounding. Default: `"nearest"`, with ties to even. */
  readonly rounding?: Rounding;
}

let spare: Accumulator | undefined;

function emptyAccumulator(): Accumulator {
  spare ??= new Accumulator();
  return spare.reset();
}

function addRounded(a: number, b: number, rounding: Rounding): number {
  if (rounding === "nearest") return a + b;
  return rounding === "up" ? addUp(a, b) : addDown(a, b);
}

/** The rounded exact value if the estimate settles it, and otherwise NaN. */
function settle({ hi, lo, radius }: Estimate, rounding: Rounding): number {
  checkRounding(rounding);
  // An overflow in the pass leaves an infinity or NaN in one of the three.
  if (!Number.isFinite(hi + lo + radius)) return NaN;
  // Rounding is monotone: if both ends round alike, so does all between.
  const below = addRounded(hi, addDown(lo, -radius), rounding);
  return below === addRounded(hi, addUp(lo, radius), rounding) ? below + 0 : NaN;
}

/**
 * The exact sum, rounded once.
 *
 * Guarantee: correctly rounded for all input, whatever its order, cancellation, or overflow of
 * partial sums. Infinities and NaN combine as in IEEE 754. A zero or empty sum is +0.
 *
 * One compensated pass settles most sums; the others go through an {@link Accumulator}.
 *
 * @example
 * sum([1e100, 1, -1e100]); // 1
 */
export function sum(values: ArrayLike<number>, options?: RoundingOptions): number {
  const rounding = options?.rounding ?? "nearest";
  const quick = settle(estimateSum(values, true), rounding);
  return Number.isNaN(quick) ? emptyAccumulator().addAll(values).round(rounding) : quick;
}

/**
 * The exact dot product, rounded once.
 *
 * Guarantee: as for {@link sum}, even where single products overflow or underflow.
 *
 * @throws `dimension-mismatch` if the lengths differ.
 */
export function dot(x: ArrayLike<number>, y: ArrayLike<number>, options?: RoundingOptions): number {
  const rounding = options?.rounding ?? "nearest";
  const quick = settle(estimateDot(x, y, true), rounding);
  return Number.isNaN(quick) ? emptyAccumulator().addDot(x, y).round(rounding) : quick;
}
