// On the nodes k/m, for k = 0…m, the inverse Vandermonde matrix is D1·U·D2·L/m!, with integer
// factors. Source: Eisinberg and Fedele, "Accurate floating-point summation: a new approach" (2007),
// equations (54) to (57).
import { EncloseError, rationalOf, roundRational } from "@enclose/core";
import { ldexp } from "@enclose/eft";
import { splitIntoIntegers } from "@enclose/summation/published";
import { finite, lengthOf } from "./input.js";

interface Factors {
  /** L, D2 and U, in the order in which they are applied. */
  readonly matrices: bigint[][][];
  /** The diagonal of D1. */
  readonly powers: bigint[];
  readonly factorial: bigint;
}

/** The rows of a triangle in which row i + 1 is row i times the polynomial `a(i) + b·x`. */
function triangle(n: number, a: (i: number) => bigint, b: bigint): bigint[][] {
  const rows: bigint[][] = [Array.from({ length: n }, (_, j) => (j === 0 ? 1n : 0n))];
  for (let i = 0; i < n - 1; i++) {
    rows.push(rows[i].map((entry, j) => a(i) * entry + b * (rows[i][j - 1] ?? 0n)));
  }
  return rows;
}

function factorize(n: number): Factors {
  // L has signed binomial coefficients, and U signed Stirling numbers of the first kind.
  const binomials = triangle(n, () => 1n, -1n);
  const stirling = triangle(n, BigInt, -1n);
  const ratios = new Array<bigint>(n).fill(1n);
  for (let i = n - 2; i >= 0; i--) ratios[i] = ratios[i + 1] * BigInt(i + 1);
  const diagonal = ratios.map((ratio, i) => ratios.map((_, j) => (i === j ? ratio : 0n)));
  const upper = stirling.map((_, i) => stirling.map((row) => row[i]));
  const powers = ratios.map((_, i) => BigInt(n - 1) ** BigInt(i));
  return { matrices: [binomials, diagonal, upper], powers, factorial: ratios[0] };
}

function checkValues(values: ArrayLike<number>, most: number): number[] {
  const n = lengthOf(values, "values");
  if (n < 1 || n > most) {
    const code = n < 1 ? "invalid-argument" : "limit-exceeded";
    throw new EncloseError(code, `this interpolation takes 1 to ${most} values, not ${n}`);
  }
  return Array.from(values, (value, i) => finite(value, "values", i));
}

/**
 * The coefficients, from degree 0 up, of the polynomial that takes `values[k]` at k/(n − 1), for
 * k = 0…n − 1. It takes 1 to 500 values.
 *
 * Guarantee: each coefficient is the exact one, correctly rounded; one too large is an infinity.
 * The monomial basis is ill-conditioned: at a high degree even that rounding moves the curve far.
 *
 * @example
 * interpolateEquidistant([0, 0.25, 1]); // [0, 0, 1]
 */
export function interpolateEquidistant(values: ArrayLike<number>): number[] {
  const fractions = checkValues(values, 500).map(rationalOf);
  const { matrices, powers, factorial } = factorize(fractions.length);
  let common = 1n;
  // The denominators are powers of two, so the largest is common to all.
  for (const { den } of fractions) if (den > common) common = den;
  let vector = fractions.map(({ num, den }) => num * (common / den));
  for (const matrix of matrices) {
    vector = matrix.map((row) => row.reduce((total, entry, j) => total + entry * vector[j], 0n));
  }
  return vector.map((num, i) =>
    roundRational({ num: num * powers[i], den: factorial * common }, "nearest"),
  );
}

/**
 * {@link interpolateEquidistant} as published, in doubles, for up to 10 values: each is cut into
 * three short chunks, on which the integer factors lose few bits. No bound is proved; on values of
 * like size the errors are a few units in the last place.
 */
export function interpolateBySplitting(values: ArrayLike<number>): number[] {
  const pieces = checkValues(values, 10).map((value) => splitIntoIntegers(value, 3));
  const { matrices, powers, factorial } = factorize(pieces.length);
  const [first, second, third] = [0, 1, 2].map((chunk) => {
    let vector = pieces.map(({ integers, exponents }) => ldexp(integers[chunk], exponents[chunk]));
    for (const matrix of matrices) {
      vector = matrix.map((row) => row.reduce((total, x, j) => total + Number(x) * vector[j], 0));
    }
    return vector;
  });
  return powers.map(
    (power, i) => (1 / Number(factorial)) * Number(power) * (first[i] + second[i] + third[i]),
  );
}
