// A point function encloses f(x) for one double x, and leaves the two ends here. It approximates f(x)
// by a pair, with a proved relative error far below an ulp, and `settle` rounds that outward.
import { pred, succ } from "@enclose/eft";
import { pair } from "./pair.js";

/** The lower and upper end of the last point function's value. */
export const bound: Float64Array = /* @__PURE__ */ new Float64Array(2);

/** A function that encloses its value in {@link bound}. At an infinity it gives the limit. */
export type PointFunction = (x: number) => void;

/** u(1 + 2u): x ± PHI·|x| rounds to a neighbour of x, for |x| ≥ 2^-969. */
const PHI = 1.1102230246251568e-16;

export function setBound(lo: number, hi: number): void {
  bound[0] = lo;
  bound[1] = hi;
}

/** Encloses a value between `x` and its neighbour on the side that the sign of `side` gives. */
export function setBeside(x: number, side: number): void {
  setBound(side < 0 ? pred(x) : x, side > 0 ? succ(x) : x);
}

/**
 * Encloses a value that differs from the accumulator by at most `error` times its head.
 *
 * The tail is at most half the gap to the head's neighbour and the error at most a quarter, so the
 * value lies strictly between the neighbours. An end stays at the head if the tail outweighs the
 * error. So each end is the tightest or the next double.
 *
 * Requires: `error ≤ 2^-55`, and a head of 2^-900 to 2^900 in size.
 */
export function settle(error: number): void {
  const head = pair[0];
  const size = Math.abs(head);
  const slack = error * size;
  // The tail's sign is a coin toss, which a branch would mispredict.
  bound[0] = head - PHI * size * Number(pair[1] < slack);
  bound[1] = head + PHI * size * Number(pair[1] > -slack);
}

/** Negates the enclosure if `sign` is negative. */
export function applySign(sign: number): void {
  if (sign < 0) setBound(-bound[1], -bound[0]);
}

/** The one double strictly inside the enclosure, or NaN if the enclosure is already the tightest. */
export function doubtful(): number {
  const next = succ(bound[0]);
  return next < bound[1] ? next : Number.NaN;
}
