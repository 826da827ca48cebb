// Boxes and parallelepipeds with exact faces, each with its own coordinates.

import { type Bounds, EncloseError } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import type { Value } from "@enclose/expression";
import { add, interval, mul, sub } from "@enclose/interval-nearest";
import { encloseInverse, type IntervalArray, intervalArray } from "@enclose/verified-linear/small";
import { checkObject, endsOf, inOrder } from "../input.js";
import { identity, meet, midpoints, minus, pack, plus, points, times } from "../matrices.js";
import type { Image, Piece } from "../system/types.js";

/** The most sets in one list. Each has a bit in a slice's record. */
const MAX_SETS = 30;

/** The points `centre + matrix·u` for all `u` in `box`. The set's own coordinates are `u`. */
export interface Parallelepiped {
  readonly centre: readonly number[];
  /** Square and invertible. Its rows follow the order of the map's coordinates. */
  readonly matrix: readonly (readonly number[])[];
  /** Default: from −1 to 1 in each coordinate. */
  readonly box?: readonly Value[];
}

/** A range for each coordinate, such as `{ x: "[0, 0.1]" }`, whose ends are exact; or a slanted box. */
export type PhaseSet = Readonly<Record<string, Value>> | Parallelepiped;

function isParallelepiped(set: PhaseSet): set is Parallelepiped {
  return Array.isArray(set.matrix);
}

function readFrame(option: string, { centre, matrix, box }: Parallelepiped, n: number) {
  const fits = (list: unknown): boolean => Array.isArray(list) && list.length === n;
  if (!(fits(centre) && fits(matrix) && matrix.every(fits) && (box === undefined || fits(box)))) {
    throw new EncloseError(
      "dimension-mismatch",
      `the centre, matrix and box of ${option} must have size ${n}`,
    );
  }
  for (const x of [...centre, ...matrix.flat()]) {
    if (!Number.isFinite(x)) refuseValue(`each entry of ${option}`, "a finite number", x);
  }
  const frame = {
    origin: points(centre),
    matrix: points(matrix.flat()),
    inverse: intervalArray(n * n),
  };
  if (!encloseInverse(frame.matrix, n, frame.inverse))
    refuseValue(`${option}.matrix`, "invertible", matrix);
  return frame;
}

export class Chart {
  /** Missing for a box, whose coordinates are the map's. */
  private readonly frame: ReturnType<typeof readFrame> | undefined;
  /** For each coordinate, enclosures of its lower end and its upper end. */
  private readonly ends: [Bounds, Bounds][];

  constructor(option: string, set: PhaseSet, names: readonly string[]) {
    checkObject(option, set);
    const slanted = isParallelepiped(set);
    this.frame = slanted ? readFrame(option, set, names.length) : undefined;
    const sides = slanted
      ? (set.box ?? names.map(() => ({ lo: -1, hi: 1 })))
      : inOrder(option, set, names);
    this.ends = sides.map((side, i) => {
      const name = slanted ? `${option}.box[${i}]` : `${option}.${names[i]}`;
      const [lower, upper] = endsOf(name, side);
      const wide = lower.hi < upper.lo && upper.hi - lower.lo < Infinity;
      return wide ? [lower, upper] : refuseValue(name, "a range of finite, positive width", side);
    });
  }

  /** About the length of the set's edges along an axis. */
  length(axis: number): number {
    const [lower, upper] = this.ends[axis];
    const column = this.frame?.matrix.lo.filter((_, at) => at % this.ends.length === axis) ?? [1];
    return (upper.hi - lower.lo) * Math.hypot(...column);
  }

  /** Encloses a part of the set, given as `lo, hi` shares of each side. Shares 0 and 1 are the faces. */
  piece(shares: Float64Array): Piece {
    const n = this.ends.length;
    const local = pack(
      this.ends.map(([lower, upper], i) => {
        const at = (s: Bounds): Bounds => add(mul(sub(interval(1), s), lower), mul(s, upper));
        return { lo: at(interval(shares[2 * i])).lo, hi: at(interval(shares[2 * i + 1])).hi };
      }),
    );
    const middle = points(midpoints(local));
    const offsets = minus(local, middle);
    if (!this.frame) return { centre: middle, matrix: identity(n), offsets };
    const { origin, matrix } = this.frame;
    return { centre: plus(origin, times(matrix, middle, n)), matrix, offsets };
  }

  /** Encloses an image in the set's coordinates. */
  locate({ box, form }: Image): IntervalArray {
    if (!this.frame) return box;
    const { origin, inverse } = this.frame;
    const n = this.ends.length;
    const wrapped = times(inverse, minus(box, origin), n);
    if (!form) return wrapped;
    const spread = times(times(inverse, form.matrix, n), form.offsets, n);
    return meet(wrapped, plus(times(inverse, minus(form.centre, origin), n), spread));
  }

  /** Encloses tangent vectors, the columns of a matrix, in the set's coordinates. */
  turn(vectors: IntervalArray): IntervalArray {
    return this.frame ? times(this.frame.inverse, vectors, this.ends.length) : vectors;
  }

  /** Whether one of the located coordinates is strictly between the set's faces. */
  isBetween(u: IntervalArray, axis: number): boolean {
    const [lower, upper] = this.ends[axis];
    return u.lo[axis] > lower.hi && u.hi[axis] < upper.lo;
  }

  /** −1 or 1 if one of the located coordinates is strictly below or above the set; otherwise 0. */
  side(u: IntervalArray, axis: number): number {
    const [lower, upper] = this.ends[axis];
    if (u.hi[axis] < lower.lo) return -1;
    return u.lo[axis] > upper.hi ? 1 : 0;
  }
}

/** Reads one set or a list of them. */
export function chartsOf(
  option: string,
  sets: PhaseSet | readonly PhaseSet[],
  names: readonly string[],
): Chart[] {
  if (!Array.isArray(sets)) return [new Chart(option, sets as PhaseSet, names)];
  if (!(sets.length >= 1 && sets.length <= MAX_SETS))
    refuseValue(option, `from 1 to ${MAX_SETS} sets`, sets.length);
  return sets.map((set, k) => new Chart(`${option}[${k}]`, set, names));
}
