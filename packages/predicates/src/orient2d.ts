// Source: Ozaki, Ogita, Rump and Oishi, "Adaptive and Efficient Algorithm for 2D Orientation
// Problem" (2009). The names are theirs: the offsets are t + e, and the determinant is p1 + … + p16.
import { productError, sumError } from "@enclose/eft";
import { exactSign } from "./exact.js";
import { inputs, nextPowerOfTwo, signByExtraction } from "./extraction.js";
import { type Sign, signBeyond } from "./sign.js";

/** 3u + 16u², for stage A and the first term of stage C. */
const BOUND_A = 3.3306690738754716e-16;
/** 2u + 12u². */
const BOUND_B = 2.2204460492503146e-16;
/** 9u² + 32u³. The proof needs about 9u² + 25u³. */
const BOUND_C = 1.1093356479670483e-31;

/**
 * 1 if a, b and c run counter-clockwise (with y pointing up), −1 if clockwise, 0 if collinear.
 *
 * Guarantee: exact for all finite doubles, through underflow and overflow. Other coordinates throw.
 *
 * @example
 * orient2d(0, 0, 1, 0, 0, 1); // 1
 */
export function orient2d(
  ax: number,
  ay: number,
  bx: number,
  by: number,
  cx: number,
  cy: number,
): Sign {
  // Strings and null would be coerced below. Once compiled for numbers, this test costs nothing.
  const numbers =
    typeof ax === "number" &&
    typeof ay === "number" &&
    typeof bx === "number" &&
    typeof by === "number" &&
    typeof cx === "number" &&
    typeof cy === "number";
  if (!numbers) return exactSign([ax, ay, bx, by, cx, cy], 2);
  const left = (ax - cx) * (by - cy);
  const right = (ay - cy) * (bx - cx);
  const det = left - right;
  // Stage A. Products of unlike sign cannot cancel, so |left + right| serves for the sum of their
  // sizes. If one of them underflowed, a determinant above 1e-300 has the sign of the other. After
  // an overflow the test fails.
  if (Math.abs(det) > BOUND_A * Math.abs(left + right) + 1e-300) {
    // One comparison and no branch: on scattered points a branch would be mispredicted.
    return (2 * +(det > 0) - 1) as Sign;
  }
  return laterStages(ax, ay, bx, by, cx, cy);
}

/** Whether all products of the t and e are finite multiples of 2^-904, and so split exactly. */
function hasModerateInputs(): boolean {
  for (let i = 0; i < 8; i++) {
    const size = Math.abs(inputs[i]);
    if (!(size < 1e120) || (size < 1e-120 && size !== 0)) return false;
  }
  return true;
}

function laterStages(ax: number, ay: number, bx: number, by: number, cx: number, cy: number): Sign {
  const t1 = ax - cx;
  const t2 = by - cy;
  const t3 = ay - cy;
  const t4 = bx - cx;
  const p1 = t1 * t2;
  const p2 = -t3 * t4;
  const size = Math.abs(p1) + Math.abs(p2);
  // In this range p1 and p2 split exactly, and the 2^-1075 that a smaller product may lose is far
  // below the 7u³·size that stage C has to spare. A factor too large to split gives NaN, which
  // passes no test.
  if (!(size > 1e-240 && size < 1e240)) {
    // A difference of doubles rounds to zero only if it is zero.
    if (size === 0 && (t1 === 0 || t2 === 0) && (t3 === 0 || t4 === 0)) return 0;
    return exactSign([ax, ay, bx, by, cx, cy], 2);
  }

  // Stage B: p1 + p2 is exact, and alpha + beta = p1 + p2 + p3 + p4.
  const sigma = 16 * nextPowerOfTwo(BOUND_A * size);
  const p3 = productError(t1, t2, p1);
  const p4 = productError(-t3, t4, p2);
  const q3 = sigma + p3 - sigma;
  const q4 = sigma + p4 - sigma;
  const alpha = q3 + q4 + (p1 + p2);
  if (Math.abs(alpha) > BOUND_B * (size + sigma)) return signBeyond(alpha, 0);

  // Stage C.
  const beta = p3 - q3 + (p4 - q4);
  const head = alpha + beta;
  const e1 = sumError(ax, -cx, t1);
  const e2 = sumError(by, -cy, t2);
  const e3 = sumError(ay, -cy, t3);
  const e4 = sumError(bx, -cx, t4);
  const d = head + (t1 * e2 + t2 * e1) - (t3 * e4 + t4 * e3);
  if (Math.abs(d) > BOUND_A * Math.abs(head) + BOUND_C * size) return signBeyond(d, 0);
  if (e1 === 0 && e2 === 0 && e3 === 0 && e4 === 0 && Number.isFinite(head)) {
    return signBeyond(head, 0);
  }

  inputs[0] = t1;
  inputs[1] = t2;
  inputs[2] = -t3;
  inputs[3] = -t4;
  inputs[4] = e2;
  inputs[5] = e1;
  inputs[6] = e4;
  inputs[7] = e3;
  inputs[8] = alpha;
  inputs[9] = beta;
  inputs[10] = sigma;
  return hasModerateInputs() ? signByExtraction() : exactSign([ax, ay, bx, by, cx, cy], 2);
}
