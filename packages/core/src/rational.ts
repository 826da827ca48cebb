import { exponent, ldexp } from "@enclose/eft";
import { EncloseError } from "./error.js";

/** The exact number `num / den`, with `den > 0`. It need not be in lowest terms. */
export interface Rational {
  readonly num: bigint;
  readonly den: bigint;
}

/** Toward −∞, toward +∞, or to the nearest with ties to even. */
export type Rounding = "down" | "up" | "nearest";

/** The number of bits in `|n|`; zero has none. */
export function bitLength(n: bigint): number {
  const hex = (n < 0n ? -n : n).toString(16);
  return 4 * (hex.length - 1) + 32 - Math.clz32(Number.parseInt(hex[0], 16));
}

/** The exact value of a finite double, in lowest terms. */
export function rationalOf(x: number): Rational {
  if (!Number.isFinite(x)) throw new EncloseError("non-finite", `${x} is not a finite number`);
  if (Number.isInteger(x)) return { num: BigInt(x), den: 1n };
  let shift = 52 - exponent(x);
  let mantissa = ldexp(x, shift);
  for (; mantissa % 2 === 0; shift--) mantissa /= 2;
  return { num: BigInt(mantissa), den: 1n << BigInt(shift) };
}

/** `num / den` rounded to an integer, for `den > 0`. */
export function roundQuotient(num: bigint, den: bigint, rounding: Rounding): bigint {
  if (rounding !== "down" && rounding !== "up" && rounding !== "nearest") {
    throw new EncloseError(
      "invalid-argument",
      `rounding must be "nearest", "down" or "up", not ${String(rounding)}`,
    );
  }
  const truncated = num / den;
  const remainder = num - truncated * den;
  if (remainder === 0n) return truncated;
  const floor = remainder < 0n ? truncated - 1n : truncated;
  if (rounding !== "nearest") return rounding === "up" ? floor + 1n : floor;
  const twice = 2n * (remainder < 0n ? remainder + den : remainder);
  return twice > den || (twice === den && (floor & 1n) === 1n) ? floor + 1n : floor;
}

/** The double that IEEE 754 gives for `x` in that direction, through underflow and overflow. */
export function roundRational({ num, den }: Rational, rounding: Rounding): number {
  if (num === 0n) return 0;
  const size = num < 0n ? -num : num;
  // ⌊log2 |x|⌋ is the difference of the bit lengths, or one less.
  let top = bitLength(size) - bitLength(den);
  if (top >= 0 ? size < den << BigInt(top) : size << BigInt(-top) < den) top--;
  const last = Math.max(top - 52, -1074);
  const mantissa =
    last >= 0
      ? roundQuotient(num, den << BigInt(last), rounding)
      : roundQuotient(num << BigInt(-last), den, rounding);
  // |mantissa| ≤ 2^53 and last ≥ −1074, so only overflow can round again.
  const result = ldexp(Number(mantissa), last);
  if (rounding === "down") return Math.min(result, Number.MAX_VALUE);
  return rounding === "up" ? Math.max(result, -Number.MAX_VALUE) : result;
}
