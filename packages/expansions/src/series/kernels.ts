import type { SeriesArithmetic } from "./host.js";

/** Power series near zero. An argument too large for its tail bound gives the undefined value. */
export interface Kernels<T> {
  /** `exp(x) − 1` for `|x| ≤ 2`. */
  expm1(x: T): T;
  /** `1 − cos x` and, on request, `sin x`, for `|x| ≤ 2`. */
  versine(x: T): { versine: T; sine(): T };
  /** `atan x` for sign −1, or `atanh x` for sign 1, for `|x| ≤ 1/2`. */
  inverseTangent(x: T, sign: 1 | -1): T;
}

/** ⌊log2 n⌋ for a positive 32-bit integer. */
const floorLog2 = (n: number): number => 31 - Math.clz32(n);

/** The three series that all functions come down to, each with its tail added. */
export function kernels<T>(host: SeriesArithmetic<T>): Kernels<T> {
  const { add, sub, mul, div, sqr, scale, magnitude, withTail, fromNumber } = host;
  const one = fromNumber(1);
  const target = -Math.ceil(host.bits) - 3;
  // Halving the argument costs a product now and saves terms later; √bits balances the two.
  const halvedTo = -Math.ceil(Math.sqrt(host.bits) / 2);
  const inverseFactorials = [one];
  let factorial = 1n;

  function inverseFactorial(n: number): T {
    while (inverseFactorials.length <= n) {
      // The factorial last: if the host throws, it must still agree with the table.
      const next = factorial * BigInt(inverseFactorials.length);
      inverseFactorials.push(host.fromRational({ num: 1n, den: next }));
      factorial = next;
    }
    return inverseFactorials[n];
  }

  /**
   * `Σ z^k / (step·(k+1))!` over all k ≥ 0, for `|z| ≤ 2^size ≤ 1`. Each term is at most half the one
   * before, so the tail is at most twice its first term, which `term` bounds as a power of two.
   */
  function factorialSeries(z: T, size: number, step: 1 | 2): T {
    let count = 0;
    let term = -floorLog2(step);
    do {
      count++;
      term += size - floorLog2(step === 1 ? count + 1 : (2 * count + 1) * (2 * count + 2));
    } while (term > target);
    let sum = inverseFactorial(step * count);
    for (let k = count - 1; k > 0; k--) sum = add(mul(sum, z), inverseFactorial(step * k));
    return withTail(sum, term + 1);
  }

  /** The magnitude, raised where it is so low that the first term suffices. */
  const sizeOf = (x: T): number => Math.max(magnitude(x), 2 * target);

  return {
    expm1(x) {
      const size = sizeOf(x);
      if (!(size <= 1)) return withTail(x, Infinity);
      const halvings = Math.max(0, size - halvedTo);
      const small = scale(x, -halvings);
      let e = mul(small, factorialSeries(small, size - halvings, 1));
      for (let i = 0; i < halvings; i++) e = add(scale(e, 1), sqr(e));
      return e;
    },

    versine(x) {
      const size = sizeOf(x);
      if (!(size <= 1))
        return { versine: withTail(x, Infinity), sine: () => withTail(x, Infinity) };
      const halvings = Math.max(0, size - (halvedTo >> 1));
      const square = sqr(x);
      // w(x) = (1 − cos x)/x² obeys w(2x) = w − w²x²/2, and sin x = x·√(2w(2x)) for |x| ≤ π. Neither
      // cancels, and both hold across zero.
      const doubled = (w: T, i: number): T => sub(w, mul(sqr(w), scale(square, -2 * i - 1)));
      let w = factorialSeries(host.neg(scale(square, -2 * halvings)), 2 * (size - halvings), 2);
      for (let i = halvings; i > 0; i--) w = doubled(w, i);
      return { versine: mul(w, square), sine: () => mul(x, host.sqrt(scale(doubled(w, 0), 1))) };
    },

    inverseTangent(x, sign) {
      const size = sizeOf(x);
      if (!(size <= -1)) return withTail(x, Infinity);
      const z = sign > 0 ? sqr(x) : host.neg(sqr(x));
      const count = Math.ceil(target / (2 * size));
      let sum = fromNumber(0);
      for (let k = count - 1; k >= 0; k--) sum = add(mul(sum, z), div(one, fromNumber(2 * k + 1)));
      // The tail of Σ z^k/(2k+1) is at most |z|^count / (3·(1 − 1/4)) ≤ |z|^count / 2.
      return mul(x, withTail(sum, 2 * size * count - 1));
    },
  };
}
