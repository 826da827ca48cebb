import type { Rounding } from "@enclose/core";
import { checkOptions, refuseValue } from "@enclose/core/checks";
import { addDown, addUp } from "@enclose/eft";
import { Accumulator } from "./accumulator.js";
import { type Estimate, estimateDot, estimateSum } from "./compensated.js";
import { checkRounding } from "./input.js";

export interface RoundingOptions {
  /** The direction of the one rounding. Default: `"nearest"`, with ties to even. */
  readonly rounding?: Rounding;
}

let spare: Accumulator | undefined;

/** The exact total of what `fill` adds, rounded. A getter that sums meanwhile finds no spare. */
function roundExactly(fill: (total: Accumulator) => Accumulator, rounding: Rounding): number {
  const total = spare ?? new Accumulator();
  spare = undefined;
  const result = fill(total).round(rounding);
  spare = total.reset();
  return result;
}

function roundingOf(options?: RoundingOptions): Rounding {
  // Ignored, a bare or misspelt direction would round to nearest and pass for a bound.
  if (typeof options === "string") refuseValue("options", 'like { rounding: "up" }', options);
  checkOptions(options, ["rounding"]);
  const rounding = options?.rounding ?? "nearest";
  checkRounding(rounding);
  return rounding;
}

function addRounded(a: number, b: number, rounding: Rounding): number {
  if (rounding === "nearest") return a + b;
  return rounding === "up" ? addUp(a, b) : addDown(a, b);
}

/** The rounded exact value if the estimate settles it, and otherwise NaN. */
function settle({ hi, lo, radius }: Estimate, rounding: Rounding): number {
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
  const rounding = roundingOf(options);
  const quick = settle(estimateSum(values, true), rounding);
  return Number.isNaN(quick) ? roundExactly((total) => total.addAll(values), rounding) : quick;
}

/**
 * The exact dot product, rounded once.
 *
 * Guarantee: as for {@link sum}, even where single products overflow or underflow.
 *
 * @throws `dimension-mismatch` if the lengths differ.
 */
export function dot(x: ArrayLike<number>, y: ArrayLike<number>, options?: RoundingOptions): number {
  const rounding = roundingOf(options);
  const quick = settle(estimateDot(x, y, true), rounding);
  return Number.isNaN(quick) ? roundExactly((total) => total.addDot(x, y), rounding) : quick;
}
