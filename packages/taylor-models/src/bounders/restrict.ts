import type { Bounds } from "@enclose/core";
import { UNIT_ROUNDOFF } from "@enclose/eft";
import type { Monomials } from "../monomials.js";
import { FLOOR, growth } from "../rounding.js";

/** The image of [−1, 1] under `centre + radius·x`. */
export interface Side {
  readonly centre: number;
  readonly radius: number;
}

/** 2^52. Multiples of its reciprocal in [−1, 1] have exact half sums and half differences. */
const GRID = 4503599627370496;

/** A side within [−1, 1] that covers `part`, which lies in it too, and exceeds it by under 2^-52. */
export function sideOf(part: Bounds): Side {
  const lo = Math.floor(part.lo * GRID) / GRID;
  const hi = Math.ceil(part.hi * GRID) / GRID;
  return { centre: (lo + hi) / 2, radius: (hi - lo) / 2 };
}

/**
 * Puts `centre + radius·x` for one variable `x` of the polynomial `c`, in place, and returns a bound
 * on the error over [−1, 1]^v. Requires `|centre| + radius ≤ 1`.
 *
 * Each chain of monomials m, m·x, m·x², … is shifted by Horner's scheme and then scaled. The same
 * steps on absolute values do not raise the sum of the coefficients, and a term meets at most
 * 3·order + 2 roundings. The head of a chain only takes one addition. An underflow is not magnified,
 * except that of a power of the radius: 2^-1075·order·2^order of the sum is less than one rounding.
 */
export function restrictVariable(
  { size, order, variables, exponents, raised }: Monomials,
  c: Float64Array,
  variable: number,
  { centre, radius }: Side,
): number {
  const chain = new Float64Array(order + 1);
  const next = raised.subarray(variable * size, (variable + 1) * size);
  let moved = 0;
  let heads = 0;
  for (let head = 0; head < size && next[head] !== 0; head++) {
    if (exponents[head * variables + variable] !== 0) continue;
    let top = 0;
    for (let m = next[head], k = 1; m !== 0; m = next[m], k++) {
      chain[k] = c[m];
      moved += Math.abs(c[m]);
      if (c[m] !== 0) top = k;
    }
    if (top === 0) continue;
    chain[0] = 0;
    for (let low = 0; low < top; low++) {
      for (let k = top - 1; k >= low; k--) chain[k] += centre * chain[k + 1];
    }
    c[head] += chain[0];
    heads += Math.abs(c[head]);
    for (let m = next[head], k = 1, power = radius; k <= top; m = next[m], k++, power *= radius) {
      c[m] = chain[k] * power;
      // An overflow makes the bound NaN.
      heads += 0 * c[m];
    }
  }
  if (moved === 0) return 0;
  return UNIT_ROUNDOFF * ((3 * order + 4) * moved + heads) * growth(size + 3) + FLOOR;
}
