// The map whose fixed point is sought, in coordinates u where the set is the cube [−1, 1]^n.
import type { Bounds, EnclosingArithmetic, Rational } from "@enclose/core";
import type { Regularity } from "@enclose/expression";
import {
  approximateEigen,
  approximateInverse,
  encloseInverse,
  type IntervalArray,
  intervalArray,
} from "@enclose/verified-linear/small";
import { identity, midpoints, minus, points, unpack } from "../matrices.js";
import type { MapSystem } from "../system/map.js";
import { constantIn, orbitIn, productIn } from "../system/orbit-in.js";

/** G(u) = outer·(F(z + ε·axes·u) − z)/ε + linear·u, for exact matrices in these enclosures. */
export interface Frame {
  readonly axes: IntervalArray;
  readonly outer: IntervalArray;
  readonly linear: IntervalArray;
}

/** Unit eigenvectors as columns. A complex pair gives its real and imaginary parts, scaled alike. */
function eigenAxes(derivative: Float64Array, n: number): number[][] {
  const { values, vectors } = approximateEigen(derivative, n) ?? {};
  if (!values || !vectors) return [];
  return Array.from(values.re).flatMap((re, k) => {
    const parts = [vectors.re, vectors.im].map((part) => [...part.subarray(k * n, (k + 1) * n)]);
    const length = Math.hypot(...parts.flat());
    const isReal = Math.abs(values.im[k]) <= 1e-8 * Math.abs(re) + 1e-12;
    const kept = isReal ? [parts[0]] : values.im[k] > 0 ? parts : [];
    return kept.map((part) => part.map((x) => x / length));
  });
}

/** F itself in eigen-coordinates, or in its own if there is no basis of eigenvectors. */
export function eigenFrame(derivative: Float64Array, n: number): Frame {
  const columns = eigenAxes(derivative, n);
  const axes = points(Array.from(derivative, (_, at) => columns[at % n]?.[Math.floor(at / n)]));
  const [outer, linear] = [intervalArray(n * n), intervalArray(n * n)];
  return columns.length === n && encloseInverse(axes, n, outer)
    ? { axes, outer, linear }
    : { axes: identity(n), outer: identity(n), linear };
}

/** C_A F = A(F − id) + id, with A near (I − DF)⁻¹ and proved regular, so that both fix the same points. */
export function preconditionedFrame(derivative: Float64Array, n: number): Frame | undefined {
  const inverse = midpoints(minus(identity(n), points(derivative)));
  if (!approximateInverse(inverse, n, inverse)) return undefined;
  const outer = points(inverse);
  if (!encloseInverse(outer, n, intervalArray(n * n))) return undefined;
  return { axes: identity(n), outer, linear: minus(identity(n), outer) };
}

export interface Setting {
  readonly map: MapSystem;
  readonly period: number;
  readonly centre: readonly Rational[];
  readonly radius: number | string;
  readonly frame: Frame;
}

export interface Enclosures {
  readonly image: Bounds[];
  readonly derivative: Bounds[];
  readonly regularity: Regularity;
}

/** The points z + ε·axes·u. */
export function placeIn<T>(
  arithmetic: EnclosingArithmetic<T>,
  { centre, radius, frame }: Setting,
  u: readonly T[],
): T[] {
  const { add, mul, fromRational, fromBounds } = arithmetic;
  const size = constantIn(arithmetic, radius);
  const offsets = productIn(arithmetic, unpack(frame.axes).map(fromBounds), u, u.length);
  return offsets.map((x, i) => add(fromRational(centre[i]), mul(size, x)));
}

/** Prepares to enclose G and its derivative. */
export function operatorIn<T>(
  arithmetic: EnclosingArithmetic<T>,
  setting: Setting,
): (u: T[]) => Enclosures {
  const { add, sub, div, fromRational, fromBounds } = arithmetic;
  const { map, period, centre, radius, frame } = setting;
  const follow = orbitIn(map, arithmetic, period);
  const size = constantIn(arithmetic, radius);
  const [axes, outer, linear] = [frame.axes, frame.outer, frame.linear].map((matrix) =>
    unpack(matrix).map(fromBounds),
  );
  const times = (a: T[], b: T[]): T[] => productIn(arithmetic, a, b, centre.length);
  const sum = (a: T[], b: T[]): Bounds[] => a.map((x, i) => arithmetic.bounds(add(x, b[i])));
  return (u) => {
    const { points: orbit, derivative, regularity } = follow(placeIn(arithmetic, setting, u));
    const offsets = orbit[period].map((x, i) => div(sub(x, fromRational(centre[i])), size));
    return {
      image: sum(times(outer, offsets), times(linear, u)),
      derivative: sum(times(outer, times(derivative, axes)), linear),
      regularity,
    };
  };
}
