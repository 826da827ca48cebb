// The least value of a polynomial over [−1, 1]^v, by re-expanding it on ever smaller boxes.
import { addUp, subDown } from "@enclose/eft";
import type { Monomials } from "../monomials.js";
import { growth } from "../rounding.js";
import { quadraticBounds } from "./basic.js";
import { restrictVariable } from "./restrict.js";
import { type Piece, searchLeast } from "./search.js";

/** An upper bound on the derivative in one variable of the terms of degree 2 and more. */
export function curvature(monomials: Monomials, c: ArrayLike<number>, variable: number): number {
  const { size, variables, exponents } = monomials;
  let sum = 0;
  for (let m = variables + 1; m < size; m++) {
    sum += exponents[m * variables + variable] * Math.abs(c[m]);
  }
  return sum * growth(size);
}

/** The polynomial `c`, which it takes over. Its least value is within `error` of the piece's. */
function pieceOf(monomials: Monomials, c: Float64Array, inherited: number): Piece {
  let error = inherited;
  let widest = 0;
  // Where the polynomial is monotone in a variable, its least value lies on one face.
  for (let moved = true; moved; ) {
    moved = false;
    for (let i = 0, most = 0; i < monomials.variables; i++) {
      const bend = curvature(monomials, c, i);
      if (c[1 + i] !== 0 && Math.abs(c[1 + i]) >= bend) {
        const face = { centre: -Math.sign(c[1 + i]), radius: 0 };
        error = addUp(error, restrictVariable(monomials, c, i, face));
        moved = error < Infinity;
      } else if (bend > most) [widest, most] = [i, bend];
    }
  }
  const ends = new Float64Array(2);
  quadraticBounds(ends, 0, monomials, c, 0);
  const lo = subDown(ends[0], error);
  const attained = addUp(c[0], error);
  const half = (centre: number): Piece => {
    const copy = c.slice();
    const added = restrictVariable(monomials, copy, widest, { centre, radius: 0.5 });
    return pieceOf(monomials, copy, addUp(error, added));
  };
  return {
    // After an overflow nothing is known.
    lo: Number.isNaN(lo) ? -Infinity : lo,
    attained: Number.isNaN(attained) ? Infinity : attained,
    split: () => (c[0] - ends[0] > error ? [half(-0.5), half(0.5)] : undefined),
  };
}

/**
 * A lower bound on `sign` times the polynomial, within `tolerance` of its least value unless rounding
 * errors or `maxBoxes` prevent it. The constant term is left out.
 */
export function refinedMinimum(
  monomials: Monomials,
  coefficients: ArrayLike<number>,
  sign: number,
  tolerance: number,
  maxBoxes: number,
): number {
  const c = Float64Array.from(coefficients);
  for (let m = 0; m < c.length; m++) c[m] = m === 0 ? 0 : sign * c[m];
  let boxes = 1;
  const exhausted = (): boolean => {
    boxes += 2;
    return boxes > maxBoxes;
  };
  return searchLeast(pieceOf(monomials, c, 0), () => tolerance, exhausted).lo;
}
