// Karp's division and root, as Algorithms 6 and 7 of Thall, "Extended-Precision Floating-Point
// Numbers for GPU Computation". They correct a seed once, so the seed need not be correctly rounded.
import type { Pair, PairOperations, Scalars } from "./pair.js";

/**
 * `x / y` within 20u². The seed is within 4u of it. The correction errs by 3u of that (12u²), the
 * product in the remainder by 4u², and the last sum by 2u², with terms of order u³ besides.
 */
export function karpDiv<V>(
  s: Scalars<V>,
  pairs: PairOperations<V>,
  x: Pair<V>,
  y: Pair<V>,
): Pair<V> {
  const inverse = s.div(s.constant(1), y[0]);
  const seed = s.mul(x[0], inverse);
  const [rest] = pairs.sub(x, pairs.mulNumber(y, seed));
  return pairs.addNumber(pairs.twoProduct(inverse, rest), seed);
}

/**
 * `√x` within 21u², for `x > 0`. The seed is within 3.5u of it. The correction errs by 3.5u of that
 * (12.25u²), Newton's step by 6.125u², and the last sum by 2u², with terms of order u³ besides.
 */
export function karpSqrt<V>(s: Scalars<V>, pairs: PairOperations<V>, x: Pair<V>): Pair<V> {
  const inverse = s.div(s.constant(1), s.sqrt(x[0]));
  const seed = s.mul(x[0], inverse);
  const [rest] = pairs.sub(x, pairs.twoProduct(seed, seed));
  return pairs.addNumber(pairs.twoProduct(s.mul(inverse, s.constant(0.5)), rest), seed);
}
