import { type Bounds, EncloseError } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import { addUp, divUp } from "@enclose/eft";
import { div, mig, mul, sub } from "@enclose/interval-nearest";
import { offDiagonal } from "./congruence.js";
import { readEnds } from "./input/read.js";
import { type Source, squareSource, vectorSource } from "./input/source.js";
import type { Matrix, Vector } from "./input/types.js";
import { choice } from "./options.js";
import { toBounds, toRows } from "./output.js";
import { type IntervalArray, intervalArray, magnitudeAt } from "./small/intervals.js";
import { allFinite } from "./small/lu.js";
import { gaussSeidel, hansenBliekRohn, krawczyk, precondition } from "./small/systems.js";
import { contractionOf, feedback } from "./solver/contraction.js";
import { plain } from "./staggered/matrix.js";
import {
  advance,
  beginStage,
  failure,
  type LinearFailure,
  type LinearOptions,
  supervise,
} from "./work.js";

export type IntervalMethod = "hull" | "gauss-seidel" | "krawczyk" | "elimination";

export interface IntervalOptions extends LinearOptions {
  /** Default `"hull"`, the Hansen-Bliek-Rohn formula. */
  readonly method?: IntervalMethod;
  /**
   * Whether to multiply by an approximate inverse of the midpoint first. Default true. Without it,
   * M-matrices often get narrower results, and matrices far from diagonal get none.
   */
  readonly precondition?: boolean;
}

export type IntervalResult =
  | { readonly status: "verified"; readonly x: Bounds[]; readonly method: IntervalMethod }
  | LinearFailure;

type Solver = (a: IntervalArray, b: IntervalArray, n: number) => IntervalArray | undefined;

/** These methods run in scalar interval arithmetic. */
const MAX_INTERVAL_ORDER = 500;
const MAX_SWEEPS = 200;

/** A box that holds every solution: with A = D(I + E), |x| ≤ |D⁻¹b| + |E||x|. */
const startingBox: Solver = (a, b, n) => {
  const least = (p: number): number => Math.max(a.lo[p], -a.hi[p], 0);
  const sizes = a.lo.map((_, p) => (p % (n + 1) === 0 ? least(p) : magnitudeAt(a, p)));
  const e = offDiagonal(plain(n, n, sizes));
  const contraction = e && contractionOf(e, n);
  if (!contraction) return undefined;
  const delta = b.lo.map((_, i) => divUp(magnitudeAt(b, i), least(i * (n + 1))));
  const hi = feedback(contraction, delta, 1, MAX_SWEEPS).map((more, i) => addUp(more, delta[i]));
  return allFinite(hi) ? { lo: hi.map((end) => -end), hi } : undefined;
};

/** Repeats a step until the box stops shrinking. */
const iterated =
  (step: typeof krawczyk): Solver =>
  (a, b, n) => {
    const x = startingBox(a, b, n);
    for (let sweep = 0; x && sweep < MAX_SWEEPS; sweep++) {
      const [lo, hi] = [x.lo.slice(), x.hi.slice()];
      step(a, b, n, x);
      advance(n * n);
      if (lo.every((end, i) => end === x.lo[i] && hi[i] === x.hi[i])) break;
    }
    return x;
  };

/** Gaussian elimination in intervals, pivoting on the entry farthest from zero. */
const eliminate: Solver = (a, b, n) => {
  const sides = toBounds(b);
  const rows = toRows(toBounds(a), n).map((row, i) => [...row, sides[i]]);
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k + 1; i < n; i++) if (mig(rows[i][k]) > mig(rows[best][k])) best = i;
    [rows[k], rows[best]] = [rows[best], rows[k]];
    if (!(mig(rows[k][k]) > 0)) return undefined;
    for (const row of rows.slice(k + 1)) {
      const factor = div(row[k], rows[k][k]);
      for (let j = k + 1; j <= n; j++) row[j] = sub(row[j], mul(factor, rows[k][j]));
    }
    advance((n - k) * (n - k));
  }
  for (let k = n - 1; k >= 0; k--) {
    rows[k][n] = div(rows[k][n], rows[k][k]);
    for (let i = 0; i < k; i++) rows[i][n] = sub(rows[i][n], mul(rows[i][k], rows[k][n]));
  }
  return {
    lo: Float64Array.from(rows, (row) => row[n].lo),
    hi: Float64Array.from(rows, (row) => row[n].hi),
  };
};

const hull: Solver = (a, b, n) => {
  const x = intervalArray(n);
  return hansenBliekRohn(a, b, n, x) ? x : undefined;
};

function run(
  matrix: Source,
  side: Source,
  method: IntervalMethod,
  preconditioned: boolean,
): IntervalResult {
  const n = matrix.rows;
  const given = [readEnds(matrix), readEnds(side)];
  beginStage("solving", (n * n * n) / 3);
  const [a, b] = preconditioned ? [intervalArray(n * n), intervalArray(n)] : given;
  const solver = {
    hull,
    elimination: eliminate,
    krawczyk: iterated(krawczyk),
    "gauss-seidel": iterated(gaussSeidel),
  }[method];
  const x =
    !preconditioned || precondition(given[0], given[1], n, a, b) ? solver(a, b, n) : undefined;
  if (x === undefined) return failure("too-wide");
  return allFinite(x.lo) && allFinite(x.hi)
    ? { status: "verified", x: toBounds(x), method }
    : failure("overflow");
}

/**
 * Encloses the solutions of an interval system by a named classical method, in plain interval
 * arithmetic. A verified result proves every matrix within `a` nonsingular. For narrow intervals or
 * large systems, use `solve`.
 *
 * Source: Hansen and Walster, "Global Optimization Using Interval Analysis" (2004), chapters 5, 11.
 */
export function solveInterval(a: Matrix, b: Vector, options: IntervalOptions = {}): IntervalResult {
  checkOptions(options, ["method", "precondition", "timeLimit", "onProgress", "signal"]);
  const method = choice("method", options.method, [
    "hull",
    "gauss-seidel",
    "krawczyk",
    "elimination",
  ]);
  const matrix = squareSource("A", a);
  if (matrix.rows > MAX_INTERVAL_ORDER) {
    throw new EncloseError(
      "limit-exceeded",
      `solveInterval takes up to ${MAX_INTERVAL_ORDER} unknowns, not ${matrix.rows}; solve takes intervals too`,
    );
  }
  const side = vectorSource("b", b, matrix.rows);
  return supervise(options, () => run(matrix, side, method, options.precondition ?? true));
}
