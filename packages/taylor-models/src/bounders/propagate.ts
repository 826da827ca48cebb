// Constraint propagation: Lin and Stadtherr, "Deterministic Global Optimization for Parameter
// Estimation of Dynamic Systems", section 3.3. Their completed square cancels badly when the square
// term is small, so the root is found by the stable formula and the cut is then proved.
import type { Bounds } from "@enclose/core";
import { addUp, subDown, subUp, UNIT_ROUNDOFF } from "@enclose/eft";
import { add, intersection, interval, mul } from "@enclose/interval-nearest";
import type { Monomials } from "../monomials.js";
import { FLOOR } from "../rounding.js";
import { quadraticBounds, quadraticMinimum, squareOf } from "./basic.js";
import { restrictVariable, sideOf } from "./restrict.js";

/** Another round follows one that left less than this share of the volume, up to a limit. */
const WORTH_REPEATING = 0.9;
const MAX_ROUNDS = 8;

/** A number `s` in [−1, 1] such that `g(t) = a·t² + b·t − c > 0` for `−1 ≤ t < s`. */
function leftCut(a: number, b: number, c: number): number {
  // For |t| ≤ 1, g takes four roundings of numbers below |a| + |b| + |c|; two more cover this line.
  const error = 6 * UNIT_ROUNDOFF * (Math.abs(a) + Math.abs(b) + Math.abs(c)) + FLOOR;
  const positive = (t: number): boolean => (a * t + b) * t - c > error;
  if (!positive(-1)) return -1;
  // The root at which g falls, for a ceiling raised enough that the test below can pass.
  const raised = c + 4 * error;
  const root = Math.sqrt(b * b + 4 * a * raised);
  const s = Math.min(1, b < 0 ? (2 * raised) / (b - root) : (-b - root) / (2 * a));
  // A concave g is least at an end. A convex one must still be falling at s.
  const leastAtEnd = a <= 0 || 2 * a * s + b < -2 * error;
  return s > -1 && leastAtEnd && positive(s) ? s : -1;
}

/** The part of [−1, 1] for one variable outside which the polynomial misses `target`. */
function narrow(monomials: Monomials, c: Float64Array, i: number, target: Bounds): Bounds {
  const square = squareOf(monomials, i);
  const [a, b] = [square === 0 ? 0 : c[square], c[1 + i]];
  const others = new Float64Array(2);
  c[1 + i] = 0;
  if (square !== 0) c[square] = 0;
  quadraticBounds(others, 0, monomials, c, 0);
  c[1 + i] = b;
  if (square !== 0) c[square] = a;
  let [lo, hi] = [-1, 1];
  const ceilings = [subUp(target.hi, others[0]), subUp(others[1], target.lo)];
  for (const [side, ceiling] of ceilings.entries()) {
    const sign = 1 - 2 * side;
    if (quadraticMinimum(sign * a, b) > ceiling) return { lo: 1, hi: -1 };
    lo = Math.max(lo, leftCut(sign * a, sign * b, ceiling));
    hi = Math.min(hi, -leftCut(sign * a, -sign * b, ceiling));
  }
  return { lo, hi };
}

/**
 * A box in [−1, 1]^v that holds every point where the polynomial is within `remainder` of `target`,
 * or nothing if there is no such point. Requires finite coefficients.
 */
export function propagate(
  monomials: Monomials,
  coefficients: ArrayLike<number>,
  remainder: number,
  target: Bounds,
): Bounds[] | undefined {
  const c = Float64Array.from(coefficients);
  const unit = interval(-1, 1);
  // The polynomial is re-expanded after each cut. These enclose the maps back to the first variables.
  const maps = Array.from({ length: monomials.variables }, () => [interval(0), interval(1)]);
  let error = remainder;
  const widened = (): Bounds => ({ lo: subDown(target.lo, error), hi: addUp(target.hi, error) });
  for (let round = 0, kept = 0; round < MAX_ROUNDS && kept < WORTH_REPEATING; round++) {
    kept = 1;
    for (let i = 0; i < maps.length; i++) {
      const part = narrow(monomials, c, i, widened());
      if (part.lo > part.hi) return undefined;
      if (part.hi - part.lo === 2) continue;
      const side = sideOf(part);
      const [offset, scale] = maps[i];
      maps[i] = [add(offset, mul(scale, interval(side.centre))), mul(scale, interval(side.radius))];
      error = addUp(error, restrictVariable(monomials, c, i, side));
      kept *= side.radius;
    }
  }
  const ends = new Float64Array(2);
  quadraticBounds(ends, 0, monomials, c, 0);
  if (ends[0] > widened().hi || ends[1] < widened().lo) return undefined;
  return maps.map(([offset, scale]) => intersection(add(offset, mul(scale, unit)), unit));
}
