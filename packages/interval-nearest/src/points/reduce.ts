import { exponent, ldexp, sumError } from "@enclose/eft";
import { ARC_1, ARC_2, ARC_3, ARC_REST, PI, PI_TAIL, TWO_MINUS_70 } from "./constants.js";
import { fixedPi } from "./fixed-point.js";
import { multiplyPair, pair, setPair } from "./pair.js";

/**
 * Writes x as k·π/256 + r, for finite x. Leaves r in the accumulator and returns k modulo 512.
 * |r| ≤ 0.006136, and r errs by less than 2^-68 times the distance from x to a multiple of π/2.
 *
 * Source: Cody and Waite's method. |k| < 2^27, so its products by the three short parts are exact.
 * The first difference cancels, and for k ≠ 0 the second is a multiple of 2^-60 below 2^-7, so both
 * are exact. The last part is at most 2^-87: its own rounding, its product and its addition err by
 * |k|·2^-138.6 + 2^-106·|r| in all. The test on r makes that less than 2^-68·|r|.
 */
export function reduceAngle(x: number): number {
  // Adding and removing 1.5·2^52 rounds to an integer.
  const k = x * (256 / Math.PI) + 6755399441055744 - 6755399441055744;
  const near = x - k * ARC_1 - k * ARC_2;
  const fine = -k * ARC_3;
  const head = near + fine;
  if (!(Math.abs(x) < 1.6e6 && Math.abs(head) >= Math.abs(k) * TWO_MINUS_70)) return reduceLong(x);
  setPair(head, sumError(near, fine, head) - k * ARC_REST);
  return k & 511;
}

/** 2^1280·256/π, within two units. */
let stepsPerRadian: bigint | undefined;

/**
 * Payne and Hanek's method, in integers: only a window of the bits of 256/π matters. x is an integer
 * below 2^53 times 2^e, and the window has 208 bits after the point, so r errs by under 2^-154. No
 * double is within 2^-62 of a nonzero multiple of π/2, as test/kernels.test.ts proves.
 */
function reduceLong(x: number): number {
  stepsPerRadian ??= (1n << 2608n) / fixedPi(1320n);
  const e = exponent(x) - 52;
  const window = BigInt.asUintN(217, stepsPerRadian >> BigInt(1072 - e));
  const steps = BigInt(ldexp(x, -e)) * window;
  const fraction = BigInt.asIntN(208, steps);
  const head = Number(fraction);
  setPair(head, Number(fraction - BigInt(head)));
  multiplyPair(PI, PI_TAIL);
  pair[0] = ldexp(pair[0], -216);
  pair[1] = ldexp(pair[1], -216);
  return Number(BigInt.asUintN(9, (steps - fraction) >> 208n));
}
