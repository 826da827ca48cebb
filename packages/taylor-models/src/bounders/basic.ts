// Bounds on a polynomial over [−1, 1]^v, whose coefficients start at `c[start]`. Each writes two ends
// to `out[at]` and `out[at + 1]`. They are NaN or infinite if a coefficient is not finite.
import { addDown, addUp, divUp, mulUp, subDown, subUp } from "@enclose/eft";
import type { Monomials } from "../monomials.js";
import { growth } from "../rounding.js";

/** The number of the square of a variable, or 0 at order 1. */
export const squareOf = ({ raised, size }: Monomials, i: number): number =>
  raised[i * size + 1 + i];

/**
 * Bounds the terms of degree 2 and more, one by one. With `skipSquares`, the squares of the
 * variables are left out. Sums of non-negative terms are exact where they underflow.
 */
export function higherBounds(
  out: Float64Array,
  at: number,
  { size, variables, order, ends, even }: Monomials,
  c: ArrayLike<number>,
  start: number,
  skipSquares: boolean,
): void {
  const skipped = skipSquares && order > 1 ? ends[2] : 0;
  let odd = 0;
  let below = 0;
  let above = 0;
  for (let m = variables + 1; m < size; m++) {
    const x = c[start + m];
    if (even[m] === 0) odd += Math.abs(x);
    else if (m < skipped) continue;
    else if (x < 0) below -= x;
    else above += x;
  }
  out[at] = -(odd + below) * growth(size);
  out[at + 1] = (odd + above) * growth(size);
}

/** A lower bound on `a·t² + b·t` over [−1, 1]: its value at an end, or −b²/4a at the vertex. */
export function quadraticMinimum(a: number, b: number): number {
  const slope = Math.abs(b);
  return slope < 2 * a ? -mulUp(mulUp(slope, divUp(slope, a)), 0.25) : subDown(a, slope);
}

/** Every term by itself. */
export function directBounds(
  out: Float64Array,
  at: number,
  monomials: Monomials,
  c: ArrayLike<number>,
  start: number,
): void {
  higherBounds(out, at, monomials, c, start, false);
  let linear = 0;
  for (let i = 1; i <= monomials.variables; i++) linear = addUp(linear, Math.abs(c[start + i]));
  out[at] = addDown(c[start], subDown(out[at], linear));
  out[at + 1] = addUp(c[start], addUp(out[at + 1], linear));
}

/**
 * Each variable's linear and square terms together, exactly, and the other terms by themselves.
 *
 * Source: Lin and Stadtherr, "Validated Solutions of Initial Value Problems for Parametric ODEs",
 * (16) and (17). Testing where the vertex lies does away with their threshold on small squares.
 */
export function quadraticBounds(
  out: Float64Array,
  at: number,
  monomials: Monomials,
  c: ArrayLike<number>,
  start: number,
): void {
  higherBounds(out, at, monomials, c, start, true);
  let lo = out[at];
  let hi = out[at + 1];
  for (let i = 0; i < monomials.variables; i++) {
    const a = monomials.order > 1 ? c[start + squareOf(monomials, i)] : 0;
    lo = addDown(lo, quadraticMinimum(a, c[start + 1 + i]));
    hi = subUp(hi, quadraticMinimum(-a, c[start + 1 + i]));
  }
  out[at] = addDown(c[start], lo);
  out[at + 1] = addUp(c[start], hi);
}
