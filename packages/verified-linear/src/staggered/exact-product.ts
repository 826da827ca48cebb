// Exact matrix products by error-free splitting (Ozaki's scheme): the rows of A and the columns of B
// are cut into digits so short that floating point multiplies and sums them without error.
import { EncloseError } from "@enclose/core";
import { powerOfTwo } from "@enclose/eft";
import { block, multiplyAdd } from "../dense/product.js";
import { advance } from "../work.js";
import { collect, type Range, rangeOf, splitLine } from "./digits.js";
import { plain, type Staggered } from "./matrix.js";
import { Terms } from "./terms.js";

const MAX_DIGITS = 2 ** 29;

/** A factor, and how many places its lines take. */
interface Factor extends Range {
  readonly matrix: Staggered;
  readonly places: number;
}

/** Receives entry (i, j) as `count` sums, the first at `at` and the rest `step` apart. */
type Emit = (
  i: number,
  j: number,
  sums: Float64Array,
  at: number,
  step: number,
  count: number,
) => void;

/** Work space that outlives a product, since fresh memory costs more than a small product does. */
let kept: Float64Array | undefined;
const MAX_KEPT = 2 ** 20;

/** Lends three arrays of zeros. They are out of `kept` meanwhile, as `onProgress` may multiply too. */
function withZeros(lengths: readonly number[], work: (...arrays: Float64Array[]) => void): void {
  const total = lengths[0] + lengths[1] + lengths[2];
  const size = Math.max(total, Math.min(2 * total, MAX_KEPT));
  const space = kept && kept.length >= total ? kept.fill(0, 0, total) : new Float64Array(size);
  kept = undefined;
  const middle = lengths[0] + lengths[1];
  work(
    space.subarray(0, lengths[0]),
    space.subarray(lengths[0], middle),
    space.subarray(middle, total),
  );
  if (space.length <= MAX_KEPT) kept = space;
}

/** The most places that one double touches: its 53 bits, and one more when its first digit rounds up. */
const reachOf = (width: number): number => Math.ceil(53 / width) + 1;

/**
 * The widest digits whose products sum exactly. A digit of one part is at most 2^width. For each of
 * the `pairs` of doubles in a dot product, one place of the result receives at most `reachOf(width)`
 * products. Sums stay within 2^51, which leaves room for carries and for rounding to integers.
 */
function digitWidth(pairs: number): number {
  let width = 25;
  while (pairs * reachOf(width) > powerOfTwo(51 - 2 * width)) width--;
  return width;
}

/** Splits one row of A, or column of B, into `digits`. Returns how many places were needed. */
function split(
  { matrix: { rows, columns, parts }, tops }: Factor,
  byRow: boolean,
  line: number,
  width: number,
  digits: Float64Array,
  layout: readonly number[],
): number {
  const entries = byRow ? [line * columns, 1, columns] : [line, columns, rows];
  let used = 0;
  for (const part of parts)
    used = Math.max(used, splitLine(part, entries, tops[line], width, digits, layout));
  return used;
}

/** Multiplies every place of A by every place of B on the product kernel. */
function byKernel(a: Factor, b: Factor, width: number, emit: Emit): void {
  const [m, k, n] = [a.matrix.rows, a.matrix.columns, b.matrix.columns];
  // A is split a band of rows at a time, so that a residual takes little memory.
  const band = Math.min(m, n < 8 ? 24 : 192);
  const stride = n * (a.places + b.places);
  withZeros([a.places * band * k, k * n * b.places, band * stride], (left, digits, sums) => {
    // The places of B stand side by side, so one call multiplies a place of A by all of them.
    const right = block(digits, n * b.places);
    let rightUsed = 0;
    for (let j = 0; j < n; j++) {
      rightUsed = Math.max(rightUsed, split(b, false, j, width, digits, [j, right.stride, n]));
    }
    for (let top = 0; top < m; top += band) {
      const rows = Math.min(band, m - top);
      let leftUsed = 0;
      for (let i = 0; i < rows; i++) {
        leftUsed = Math.max(leftUsed, split(a, true, top + i, width, left, [i * k, 1, band * k]));
      }
      for (let s = 0; s < leftUsed; s++) {
        multiplyAdd(
          block(sums, stride, 0, s * n),
          block(left, k, s * band),
          right,
          rows,
          k,
          n * rightUsed,
        );
      }
      for (let i = 0; i < rows; i++) {
        for (let j = 0; j < n; j++)
          emit(top + i, j, sums, i * stride + j, n, leftUsed + rightUsed - 1);
      }
      left.fill(0, 0, leftUsed * band * k);
      sums.fill(0);
    }
  });
}

/** Adds the product of the four digits from `left[s]` on and the digits `from` to `to` of `right`. */
function convolve(
  sums: Float64Array,
  at: number,
  left: Float64Array,
  s: number,
  right: Float64Array,
  from: number,
  to: number,
): void {
  const d0 = left[s];
  const d1 = left[s + 1];
  const d2 = left[s + 2];
  const d3 = left[s + 3];
  // What the digits so far owe to the next three places.
  let next = 0;
  let second = 0;
  let third = 0;
  let p = at;
  for (let q = from; q < to; q++, p++) {
    const digit = right[q];
    sums[p] += next + d0 * digit;
    next = second + d1 * digit;
    second = third + d2 * digit;
    third = d3 * digit;
  }
  sums[p] += next;
  sums[p + 1] += second;
  sums[p + 2] += third;
}

/** Where the nonzero digits of each entry start and end, as pairs. */
function extentsOf(digits: Float64Array, places: number): Int32Array {
  const extents = new Int32Array((2 * digits.length) / places);
  for (let entry = 0; entry * places < digits.length; entry++) {
    let first = entry * places;
    let end = first + places;
    while (end > first && digits[end - 1] === 0) end--;
    while (first < end && digits[first] === 0) first++;
    extents[2 * entry] = first;
    extents[2 * entry + 1] = end;
  }
  return extents;
}

/** For graded matrices, most of whose digits are zero: multiplies only the digits that each entry has. */
function byEntries(a: Factor, b: Factor, width: number, emit: Emit): void {
  const [m, k, n] = [a.matrix.rows, a.matrix.columns, b.matrix.columns];
  const { places } = b;
  const leftStride = a.places + 3;
  const stride = leftStride + places;
  withZeros([k * leftStride, k * n * places, n * stride], (left, right, sums) => {
    for (let j = 0; j < n; j++) split(b, false, j, width, right, [j * places, n * places, 1]);
    const extents = extentsOf(right, places);
    for (let i = 0; i < m; i++) {
      const used = split(a, true, i, width, left.fill(0), [0, leftStride, 1]);
      for (let t = 0; t < k; t++) {
        for (let s = 0; s < used; s++) {
          if (left[t * leftStride + s] === 0) continue;
          for (let j = 0, entry = t * n; j < n; j++, entry++) {
            const first = extents[2 * entry];
            const at = j * stride + s + first - entry * places;
            convolve(sums, at, left, t * leftStride + s, right, first, extents[2 * entry + 1]);
          }
          s += 3;
        }
      }
      for (let j = 0; j < n; j++) emit(i, j, sums, j * stride, 1, used + places - 1);
      sums.fill(0);
      advance(k * n * places);
    }
  });
}

/** About how many of the kernel's multiply-adds take as long as one step of {@link convolve}. */
const KERNEL_ADVANTAGE = 10;

/**
 * The product of the midpoints of `a` and `b`, rounded to at most `limit` parts an entry.
 *
 * Guarantee: the exact product lies within the radius of the result. That radius holds only what
 * did not fit in `limit` parts, or lies below 2^-1074. A factor that is not finite gives NaN.
 */
export function exactProduct(a: Staggered, b: Staggered, limit: number): Staggered {
  const [m, k, n] = [a.rows, a.columns, b.columns];
  const result = plain(m, n);
  const width = digitWidth(k * a.parts.length * b.parts.length);
  const [left, right] = [a, b].map((matrix, side) => {
    const range = rangeOf(matrix, side === 0);
    return range && { ...range, matrix, places: Math.ceil(range.span / width) };
  });
  if (!(left && right)) return plain(m, n, result.parts[0].fill(Number.NaN));
  if (k * n * right.places > MAX_DIGITS) {
    throw new EncloseError(
      "limit-exceeded",
      `an exact product with a ${k}×${n} matrix whose columns span ${right.span} bits needs over 4 GB`,
    );
  }
  const terms = new Terms();
  const emit: Emit = (i, j, sums, at, step, count) => {
    collect(
      sums,
      at,
      step,
      count,
      left.tops[i] + right.tops[j] - (count + 1) * width,
      width,
      terms,
    );
    terms.store(result, i * n + j, limit);
  };
  const steps = a.parts.length * (Math.min(right.places, 3 * b.parts.length + 1) + 4);
  const graded = left.places * right.places > KERNEL_ADVANTAGE * steps;
  (graded ? byEntries : byKernel)(left, right, width, emit);
  return result;
}
