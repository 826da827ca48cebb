import type { Pair, PairOperations } from "./pair.js";
import type { Quad } from "./quad.js";

/** `a + w·b` and `a − w·b`, for complex pairs laid out as re.hi, re.lo, im.hi, im.lo. */
export function butterfly<V>(
  { add, sub, mul }: PairOperations<V>,
  w: Quad<V>,
  a: Quad<V>,
  b: Quad<V>,
): [Quad<V>, Quad<V>] {
  const re = (z: Quad<V>): Pair<V> => [z[0], z[1]];
  const im = (z: Quad<V>): Pair<V> => [z[2], z[3]];
  const real = sub(mul(re(w), re(b)), mul(im(w), im(b)));
  const imaginary = add(mul(re(w), im(b)), mul(im(w), re(b)));
  return [
    [...add(re(a), real), ...add(im(a), imaginary)],
    [...sub(re(a), real), ...sub(im(a), imaginary)],
  ];
}
