// Error-free splitting. A row or column is written in base 2^width below its own largest entry.
// The digits are integers, so their products can neither underflow nor overflow.
import { exponent, ldexp, powerOfTwo } from "@enclose/eft";
import type { Staggered } from "./matrix.js";
import type { Terms } from "./terms.js";

/** 1.5·2^52: adding and subtracting it rounds to an integer. */
const ROUNDER = 6755399441055744;

/** Every entry of line `i` is below 2^tops[i], and a multiple of 2^(tops[i] − span). */
export interface Range {
  readonly tops: Int32Array;
  readonly span: number;
}

/** The range of each row, or of each column; nothing if an entry is not finite. */
export function rangeOf({ rows, columns, parts }: Staggered, byRow: boolean): Range | undefined {
  const [lines, length] = byRow ? [rows, columns] : [columns, rows];
  const [across, along] = byRow ? [columns, 1] : [1, columns];
  const tops = new Int32Array(lines);
  let span = 1;
  for (let line = 0; line < lines; line++) {
    let most = 0;
    let least = Infinity;
    for (const part of parts) {
      for (let t = 0, p = line * across; t < length; t++, p += along) {
        const size = Math.abs(part[p]);
        if (!(size <= most)) {
          if (!(size < Infinity)) return undefined;
          most = size;
        }
        if (size < least && size > 0) least = size;
      }
    }
    if (most === 0) continue;
    tops[line] = exponent(most) + 1;
    span = Math.max(span, tops[line] - exponent(least) + 52);
  }
  return { tops, span };
}

/**
 * Adds the digits of one line to `digits`: digit s of entry t has the weight 2^(top − (s+1)·width)
 * and goes to `at + t·step + s·place`. Returns how many places were needed.
 */
export function splitLine(
  part: Float64Array,
  [start, step, length]: readonly number[],
  top: number,
  width: number,
  digits: Float64Array,
  [at, stride, place]: readonly number[],
): number {
  const base = powerOfTwo(width);
  // Where this is 0 or ∞, every entry takes the slow branch.
  const scale = powerOfTwo(width - top);
  let used = 0;
  for (let t = 0; t < length; t++) {
    const x = part[start + t * step];
    if (x === 0) continue;
    let rest = x * scale;
    let s = 0;
    if (!(Math.abs(rest) >= 1e-9 && Math.abs(rest) < base)) {
      s = Math.floor((top - 1 - exponent(x)) / width);
      rest = ldexp(x, (s + 1) * width - top);
    }
    for (let p = at + t * stride + s * place; rest !== 0; p += place, s++) {
      const digit = rest + ROUNDER - ROUNDER;
      digits[p] += digit;
      rest = (rest - digit) * base;
    }
    if (s > used) used = s;
  }
  return used;
}

/** Turns `count` places, the last of weight 2^shift, into nonoverlapping terms. */
export function collect(
  sums: Float64Array,
  at: number,
  place: number,
  count: number,
  shift: number,
  width: number,
  terms: Terms,
): void {
  const base = powerOfTwo(width);
  const inverse = 1 / base;
  let carry = 0;
  // Two balanced digits make one term of fewer than 2·width bits.
  for (let s = count - 1, weight = shift; s >= 0 || carry !== 0; s -= 2, weight += 2 * width) {
    const low = carry + (s >= 0 ? sums[at + s * place] : 0);
    const over = low * inverse + ROUNDER - ROUNDER;
    const high = over + (s >= 1 ? sums[at + (s - 1) * place] : 0);
    carry = high * inverse + ROUNDER - ROUNDER;
    terms.append((high - carry * base) * base + (low - over * base), weight);
  }
}
