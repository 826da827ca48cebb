// Source: Graillat and Ménissier-Morain, "Compensated Horner scheme in complex floating point
// arithmetic". At degree n, P = Σ|a_i||x|^i and g(k) = k√2·γ(2)/(1 − k√2·γ(2)).
import { EncloseError } from "@enclose/core";
import {
  addUp,
  type Complex,
  type ComplexProduct,
  divUp,
  mulUp,
  sqrtUp,
  twoProductComplex,
  twoProductComplexFma,
  twoSumComplex,
} from "@enclose/eft";
import { sum } from "@enclose/summation";
import { finiteComplex, lengthOf } from "./input.js";
import { type Evaluation, totalError, UNDERFLOW } from "./running-bound.js";

type Coefficients = ArrayLike<number | Complex>;

/** For each degree, four numbers whose sum is that coefficient of Horner's error polynomial. */
export type HornerErrors = readonly (readonly Complex[])[];

const isFiniteComplex = (z: Complex): boolean => Number.isFinite(z.re) && Number.isFinite(z.im);
const sizeOf = (z: Complex): number => Math.abs(z.re) + Math.abs(z.im);

/** An upper bound of |z|, scaled so that no square overflows. */
function modulusUp({ re, im }: Complex): number {
  const large = Math.max(Math.abs(re), Math.abs(im));
  if (large === 0) return 0;
  const ratio = divUp(Math.min(Math.abs(re), Math.abs(im)), large);
  return mulUp(large, sqrtUp(addUp(1, mulUp(ratio, ratio))));
}

/** `z·x + a`, with four multiplications. */
function multiplyAdd(z: Complex, x: Complex, a: Complex): Complex {
  return { re: z.re * x.re - z.im * x.im + a.re, im: z.re * x.im + z.im * x.re + a.im };
}

function splitProduct(z: Complex, x: Complex): ComplexProduct {
  const product = twoProductComplex(z, x);
  return product.errors.every(isFiniteComplex) ? product : twoProductComplexFma(z, x);
}

/** The coefficients from the highest nonzero one down. */
function descending(coefficients: Coefficients): Complex[] {
  const list: Complex[] = [];
  for (let i = lengthOf(coefficients, "coefficients") - 1; i >= 0; i--) {
    const a = finiteComplex(coefficients[i], "coefficients", i);
    if (list.length > 0 || sizeOf(a) > 0) list.push(a);
  }
  return list;
}

/** Plain Horner (Algorithm 4.1). Without underflow, the error is at most g(2n)·P. */
export function hornerComplex(coefficients: Coefficients, x: number | Complex): Complex {
  const point = finiteComplex(x, "x");
  return descending(coefficients).reduce((z, a) => multiplyAdd(z, point, a), { re: 0, im: 0 });
}

/**
 * Horner's value and its errors (Algorithm 4.2). `errors[i]` holds π_i, μ_i, ν_i and σ_i.
 *
 * Guarantee: without underflow or overflow, `p(x) = value + Σ (π_i + μ_i + ν_i + σ_i)·x^i` exactly.
 */
export function eftHorner(
  coefficients: Coefficients,
  x: number | Complex,
): { value: Complex; errors: HornerErrors } {
  const point = finiteComplex(x, "x");
  const list = descending(coefficients);
  let value = list[0] ?? { re: 0, im: 0 };
  const errors: Complex[][] = [];
  for (let i = 1; i < list.length; i++) {
    const { hi: product, errors: lost } = splitProduct(value, point);
    const { hi, lo } = twoSumComplex(product, list[i]);
    errors.push([lost[0], lost[1], lost[2], lo]);
    value = hi;
  }
  return { value, errors: errors.reverse() };
}

/** The value of the error polynomial, and what {@link totalError} needs. */
function correct(errors: HornerErrors, x: Complex): { correction: Complex; sizes: number } {
  const modulus = modulusUp(x);
  let correction: Complex = { re: 0, im: 0 };
  let sizes = 0;
  for (let i = errors.length - 1; i >= 0; i--) {
    const term = { re: sum(errors[i].map((z) => z.re)), im: sum(errors[i].map((z) => z.im)) };
    const { re, im } = correction;
    const products =
      Math.abs(re * x.re) + Math.abs(im * x.im) + (Math.abs(re * x.im) + Math.abs(im * x.re));
    correction = multiplyAdd(correction, x, term);
    // The products count twice: they also bound the two sums that combine them, but for one rounding.
    sizes = sizes * modulus + (2 * products + sizeOf(term) + sizeOf(correction) + UNDERFLOW);
  }
  return { correction, sizes };
}

/** Horner on the correctly rounded sum of each degree's numbers (Algorithm 4.3). */
export function hornerSumAcc(errors: HornerErrors, x: number | Complex): Complex {
  if (!(Array.isArray(errors) && errors.every(Array.isArray))) {
    throw new EncloseError("invalid-argument", "errors must be an array of arrays");
  }
  const checked = errors.map((terms, i) => terms.map((z) => finiteComplex(z, "errors", i)));
  return correct(checked, finiteComplex(x, "x")).correction;
}

/**
 * {@link evaluateComplex}, with a proved bound on its error.
 *
 * Guarantee: `|p(x) − value| ≤ error` in modulus for all finite input, underflow included.
 */
export function evaluateComplexWithError(
  coefficients: Coefficients,
  x: number | Complex,
): Evaluation<Complex> {
  const { value, errors } = eftHorner(coefficients, x);
  const { correction, sizes } = correct(errors, finiteComplex(x, "x"));
  const { hi, lo } = twoSumComplex(value, correction);
  if (!isFiniteComplex(lo)) return { value, error: Infinity };
  return { value: hi, error: totalError(sizes, errors.length, modulusUp(lo)) };
}

/**
 * Σ coefficients[i]·x^i, as if computed in twice the precision and then rounded. Coefficients and
 * `x` are real numbers or `{re, im}`.
 *
 * Guarantee: without underflow or overflow, the error is at most u|p(x)| + g(2n)²·P in modulus
 * (Algorithm 4.4, Theorem 4.5), so a part far smaller than the other may have no correct digit.
 * After an overflow the result is that of plain Horner.
 */
export function evaluateComplex(coefficients: Coefficients, x: number | Complex): Complex {
  return evaluateComplexWithError(coefficients, x).value;
}
