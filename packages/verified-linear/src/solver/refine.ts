// Iterative refinement with exact residuals. With z = C·(B − AX̃), the error E = X − X̃ satisfies
// E = z + (I − CA)·E, so X lies within |I − CA|·|E| of X̃ + z.
import { addUpper } from "../dense/upper.js";
import type { Reading } from "../input/read.js";
import { allFinite } from "../small/lu.js";
import {
  centreOf,
  isFiniteThroughout,
  magnitudeOf,
  negated,
  plain,
  type Staggered,
  widenAll,
} from "../staggered/matrix.js";
import { accurateProduct, fastProduct } from "../staggered/product.js";
import { add } from "../staggered/terms.js";
import { beginStage } from "../work.js";
import { feedback } from "./contraction.js";
import type { Preconditioner } from "./preconditioner.js";

export interface Equations {
  readonly a: Reading;
  readonly b: Reading;
}

export interface Refinement {
  /** The equations, to at least that many parts. */
  equations(parts: number): Equations;
  /** How many parts they have been read to. */
  parts(): number;
  /** The quantity that is wanted, from the solution of the equations. */
  output(x: Staggered): Staggered;
  /** Whether these doubles are exactly that quantity. It serves equations that have a radius. */
  isExact?(output: Float64Array): boolean;
  readonly steps?: number;
  /** The relative radius to reach, if smaller than usual. */
  readonly tolerance?: number;
}

/** 2^-60: a radius this far below its midpoint seldom shows once the ends are rounded. */
const SETTLED = 8.673617379884035e-19;
/** Radii this small are made of underflow allowances. */
const FLOOR = 1e-315;
/** Components below this share of the largest are pursued only while that is cheap. */
const NEGLIGIBLE = 1e-15;
const CHEAP = 1e7;
const MAX_PARTS = 40;
const MAX_STEPS = 600;

/** The largest radius that is not yet settled, and whether any such radius is not negligible. */
function survey(
  { columns, parts: [mid], radius }: Staggered,
  tolerance: number,
): { worst: number; needed: boolean } {
  const tops = new Float64Array(columns);
  for (let p = 0; p < mid.length; p++)
    tops[p % columns] = Math.max(tops[p % columns], Math.abs(mid[p]));
  let worst = 0;
  let needed = false;
  for (let p = 0; radius && p < mid.length; p++) {
    if (radius[p] <= tolerance * Math.abs(mid[p]) || radius[p] <= Number.MIN_VALUE) continue;
    worst = Math.max(worst, radius[p]);
    needed ||= radius[p] > tolerance * NEGLIGIBLE * tops[p % columns];
  }
  return { worst, needed };
}

/** The one matrix of doubles that a narrow enclosure suggests, if every entry suggests a double. */
function candidateIn({ rows, columns, parts, radius }: Staggered): Staggered | undefined {
  const [mid, tail] = parts;
  const values = new Float64Array(mid.length);
  for (let p = 0; p < mid.length; p++) {
    const reach = 2 * (radius?.[p] ?? 0);
    if (Math.abs(mid[p]) <= reach) continue;
    if (Math.abs(tail?.[p] ?? 0) > reach || reach > Number.EPSILON * Math.abs(mid[p]))
      return undefined;
    values[p] = mid[p];
  }
  return plain(rows, columns, values);
}

const residualOf = ({ a, b }: Equations, x: Staggered): Staggered =>
  add(b, accurateProduct(a, negated(x)));

const isZero = ({ parts, radius }: Staggered): boolean => !radius && parts[0].every((x) => x === 0);

/** A test of candidates, which remembers the last one that failed. */
function exactnessTest(task: Refinement): (x: Staggered) => Staggered | undefined {
  let last: Float64Array | undefined;
  return (enclosure) => {
    const x = candidateIn(enclosure);
    if (!x || last?.every((value, p) => value === x.parts[0][p])) return undefined;
    last = x.parts[0];
    const equations = task.equations(2);
    const output = task.output(x);
    if (!(equations.a.radius || equations.b.radius)) {
      const residual = residualOf(equations, x);
      if (!residual.radius) return isZero(residual) ? output : undefined;
    }
    const usable = !output.radius && output.parts.length === 1 && allFinite(output.parts[0]);
    return usable && task.isExact?.(output.parts[0]) ? output : undefined;
  };
}

/**
 * Encloses the output, refining until every component is settled or nothing more can be gained.
 * `undefined` after overflow.
 */
export function refine(
  task: Refinement,
  { x: inverse, r, contraction }: Preconditioner,
): Staggered | undefined {
  let equations = task.equations(2);
  const { rows: n, columns } = equations.b;
  const wide = equations.a.wide || equations.b.wide;
  const exactSolution = exactnessTest(task);
  let x = plain(n, columns);
  let residual: Staggered = equations.b;
  let best: Staggered | undefined;
  let [previous, atLastReading, effort] = [Infinity, Infinity, 0];
  beginStage("refining", 80 * n * n * columns);
  for (let step = 0; step < (task.steps ?? MAX_STEPS); step++) {
    if (isZero(residual)) return task.output(x);
    const z = fastProduct(inverse, r ? accurateProduct(r, residual, 1) : residual);
    const correction = centreOf(z);
    x = add(x, correction);
    const radius = feedback(contraction, magnitudeOf(z), columns, wide ? 50 : 1);
    const enclosure = widenAll(centreOf(x), addUpper(radius, z.radius));
    const output = task.output(enclosure);
    if (!(allFinite(x.parts[0]) && allFinite(radius))) break;
    const { worst, needed } = survey(output, Math.min(SETTLED, task.tolerance ?? SETTLED));
    if (isFiniteThroughout(output)) best = output;
    else if (step > 1) break;
    const exact = best && !wide && exactSolution(enclosure);
    if (exact) return exact;
    effort += n * n * columns * equations.a.parts.length;
    if (best && (worst <= FLOOR || (!needed && effort > CHEAP))) break;
    if (worst < previous / 2 || !best) {
      previous = worst;
      residual = residualOf({ a: equations.a, b: residual }, correction);
      continue;
    }
    // Progress has stalled. Reading more of the data helps, unless it did not the last time.
    const inexact = equations.a.radius || equations.b.radius;
    if (!(inexact && worst < atLastReading / 2 && task.parts() < MAX_PARTS)) break;
    [previous, atLastReading] = [Infinity, worst];
    equations = task.equations(Math.min(2 * task.parts(), MAX_PARTS));
    residual = residualOf(equations, x);
  }
  return best;
}
