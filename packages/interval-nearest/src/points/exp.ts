import { mulDown, mulUp, powerOfTwo } from "@enclose/eft";
import { bound, setBeside, setBound, settle } from "./bound.js";
import { EXP_STEP, EXP_STEP_REST, TWO_MINUS_54, TWO_MINUS_59, TWO_MINUS_69 } from "./constants.js";
import { arcSeries, BITS, ONE, storeSplit, taylorTerms } from "./fixed-point.js";
import { addToPair, pair, scalePair, setPair } from "./pair.js";

/** 2^(j/256) for j = 0…255: a multiple of 2^-20, and the rest. */
const table: Float64Array = /* @__PURE__ */ new Float64Array(512);
/** 2^(i − 1000) for i = 0…2000. Looking one up is quicker than assembling its bits. */
const scales: Float64Array = /* @__PURE__ */ new Float64Array(2001);

function fillTables(): void {
  const step = taylorTerms(arcSeries(1, 3, 1) >> 7n).reduce((sum, term) => sum + term);
  for (let j = 0, value = ONE; j < 256; j++, value = (value * step) >> BITS) {
    storeSplit(table, 2 * j, value, 20n);
  }
  for (let i = 0; i < scales.length; i++) scales[i] = powerOfTwo(i - 1000);
}

/** The table, for the SIMD twin of this file. */
export function expTable(): Float64Array {
  if (table[0] === 0) fillTables();
  return table;
}

/**
 * e^r − 1 − r for |r| ≤ 0.001354, where it is at most 0.00068|r|. Three roundings count in full, so
 * it errs by 3.1u relatively; the terms left out are below 2^-69·|r|.
 */
function curvature(r: number): number {
  return r * r * (1 / 2 + r * (1 / 6 + r * (1 / 24 + r * (1 / 120 + r * (1 / 720)))));
}

/**
 * Replaces the accumulator z, |z| ≤ 746, by e^z/2^m and returns m. The relative error is below
 * 20·2^-74, well within 2^-69.
 *
 * z = k·(ln 2)/256 + r with |k| < 2^19 and |r| ≤ 0.001354. The step's head has 34 bits, so `near` is
 * exact: for k ≠ 0 it is a multiple of 2^-62 below 2^-9. So is the result's head, a multiple of
 * 2^-52 below 2. The other errors, in units of 2^-74 of the table entry: 0.3 in reducing, 2.8 from
 * rounding r, 6.1 in `curvature`, 1 in `rest` (below 2^-20), 2 in its product, 2.5 in the term of the
 * entry's tail (at most 2^-21), and 3 in the last sum.
 */
export function expOfPair(): number {
  if (table[0] === 0) fillTables();
  // Adding and removing 1.5·2^52 rounds to an integer, and 1.5·2^20 to a multiple of 2^-32.
  const steps = pair[0] * (256 / Math.LN2) + 6755399441055744 - 6755399441055744;
  const near = pair[0] - steps * EXP_STEP;
  const fine = pair[1] - steps * EXP_STEP_REST;
  const short = near + 1572864 - 1572864;
  const rest = near - short + fine + curvature(near + fine);
  const k = steps | 0;
  const head = table[2 * (k & 255)];
  setPair(head + head * short, head * rest + table[2 * (k & 255) + 1] * (1 + (short + rest)));
  return k >> 8;
}

/** Encloses 2^m times the accumulator, which lies in [1/2, 2], through underflow and overflow. */
export function settleScaled(error: number, m: number): void {
  settle(error);
  if (m >= -1000 && m <= 1000) setBound(bound[0] * scales[m + 1000], bound[1] * scales[m + 1000]);
  else scaleAtTheEdges(m);
}

function scaleAtTheEdges(m: number): void {
  const exactPart = powerOfTwo(m >> 1);
  const rest = powerOfTwo(m - (m >> 1));
  setBound(mulDown(bound[0] * exactPart, rest), mulUp(bound[1] * exactPart, rest));
}

/** Encloses e^z if a few good bits of z decide it, and says whether they did. */
export function settleExtremeExp(z: number): boolean {
  if (z > 710) setBound(Number.MAX_VALUE, Infinity);
  else if (z < -745.5) setBound(0, Number.MIN_VALUE);
  else if (Math.abs(z) < TWO_MINUS_54) setBeside(1, z);
  else return false;
  return true;
}

export function expPoint(x: number): void {
  if (!(Math.abs(x) >= TWO_MINUS_54 && Math.abs(x) <= 710) && settleExtremeExp(x)) return;
  pair[0] = x;
  pair[1] = 0;
  settleScaled(TWO_MINUS_69, expOfPair());
}

/** Sets the accumulator to e^x, for |x| ≤ 600, within 20·2^-74 relatively. */
export function setExp(x: number): void {
  setPair(x, 0);
  const m = expOfPair();
  scalePair(scales[m + 1000]);
}

/**
 * Sets the accumulator to e^x − 1, for 2^-54 ≤ |x| ≤ 600, within 0.91·2^-59 relatively. Near zero
 * the error is that of `curvature`, under 2^-61. Elsewhere subtracting 1 magnifies 20·2^-74 by at
 * most 742.
 */
export function setExpm1(x: number): void {
  if (Math.abs(x) <= 0.00135) setPair(x, curvature(x));
  else {
    setExp(x);
    addToPair(-1, 0);
  }
}

export function expm1Point(x: number): void {
  if (Math.abs(x) < TWO_MINUS_54) setBeside(x, Math.abs(x));
  // e^-37 < 2^-53. Above −37 the lower end cannot pass −1, as e^x exceeds the error.
  else if (x < -37) setBeside(-1, 1);
  // The 1 is then below 2^-800 of e^x, which the room in that function's error bound covers.
  else if (x > 600) expPoint(x);
  else {
    setExpm1(x);
    settle(TWO_MINUS_59);
  }
}
