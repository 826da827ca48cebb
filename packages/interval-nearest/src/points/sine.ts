// Sine, cosine and tangent. `loadAngle` does the work that they share.
import { bound, setBeside, settle } from "./bound.js";
import { TWO_MINUS_26, TWO_MINUS_64 } from "./constants.js";
import { BITS, fixedPi, ONE, storeSplit, taylorTerms } from "./fixed-point.js";
import { dividePair, pair, setPair } from "./pair.js";
import { reduceAngle } from "./reduce.js";

/** For j = 0…511: sin(jπ/256) as a pair, then its cosine as a multiple of 2^-26 and the rest. */
const table: Float64Array = /* @__PURE__ */ new Float64Array(2048);

function fillTable(): void {
  const step = [0n, 0n];
  taylorTerms(fixedPi(BITS) >> 8n).forEach((term, k) => {
    step[k & 1] += k & 2 ? -term : term;
  });
  let [cos, sin] = [ONE, 0n];
  for (let j = 0; j < 128; j++) {
    // Quarter turns are exact, so the entries 0 and ±1 are.
    for (let at = 4 * j; at < table.length; at += 512, [cos, sin] = [-sin, cos]) {
      storeSplit(table, at, sin);
      storeSplit(table, at + 2, cos, 26n);
    }
    [cos, sin] = [(cos * step[0] - sin * step[1]) >> BITS, (sin * step[0] + cos * step[1]) >> BITS];
  }
}

/** The table, for the SIMD twin of this file. */
export function sineTable(): Float64Array {
  if (table[2] === 0) fillTable();
  return table;
}

/** The loaded x, and of its reduced angle r: r, its upper 26 bits, the rest, sin r − r, cos r − 1. */
const angle: Float64Array = /* @__PURE__ */ new Float64Array(6);

/** Steps of π/256 in a quarter turn: the `shift` that makes a sine a cosine. */
export const QUARTER = 128;

/**
 * Reduces a finite x for the functions below. Returns `steps` for them, from 0 to 511; the quadrant
 * of x is `quadrantOf(steps)`.
 */
export function loadAngle(x: number): number {
  if (table[2] === 0) fillTable();
  const steps = reduceAngle(x);
  const r = pair[0];
  const split = 134217729 * r;
  const short = split - (split - r);
  const r2 = r * r;
  angle[0] = x;
  angle[1] = r;
  angle[2] = short;
  angle[3] = r - short + pair[1];
  angle[4] = r2 * r * (-1 / 6 + r2 * (1 / 120 - r2 * (1 / 5040)));
  angle[5] = r2 * (-1 / 2 + r2 * (1 / 24 - r2 * (1 / 720)));
  return steps;
}

/** ⌊x/(π/2)⌋ modulo 4, for the loaded x. */
export function quadrantOf(steps: number): number {
  return ((steps - Number(angle[1] < 0)) & 511) >> 7;
}

/**
 * Sets the accumulator to y = sin(a + r) = S + C·r + C·(sin r − r) + S·(cos r − 1), where S and C
 * belong to a = steps·π/256. The relative error is below 0.85·2^-64, for |x| ≥ 2^-26.
 *
 * S is zero or twice the largest |r|, so |S| ≤ 2.001|y| and |r| ≤ 1.001|y|. The head and its error
 * are exact. The last term is at most 3.77e-5·|y| and carries 7.7u: 3.5 from rounding, 3 from the
 * tails of S and r, 1.2 from the last sum. The third is at most 6.3e-6·|y| and carries under 12u.
 * The reduction adds 2^-68, and the series' tails and the small terms 2^-72.
 */
function setSine(steps: number): void {
  const at = 4 * (steps & 511);
  const sin = table[at];
  const cos = table[at + 2];
  const cosRest = table[at + 3];
  const slope = cos * angle[2];
  const head = sin + slope;
  const small = slope - (head - sin) + table[at + 1] + (cos * angle[3] + cosRest * angle[1]);
  setPair(head, small + (cos + cosRest) * angle[4] + sin * angle[5]);
}

/** Encloses the sine of the loaded x for `shift` 0, and its cosine for {@link QUARTER}. */
export function settleSine(steps: number, shift: number): void {
  if (Math.abs(angle[0]) < TWO_MINUS_26) settleTinySine(shift);
  else {
    setSine(steps + shift);
    settle(TWO_MINUS_64);
    if (bound[0] < -1) bound[0] = -1;
    if (bound[1] > 1) bound[1] = 1;
  }
}

/** Below 2^-26 the second term of each series is less than u times the first. */
function settleTinySine(shift: number): void {
  if (shift === 0) setBeside(angle[0], -angle[0]);
  else setBeside(1, -Math.abs(angle[0]));
}

/** Encloses the tangent of the loaded x. The errors of the sine and the cosine add. */
export function settleTangent(steps: number): void {
  if (Math.abs(angle[0]) < TWO_MINUS_26) setBeside(angle[0], angle[0]);
  else {
    setSine(steps + QUARTER);
    const head = pair[0];
    const tail = pair[1];
    setSine(steps);
    dividePair(head, tail);
    settle(2 * TWO_MINUS_64);
  }
}
