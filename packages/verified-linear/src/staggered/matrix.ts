import { addDown, addUp } from "@enclose/eft";
import { transpose } from "../dense/inverse.js";
import { absolute, addUpper } from "../dense/upper.js";
import type { IntervalArray } from "../small/intervals.js";
import { allFinite } from "../small/lu.js";

/**
 * The matrices within `radius` of the exact sum of `parts`, all row-major. There is at least one
 * part, and the first is close to the sum. An absent radius is zero. An entry that has overflowed is
 * NaN or infinite, and stays so through every operation that depends on it.
 */
export interface Staggered {
  readonly rows: number;
  readonly columns: number;
  readonly parts: Float64Array[];
  radius?: Float64Array;
}

export function plain(
  rows: number,
  columns: number,
  values: Float64Array = new Float64Array(rows * columns),
): Staggered {
  return { rows, columns, parts: [values] };
}

/** The same midpoint, with no radius. */
export function centreOf({ rows, columns, parts }: Staggered): Staggered {
  return { rows, columns, parts };
}

/** Adds `amount` to the radius of one entry. */
export function widen(a: Staggered, index: number, amount: number): void {
  if (amount === 0) return;
  a.radius ??= new Float64Array(a.rows * a.columns);
  a.radius[index] = addUp(a.radius[index], amount);
}

/** Adds to every radius, and returns `a`. It may keep `amounts`. */
export function widenAll(a: Staggered, amounts: Float64Array | undefined): Staggered {
  if (amounts?.some((amount) => amount !== 0)) a.radius = addUpper(amounts, a.radius);
  return a;
}

/** Applies one rearrangement to every part and to the radius. */
export function rearrange(
  a: Staggered,
  rows: number,
  columns: number,
  move: (values: Float64Array) => Float64Array,
): Staggered {
  return {
    rows,
    columns,
    parts: a.parts.map((part) => move(part)),
    radius: a.radius && move(a.radius),
  };
}

export function transposed(a: Staggered): Staggered {
  return rearrange(a, a.columns, a.rows, (values) => transpose(values, a.rows, a.columns));
}

export function negated(a: Staggered): Staggered {
  return { ...a, parts: a.parts.map((part) => part.map((x) => -x)) };
}

/** An upper bound on the distance from the first part to every member, or nothing if it is zero. */
export function spreadOf({ parts, radius }: Staggered): Float64Array | undefined {
  if (parts.length === 1) return radius;
  return addUpper(
    parts
      .slice(2)
      .map(absolute)
      .reduce((x, y) => addUpper(x, y), absolute(parts[1])),
    radius,
  );
}

/** An upper bound on the size of every member. */
export function magnitudeOf(a: Staggered): Float64Array {
  return addUpper(absolute(a.parts[0]), spreadOf(a));
}

/** The ends of each entry, rounded outward. Small parts go first, so that their errors are small. */
export function endsOf({ parts, radius }: Staggered): IntervalArray {
  const hi = radius?.slice() ?? new Float64Array(parts[0].length);
  const lo = hi.map((r) => 0 - r);
  for (let k = parts.length - 1; k >= 0; k--) {
    for (let i = 0; i < lo.length; i++) {
      lo[i] = addDown(lo[i], parts[k][i]);
      hi[i] = addUp(hi[i], parts[k][i]);
    }
  }
  return { lo, hi };
}

/** Whether nothing has overflowed. */
export function isFiniteThroughout({ parts, radius }: Staggered): boolean {
  return parts.every((part) => allFinite(part)) && (!radius || allFinite(radius));
}
