// Simple eigenpairs of a real matrix. Given (λ, x) with xₖ = 1, a true pair (λ + δ, x + y) with yₖ = 0
// solves J·w = −r + δy. Here r = (A − λ)x, J is A − λ with −x as column k, and w is y with δ in place k.
// A complex pair is treated as a real system of twice the size.

import { type Bounds, EncloseError, type Unverified } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { mulUp } from "@enclose/eft";
import { disjoint } from "@enclose/interval-nearest";
import { largest } from "../dense/upper.js";
import { type Reading, read } from "../input/read.js";
import { squareSource } from "../input/source.js";
import type { Complex, Matrix } from "../input/types.js";
import { toBounds } from "../output.js";
import { approximateEigen } from "../small/eigen.js";
import { solveSystem } from "../solver/system.js";
import {
  endsOf,
  magnitudeOf,
  negated,
  plain,
  rearrange,
  type Staggered,
  widenAll,
} from "../staggered/matrix.js";
import { accurateProduct } from "../staggered/product.js";
import { add } from "../staggered/terms.js";
import {
  advance,
  asOneStage,
  beginStage,
  failed,
  failure,
  type LinearFailure,
  type LinearOptions,
  supervise,
} from "../work.js";
import { normalise } from "./normalise.js";

/**
 * Contains an algebraically simple eigenvalue and its eigenvector, scaled so that one of its largest
 * components is 1. Imaginary parts of [0, 0] prove that the pair is real.
 */
export interface Eigenpair {
  readonly value: Complex<Bounds>;
  readonly vector: Complex<Bounds>[];
}

/** `proved` holds the pairs that were proved all the same. */
export type EigenFailure = (LinearFailure | Unverified<"not-simple">) & {
  readonly proved: Eigenpair[];
};

export type EigenpairsResult =
  { readonly status: "verified"; readonly pairs: Eigenpair[] } | EigenFailure;
export type EigenpairResult = ({ readonly status: "verified" } & Eigenpair) | EigenFailure;

/** The real form of A − λ. The guess `w` is x with λ in place k, real parts before imaginary ones. */
function shiftedMatrix(a: Staggered, w: Float64Array, k: number): Staggered {
  const [n, size] = [a.rows, w.length];
  const copies = rearrange(a, size, size, (values) => {
    const result = new Float64Array(size * size);
    for (let i = 0; i < size; i++) {
      result.set(values.subarray((i % n) * n, ((i % n) + 1) * n), i * size + (i < n ? 0 : n));
    }
    return result;
  });
  const shift = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    shift[i * size + i] = -w[k];
    if (size > n) shift[i * size + ((i + n) % size)] = i < n ? w[n + k] : -w[n + k];
  }
  return add(copies, plain(size, size, shift));
}

/** Encloses J⁻¹r, and bounds |J⁻¹|·(1, …, 1) by solving for the unit box. */
function newtonStep(
  a: Reading,
  w: Float64Array,
  k: number,
): { z: Staggered; s: Float64Array } | undefined {
  const [n, size] = [a.rows, w.length];
  const x = w.map((value, i) => (i % n === k ? Number(i === k) : value));
  const equations = () => {
    const j = shiftedMatrix(a, w, k);
    const r = accurateProduct(j, plain(size, 1, x));
    for (const values of j.radius ? [...j.parts, j.radius] : j.parts) {
      const weight = values === j.parts[0] ? 1 : 0;
      for (let i = 0; i < size; i++) {
        values[i * size + k] = -weight * x[i];
        if (size > n) values[i * size + n + k] = weight * (i < n ? x[n + i] : -x[i - n]);
      }
    }
    const b = rearrange(r, size, 2, (values) =>
      Float64Array.from({ length: 2 * size }, (_, p) => (p % 2 ? 0 : values[p / 2])),
    );
    widenAll(
      b,
      b.parts[0].map((_, p) => p % 2),
    );
    return { a: { ...j, wide: a.wide }, b };
  };
  const solved = solveSystem({
    read: equations,
    diagnose: () => failure("ill-conditioned"),
    steps: 2,
  });
  if (failed(solved)) return undefined;
  const [z, box] = [0, 1].map((column) =>
    rearrange(solved.x, size, 1, (values) => values.filter((_, p) => p % 2 === column)),
  );
  return { z, s: magnitudeOf(box) };
}

const MAX_NEWTON_STEPS = 6;
/** Below this size, what a Newton step leaves is far under an ulp of 1. */
const CONVERGED = 1e-24;

/**
 * Let ρ = 2·max|z|. In the box |w| ≤ ρ each real component of δy is at most cρ², with c = 1 for a real
 * pair and 2 for a complex one. If 2cρ·max s < 1, then w ↦ −z + J⁻¹·δy maps the box into itself and
 * contracts. So it has one fixed point, within cρ²·s of −z, and the Jacobian there is nonsingular,
 * which means that the eigenvalue is simple.
 */
function provePair(a: Reading, guess: Float64Array, k: number): Eigenpair | undefined {
  const [n, size] = [a.rows, guess.length];
  let w = guess;
  let proved: Staggered | undefined;
  for (let step = 0, previous = Infinity; step < MAX_NEWTON_STEPS; step++) {
    const newton = newtonStep(a, w, k);
    if (newton === undefined) break;
    const rho = 2 * largest(magnitudeOf(newton.z));
    const next = add(plain(size, 1, w), negated(newton.z));
    const rest = newton.s.map((s) => mulUp(mulUp((size / n) * rho, rho), s));
    if (mulUp(2 * (size / n) * rho, largest(newton.s)) < 1) {
      const converged = largest(rest) < CONVERGED;
      proved = widenAll(next, rest);
      if (converged) break;
    }
    if (!(rho < previous / 2)) break;
    [w, previous] = [next.parts[0], rho];
  }
  if (proved === undefined) return undefined;
  const bounds = toBounds(endsOf(proved));
  const point = (x: number): Bounds => ({ lo: x, hi: x });
  const vector = bounds.slice(0, n).map((re, i) => ({ re, im: bounds[n + i] ?? point(0) }));
  const [value] = vector.splice(k, 1, { re: point(1), im: point(0) });
  return { value, vector };
}

/** Proves the pairs that `choose` picks from the approximate eigenvalues, into `proved`. */
function provePairs(
  a: Reading,
  choose: (values: Complex<number>[]) => number[],
  proved: Eigenpair[],
): { wanted: number } {
  const n = a.rows;
  const { unit, restore } = normalise(a);
  beginStage("approximating eigenvalues", 4 * n);
  const approximate = approximateEigen(a.parts[0], n, () => advance(1));
  if (approximate === undefined) return { wanted: n };
  const { values, vectors } = approximate;
  const chosen = choose(
    Array.from(values.re, (re, i) => ({ re: re * unit, im: values.im[i] * unit })),
  );
  for (const [done, index] of chosen.entries()) {
    const w = new Float64Array(2 * n);
    w.set(vectors.re.subarray(index * n, (index + 1) * n));
    w.set(vectors.im.subarray(index * n, (index + 1) * n), n);
    const k = w.findIndex((re, i) => re === 1 && w[n + i] === 0);
    [w[k], w[n + k]] = [values.re[index], values.im[index]];
    const looksReal = largest(w.subarray(n)) < 1e-3;
    const pair = asOneStage(
      "proving eigenpairs",
      done / chosen.length,
      () => (looksReal ? provePair(a, w.slice(0, n), k) : undefined) ?? provePair(a, w, k),
    );
    if (pair === undefined) continue;
    const value = { re: restore(pair.value.re), im: restore(pair.value.im) };
    const apart = ({ value: other }: Eigenpair): boolean =>
      disjoint(value.re, other.re) || disjoint(value.im, other.im);
    if (proved.every(apart)) proved.push({ value, vector: pair.vector });
  }
  return { wanted: chosen.length };
}

function run(
  a: Matrix,
  choose: (values: Complex<number>[]) => number[],
  options: LinearOptions,
): EigenpairsResult {
  const source = squareSource("A", a);
  const proved: Eigenpair[] = [];
  const result = supervise(options, () => provePairs(read(source, 3), choose, proved));
  if (failed(result)) return { ...result, proved };
  if (proved.length === result.wanted) return { status: "verified", pairs: proved };
  const advice = `Proved ${proved.length} of ${result.wanted} eigenpairs. The rest are multiple, or too close to others for the data's precision. For a symmetric matrix, use symmetricEigenvalues.`;
  return { status: "unverified", reason: "not-simple", advice, proved };
}

/**
 * Encloses all n eigenpairs of a real matrix, by falling modulus. The enclosures of the eigenvalues
 * are disjoint, so each holds exactly one. With intervals, that is so for every matrix within them.
 * Each pair costs a solve, so all cost O(n⁴).
 */
export function eigenpairs(a: Matrix, options: LinearOptions = {}): EigenpairsResult {
  checkOptions(options, ["timeLimit", "onProgress", "signal"]);
  return run(a, (values) => [...values.keys()], options);
}

/** Encloses one simple eigenpair, in O(n³). That it is the one nearest to `near` is not proved. */
export function eigenpair(
  a: Matrix,
  near: number | Complex<number>,
  options: LinearOptions = {},
): EigenpairResult {
  checkOptions(options, ["timeLimit", "onProgress", "signal"]);
  const target = typeof near === "number" ? { re: near, im: 0 } : near;
  if (!(Number.isFinite(target?.re) && Number.isFinite(target.im))) {
    throw new EncloseError("invalid-argument", "near must be a finite number or {re, im}");
  }
  const nearest = (values: Complex<number>[]): number[] => {
    const distances = values.map(({ re, im }) => Math.hypot(re - target.re, im - target.im));
    return [distances.indexOf(Math.min(...distances))];
  };
  const result = run(a, nearest, options);
  return result.status === "verified" ? { status: "verified", ...result.pairs[0] } : result;
}
