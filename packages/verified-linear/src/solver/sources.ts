// Square and rectangular systems, from the caller's data to the ends of the enclosures.
import { asFailure, satisfies, singularity } from "../input/exact.js";
import { type Reading, read, readEnds } from "../input/read.js";
import { assemble, identitySource, type Source, transposedSource } from "../input/source.js";
import { type IntervalArray, intervalArray } from "../small/intervals.js";
import { allFinite } from "../small/lu.js";
import { hansenBliekRohn, precondition } from "../small/systems.js";
import { endsOf, type Staggered, transposed } from "../staggered/matrix.js";
import { accurateProduct } from "../staggered/product.js";
import { columnShifts, scaled, scaleInPlace } from "../staggered/scale.js";
import { beginStage, failed, failure, type LinearFailure } from "../work.js";
import { type Solved, type System, solveSystem } from "./system.js";

export interface Enclosed extends Omit<Solved, "x"> {
  readonly x: IntervalArray;
  /** The solution before its ends were rounded to doubles. */
  readonly precise: Staggered;
}

function diagnosis(a: Source): LinearFailure | undefined {
  const found = singularity(a);
  return found && asFailure(found);
}

function enclose(system: System): Enclosed | LinearFailure {
  const solved = solveSystem(system);
  if (failed(solved)) return solved;
  const x = endsOf(solved.x);
  return allFinite(x.lo) && allFinite(x.hi)
    ? { ...solved, x, precise: solved.x }
    : failure("overflow");
}

/** Narrows every `stride`-th entry of `x`, from `start` on, by another enclosure of the same. */
function intersect(x: IntervalArray, other: IntervalArray, start: number, stride: number): void {
  for (let p = start, q = 0; p < x.lo.length; p += stride, q++) {
    if (other.lo[q] > x.lo[p]) x.lo[p] = other.lo[q];
    if (other.hi[q] < x.hi[p]) x.hi[p] = other.hi[q];
  }
}

/** The hull formula runs in scalar code, so it is kept to about this many multiply-adds. */
const HULL_EFFORT = 1e7;

/** The solver's bounds are symmetric about the midpoint solution; wide solution sets are not. */
function narrowByHull(a: Source, b: Source, x: IntervalArray): void {
  const { rows: n, columns } = b;
  if (n * n * n * columns > HULL_EFFORT) return;
  const [matrix, sides] = [readEnds(a), readEnds(b)];
  const [m, r, hull] = [n * n, n, n].map(intervalArray);
  for (let j = 0; j < columns; j++) {
    const [lo, hi] = [sides.lo, sides.hi].map((ends) => ends.filter((_, p) => p % columns === j));
    if (hansenBliekRohn(matrix, { lo, hi }, n, hull)) intersect(x, hull, j, columns);
    if (precondition(matrix, { lo, hi }, n, m, r) && hansenBliekRohn(m, r, n, hull)) {
      intersect(x, hull, j, columns);
    }
  }
}

function solveSquare(a: Source, b: Source, tolerance?: number): Enclosed | LinearFailure {
  const result = enclose({
    tolerance,
    read: (parts) => ({ a: read(a, parts), b: read(b, parts) }),
    diagnose: () => diagnosis(a),
    isExact: (x) => satisfies(a, b, x),
  });
  if (!failed(result) && result.wide) narrowByHull(a, b, result.x);
  return result;
}

/**
 * Solves through the normal equations, which are formed exactly: that squares the condition number,
 * but the solver escalates, and the system is only as large as the shorter side of A.
 *
 * T is A or Aᵀ, whichever is tall, and S = TD has its columns scaled by powers of two. Least squares
 * is x = Dy with SᵀS·y = Sᵀb; the minimum norm is x = Sy with SᵀS·y = Db.
 */
function solveNormal(a: Source, b: Source, tolerance?: number): Enclosed | LinearFailure {
  const overdetermined = a.rows > a.columns;
  const tall = overdetermined ? a : transposedSource(a);
  const unshifted = new Int32Array(b.columns);
  let shifts: Int32Array | undefined;
  let s: Reading;
  const timesD = (y: Staggered): Staggered =>
    scaled(y, { rows: shifts as Int32Array, columns: unshifted });
  const result = enclose({
    tolerance,
    read(parts) {
      const [rows, side] = [new Int32Array(tall.rows), read(b, parts)];
      s = read(tall, parts);
      shifts ??= columnShifts(s, rows);
      const st = transposed(scaleInPlace(s, { rows, columns: shifts }));
      beginStage("forming the normal equations", 12 * s.rows * s.columns * s.columns);
      const right = overdetermined ? accurateProduct(st, side, parts + 1) : timesD(side);
      return {
        a: { ...accurateProduct(st, s, parts + 1), wide: s.wide },
        b: { ...right, wide: side.wide },
      };
    },
    diagnose: () => diagnosis(tall),
    output: (y) => (overdetermined ? timesD(y) : accurateProduct(s, y)),
    // A solution of Ax = b has the least residual, but need not have the least norm.
    isExact: (x) => overdetermined && satisfies(a, b, x),
  });
  return failed(result) ? result : { ...result, condition: Math.sqrt(result.condition) };
}

/** The square system for (x, y): Ax + y = b and Aᵀy = 0 if A is tall, x + Aᵀy = 0 and Ax = b if not. */
function solveAugmented(a: Source, b: Source): Enclosed | LinearFailure {
  const { rows: m, columns: n } = a;
  const matrix = assemble(m + n, m + n, [
    m > n ? [identitySource(m), n, n, 1] : [identitySource(n), 0, 0, 1],
    [a, n, 0, 1],
    [transposedSource(a), 0, n, 1],
  ]);
  const result = solveSquare(matrix, assemble(m + n, b.columns, [[b, n, 0, 1]]));
  if (failed(result)) return result;
  const [lo, hi] = [result.x.lo, result.x.hi].map((ends) => ends.slice(0, n * b.columns));
  return { ...result, x: { lo, hi } };
}

const MAX_AUGMENTED = 2000;

/** Encloses A⁺B, for A of full rank and any shape. */
export function solveRectangular(
  a: Source,
  b: Source,
  tolerance?: number,
): Enclosed | LinearFailure {
  if (a.rows === a.columns) return solveSquare(a, b, tolerance);
  const normal = solveNormal(a, b, tolerance);
  // The normal equations magnify intervals by the squared condition; the augmented system does not.
  const worthIt = failed(normal) ? normal.reason === "too-wide" : normal.wide;
  if (!worthIt || a.rows + a.columns > MAX_AUGMENTED) return normal;
  const augmented = solveAugmented(a, b);
  if (failed(normal)) return augmented;
  if (!failed(augmented)) intersect(normal.x, augmented.x, 0, 1);
  return normal;
}
