// Coefficient k is about radius⁻ᵏ, which leaves the range of doubles at high orders or with time in
// very large or small units. So the series are in a time unit that follows the radius.
import { NORMS } from "./engine.js";
import type { Step } from "./step.js";

/** Up to this order the unit is a power of two, which changes no rounding. */
export const MAX_BINARY_ORDER = 200;
/** The last coefficients are kept within this factor of the state. */
export const COMFORTABLE = 1e60;
/** Below this fraction of the state, they may have lost digits to underflow. */
export const VANISHING = 1e-200;

/** The step's time unit times about `factor`. */
export function rescaled<T>({ scale, order }: Step<T>, factor: number): number {
  const size = Math.min(Math.max(Math.abs(scale) * factor, 1e-290), 1e290);
  const unit = order > MAX_BINARY_ORDER ? size : 2 ** Math.round(Math.log2(size));
  return scale < 0 ? -unit : unit;
}

/** The radius of convergence in `σ`, as the last usable coefficient suggests it, if there is one. */
export function estimatedRadius<T>({ registers, order, reference }: Step<T>): number | undefined {
  let last = 0;
  for (let k = 1; k <= order && registers[NORMS + 2 * k] < Infinity; k++) {
    if (registers[NORMS + 2 * k] > 0) last = k;
  }
  if (last === 0) return undefined;
  return Math.exp((Math.log(reference) - Math.log(registers[NORMS + 2 * last])) / last);
}
