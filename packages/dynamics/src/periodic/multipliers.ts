// Enclosures of the eigenvalues of every matrix in an interval matrix.
import type { Bounds } from "@enclose/core";
import { addUp, subDown } from "@enclose/eft";
import { add, interval, sqr, sqrt } from "@enclose/interval-nearest";
import { clusterBoxes, overlaps } from "@enclose/optimize/search";
import {
  approximateEigen,
  encloseInverse,
  type IntervalArray,
} from "@enclose/verified-linear/small";
import { midpoints, pack, points, times, unpack } from "../matrices.js";

/** An eigenvalue of the derivative along one period. `im` is exactly 0 if it is proved real. */
export interface Multiplier {
  readonly re: Bounds;
  readonly im: Bounds;
  readonly modulus: Bounds;
}

/**
 * `"attracting"`, `"repelling"`, `"saddle"`: all multipliers are proved inside the unit circle, all
 * outside, or some each way. `"unstable"`: one is outside, and another may be on it. `"unknown"`: none is
 * proved outside, and one may be on it, as at an elliptic point.
 */
export type Stability = "attracting" | "repelling" | "saddle" | "unstable" | "unknown";

const modulusOf = (re: Bounds, im: Bounds): Bounds => sqrt(add(sqr(re), sqr(im)));

/** The real matrix [[re, −im], [im, re]], which multiplies as re + i·im does. */
function realForm(
  n: number,
  re: (i: number, j: number) => Bounds,
  im: (i: number, j: number) => number,
) {
  const entries = Array.from({ length: 4 * n * n }, (_, at) => {
    const [i, j] = [Math.floor(at / (2 * n)), at % (2 * n)];
    return i < n === j < n ? re(i % n, j % n) : interval((i < n ? -1 : 1) * im(i % n, j % n));
  });
  return pack(entries);
}

/** Rectangles around the Gershgorin discs of a complex matrix in real form. */
function discsOf(matrix: IntervalArray, n: number): Float64Array[] {
  const entries = unpack(matrix);
  const parts = (i: number, j: number): [Bounds, Bounds] => [
    entries[2 * n * i + j],
    entries[2 * n * (n + i) + j],
  ];
  return Array.from({ length: n }, (_, i) => {
    let radius = 0;
    for (let j = 0; j < n; j++) if (j !== i) radius = addUp(radius, modulusOf(...parts(i, j)).hi);
    return Float64Array.from(
      parts(i, i).flatMap(({ lo, hi }) => [subDown(lo, radius), addUp(hi, radius)]),
    );
  });
}

/** The matrix in a basis of approximate eigenvectors, in real form. */
function diagonalised(
  real: IntervalArray,
  middle: Float64Array,
  n: number,
): IntervalArray | undefined {
  const vectors = approximateEigen(middle, n)?.vectors;
  if (!vectors || ![...vectors.re, ...vectors.im].every(Number.isFinite)) return undefined;
  const basis = realForm(
    n,
    (i, j) => interval(vectors.re[j * n + i]),
    (i, j) => vectors.im[j * n + i],
  );
  const inverse = points(basis.lo);
  return encloseInverse(basis, 2 * n, inverse)
    ? times(inverse, times(real, basis, 2 * n), 2 * n)
    : undefined;
}

/**
 * One enclosure for each eigenvalue, counted with multiplicity, by falling modulus.
 *
 * By Gershgorin's theorem, k discs that stand apart from the rest hold k eigenvalues; each gets their
 * hull. A disc whose mirror image meets no other holds an eigenvalue equal to its own conjugate.
 */
export function multipliersOf(derivative: IntervalArray, n: number): Multiplier[] {
  const entries = unpack(derivative);
  const real = realForm(
    n,
    (i, j) => entries[i * n + j],
    () => 0,
  );
  const widest = (discs: Float64Array[]): number =>
    Math.max(...discs.map((disc) => disc[1] - disc[0]));
  // Near a repeated eigenvalue the eigenvectors are a poor basis.
  const plain = discsOf(real, n);
  const turned = discsOf(diagonalised(real, midpoints(derivative), n) ?? real, n);
  const clusters = clusterBoxes(widest(turned) < widest(plain) ? turned : plain);
  const multipliers = clusters.flatMap(({ hull, members }) => {
    const mirror = Float64Array.of(hull[0], hull[1], -hull[3], -hull[2]);
    const isReal =
      members.length === 1 &&
      clusters.every((other) => other.hull === hull || !overlaps(mirror, other.hull));
    const re = { lo: hull[0], hi: hull[1] };
    const im = isReal ? { lo: 0, hi: 0 } : { lo: hull[2], hi: hull[3] };
    const { lo, hi } = modulusOf(re, im);
    return members.map(() => ({ re, im, modulus: { lo, hi } }));
  });
  return multipliers.sort((a, b) => b.modulus.hi - a.modulus.hi || 0);
}

export function stabilityOf(multipliers: readonly Multiplier[]): Stability {
  const inside = multipliers.filter(({ modulus }) => modulus.hi < 1).length;
  const outside = multipliers.filter(({ modulus }) => modulus.lo > 1).length;
  if (inside + outside < multipliers.length) return outside > 0 ? "unstable" : "unknown";
  if (outside === 0) return "attracting";
  return inside === 0 ? "repelling" : "saddle";
}
