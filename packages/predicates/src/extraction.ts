// Stages D and D′ of Ozaki, Ogita, Rump and Oishi's orientation test (Algorithms 6 and 7).
import { productError, UNIT_ROUNDOFF } from "@enclose/eft";
import { type Sign, signBeyond } from "./sign.js";

/** The inputs of {@link signByExtraction}. Passed as arguments, each would be boxed. */
export const inputs: Float64Array = /* @__PURE__ */ new Float64Array(11);

/** p5 to p16, which lose their upper bits level by level. */
const terms: Float64Array = /* @__PURE__ */ new Float64Array(12);

/** 2^⌈log2 x⌉, for 0 < x < 2^970: the last place of 2^53·x, unless x is a power of two itself. */
export function nextPowerOfTwo(x: number): number {
  const large = x * 9007199254740992;
  return large + x - large || x;
}

/** `extractSum` in place, on the terms from `start` up to `end`. */
function extract(start: number, end: number, sigma: number): number {
  let total = 0;
  for (let i = start; i < end; i++) {
    const upper = sigma + terms[i] - sigma;
    total += upper;
    terms[i] -= upper;
  }
  return total;
}

function plainSum(start: number, end: number): number {
  let total = 0;
  for (let i = start; i < end; i++) total += terms[i];
  return total;
}

function allZero(): boolean {
  for (let i = 0; i < 12; i++) if (terms[i] !== 0) return false;
  return true;
}

/**
 * The sign of the determinant, from `inputs`: t1, t2, −t3, −t4; e2, e1, e4, e3; then alpha, beta and
 * sigma of stage B. No product may underflow, no t may be zero, and some e must not be.
 */
export function signByExtraction(): Sign {
  let largest = 0;
  for (let i = 0; i < 6; i++) {
    // p5 to p8 are t·e; p13 is e1·e2 and p14 is −e3·e4.
    const x = i < 4 ? inputs[i] : i === 4 ? inputs[5] : -inputs[7];
    const y = inputs[i < 4 ? i + 4 : 2 * i - 4];
    const product = x * y;
    terms[i < 4 ? i : i + 4] = product;
    terms[i < 4 ? i + 4 : i + 6] = productError(x, y, product);
    if (Math.abs(product) > largest) largest = Math.abs(product);
  }
  const alpha = inputs[8];
  const beta = inputs[9];
  // If alpha and beta cancel, start at the size of what is left. Both must then be dropped: added
  // at different levels, they would swamp it.
  const restart = alpha + beta === 0;
  const sigma1 = restart ? 16 * nextPowerOfTwo(largest) : inputs[10];
  const step = 16 * UNIT_ROUNDOFF;
  let sigma = step * sigma1;
  // (4.24): the terms have so few places that none needs to be cut twice.
  const smallest = Math.min(Math.abs(terms[8]), Math.abs(terms[9]));
  const narrow = step * step * sigma < 0.5 * UNIT_ROUNDOFF * smallest;

  let total = (restart ? 0 : alpha) + extract(0, 4, sigma1);
  const second = narrow ? extract(4, 10, sigma) + plainSum(0, 4) : extract(0, 10, sigma);
  total += (restart ? 0 : beta) + second;
  // Each of the 12 terms left is at most u·sigma. A total that fails this test is still exact.
  while (!(Math.abs(total) > 12 * UNIT_ROUNDOFF * sigma)) {
    sigma *= step;
    if (narrow) {
      total += extract(10, 12, sigma) + plainSum(4, 10);
      return signBeyond(total + plainSum(10, 12), 0);
    }
    // As published, the loop lacks this exit, and never ends for collinear points.
    if (allZero()) break;
    total += extract(0, 12, sigma);
  }
  return signBeyond(total, 0);
}
