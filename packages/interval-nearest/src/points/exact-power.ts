import { bitLength, rationalOf, roundRational } from "@enclose/core";
import { setBound } from "./bound.js";

/** Bounds lo·2^scale and hi·2^scale on base^n, with about `bits` bits kept at each step. */
function truncatedPower(base: bigint, n: number, bits: number): [bigint, bigint, bigint] {
  let [lo, hi, scale] = [1n, 1n, 0n];
  for (const digit of BigInt(n).toString(2)) {
    const factor = digit === "1" ? base : 1n;
    [lo, hi] = [lo * lo * factor, hi * hi * factor];
    const drop = BigInt(Math.max(0, bitLength(hi) - bits));
    [lo, hi, scale] = [lo >> drop, -(-hi >> drop), 2n * scale + drop];
  }
  return [lo, hi, scale];
}

/**
 * The tightest enclosure of x^n, for finite x > 0 and a power in or near the range of doubles. The
 * precision doubles until both bounds round alike. It ends: a power that is a double loses only
 * zeros to truncation, and any other is some distance from every double.
 */
export function exactPowerPoint(x: number, n: number): void {
  const { num, den } = rationalOf(x);
  for (let bits = 192; ; bits *= 2) {
    const [lo, hi, scale] = truncatedPower(num, Math.abs(n), bits);
    const shift = scale - BigInt(bitLength(den) - 1) * BigInt(Math.abs(n));
    const [first, second] = [lo, hi].map((digits) => {
      const [a, b] = shift >= 0n ? [digits << shift, 1n] : [digits, 1n << -shift];
      const value = n > 0 ? { num: a, den: b } : { num: b, den: a };
      return [roundRational(value, "down"), roundRational(value, "up")];
    });
    setBound(first[0], first[1]);
    if (first[0] === second[0] && first[1] === second[1]) return;
  }
}
