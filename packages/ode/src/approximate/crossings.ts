// The sign changes of one row's polynomial over a step.
import type { Step } from "./step.js";

/** Subdivision ends here: two roots closer than this fraction of a step pass for a touch. */
const MAX_DEPTH = 44;

/** Whether the first `count` terms, over [0, 1], are monotone or keep one sign. */
function isSimple(terms: Float64Array, count: number): boolean {
  let rest = 0;
  let restOfSlope = 0;
  for (let k = 2; k < count; k++) {
    rest += Math.abs(terms[k]);
    restOfSlope += k * Math.abs(terms[k]);
  }
  const slope = count > 1 ? Math.abs(terms[1]) : 0;
  return !(slope < restOfSlope && Math.abs(terms[0]) <= slope + rest);
}

/** Adds the right ends of pieces of `[from, from + 2⁻ᵈᵉᵖᵗʰ]` that hold at most one root each. */
function subdivide(terms: Float64Array, from: number, depth: number, ends: number[]): void {
  const width = 2 ** -depth;
  if (depth === MAX_DEPTH || isSimple(terms, terms.length)) {
    ends.push(from + width);
    return;
  }
  const half = terms.map((term, k) => term * 2 ** -k);
  subdivide(half, from, depth + 1, ends);
  // The Taylor shift by 1 gives the other half.
  for (let i = 0; i < half.length - 1; i++) {
    for (let k = half.length - 2; k >= i; k--) half[k] += half[k + 1];
  }
  subdivide(half, from + width / 2, depth + 1, ends);
}

function signAt(terms: Float64Array, count: number, x: number): number {
  let sum = 0;
  for (let k = count - 1; k >= 0; k--) sum = sum * x + terms[k];
  return Math.sign(sum);
}

/** A sign change at `σ = offset`, away from the sign `from`. */
export interface Root<T> {
  readonly offset: T;
  readonly from: number;
}

const NONE: readonly never[] = [];
const WHOLE: readonly number[] = [1];

/** Follows the sign of a row from step to step, so that no crossing is lost or counted twice. */
export class SignTracker<T> {
  /** The sign at the start of the step, or 0 where that is not known. */
  side = 0;
  /** The sign at the end of the step last scanned. */
  endSide = 0;

  constructor(readonly row: number) {}

  /** The sign changes within the step, in order. A zero at the very start is none. */
  scan(step: Step<T>): readonly Root<T>[] {
    const { terms } = step;
    const count = step.degreeOf(this.row) + 1;
    step.loadTerms(this.row, count - 1);
    let ends = WHOLE;
    if (!isSimple(terms, count)) {
      ends = [];
      subdivide(terms.slice(0, count), 0, 0, ends as number[]);
    }
    // The remembered side overrules the first term, which rounding may have put across zero.
    let side = this.side || Math.sign(terms[0]);
    let roots: readonly Root<T>[] = NONE;
    for (let i = 0; i < ends.length; i++) {
      const sign = signAt(terms, count, ends[i]);
      if (side !== 0 && sign !== side) {
        const offset = this.locate(step, count, side, i > 0 ? ends[i - 1] : 0, ends[i]);
        roots = [...roots, { offset, from: side }];
      }
      side = sign;
    }
    this.endSide = side;
    return roots;
  }

  /** Bisection in doubles, then Newton's method for any digits beyond them. */
  private locate(step: Step<T>, count: number, side: number, from: number, to: number): T {
    let [lo, hi] = [from, to];
    for (let i = 0; i < 64; i++) {
      const middle = (lo + hi) / 2;
      if (signAt(step.terms, count, middle) === side) lo = middle;
      else hi = middle;
    }
    const { bits, fromNumber, toNumber, sub, div } = step.arithmetic;
    let root = fromNumber(hi * step.length);
    for (let known = 27; bits > 53 && known < bits; known *= 2) {
      const change = div(step.value(this.row, root), step.slope(this.row, root));
      if (!(Math.abs(toNumber(change)) < 1e-6 * step.length)) break;
      root = sub(root, change);
    }
    return root;
  }
}
