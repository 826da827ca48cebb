// Section numbers in this folder are those of Wittig, "Design and Implementation of a High
// Precision Arithmetic with Rigorous Error Bounds" (2008). Unlike there, every error is summed
// with upward rounding, and underflow and overflow are covered.
import type { Bounds } from "@enclose/core";
import { addDown, addUp, sumError } from "@enclose/eft";

/** The real numbers within `error` of the exact sum of the limbs. It is plain data. */
export interface LimbBall {
  /** Nonzero doubles, normally largest first. They may overlap; zero has none. */
  readonly limbs: readonly number[];
  /** Infinity for the undefined ball. */
  readonly error: number;
}

export const UNDEFINED: LimbBall = { limbs: [], error: Infinity };

/** Enough limbs to span the range of doubles, so that nothing is cut. */
export const ALL_LIMBS = 64;

/** 2^-12. A term under this share of the error joins it. Any share would be sound. */
export const NEGLIGIBLE = 0.000244140625;

/** 2^-51. A sweep that leaves more than this share of its sum has met cancellation. */
const CANCELLED = 4.440892098500626e-16;

/**
 * A ball of at most `most` limbs that contains `Σ terms ± error`. The terms are used up; they may
 * come in any order, and smallest first is quickest.
 *
 * A sweep of exact sums leaves the total unchanged, as one rounded sum and the rounding errors.
 * The sum becomes a limb, and the errors are swept again. Sums are exact under underflow, and an
 * overflow leaves a limb or the error not finite.
 *
 * Source: section 2.2. We also sweep a cancelled sum again, rather than spend a limb on it.
 */
export function accumulate(terms: number[], error: number, most: number): LimbBall {
  const negligible = error * NEGLIGIBLE;
  const limbs: number[] = [];
  let total = error;
  let left = terms.length;
  for (let repeats = 0; left > 0 && limbs.length < most; ) {
    let sum = terms[0];
    let kept = 0;
    let largest = 0;
    for (let i = 1; i < left; i++) {
      const next = sum + terms[i];
      const lost = sumError(sum, terms[i], next);
      const size = Math.abs(lost);
      sum = next;
      if (size > negligible) {
        terms[kept++] = lost;
        largest = Math.max(largest, size);
      } else if (size !== 0) total = addUp(total, size);
    }
    left = kept;
    if (!Number.isFinite(sum)) return UNDEFINED;
    if (sum === 0) continue;
    if (largest > Math.abs(sum) * CANCELLED && repeats++ < ALL_LIMBS) terms[left++] = sum;
    else if (limbs.length === 0 || Math.abs(sum) > negligible) limbs.push(sum);
    else total = addUp(total, Math.abs(sum));
  }
  for (let i = 0; i < left; i++) total = addUp(total, Math.abs(terms[i]));
  return total < Infinity ? { limbs, error: total } : UNDEFINED;
}

/** Doubles that enclose `x`, summed from the last limb. Source: section 2.6.1. */
export function bounds({ limbs, error }: LimbBall): Bounds {
  return { lo: limbs.reduceRight(addDown, 0 - error), hi: limbs.reduceRight(addUp, error) };
}

/** An upper bound on `Σ |limb|`. */
export const limbSize = ({ limbs }: LimbBall): number =>
  limbs.reduceRight((size, limb) => addUp(size, Math.abs(limb)), 0);
