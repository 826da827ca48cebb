// Exact matrix products on the floating-point kernel, by error-free splitting (Ozaki's scheme). Each
// row of A and column of B is written in base 2^width below its own largest entry. The digits are
// so short that the kernel multiplies and sums them without error, and being integers they can
// neither underflow nor overflow.
import { EncloseError } from "@enclose/core";
import { exponent, ldexp, powerOfTwo } from "@enclose/eft";
import { block, multiplyAdd } from "../dense/product.js";
import { plain, type Staggered } from "./matrix.js";
import { Terms } from "./terms.js";

/** 1.5·2^52: adding and subtracting it rounds to an integer. */
const ROUNDER = 6755399441055744;
const MAX_DIGITS = 2 ** 29;

/** Every entry of line `i` is below 2^tops[i], and a multiple of 2^(tops[i] − span). */
interface Range {
  readonly tops: Int32Array;
  readonly span: number;
}

/** The range of each row, or of each column; nothing if an entry is not finite. */
function rangeOf({ rows, columns, parts }: Staggered, byRow: boolean): Range | undefined {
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
 * The widest digits whose products sum exactly. A digit of a matrix in p parts is at most p·2^width,
 * and one place of the result sums k products for each digit of the shorter factor. Sums stay within
 * 2^51, which leaves room for carries and for ROUNDER.
 */
function digitWidth(terms: number, shorterSpan: number): number {
  let width = 25;
  while (terms * Math.ceil(shorterSpan / width) > powerOfTwo(51 - 2 * width)) width--;
  return width;
}

/**
 * Adds the digits of one line to `digits`: digit s of entry t has the weight 2^(top − (s+1)·width)
 * and goes to `at + t·step + s·place`. Returns how many places were needed.
 */
function splitLine(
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
function collect(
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

/**
 * The product of the midpoints of `a` and `b`, rounded to at most `limit` parts an entry.
 *
 * Guarantee: the exact product lies within the radius of the result. That radius holds only what
 * did not fit in `limit` parts, or lies below 2^-1074. A factor that is not finite gives NaN.
 */
export function exactProduct(a: Staggered, b: Staggered, limit: number): Staggered {
  const [m, k, n] = [a.rows, a.columns, b.columns];
  const result = plain(m, n);
  const left = rangeOf(a, true);
  const right = rangeOf(b, false);
  if (!(left && right)) return plain(m, n, result.parts[0].fill(Number.NaN));
  const width = digitWidth(k * a.parts.length * b.parts.length, Math.min(left.span, right.span));
  const [leftPlaces, rightPlaces] = [left, right].map(({ span }) => Math.ceil(span / width));
  if (k * n * rightPlaces > MAX_DIGITS) {
    throw new EncloseError(
      "limit-exceeded",
      `an exact product with a ${k}×${n} matrix whose columns span ${right.span} bits needs over 4 GB`,
    );
  }

  // The places of B stand side by side, so one call multiplies a place of A by all of them.
  const rightStride = n * rightPlaces;
  const rightDigits = new Float64Array(k * rightStride);
  let rightUsed = 0;
  for (const part of b.parts) {
    for (let j = 0; j < n; j++) {
      const used = splitLine(part, [j, n, k], right.tops[j], width, rightDigits, [
        j,
        rightStride,
        n,
      ]);
      rightUsed = Math.max(rightUsed, used);
    }
  }

  // A is split a band of rows at a time, so that a residual takes little memory.
  const band = Math.min(m, n < 8 ? 24 : 192);
  const leftDigits = new Float64Array(leftPlaces * band * k);
  const stride = n * (leftPlaces + rightUsed);
  const sums = new Float64Array(band * stride);
  const terms = new Terms();
  for (let top = 0; top < m; top += band) {
    const rows = Math.min(band, m - top);
    let leftUsed = 0;
    for (const part of a.parts) {
      for (let i = 0; i < rows; i++) {
        const line = [(top + i) * k, 1, k];
        const used = splitLine(part, line, left.tops[top + i], width, leftDigits, [
          i * k,
          1,
          band * k,
        ]);
        leftUsed = Math.max(leftUsed, used);
      }
    }
    for (let s = 0; s < leftUsed; s++) {
      const digits = block(leftDigits, k, s * band);
      const target = block(sums, stride, 0, s * n);
      multiplyAdd(target, digits, block(rightDigits, rightStride), rows, k, n * rightUsed);
    }
    const count = leftUsed + rightUsed - 1;
    for (let i = 0; i < rows; i++) {
      for (let j = 0; j < n; j++) {
        const shift = left.tops[top + i] + right.tops[j] - (count + 1) * width;
        collect(sums, i * stride + j, n, count, shift, width, terms);
        terms.store(result, (top + i) * n + j, limit);
      }
    }
    leftDigits.fill(0, 0, leftUsed * band * k);
    sums.fill(0);
  }
  return result;
}
