// Sums and products of Taylor models in TypeScript. The WebAssembly kernel does the same
// operations, two coefficients at a time, and rests on the bounds derived here.
import { sumError, UNIT_ROUNDOFF } from "@enclose/eft";
import type { Monomials } from "../monomials.js";
import { FLOOR, growth } from "../rounding.js";
import { LENGTH, type Machine, NORMS, REMAINDER, WEIGHTED } from "./layout.js";

export function twinMachine(monomials: Monomials, data: Float64Array): Machine {
  const { size, order, ends, divisors, products: rows } = monomials;
  const total = new Float64Array(size);
  const norm = (cell: number, d: number): number => data[cell + size + NORMS + 2 * d];
  const tail = (cell: number, d: number): number => data[cell + size + NORMS + 2 * d + 1];

  function measure(cell: number): void {
    const fields = cell + size;
    let weighted = 0;
    let length = 0;
    for (let d = 0, m = 0; d <= order; d++) {
      let sum = 0;
      for (; m < ends[d]; m++) sum += Math.abs(data[cell + m]);
      data[fields + NORMS + 2 * d] = sum;
      weighted += divisors[d] * sum;
      if (sum !== 0) length = m;
    }
    for (let d = order, sum = 0; d >= 0; d--) {
      sum += norm(cell, d);
      data[fields + NORMS + 2 * d + 1] = sum;
    }
    data[fields + LENGTH] = length;
    data[fields + WEIGHTED] = weighted;
    // A coefficient that has overflowed makes the remainder NaN.
    data[fields + REMAINDER] += 0 * tail(cell, 0);
  }

  function finish(out: number, remainder: number): void {
    data.set(total, out);
    data[out + size + REMAINDER] = remainder;
    measure(out);
  }

  /** Each rounding error is found exactly, so an exact sum adds nothing to the remainder. */
  function sum(out: number, from: number, b: number, sign: number): void {
    let remainder = data[from + size + REMAINDER] + data[b + size + REMAINDER];
    for (let m = 0; m < size; m++) {
      const term = sign * data[b + m];
      total[m] = data[from + m] + term;
      remainder += Math.abs(sumError(data[from + m], term, total[m]));
    }
    finish(out, remainder * growth(size + 2));
  }

  /** Adds `w·a·b`, truncated. The pairs (i, j) and (j, i) share one look-up and one store. */
  function accumulate(a: number, b: number, w: number): void {
    const count = Math.min(rows.length, data[a + size + LENGTH], data[b + size + LENGTH]);
    for (let i = 0; i < count; i++) {
      const x = w * data[a + i];
      const y = w * data[b + i];
      if (x === 0 && y === 0) continue;
      const row = rows[i];
      const length = row.length | 0;
      total[row[0]] += x * data[b + i];
      for (let j = 1; j < length; j++) total[row[j]] += x * data[b + i + j] + y * data[a + i + j];
    }
  }

  /**
   * On [−1, 1]^v a monomial is at most 1, so a polynomial is at most T, the sum of its |coefficients|.
   * With remainders α and β, the product of two models differs from the truncated product of their
   * polynomials by at most α·(T_b + β) + T_a·β, plus the terms that are cut off, which are at most
   * Σ norm_a(d)·tail_b(order + 1 − d).
   *
   * Rounding. A monomial with τ divisors takes ⌈τ/2⌉ additions for each of the `count` products, and
   * a term is first added to its mirror image only if τ > 1. So a term passes through at most
   * count·τ additions, of which the first is exact if `from` is zero. It is also rounded in its own
   * product and, unless the weight is ±1, in the weight and the weighted factor. As τ(mn) ≤ τ(m)·τ(n),
   * the errors sum to at most u·(count·W_a·W_b + extra·T_a·T_b), to first order, for W the weighted norm.
   *
   * The last factor covers the higher orders (count·size + 3 roundings), the norms (size + 2·order + 2
   * each) and this formula (count + order + 12); degrees beyond `size` only add zeros. A weighted
   * factor that underflows is then multiplied by at most T_a or T_b, and any other underflow by at
   * most a weight, which is below 2^52.
   */
  const products: Machine["products"] = (out, from, a, b, count, stride, weight, step, divisor) => {
    for (let m = 0; m < size; m++) total[m] = data[from + m];
    const ownRoundings = tail(from, 0) === 0 ? 0 : 1;
    let remainder =
      data[from + size + REMAINDER] + UNIT_ROUNDOFF * (count * data[from + size + WEIGHTED]);
    let magnified = 1;
    for (let term = 0; term < count; term++, a += stride, b -= stride) {
      const w = (weight + term * step) / divisor;
      accumulate(a, b, w);
      const weighs = Math.abs(w) === 1 ? 0 : 1;
      const alpha = data[a + size + REMAINDER];
      const beta = data[b + size + REMAINDER];
      const rounding =
        count * (data[a + size + WEIGHTED] * data[b + size + WEIGHTED]) +
        (ownRoundings + 2 * weighs) * (tail(a, 0) * tail(b, 0));
      let error = alpha * (tail(b, 0) + beta) + tail(a, 0) * beta + UNIT_ROUNDOFF * rounding;
      for (let d = 1; d <= order; d++) error += norm(a, d) * tail(b, order + 1 - d);
      remainder += Math.abs(w) * error;
      magnified += weighs * (tail(a, 0) + tail(b, 0));
    }
    finish(out, (remainder + FLOOR * magnified) * growth((count + 8) * (size + 4)));
  };

  return {
    measure: (cell) => measure(cell >>> 3),
    sum: (out, from, b, sign) => sum(out >>> 3, from >>> 3, b >>> 3, sign),
    products: (out, from, a, b, count, stride, weight, step, divisor) =>
      products(out >>> 3, from >>> 3, a >>> 3, b >>> 3, count, stride >> 3, weight, step, divisor),
  };
}
