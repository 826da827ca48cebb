// Interval vectors and matrices in midpoint-radius form, in storage that the caller owns.
// An overflow leaves an infinite or NaN entry, which `allFinite` detects and later operations keep.
import type { Bounds } from "@enclose/core";
import { addUp, ldexp, subDown, UNIT_ROUNDOFF } from "@enclose/eft";

/**
 * 2^-480, added to computed radii. It outweighs any number of underflows, each of which errs by at
 * most 2^-1075, and a product of two radii stays clear of the slow subnormal range.
 */
export const FLOOR = 3.2033329522929615e-145;

/**
 * 1 + 32u. A formula of non-negative doubles with at most 30 roundings along any path, times this
 * and plus {@link FLOOR}, is an upper bound: (1 − u)^31·(1 + 32u) > 1, the product included.
 */
export const GROW = 1.0000000000000036;

/** As {@link GROW} for `count` roundings: (1 − u)^(count+1)·(1 + 2(count+2)u) > 1 up to 2^50. */
export const growth = (count: number): number => 1 + 2 * (count + 2) * UNIT_ROUNDOFF;

/** An upper bound on γ(count) = count·u / (1 − count·u), for `count` up to 2^26. */
export const gamma = (count: number): number => (count + 1) * UNIT_ROUNDOFF;

/** The entries `mid[i] ± rad[i]`. Matrices are stored by rows. */
export interface MidRad {
  readonly mid: Float64Array;
  readonly rad: Float64Array;
}

export function zeros(size: number): MidRad {
  return { mid: new Float64Array(size), rad: new Float64Array(size) };
}

export function identity(n: number): MidRad {
  const result = zeros(n * n);
  for (let i = 0; i < n; i++) result.mid[i * n + i] = 1;
  return result;
}

/** A view of some entries, which shares their storage. */
export function part(x: MidRad, start: number, size: number): MidRad {
  return { mid: x.mid.subarray(start, start + size), rad: x.rad.subarray(start, start + size) };
}

export function clone(x: MidRad): MidRad {
  return { mid: x.mid.slice(), rad: x.rad.slice() };
}

/** Copies `size` entries of `x`, from `start` on, to the front of `out`. */
export function copy(out: MidRad, x: MidRad, size: number = x.mid.length, start = 0): void {
  for (let i = 0; i < size; i++) {
    out.mid[i] = x.mid[start + i];
    out.rad[i] = x.rad[start + i];
  }
}

/**
 * Bounds on any real number that rounds to `x`. The step is at least the spacing of the doubles
 * there, and rounding is monotone. Unlike `pred` and `succ` they have no branch.
 */
export const below = (x: number): number => x - (2.220446049250313e-16 * Math.abs(x) + FLOOR);
export const above = (x: number): number => x + (2.220446049250313e-16 * Math.abs(x) + FLOOR);

/** An upper bound on the size of entry `i`. */
export const magnitude = (x: MidRad, i: number): number => (Math.abs(x.mid[i]) + x.rad[i]) * GROW;
export const lower = (x: MidRad, i: number): number => below(x.mid[i] - x.rad[i]);
export const upper = (x: MidRad, i: number): number => above(x.mid[i] + x.rad[i]);

/** The sign of every member of entry `i`, or 0 if that is not proved. */
export function signOf(x: MidRad, i: number): number {
  return Math.abs(x.mid[i]) > x.rad[i] ? Math.sign(x.mid[i]) : 0;
}

export function boundsOf(x: MidRad, i: number): Bounds {
  return { lo: subDown(x.mid[i], x.rad[i]), hi: addUp(x.mid[i], x.rad[i]) };
}

/** Makes entry `i` contain `[lo, hi]`. Any midpoint would do, since the radius is measured from it. */
export function setBounds(out: MidRad, i: number, lo: number, hi: number): void {
  const mid = 0.5 * lo + 0.5 * hi;
  out.mid[i] = mid;
  out.rad[i] = Math.max(hi - mid, mid - lo) * GROW + FLOOR;
}

export function allFinite(x: MidRad): boolean {
  let total = 0;
  for (let i = 0; i < x.mid.length; i++) total += Math.abs(x.mid[i]) + x.rad[i];
  return total < Infinity;
}

/** `out = a + sign·b`, for a sign of ±1. The rounded sum errs by at most u times its own size. */
export function add(out: MidRad, a: MidRad, b: MidRad, sign = 1): void {
  for (let i = 0; i < out.mid.length; i++) {
    const mid = a.mid[i] + sign * b.mid[i];
    out.rad[i] = (a.rad[i] + b.rad[i] + UNIT_ROUNDOFF * Math.abs(mid)) * GROW + FLOOR;
    out.mid[i] = mid;
  }
}

/**
 * `out = a·b`, for `a` of `rows × inner` and `b` of `inner × columns`. `out` is neither of them.
 *
 * Members of two entries have a product within (|a| + α)·β + α·|b| of the midpoints' product. Each
 * computed product passes through at most `inner` roundings, which err by γ(inner)·Σ|a·b| in all.
 * A term of the radius passes through at most `inner + 4`.
 */
export function multiply(
  out: MidRad,
  a: MidRad,
  b: MidRad,
  rows: number,
  inner: number,
  columns: number,
): void {
  const { mid: aMid, rad: aRad } = a;
  const { mid: bMid, rad: bRad } = b;
  const rounding = gamma(inner);
  const grow = growth(inner + 4);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      let mid = 0;
      let rad = 0;
      let size = 0;
      for (let p = i * inner, end = p + inner, q = j; p < end; p++, q += columns) {
        const x = aMid[p];
        const y = bMid[q];
        const spread = aRad[p];
        mid += x * y;
        size += Math.abs(x * y);
        rad += (Math.abs(x) + spread) * bRad[q] + spread * Math.abs(y);
      }
      out.mid[i * columns + j] = mid;
      out.rad[i * columns + j] = (rad + rounding * size) * grow + FLOOR;
    }
  }
}

/** `out[at] = x[i]·(mid ± rad)`, by the bound of {@link multiply}. */
export function multiplyEntry(
  out: MidRad,
  at: number,
  x: MidRad,
  i: number,
  mid: number,
  rad: number,
): void {
  const product = x.mid[i] * mid;
  const spread = (Math.abs(x.mid[i]) + x.rad[i]) * rad + x.rad[i] * Math.abs(mid);
  out.rad[at] = (spread + UNIT_ROUNDOFF * Math.abs(product)) * GROW + FLOOR;
  out.mid[at] = product;
}

/** `out = x·factor[at]`, reading `x` from `start` on. */
export function times(out: MidRad, x: MidRad, start: number, factor: MidRad, at: number): void {
  const mid = factor.mid[at];
  const rad = factor.rad[at];
  for (let i = 0; i < out.mid.length; i++) multiplyEntry(out, i, x, start + i, mid, rad);
}

/** `out = x·2^exponent`, which is exact but for underflow. */
export function shift(out: MidRad, x: MidRad, exponent: number): void {
  for (let i = 0; i < out.mid.length; i++) {
    out.mid[i] = exponent === 0 ? x.mid[i] : ldexp(x.mid[i], exponent);
    out.rad[i] = exponent === 0 ? x.rad[i] : above(ldexp(x.rad[i], exponent));
  }
}

/** Narrows `out` with `other`, which encloses the same quantity. Non-finite entries are ignored. */
export function intersect(out: MidRad, other: MidRad): void {
  for (let i = 0; i < out.mid.length; i++) {
    const lo = Math.max(lower(out, i), lower(other, i));
    const hi = Math.min(upper(out, i), upper(other, i));
    if (hi - lo < 2 * out.rad[i] && magnitude(other, i) < Infinity) setBounds(out, i, lo, hi);
  }
}

/** Widens `out` to contain `other`. */
export function include(out: MidRad, other: MidRad): void {
  for (let i = 0; i < out.mid.length; i++) {
    const lo = Math.min(lower(other, i), lower(out, i));
    setBounds(out, i, lo, Math.max(upper(other, i), upper(out, i)));
  }
}
