// Source: Hansen and Walster, "Global Optimization Using Interval Analysis" (2004), chapters 11 and 15.
import { addDown, addUp, subDown, subUp } from "@enclose/eft";
import {
  gaussSeidel,
  hansenBliekRohn,
  type IntervalArray,
  intervalArray,
  krawczyk,
  precondition,
} from "@enclose/verified-linear/small";
import { keptVolume } from "../search/boxes.js";
import { narrowOffset } from "./forms.js";
import type { Expandable, Expansion } from "./system.js";

/** How the preconditioned linear system of a step is solved. */
export type NewtonMethod = "gauss-seidel" | "krawczyk" | "hansen-bliek-rohn";

/** `"unique"`: the box holds exactly one zero, for each value of whatever is not solved for. */
export type NewtonOutcome = "empty" | "unique" | "undecided";

/** Equal numbers of equations and of the variables that they are solved for. */
export interface Square {
  readonly rows: readonly number[];
  readonly columns: readonly number[];
}

const MAX_INFLATIONS = 7;
const MAX_REFINEMENTS = 40;

/** The interval Newton method, preconditioned by the inverse midpoint, with its work space. */
export class Newton {
  /** Whether the last step's matrix was near enough to the identity that a proof may succeed. */
  promising = false;
  /** An open interval of one variable that the last step proved free of zeros. */
  gap: { variable: number; lo: number; hi: number } | undefined;
  private readonly raw: [IntervalArray, IntervalArray];
  private readonly a: IntervalArray;
  private readonly b: IntervalArray;
  private readonly x: IntervalArray;
  private readonly gaps: IntervalArray;
  private readonly before: Float64Array;

  constructor(private readonly dimension: number) {
    this.raw = [intervalArray(dimension * dimension), intervalArray(dimension)];
    this.a = intervalArray(dimension * dimension);
    this.b = intervalArray(dimension);
    this.x = intervalArray(dimension);
    this.gaps = intervalArray(dimension);
    this.before = new Float64Array(2 * dimension);
  }

  /**
   * One step, which shrinks the box in place.
   *
   * Guarantee: no zero is lost. `"unique"` comes only from a Lipschitz matrix and an image strictly
   * inside the box.
   *
   * Requires: the expansion was made on this box, for these columns.
   */
  step(
    expansion: Expansion,
    box: Float64Array,
    square: Square,
    method: NewtonMethod = "gauss-seidel",
  ): NewtonOutcome {
    const { a, b, x, gaps } = this;
    const { centre } = expansion;
    const { columns } = square;
    const n = columns.length;
    this.gap = undefined;
    if (!this.load(expansion, square)) return "undecided";
    for (const [i, k] of columns.entries()) {
      x.lo[i] = subDown(box[2 * k], centre[k]);
      x.hi[i] = subUp(box[2 * k + 1], centre[k]);
    }
    this.promising = this.isDominant(n);
    let outcome = "interior";
    if (method === "gauss-seidel") outcome = gaussSeidel(a, b, n, x, gaps);
    else if (method === "krawczyk") outcome = krawczyk(a, b, n, x);
    else if (!hansenBliekRohn(a, b, n, x)) return "undecided";
    if (outcome === "empty") return outcome;
    // The offsets were rounded outward, so the image is held against the box itself.
    let inside = outcome === "interior" && expansion.isLipschitz;
    for (const [i, k] of columns.entries()) {
      const [lo, hi] = [box[2 * k], box[2 * k + 1]];
      if (!narrowOffset(box, k, centre[k], x.lo[i], x.hi[i])) return "empty";
      inside &&= box[2 * k] > lo && box[2 * k + 1] < hi;
      if (method !== "gauss-seidel" || !(gaps.lo[i] < gaps.hi[i])) continue;
      const gap = {
        variable: k,
        lo: addUp(centre[k], gaps.lo[i]),
        hi: addDown(centre[k], gaps.hi[i]),
      };
      const within = gap.lo >= box[2 * k] && gap.hi <= box[2 * k + 1];
      if (within && gap.hi - gap.lo > 0.25 * (hi - lo)) this.gap = gap;
    }
    return inside ? "unique" : "undecided";
  }

  /** Steps until the box stops shrinking. False if it holds no zero. */
  refine(system: Expandable, box: Float64Array, square: Square): boolean {
    for (let count = 0; count < MAX_REFINEMENTS; count++) {
      const expansion = system.expand(box, square.columns);
      this.before.set(box);
      if (expansion && this.step(expansion, box, square) === "empty") return false;
      if (!(keptVolume(this.before, box) < 0.9)) break;
    }
    return true;
  }

  /**
   * Expands the box until a step maps it into itself. This proves zeros that lie on its faces, or near
   * a point that is given as the box.
   *
   * Guarantee: after true the box has become a tight one that holds exactly one zero, and the
   * given box held no other; the zero may lie outside the given box. Otherwise the box
   * is unchanged.
   */
  isolate(system: Expandable, box: Float64Array, square: Square): boolean {
    const { a, b, x } = this;
    const { columns } = square;
    const trial = box.slice();
    for (let count = 0; count < MAX_INFLATIONS; count++) {
      for (const k of columns) {
        // Any margin is sound. This one passes a few doubles, and is never subnormal.
        const [lo, hi] = [trial[2 * k], trial[2 * k + 1]];
        const margin = 0.1 * (count + 1) * (hi - lo) + 4e-16 * Math.max(-lo, hi) + 1e-280;
        trial[2 * k] = lo - margin;
        trial[2 * k + 1] = hi + margin;
      }
      const expansion = system.expand(trial, columns);
      if (!(expansion?.isLipschitz && this.load(expansion, square))) break;
      if (!hansenBliekRohn(a, b, columns.length, x)) break;
      let inside = true;
      for (const [i, k] of columns.entries()) {
        x.lo[i] = addDown(expansion.centre[k], x.lo[i]);
        x.hi[i] = addUp(expansion.centre[k], x.hi[i]);
        inside &&= x.lo[i] > trial[2 * k] && x.hi[i] < trial[2 * k + 1];
      }
      for (const [i, k] of columns.entries()) {
        trial[2 * k] = inside ? x.lo[i] : Math.min(box[2 * k], x.lo[i]);
        trial[2 * k + 1] = inside ? x.hi[i] : Math.max(box[2 * k + 1], x.hi[i]);
      }
      if (inside) {
        box.set(trial);
        this.refine(system, box, square);
        return true;
      }
    }
    return false;
  }

  /** Sets up a·(x − centre) = b. False if some entry is not a bounded interval. */
  private load({ values, matrix }: Expansion, { rows, columns }: Square): boolean {
    const [rawA, rawB] = this.raw;
    const n = columns.length;
    this.promising = false;
    let width = 0;
    for (let i = 0; i < n; i++) {
      rawB.lo[i] = -values[2 * rows[i] + 1];
      rawB.hi[i] = -values[2 * rows[i]];
      width += Math.abs(rawB.hi[i] - rawB.lo[i]);
      for (let j = 0; j < n; j++) {
        const at = 2 * (rows[i] * this.dimension + columns[j]);
        rawA.lo[i * n + j] = matrix[at];
        rawA.hi[i * n + j] = matrix[at + 1];
        width += Math.abs(matrix[at + 1] - matrix[at]);
      }
    }
    if (!(width < Infinity)) return false;
    if (precondition(rawA, rawB, n, this.a, this.b)) return true;
    for (const end of ["lo", "hi"] as const) {
      this.a[end].set(rawA[end]);
      this.b[end].set(rawB[end]);
    }
    return true;
  }

  /** Whether the diagonal of its square suggests that |I − a| has spectral radius below 1. A heuristic. */
  private isDominant(n: number): boolean {
    const { lo, hi } = this.a;
    for (let i = 0; i < n; i++) {
      let loop = 0;
      for (let j = 0; j < n; j++) {
        // Products of mirrored entries do not depend on the scale of the variables.
        const [p, q, unit] = [i * n + j, j * n + i, Number(i === j)];
        loop += Math.max(unit - lo[p], hi[p] - unit) * Math.max(unit - lo[q], hi[q] - unit);
      }
      if (!(loop < 0.25)) return false;
    }
    return true;
  }
}
