// Conveniences over the row-major interval arrays of verified-linear. Each returns a new array.
import type { Bounds } from "@enclose/core";
import { addDown, addUp, subDown, subUp } from "@enclose/eft";
import { middle } from "@enclose/optimize/search";
import { type IntervalArray, multiplyIntervals } from "@enclose/verified-linear/small";

export function points(values: ArrayLike<number>): IntervalArray {
  return { lo: Float64Array.from(values), hi: Float64Array.from(values) };
}

export function pack(values: readonly Bounds[]): IntervalArray {
  return {
    lo: Float64Array.from(values, ({ lo }) => lo),
    hi: Float64Array.from(values, ({ hi }) => hi),
  };
}

export function unpack({ lo, hi }: IntervalArray): Bounds[] {
  return Array.from(lo, (end, i) => ({ lo: end + 0, hi: hi[i] + 0 }));
}

export function copyOf({ lo, hi }: IntervalArray): IntervalArray {
  return { lo: lo.slice(), hi: hi.slice() };
}

/** From the `lo, hi` pairs in which searches keep their boxes. */
export function fromFlat(box: Float64Array): IntervalArray {
  return { lo: box.filter((_, at) => at % 2 === 0), hi: box.filter((_, at) => at % 2 === 1) };
}

export function toFlat({ lo, hi }: IntervalArray): Float64Array {
  const box = new Float64Array(2 * lo.length);
  for (let i = 0; i < lo.length; i++) {
    box[2 * i] = lo[i];
    box[2 * i + 1] = hi[i];
  }
  return box;
}

export function midpoints({ lo, hi }: IntervalArray): Float64Array {
  return lo.map((end, i) => middle(end, hi[i]));
}

/** About the largest width. */
export function widthOf({ lo, hi }: IntervalArray): number {
  return lo.reduce((widest, end, i) => Math.max(widest, hi[i] - end), 0);
}

export function identity(n: number): IntervalArray {
  return points(Array.from({ length: n * n }, (_, at) => (at % (n + 1) === 0 ? 1 : 0)));
}

/** The product of `a`, which has `rows` rows, and `b`. */
export function times(a: IntervalArray, b: IntervalArray, rows: number): IntervalArray {
  const inner = a.lo.length / rows;
  const columns = b.lo.length / inner;
  const out = { lo: new Float64Array(rows * columns), hi: new Float64Array(rows * columns) };
  multiplyIntervals(a, b, rows, inner, columns, out);
  return out;
}

export function plus(a: IntervalArray, b: IntervalArray): IntervalArray {
  return {
    lo: a.lo.map((end, i) => addDown(end, b.lo[i])),
    hi: a.hi.map((end, i) => addUp(end, b.hi[i])),
  };
}

export function minus(a: IntervalArray, b: IntervalArray): IntervalArray {
  return {
    lo: a.lo.map((end, i) => subDown(end, b.hi[i])),
    hi: a.hi.map((end, i) => subUp(end, b.lo[i])),
  };
}

/** The common part of two enclosures of one thing. */
export function meet(a: IntervalArray, b: IntervalArray): IntervalArray {
  return {
    lo: a.lo.map((end, i) => Math.max(end, b.lo[i])),
    hi: a.hi.map((end, i) => Math.min(end, b.hi[i])),
  };
}

export function hullOf(a: IntervalArray, b: IntervalArray): IntervalArray {
  return {
    lo: a.lo.map((end, i) => Math.min(end, b.lo[i])),
    hi: a.hi.map((end, i) => Math.max(end, b.hi[i])),
  };
}

export function isInside(inner: IntervalArray, outer: IntervalArray): boolean {
  return inner.lo.every((end, i) => end > outer.lo[i] && inner.hi[i] < outer.hi[i]);
}

export function areDisjoint(a: IntervalArray, b: IntervalArray): boolean {
  return a.lo.some((end, i) => end > b.hi[i] || a.hi[i] < b.lo[i]);
}
