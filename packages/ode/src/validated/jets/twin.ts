// Runs a tape in midpoint-radius arithmetic with partial derivatives. The WebAssembly kernel does
// the same operations, two at a time, and rests on the bounds derived here.
import { UNIT_ROUNDOFF } from "@enclose/eft";
import { FLOOR, GROW, gamma, growth } from "../midrad.js";
import { CHAIN, INTEGERS, PRODUCT, SUM, type Tape, WEIGHTS } from "./tape.js";

/**
 * Storage for the cells of a tape, and the means to run it. A cell has `lanes` pairs of midpoint
 * and radius: its value, then its partials.
 *
 * Invariant: a radius is at least `FLOOR`, unless its midpoint is zero. So where a weighted midpoint
 * or a rounding term underflows before it is multiplied again, the loss is under 2^-500 of the
 * weighted radius beside it, and counts as one more rounding.
 */
export interface Machine {
  readonly cells: Float64Array;
  /** Runs the instructions from `start` up to `end`. */
  run(start: number, end: number): void;
}

/**
 * The factor on Σ|products| that bounds the rounding of a product instruction with `terms` products
 * a lane. A product is rounded in the reciprocal of the divisor, in its weight, in the weighted
 * midpoint, in itself, and in at most `terms` additions.
 */
export const productRounding = (terms: number): number => gamma(terms + 4);

/**
 * The factor that makes its computed radius an upper bound. A term of the radius is rounded three
 * times in the weighted midpoint, once by underflow, three times in its own formula, in `terms`
 * additions, and three times where the sums are joined.
 */
export const productGrowth = (terms: number): number => growth(terms + 10);

/** The machine in TypeScript, for coefficients up to `order`. */
export function twinMachine(tape: Tape, lanes: number, order: number): Machine {
  const size = 2 * lanes;
  const stride = tape.stride * size;
  const cells = new Float64Array(tape.cell(0, order + 1) * size);
  const { integers, weights } = tape;

  function sum(out: number, from: number, b: number, sign: number): void {
    for (let at = 0; at < size; at += 2) {
      const mid = cells[from + at] + sign * cells[b + at];
      const rad = cells[from + at + 1] + cells[b + at + 1];
      cells[out + at] = mid;
      cells[out + at + 1] = (rad + UNIT_ROUNDOFF * Math.abs(mid)) * GROW + FLOOR;
    }
  }

  /** One lane of a product. A partial of `a·b` has two terms: `a·∂b`, and `b·∂a` if `both`. */
  function lane(index: number, at: number, both: boolean): void {
    const head = index * INTEGERS;
    const count = integers[head + 5];
    const terms = both ? 2 * count : count;
    const rounding = productRounding(terms);
    const reciprocal = 1 / weights[index * WEIGHTS + 2];
    const from = integers[head + 2] * size + at;
    let mid = cells[from];
    let rad = cells[from + 1] + rounding * Math.abs(mid);
    for (let term = 0; term < terms; term++) {
      const i = term < count ? term : term - count;
      const a = integers[head + 3] * size + i * stride;
      const b = integers[head + 4] * size - i * stride;
      const value = term < count ? a : b;
      const other = (term < count ? b : a) + at;
      const weight = (weights[index * WEIGHTS] + i * weights[index * WEIGHTS + 1]) * reciprocal;
      const factor = weight * cells[value];
      const spread = Math.abs(weight) * cells[value + 1];
      mid += factor * cells[other];
      rad +=
        (Math.abs(factor) + spread) * cells[other + 1] +
        (spread + rounding * Math.abs(factor)) * Math.abs(cells[other]);
    }
    const out = integers[head + 1] * size + at;
    cells[out] = mid;
    cells[out + 1] = rad * productGrowth(terms) + FLOOR;
  }

  function run(start: number, end: number): void {
    for (let index = start; index < end; index++) {
      const head = index * INTEGERS;
      const kind = integers[head];
      if (kind === SUM) {
        const out = integers[head + 1] * size;
        sum(out, integers[head + 2] * size, integers[head + 4] * size, weights[index * WEIGHTS]);
        continue;
      }
      // The value comes last, since `out` may be an operand whose value the partials read.
      for (let at = 2; at < size; at += 2) lane(index, at, kind === PRODUCT);
      if (kind !== CHAIN) lane(index, 0, false);
    }
  }

  return { cells, run };
}
