// Source: Graillat and Ménissier-Morain, "Compensated Horner scheme in complex floating point
// arithmetic". At degree n, P = Σ|a_i||x|^i and g(k) = k√2·γ(2)/(1 − k√2·γ(2)).
import { EncloseError } from "@enclose/core";
import {
  type Complex,
  type ComplexProduct,
  twoProductComplex,
  twoProductComplexFma,
  twoSumComplex,
} from "@enclose/eft";
import { sum } from "@enclose/summation";
import { type Coefficients, finiteComplex, isFiniteComplex, lengthOf } from "./input.js";

/** For each degree, four numbers whose sum is that coefficient of Horner's error polynomial. */
export type HornerErrors = readonly (readonly Complex[])[];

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
    if (list.length > 0 || a.re !== 0 || a.im !== 0) list.push(a);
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

function correction(errors: HornerErrors, x: Complex): Complex {
  const totals = errors.map((terms) => ({
    re: sum(terms.map((z) => z.re)),
    im: sum(terms.map((z) => z.im)),
  }));
  return totals.reduceRight((z, a) => multiplyAdd(z, x, a), { re: 0, im: 0 });
}

/** Horner on the correctly rounded sum of each degree's numbers (Algorithm 4.3). */
export function hornerSumAcc(errors: HornerErrors, x: number | Complex): Complex {
  if (!(Array.isArray(errors) && errors.every(Array.isArray))) {
    throw new EncloseError("invalid-argument", "errors must be an array of arrays");
  }
  const checked = errors.map((terms, i) => terms.map((z) => finiteComplex(z, "errors", i)));
  return correction(checked, finiteComplex(x, "x"));
}

/**
 * The compensated scheme step by step as published (Algorithm 4.4). It has the a-priori bound of
 * `evaluateComplex`, which is far faster. An overflow gives an infinity or NaN.
 */
export function compHorner(coefficients: Coefficients, x: number | Complex): Complex {
  const { value, errors } = eftHorner(coefficients, x);
  return twoSumComplex(value, correction(errors, finiteComplex(x, "x"))).hi;
}
