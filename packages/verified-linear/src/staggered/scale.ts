// Scaling by powers of two. Entry (i, j) is multiplied by 2^(rows[i] + columns[j]).
import { exponent, ldexp, MIN_NORMAL, powerOfTwo } from "@enclose/eft";
import { magnitudeOf, rearrange, type Staggered, widen } from "./matrix.js";

export interface Shifts {
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

/** NaN for a shift so large that the product of two factors could leave the normal range. */
const factorOf = (shift: number): number =>
  Math.abs(shift) <= 500 ? powerOfTwo(shift) : Number.NaN;

/** Scales `a` in place, and returns it. What underflow rounds away joins the radius. */
export function scaleInPlace(a: Staggered, { rows, columns }: Shifts): Staggered {
  const factors = Float64Array.from(columns, factorOf);
  // The radius goes first, so that what the parts add to it is not scaled again.
  for (const values of a.radius ? [a.radius, ...a.parts] : a.parts) {
    for (let i = 0, p = 0; i < a.rows; i++) {
      const factor = factorOf(rows[i]);
      for (let j = 0; j < factors.length; j++, p++) {
        const x = values[p];
        if (x === 0) continue;
        values[p] = x * (factor * factors[j]);
        if (Math.abs(values[p]) > MIN_NORMAL) continue;
        const shift = rows[i] + columns[j];
        values[p] = ldexp(x, shift);
        if (ldexp(values[p], -shift) !== x) widen(a, p, Number.MIN_VALUE);
      }
    }
  }
  return a;
}

export function scaled(a: Staggered, shifts: Shifts): Staggered {
  return scaleInPlace(
    rearrange(a, a.rows, a.columns, (values) => values.slice()),
    shifts,
  );
}

export function opposite(shifts: Int32Array): Int32Array {
  return shifts.map((shift) => -shift);
}

/** Values of about the size of the entries, whose midpoints may be zero. */
const sizesOf = (a: Staggered): Float64Array => (a.radius ? magnitudeOf(a) : a.parts[0]);

/** The shifts that bring the largest entry of each row into [1, 2). */
function rowShifts(values: Float64Array, rows: number, columns: number): Int32Array {
  return Int32Array.from({ length: rows }, (_, i) => {
    let most = 0;
    for (let p = i * columns; p < (i + 1) * columns; p++) {
      if (Math.abs(values[p]) > most) most = Math.abs(values[p]);
    }
    return most > 0 ? -exponent(most) : 0;
  });
}

/** The shifts that do the same for each column, once the rows are shifted by `rows`. */
export function columnShifts(a: Staggered, rows: Int32Array, values = sizesOf(a)): Int32Array {
  const n = a.columns;
  const most = new Float64Array(n);
  for (let i = 0; i < a.rows; i++) {
    const factor = factorOf(rows[i]);
    for (let j = 0; j < n; j++) most[j] = Math.max(most[j], Math.abs(values[i * n + j]) * factor);
  }
  return Int32Array.from(most, (size, j) => {
    if (size >= MIN_NORMAL && size < Infinity) return -exponent(size);
    const top = rows.reduce(
      (e, shift, i) => Math.max(e, exponent(values[i * n + j]) + shift),
      -Infinity,
    );
    return top === -Infinity ? 0 : -top;
  });
}

/** Shifts after which the largest entry of every nonzero row and column lies in [1, 2). */
export function equilibrate(a: Staggered): Shifts {
  const values = sizesOf(a);
  const rows = rowShifts(values, a.rows, a.columns);
  return { rows, columns: columnShifts(a, rows, values) };
}
