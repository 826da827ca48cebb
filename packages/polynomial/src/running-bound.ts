// The computed error bound of the compensated Horner scheme, real or complex.
//
// Horner's errors form a polynomial, whose value is the correction. Step i of its evaluation has
// a few roundings, each at most u times the size of its rounded result. With `local(i)` the total of
// those sizes, the correction errs by at most u·Σ local(i)·|x|^i. That sum is itself evaluated by
// Horner's rule, in `sizes`.
import { addUp, divUp, mulUp, UNIT_ROUNDOFF } from "@enclose/eft";

/** The exact value is within `error` of `value`, in modulus. After an overflow, `error` is Infinity. */
export interface Evaluation<T> {
  readonly value: T;
  readonly error: number;
}

/**
 * 2^-1016, added to `local(i)` for underflow. With η = 2^-1074, u times it is 32η. A complex step
 * loses up to 5η in each of four split products, η/2 in each of four plain ones, and u·η/2 in `sizes`.
 */
export const UNDERFLOW = 1.424047269444609e-306;

/** The bound, given `sizes` after `steps` steps and the error of adding the correction. */
export function totalError(sizes: number, steps: number, lastError: number): number {
  // A size is rounded up to 10 times within its step and twice in each later one, and
  // (1 − u)^k ≥ 1 − k·u, which is a double.
  const kept = 1 - (2 * steps + 10) * UNIT_ROUNDOFF;
  const error = addUp(lastError, mulUp(UNIT_ROUNDOFF, divUp(sizes, kept)));
  return Number.isNaN(error) ? Infinity : error;
}
