// Tests that keep only the points at which a minimum can be attained.
//
// They need the functions smooth, or for those of first order Lipschitz, on the box. An infinite end of
// a range counts as a bound that the box touches: the tests then keep the minimisers of every large
// enough bounded part of the region, so they also keep an infimum that is not attained.
// Source: Hansen and Walster, "Global Optimization Using Interval Analysis" (2004), chapters 12 and 14.
import { combine, gradient } from "@enclose/expression";
import { basicFilter, type Chosen, type Filter, newtonMethods } from "../common.js";
import { taylorForm } from "../contractors/forms.js";
import { sweepWithOptimalRows } from "../contractors/lp-preconditioner.js";
import { Newton } from "../contractors/newton.js";
import { isDifferentiable, System } from "../contractors/system.js";
import { constraintTargets, type Program } from "../program.js";
import type { Cell } from "../search/cell-list.js";
import { type Minimization, midpointOf } from "./minimization.js";

/** Past this many variables, a Hessian on every box would cost more than it saves. */
const MAX_SECOND_ORDER = 200;

/** Whether the box may reach the lower (even) or upper (odd) end of a range. */
export function touches({ inner }: Program, box: Float64Array, end: number): boolean {
  return end % 2 ? box[end] >= inner[end] : box[end] <= inner[end];
}

/** Keeps only that end of the range, given that a minimiser can lie nowhere else. False if it is outside. */
export function collapse(program: Program, box: Float64Array, end: number): boolean {
  if (!touches(program, box, end)) return false;
  const edge = program.inner[end];
  if (Number.isFinite(edge)) box[end ^ 1] = (end % 2 ? Math.max : Math.min)(box[end ^ 1], edge);
  return true;
}

/** The tests that apply to variables which no active constraint holds back. */
export class Optimality {
  /** The constraints that may be active on the box that was last surveyed. */
  active: number[] = [];
  /** Whether everything is smooth there. */
  isSmooth = false;
  /** The continuous variables that occur in none of those constraints. */
  free: readonly number[] = [];
  private readonly gradient: System;
  private stationary?: Filter;
  private newton?: Newton;

  constructor(
    private readonly problem: Minimization,
    private readonly chosen: Chosen,
  ) {
    const { graph, objective, names, parameters } = problem.program;
    const slopes = gradient(graph.formula([objective as number]), { by: names });
    this.gradient = new System(slopes, parameters);
  }

  /** Finds what may be active. What it finds also holds on every part of the box. */
  survey(box: Float64Array): void {
    const { program, system, occurrences } = this.problem;
    system.differentiate(box);
    const { ranges, regularity } = system;
    this.isSmooth = regularity === "smooth";
    this.active = [];
    for (let row = 0; row < occurrences.length; row++) {
      if (row < program.equations || !(ranges[2 * row + 3] < 0)) this.active.push(row);
    }
    const isFree = (k: number): boolean => !this.active.some((row) => occurrences[row].includes(k));
    this.free = isDifferentiable(regularity) ? program.continuous.filter(isFree) : [];
  }

  /**
   * Where a step one way in a variable lowers the objective, and lowers each active constraint that
   * the variable occurs in, a minimiser must be at the end of the range. Requires a survey of this box.
   */
  monotonicity(box: Float64Array): boolean {
    const { program, system, occurrences } = this.problem;
    const matrix = system.differentiate(box);
    if (!isDifferentiable(system.regularity)) return true;
    for (const k of program.continuous) {
      const sense = (row: number): number =>
        Number(matrix[row * box.length + 2 * k] > 0) -
        Number(matrix[row * box.length + 2 * k + 1] < 0);
      const way = sense(0);
      const allows = (row: number): boolean =>
        !occurrences[row].includes(k) || (row >= program.equations && sense(row + 1) === way);
      if (way === 0 || !this.active.every(allows)) continue;
      if (!collapse(program, box, 2 * k + Number(way < 0))) return false;
    }
    return true;
  }

  /**
   * Hull consistency on the objective's bound, the constraints, and the sign of each free partial
   * derivative: it is 0, or points out of the range at an end. Gives a lower bound, +∞ if nothing is
   * left. Requires a survey of a box that contains this one.
   */
  stationarity(box: Float64Array, upper: number): number {
    const { program, system } = this.problem;
    if (!this.stationary) {
      const both = new System(combine([system.formula, this.gradient.formula]), program.parameters);
      this.stationary = basicFilter(program, both, this.chosen);
      this.stationary.targets.set([-Infinity, upper, ...constraintTargets(program)]);
    }
    const { targets, ranges, narrow } = this.stationary;
    const first = 2 * system.size;
    targets[1] = upper;
    for (let end = 0; end < box.length; end++)
      targets[first + end] = end % 2 ? Infinity : -Infinity;
    for (const k of this.free) {
      if (!touches(program, box, 2 * k + 1)) targets[first + 2 * k] = 0;
      if (!touches(program, box, 2 * k)) targets[first + 2 * k + 1] = 0;
    }
    if (!narrow(box)) return Infinity;
    for (const k of this.free) {
      if (ranges[first + 2 * k] > 0 && !collapse(program, box, 2 * k)) return Infinity;
      if (ranges[first + 2 * k + 1] < 0 && !collapse(program, box, 2 * k + 1)) return Infinity;
    }
    return Math.min(ranges[0], Number.MAX_VALUE);
  }

  /** Convexity, the Taylor form and Newton steps, in the free variables that are off their bounds. */
  secondOrder(cell: Cell, upper: number): boolean {
    const { chosen } = this;
    const { program, system } = this.problem;
    const { box } = cell;
    const columns = this.free.filter(
      (k) => !(touches(program, box, 2 * k) || touches(program, box, 2 * k + 1)),
    );
    if (!this.isSmooth || columns.length === 0 || system.dimension > MAX_SECOND_ORDER) return true;
    const matrix = this.gradient.differentiate(box);
    const centre = midpointOf(box);
    const thin = box.slice();
    for (const k of columns) thin[2 * k] = thin[2 * k + 1] = centre[k];
    // The first row of the system's matrix is the gradient.
    const values = system.differentiate(thin);
    const expansion = { centre, values, matrix, isLipschitz: true };
    const isConcave = (k: number): boolean => expansion.matrix[k * box.length + 2 * k + 1] < 0;
    if (chosen.has("convexity") && columns.some(isConcave)) return false;
    if (chosen.has("taylor-form")) {
      const [lo, hi] = system.ranges;
      const bound = taylorForm({ lo, hi }, expansion, box, columns, upper);
      if (bound === Infinity) return false;
      cell.bound = Math.max(cell.bound, bound);
    }
    if (
      chosen.has("lp-preconditioner") &&
      !sweepWithOptimalRows(expansion, box, columns, columns, peeledEdges(program))
    ) {
      return false;
    }
    this.newton ??= new Newton(system.dimension);
    const { newton } = this;
    const square = { rows: columns, columns };
    return newtonMethods(chosen).every(
      (method) => newton.step(expansion, box, square, method) !== "empty",
    );
  }
}

/** For each end of a range, where the interior starts once the face has been peeled off. */
export function peeledEdges({ inner }: Program): Float64Array {
  return inner.map((edge, end) =>
    Number.isFinite(edge) ? edge + (end % 2 ? -1 : 1) * (4e-16 * Math.abs(edge) + 1e-100) : edge,
  );
}
