// Geometry of flat boxes: `lo, hi` for each variable.
import type { Bounds } from "@enclose/core";

/** A name and an enclosure for each variable. */
export type Box = Record<string, Bounds>;

/** Just under a half, and no simple fraction, so that cuts miss the round numbers where roots lie. */
const CUT = 0.4871;

export function namedBox(names: readonly string[], box: Float64Array): Box {
  return Object.fromEntries(
    names.map((name, k) => [name, { lo: box[2 * k] + 0, hi: box[2 * k + 1] + 0 }]),
  );
}

/** A finite point of the interval, in the middle if it is bounded. */
export function middle(lo: number, hi: number): number {
  const point = 0.5 * lo + 0.5 * hi;
  return Math.min(Math.max(Number.isFinite(point) ? point : 0, lo), hi);
}

/** Where to cut an interval. The point is strictly inside, unless no double is. */
export function cutPoint(lo: number, hi: number): number {
  if (lo === -Infinity) return hi === Infinity ? CUT - 0.5 : -cutPoint(-hi, Infinity);
  // An unbounded side is searched outward, in pieces whose exponents double.
  if (hi === Infinity) {
    return lo < 1 ? 1 / CUT : Math.min((lo * lo) / CUT, Number.MAX_VALUE);
  }
  const point = (1 - CUT) * lo + CUT * hi;
  if (lo > 0 && hi > 1e6 * Math.max(lo, 1)) return Math.sqrt(Math.max(lo, 1)) * Math.sqrt(hi);
  if (hi < 0 && lo < 1e6 * Math.min(hi, -1)) return -cutPoint(-hi, -lo);
  return point > lo && point < hi ? point : middle(lo, hi);
}

/** Whether variable `k` can be cut, and is wider than `tolerance` both absolutely and relatively. */
export function isWide(box: Float64Array, k: number, tolerance: number): boolean {
  const lo = box[2 * k];
  const hi = box[2 * k + 1];
  if (!(hi - lo > tolerance * Math.max(1, lo, -hi))) return false;
  const cut = cutPoint(lo, hi);
  return cut > lo && cut < hi;
}

/** The {@link isWide} variable that spans the largest share of `region`, or −1 if there is none. */
export function widestVariable(box: Float64Array, region: Float64Array, tolerance = 0): number {
  let best = -1;
  let most = -1;
  for (let k = 0; 2 * k < box.length; k++) {
    const span = region[2 * k + 1] - region[2 * k];
    const share = (box[2 * k + 1] - box[2 * k]) / (span < Infinity ? span : 1);
    if (share > most && isWide(box, k, tolerance)) {
      best = k;
      most = share;
    }
  }
  return best;
}

/** The share of its width that variable `k` has kept. An end that became finite counts as 0. */
export function keptShare(before: Float64Array, after: Float64Array, k: number): number {
  const was = before[2 * k + 1] - before[2 * k];
  if (was < Infinity) return was > 0 ? (after[2 * k + 1] - after[2 * k]) / was : 1;
  const closed =
    (before[2 * k] === -Infinity && after[2 * k] > -Infinity) ||
    (before[2 * k + 1] === Infinity && after[2 * k + 1] < Infinity);
  return closed ? 0 : 1;
}

/** The share of its volume that a box has kept, over the variables that had any width. */
export function keptVolume(before: Float64Array, after: Float64Array): number {
  let share = 1;
  for (let k = 0; 2 * k < before.length; k++) share *= keptShare(before, after, k);
  return share;
}

/** Whether two boxes share a point. */
export function overlaps(a: Float64Array, b: Float64Array): boolean {
  for (let k = 0; k < a.length; k += 2) if (a[k] > b[k + 1] || b[k] > a[k + 1]) return false;
  return true;
}

export function contains(outer: Float64Array, inner: Float64Array): boolean {
  for (let k = 0; k < inner.length; k += 2) {
    if (!(outer[k] <= inner[k] && inner[k + 1] <= outer[k + 1])) return false;
  }
  return true;
}

/** Grows `hull` to contain `box`. */
export function widenToHold(hull: Float64Array, box: Float64Array): void {
  for (let k = 0; k < hull.length; k += 2) {
    if (box[k] < hull[k]) hull[k] = box[k];
    if (box[k + 1] > hull[k + 1]) hull[k + 1] = box[k + 1];
  }
}

/** Shrinks `box` to its part in `other`. False if there is none. */
export function intersect(box: Float64Array, other: Float64Array): boolean {
  for (let k = 0; k < box.length; k += 2) {
    if (other[k] > box[k]) box[k] = other[k];
    if (other[k + 1] < box[k + 1]) box[k + 1] = other[k + 1];
    if (box[k] > box[k + 1]) return false;
  }
  return true;
}

/** At most two boxes a variable that cover what `hole` leaves of `box`. */
export function complement(box: Float64Array, hole: Float64Array): Float64Array[] {
  const rest = box.slice();
  if (!overlaps(box, hole)) return [rest];
  const pieces: Float64Array[] = [];
  for (let end = 0; end < box.length; end++) {
    if (end % 2 ? rest[end] <= hole[end] : rest[end] >= hole[end]) continue;
    const piece = rest.slice();
    piece[end ^ 1] = rest[end] = hole[end];
    pieces.push(piece);
  }
  return pieces;
}
