import { fma, hasExactProductError, productError, sumError } from "@enclose/eft";
import { finite, lengthOf } from "./input.js";
import { type Evaluation, totalError, UNDERFLOW } from "./running-bound.js";

/** Plain Horner. Without underflow, the error is at most γ(2n)·Σ|a_i||x|^i at degree n. */
export function horner(coefficients: ArrayLike<number>, x: number): number {
  finite(x, "x");
  let value = 0;
  for (let i = lengthOf(coefficients, "coefficients") - 1; i >= 0; i--) {
    value = value * x + finite(coefficients[i], "coefficients", i);
  }
  return value;
}

/** Horner's value, its correction, and what {@link totalError} needs. */
function compensate(
  coefficients: ArrayLike<number>,
  x: number,
): { plain: number; correction: number; sizes: number } {
  const modulus = Math.abs(finite(x, "x"));
  let plain = 0;
  let correction = 0;
  let sizes = 0;
  for (let i = lengthOf(coefficients, "coefficients") - 1; i >= 0; i--) {
    const coefficient = finite(coefficients[i], "coefficients", i);
    const product = plain * x;
    let lost = productError(plain, x, product);
    if (!Number.isFinite(lost)) lost = fma(plain, x, -product);
    const next = product + coefficient;
    const term = lost + sumError(product, coefficient, next);
    const carried = correction * x;
    correction = carried + term;
    // While nothing has been lost the bound stays zero, which proves exact values and roots.
    const exact =
      sizes === 0 &&
      term === 0 &&
      (plain === 0 || x === 0 || hasExactProductError(plain, x, product));
    if (!exact) {
      const local = Math.abs(carried) + Math.abs(term) + Math.abs(correction) + UNDERFLOW;
      sizes = sizes * modulus + local;
    }
    plain = next;
  }
  return { plain, correction, sizes };
}

/**
 * Σ coefficients[i]·x^i, as if computed in twice the precision and then rounded.
 *
 * Guarantee: without underflow or overflow, the error at degree n is at most
 * u|p(x)| + γ(2n)²·Σ|a_i||x|^i. After an overflow the result is that of plain Horner.
 *
 * Source: the real case of Graillat and Ménissier-Morain, "Compensated Horner scheme in complex
 * floating point arithmetic".
 *
 * @example
 * evaluate([1, -2, 1], 3); // 4
 */
export function evaluate(coefficients: ArrayLike<number>, x: number): number {
  const { plain, correction } = compensate(coefficients, x);
  return Number.isFinite(correction) ? plain + correction : plain;
}

/**
 * {@link evaluate}, with a proved bound on its error.
 *
 * Guarantee: `|p(x) − value| ≤ error` for all finite input, underflow included. So the sign of p(x)
 * is proved when `|value| > error`.
 */
export function evaluateWithError(coefficients: ArrayLike<number>, x: number): Evaluation<number> {
  const { plain, correction, sizes } = compensate(coefficients, x);
  if (!Number.isFinite(correction)) return { value: plain, error: Infinity };
  const value = plain + correction;
  const lastError = Math.abs(sumError(plain, correction, value));
  return { value, error: totalError(sizes, coefficients.length, lastError) };
}
