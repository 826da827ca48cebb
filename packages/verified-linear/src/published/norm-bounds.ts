// Ogita, Rump and Oishi, "Verified Solutions of Linear Systems without Directed Rounding" (2005).
// Norms are ∞-norms, and the formulas keep the paper's brackets, on which its proofs depend.
import { EncloseError, type Unverified } from "@enclose/core";
import { addUp, MIN_NORMAL, mulUp, subUp, UNIT_ROUNDOFF as U } from "@enclose/eft";
import { factor, invert } from "../dense/inverse.js";
import { multiplyFloats } from "../dense/product.js";
import { absolute, largest } from "../dense/upper.js";
import { read } from "../input/read.js";
import { type Source, squareSource, vectorSource } from "../input/source.js";
import type { Matrix, Vector } from "../input/types.js";
import { luSolve } from "../small/lu.js";
import { defectSums, residualUp, timesUp } from "./directed.js";

interface Norms {
  /** At least ‖RA − I‖. */
  readonly alpha: number;
  /** At least ‖R(Ax − b)‖. */
  readonly beta: number;
}

/** If verified, A is nonsingular and the solution is within `kappa` of `x` in every component. */
export type NormResult = Norms &
  (
    | { readonly status: "verified"; readonly x: Float64Array; readonly kappa: number }
    | Unverified<"ill-conditioned">
  );

/** The paper's u_N, 2^-1021. */
const U_N = 2 * MIN_NORMAL;

const gamma = (n: number): number => (n * U) / (1 - n * U);
const times = (a: Float64Array, x: Float64Array): Float64Array =>
  multiplyFloats(a, x, x.length, x.length, 1);

function doubles(source: Source): Float64Array {
  const { parts, radius } = read(source, 1);
  if (radius)
    throw new EncloseError(
      "unsupported",
      "this algorithm takes doubles only; solve takes any entries",
    );
  return parts[0];
}

/** Theorem 4.3. */
function betaOf(r: Float64Array, mid: Float64Array, radius: Float64Array): number {
  const n = mid.length;
  const t = mid.map((x, i) => gamma(n + 1) * Math.max(Math.abs(x), U_N) + radius[i]);
  const q = times(absolute(r), t).map((x) => (x + 2 * U_N) / (1 - (n + 3) * U));
  return largest(times(r, mid).map((x, i) => Math.abs(x) + q[i])) / (1 - 2 * U);
}

type Bounder = (a: Float64Array, b: Float64Array, x: Float64Array, r: Float64Array) => Norms;

const nearest: Bounder = (a, b, x, r) => {
  const n = b.length;
  const ones = new Float64Array(n).fill(1);
  const defect = multiplyFloats(r, a, n, n, n);
  for (let p = 0; p < n * n; p += n + 1) defect[p] -= 1;
  const sizes = absolute(a);
  const alpha1 = largest(times(absolute(defect), ones));
  const alpha2 = largest(times(absolute(r), times(sizes, ones)));
  const mid = times(a, x).map((y, i) => y - b[i]);
  const radius = times(sizes, absolute(x)).map(
    (y, i) => gamma(2 * n + 4) * (y + Math.abs(b[i]) + U_N / U),
  );
  return {
    alpha: (alpha1 + gamma(3 * n + 2) * (alpha2 + 2)) / (1 - 2 * U),
    beta: betaOf(r, mid, radius),
  };
};

const directed: Bounder = (a, b, x, r) => {
  const [below, above] = [-1, 1].map((sign) => residualUp(a, x, b, sign));
  // Rounded up, the midpoint is at least as far from the lower end as from the upper.
  const mid = above.map((end, i) => mulUp(subUp(end, below[i]), 0.5));
  const radius = mid.map((y, i) => addUp(y, below[i]));
  const reach = timesUp(absolute(r), radius, 1);
  const [down, up] = [-1, 1].map((sign) => timesUp(r, mid, sign));
  return {
    alpha: largest(defectSums(r, a, b.length)),
    beta: largest(reach.map((y, i) => addUp(y, Math.max(down[i], up[i])))),
  };
};

function verify(
  bounder: Bounder,
  matrix: Matrix,
  side: Vector,
  guess: Vector | undefined,
): NormResult {
  const source = squareSource("A", matrix);
  const n = source.rows;
  const [a, b] = [source, vectorSource("b", side, n)].map(doubles);
  const given = guess && doubles(vectorSource("x", guess, n));
  const r = invert(a, n)?.inverse;
  const advice =
    "The bound on ‖RA − I‖ is not below 1, or a bound overflowed. Use solve, which escalates.";
  const failure = { status: "unverified", reason: "ill-conditioned", advice } as const;
  if (r === undefined) return { ...failure, alpha: Infinity, beta: Infinity };
  const x = given ?? approximateSolution(a, b);
  const norms = bounder(a, b, x, r);
  const [alpha, beta] = [norms.alpha, norms.beta].map((y) => (Number.isNaN(y) ? Infinity : y));
  const kappa = Math.max(beta, U_N) / (1 - alpha) / (1 - 3 * U);
  return alpha < 1 && kappa < Infinity
    ? { status: "verified", x, alpha, beta, kappa }
    : { ...failure, alpha, beta };
}

/** By elimination, which leaves a smaller residual than R·b does. */
function approximateSolution(a: Float64Array, b: Float64Array): Float64Array {
  const [lu, x] = [a.slice(), b.slice()];
  const pivots = factor(lu, b.length);
  if (pivots) luSolve(lu, b.length, pivots, x);
  return x;
}

/**
 * Algorithm 4.5, as published: a normwise bound on the error of `x`, in rounding to nearest alone.
 * The data must be doubles. Without `x`, it is computed by elimination.
 */
export function verifyNearest(a: Matrix, b: Vector, x?: Vector): NormResult {
  return verify(nearest, a, b, x);
}

/**
 * Algorithm 4.1, the paper's baseline, on emulated directed rounding: sharper, and far slower. The
 * residual is rounded once in each direction, so β is close to the true error of `x`.
 */
export function verifyDirected(a: Matrix, b: Vector, x?: Vector): NormResult {
  return verify(directed, a, b, x);
}

/** Theorem 4.3: an upper bound on ‖Rv‖ for every v within `radius` of `mid`. All must be doubles. */
export function imageBound(r: Matrix, mid: Vector, radius: Vector): number {
  const source = squareSource("R", r);
  const [centre, reach] = [
    vectorSource("mid", mid, source.rows),
    vectorSource("radius", radius, source.rows),
  ].map(doubles);
  const beta = betaOf(doubles(source), centre, absolute(reach));
  return Number.isNaN(beta) ? Infinity : beta;
}
