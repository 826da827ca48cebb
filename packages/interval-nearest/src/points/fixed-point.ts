// The tables are computed on first use, in integers that stand for multiples of 2^-160. Each step
// truncates by under one unit, and no entry gathers 2^20 such errors, so entries are good to 2^-140.
import { ldexp } from "@enclose/eft";

export const BITS = 160n;
export const ONE: bigint = 0x10000000000000000000000000000000000000000n;

/**
 * atanh(p/q) for `sign` 1 and atan(p/q) for `sign` −1, times 2^bits, for 0 < p/q ≤ 1/3. It errs by
 * under three units a term, the terms left out included.
 */
export function arcSeries(p: number, q: number, sign: 1 | -1, bits: bigint = BITS): bigint {
  const [above, below] = [BigInt(sign * p * p), BigInt(q * q)];
  let sum = 0n;
  let power = (BigInt(p) << bits) / BigInt(q);
  for (let k = 1n; power !== 0n; k += 2n) {
    sum += power / k;
    power = (power * above) / below;
  }
  return sum;
}

/** π·2^bits within two units, for up to 10,000 bits, by Machin's formula with 20 guard bits. */
export function fixedPi(bits: bigint): bigint {
  return (16n * arcSeries(1, 5, -1, bits + 20n) - 4n * arcSeries(1, 239, -1, bits + 20n)) >> 20n;
}

/** The terms x^k/k! from k = 0 until they vanish, for 0 < x < 1/2. */
export function taylorTerms(x: bigint): bigint[] {
  const terms: bigint[] = [];
  for (let term = ONE; term !== 0n; term = ((term * x) >> BITS) / BigInt(terms.length)) {
    terms.push(term);
  }
  return terms;
}

/**
 * Writes `value` as a head and the rest, each rounded to nearest. The head is a multiple of
 * 2^-headBits if that is given, and otherwise a full double.
 */
export function storeSplit(out: Float64Array, at: number, value: bigint, headBits?: bigint): void {
  const unit = ONE >> (headBits ?? BITS);
  const head = Number((value + unit / 2n) & -unit);
  out[at] = ldexp(head, -Number(BITS));
  out[at + 1] = ldexp(Number(value - BigInt(head)), -Number(BITS));
}
