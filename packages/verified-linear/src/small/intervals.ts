import { addDown, addUp, divUp, MIN_NORMAL, mulUp, subDown, UNIT_ROUNDOFF } from "@enclose/eft";
import { approximateInverse } from "./lu.js";
import { scratch } from "./scratch.js";

/**
 * A row-major matrix or a vector of nonempty intervals. For points, give one array as both ends.
 * The arrays may be longer than the sizes passed with them.
 */
export interface IntervalArray {
  readonly lo: Float64Array;
  readonly hi: Float64Array;
}

/** `length` intervals, all [0, 0]. */
export function intervalArray(length: number): IntervalArray {
  return { lo: new Float64Array(length), hi: new Float64Array(length) };
}

/** {@link scratch} for intervals. */
export function intervalScratch(): (length: number) => IntervalArray {
  const lo = scratch();
  const hi = scratch();
  return (length) => ({ lo: lo(length), hi: hi(length) });
}

export function magnitudeAt({ lo, hi }: IntervalArray, index: number): number {
  return Math.max(-lo[index], hi[index]);
}

/**
 * Encloses Σ a[row + t]·b[column + t·stride] over t < k, t ≠ skip, in `out[at]`.
 *
 * Rounding is monotone, so the least rounded product is the rounded least product. With c terms
 * whose computed magnitudes sum to S, each end errs by at most (c·u + O(c²u²))·S + c·2^-1074, and
 * widening it rounds by u·S more. For c ≤ 2^24 one further u·S covers all terms of second order,
 * and 2^-1022 covers underflow. Overflow and 0·∞ give an infinite end.
 */
export function dotInto(
  a: IntervalArray,
  row: number,
  b: IntervalArray,
  column: number,
  stride: number,
  k: number,
  skip: number,
  out: IntervalArray,
  at: number,
): void {
  let lo = 0;
  let hi = 0;
  let size = 0;
  let count = 0;
  for (let t = 0, q = column; t < k; t++, q += stride) {
    const aLo = a.lo[row + t];
    const aHi = a.hi[row + t];
    const bLo = b.lo[q];
    const bHi = b.hi[q];
    if (t === skip || (aLo === 0 && aHi === 0) || (bLo === 0 && bHi === 0)) continue;
    const least = Math.min(aLo * bLo, aLo * bHi, aHi * bLo, aHi * bHi);
    const most = Math.max(aLo * bLo, aLo * bHi, aHi * bLo, aHi * bHi);
    lo += least;
    hi += most;
    size += Math.max(-least, most);
    count++;
  }
  const error = count === 0 ? 0 : (count + 2) * UNIT_ROUNDOFF * size + MIN_NORMAL;
  out.lo[at] = error < Infinity ? lo - error : -Infinity;
  out.hi[at] = error < Infinity ? hi + error : Infinity;
}

/**
 * Encloses the product of the m×k matrix `a` and the k×n matrix `b` in `out`.
 *
 * Guarantee: each entry contains the exact range, and exceeds it at each end by at most about
 * (2k + 3)·u·(|a||b|). Terms with a factor [0, 0] add nothing. An entry that meets an unbounded
 * factor or overflows is the whole line.
 *
 * Requires: `out` shares no array with `a` or `b`; k ≤ 2^24. Not checked.
 */
export function multiplyIntervals(
  a: IntervalArray,
  b: IntervalArray,
  m: number,
  k: number,
  n: number,
  out: IntervalArray,
): void {
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) dotInto(a, i * k, b, j, n, k, -1, out, i * n + j);
  }
}

/** Writes an enclosure of I − a to `out`, which may be `a`. */
export function subtractFromIdentity(a: IntervalArray, n: number, out: IntervalArray): void {
  for (let i = 0; i < n * n; i++) {
    const lo = -a.hi[i];
    out.hi[i] = -a.lo[i];
    out.lo[i] = lo;
  }
  for (let i = 0; i < n * n; i += n + 1) {
    out.lo[i] = addDown(1, out.lo[i]);
    out.hi[i] = addUp(1, out.hi[i]);
  }
}

const centre = /* @__PURE__ */ scratch();
const rowSums = /* @__PURE__ */ scratch();
const defect = /* @__PURE__ */ intervalScratch();
const rough = /* @__PURE__ */ intervalScratch();

/** An approximate inverse of the midpoint of `a`, as points. It lasts until the next call. */
export function midpointInverse(a: IntervalArray, n: number): IntervalArray | undefined {
  const r = centre(n * n);
  for (let i = 0; i < n * n; i++) r[i] = 0.5 * a.lo[i] + 0.5 * a.hi[i];
  return approximateInverse(r, n, r) ? { lo: r, hi: r } : undefined;
}

/**
 * Encloses the inverse of every matrix in `a`, in `out`, which may be `a` if its ends are two arrays.
 *
 * Guarantee: true proves all those matrices nonsingular. False proves nothing, and leaves `out`.
 *
 * With E = I − RA and α = ‖E‖∞ < 1, A⁻¹ = R + E·A⁻¹, so column j of A⁻¹ is at most max|R·ⱼ|/(1 − α)
 * in size. The identity is then applied twice.
 */
export function encloseInverse(a: IntervalArray, n: number, out: IntervalArray): boolean {
  const inverse = midpointInverse(a, n);
  if (inverse === undefined) return false;
  const r = inverse.lo;
  const e = defect(n * n);
  multiplyIntervals(inverse, a, n, n, n, e);
  subtractFromIdentity(e, n, e);
  const sums = rowSums(n);
  let alpha = 0;
  for (let i = 0; i < n; i++) {
    sums[i] = 0;
    for (let j = 0; j < n; j++) sums[i] = addUp(sums[i], magnitudeAt(e, i * n + j));
    alpha = Math.max(alpha, sums[i]);
  }
  if (!(alpha < 1)) return false;
  const y = rough(n * n);
  for (let j = 0; j < n; j++) {
    let largest = 0;
    for (let i = 0; i < n; i++) largest = Math.max(largest, Math.abs(r[i * n + j]));
    largest = divUp(largest, subDown(1, alpha));
    if (!(largest < Infinity)) return false;
    for (let i = 0, p = j; i < n; i++, p += n) {
      const radius = mulUp(sums[i], largest);
      y.lo[p] = subDown(r[p], radius);
      y.hi[p] = addUp(r[p], radius);
    }
  }
  multiplyIntervals(e, y, n, n, n, out);
  for (let p = 0; p < n * n; p++) {
    out.lo[p] = addDown(r[p], out.lo[p]);
    out.hi[p] = addUp(r[p], out.hi[p]);
  }
  return true;
}
