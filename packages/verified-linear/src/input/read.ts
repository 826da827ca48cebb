import { EncloseError, type Rational, roundRational } from "@enclose/core";
import { addDown, addUp, subUp } from "@enclose/eft";
import { type IntervalArray, intervalArray } from "../small/intervals.js";
import { plain, type Staggered } from "../staggered/matrix.js";
import { Terms } from "../staggered/terms.js";
import {
  addRational,
  addRationals,
  addScalar,
  exactBall,
  isInterval,
  requireFinite,
} from "./scalar.js";
import type { Source } from "./source.js";
import type { Entry, Scalar } from "./types.js";

/** A matrix as read. `wide` says that its radius holds true intervals, not just rounding. */
export interface Reading extends Staggered {
  wide?: boolean;
}

/** Whether `x` is a finite double whose half is exact. */
const halves = (x: Scalar): x is number =>
  typeof x === "number" && Number.isFinite(x) && 2 * (x / 2) === x;

/** Adds an interval, and says whether it is more than a point. */
function addInterval(
  terms: Terms,
  entry: Exclude<Entry, Scalar>,
  sign: number,
  parts: number,
): boolean {
  const { lo, hi } = entry;
  if (halves(lo) && halves(hi) && lo <= hi) {
    terms.add((sign * lo) / 2);
    terms.add((sign * hi) / 2);
    terms.widen(subUp(hi / 2, lo / 2));
    return lo < hi;
  }
  const { mid, radius } = exactBall(entry);
  addRational(terms, mid, sign, parts);
  terms.widen(requireFinite(roundRational(radius, "up")));
  return radius.num > 0n;
}

/** Encloses a source, each entry in at most `parts` doubles. The result owns its arrays. */
export function read(source: Source, parts: number): Reading {
  const { rows, columns } = source;
  const result: Reading = plain(rows, columns);
  const [first] = result.parts;
  const terms = new Terms();
  source.each((i, j, entry, sign) => {
    const index = i * columns + j;
    // Where the first part is zero, so are the rest.
    if (first[index] !== 0) terms.load(result, index);
    else if (typeof entry === "number" && Number.isFinite(entry)) {
      first[index] = sign * entry;
      return;
    }
    if (!isInterval(entry)) addScalar(terms, entry, sign, parts);
    else if (addInterval(terms, entry, sign, parts)) result.wide = true;
    terms.store(result, index, parts);
    requireFinite(first[index]);
  });
  return result;
}

/** Encloses a source by its ends, which lose nothing where the intervals are wide. */
export function readEnds(source: Source): IntervalArray {
  const result = intervalArray(source.rows * source.columns);
  const endsOf = (entry: Entry): readonly number[] => {
    const { lo, hi } = isInterval(entry) ? entry : { lo: entry, hi: entry };
    if (halves(lo) && halves(hi) && lo <= hi) return [lo, hi];
    const { mid, radius } = exactBall(entry);
    return [
      roundRational(addRationals(mid, radius, -1), "down"),
      roundRational(addRationals(mid, radius), "up"),
    ];
  };
  source.each((i, j, entry, sign) => {
    const index = i * source.columns + j;
    const [lo, hi] = endsOf(entry);
    result.lo[index] = requireFinite(addDown(result.lo[index], sign > 0 ? lo : -hi));
    result.hi[index] = requireFinite(addUp(result.hi[index], sign > 0 ? hi : -lo));
  });
  return result;
}

/** The exact midpoints, or radii, as a map from column to nonzero value for each row. */
function readExactly(source: Source, what: "mid" | "radius"): Map<number, Rational>[] {
  const rows = Array.from({ length: source.rows }, () => new Map<number, Rational>());
  source.each((i, j, entry, sign) => {
    if (entry === 0) return;
    const before = rows[i].get(j) ?? { num: 0n, den: 1n };
    const value = addRationals(before, exactBall(entry)[what], what === "mid" ? sign : 1);
    if (value.num === 0n) rows[i].delete(j);
    else rows[i].set(j, value);
  });
  return rows;
}

/** Throws unless the source, of which `a` is a reading, equals its transpose exactly. */
export function requireSymmetric(source: Source, a: Staggered): void {
  const n = a.rows;
  const mirrored = (part: Float64Array): boolean =>
    part.every((x, p) => x === part[(p % n) * n + Math.floor(p / n)]);
  if (!a.radius && a.parts.every(mirrored)) return;
  for (const what of ["mid", "radius"] as const) {
    const rows = readExactly(source, what);
    for (const [i, row] of rows.entries()) {
      for (const [j, value] of row) {
        const mirror = rows[j].get(i);
        if (mirror && addRationals(value, mirror, -1).num === 0n) continue;
        throw new EncloseError(
          "invalid-argument",
          `A must be symmetric, but A[${i}][${j}] differs from A[${j}][${i}]`,
        );
      }
    }
  }
}
