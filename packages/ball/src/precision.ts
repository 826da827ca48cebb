import { EncloseError } from "@enclose/core";
import type { PrecisionOptions } from "./interface.js";
import { bitsForDigits } from "./output.js";

export const MAX_DIGITS = 100_000;
export const MAX_BITS = 1_000_000;

export function wholeNumber(name: string, value: number, limit: number): number {
  if (Number.isInteger(value) && value >= 1 && value <= limit) return value;
  throw new EncloseError(
    value > limit ? "limit-exceeded" : "invalid-argument",
    `${name} must be a whole number from 1 to ${limit}, not ${value}`,
  );
}

export function bitsOf(options: PrecisionOptions, maxDigits: number, maxBits: number): number {
  const { digits, bits } = options ?? {};
  if ((digits === undefined) === (bits === undefined)) {
    throw new EncloseError("invalid-argument", "give the precision as { digits } or as { bits }");
  }
  if (bits !== undefined) return Math.max(53, wholeNumber("bits", bits, maxBits));
  return Math.max(53, bitsForDigits(wholeNumber("digits", digits as number, maxDigits)));
}

/** How many digits to print: those asked for, or else all that `bits` bits hold. */
export function digitsOf(options: { readonly digits?: number } | undefined, bits: number): number {
  const all = Math.min(MAX_DIGITS, Math.floor((bits - 1) * Math.LOG10E * Math.LN2));
  return wholeNumber("digits", options?.digits ?? all, MAX_DIGITS);
}
