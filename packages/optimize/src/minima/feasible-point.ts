// Source: Hansen and Walster, "Global Optimization Using Interval Analysis" (2004), 15.4 to 15.6, 16.3.
import { rationalOf } from "@enclose/core";
import { luFactor, luSolve } from "@enclose/verified-linear/small";
import { Newton } from "../contractors/newton.js";
import { choosePivots, midpoints } from "../contractors/pivots.js";
import { range, System } from "../contractors/system.js";
import { fails, holds, type Pin, simplePoint, unsettledRows } from "../exact.js";
import { middle } from "../search/boxes.js";
import { clampPoint, type Minimization, pointBox } from "./minimization.js";

/** A box that is proved to hold a feasible point, and an upper bound on the objective there. */
export interface Feasible {
  readonly box: Float64Array;
  readonly upper: number;
}

/** How far inside the inequalities and ranges each attempt aims, relatively. */
const MARGINS = [1e-15, 1e-12, 1e-9, 1e-5];
const MAX_STEPS = 12;

/** Turns nearly feasible points into proofs. No constraint is relaxed. */
export class FeasibilityProver {
  private readonly newton: Newton;
  private readonly equations: System;
  /** The constraints that a continuous variable can mend, and the others. */
  private readonly movable: number[];
  private readonly rigid: number[];

  constructor(private readonly problem: Minimization) {
    const { program, occurrences } = problem;
    const { graph, constraints, parameters, continuous } = program;
    this.newton = new Newton(program.equations > 0 ? program.names.length : 0);
    this.equations = new System(graph.formula(constraints.slice(0, program.equations)), parameters);
    const moves = (row: number): boolean => occurrences[row].some((k) => continuous.includes(k));
    this.movable = range(constraints.length).filter(moves);
    this.rigid = range(constraints.length).filter((row) => !moves(row));
  }

  /** A proof at or near `point`, which is changed, if one can be found with a bound below `upper`. */
  prove(point: Float64Array, upper: number): Feasible | undefined {
    const { program, system } = this.problem;
    const { inner, integers } = program;
    clampPoint(program, point);
    if (!point.every(Number.isFinite)) return undefined;
    if (integers.some((k) => point[k] < inner[2 * k] || point[k] > inner[2 * k + 1]))
      return undefined;
    const box = new Float64Array(2 * point.length);
    if (!this.meetsRigid(pointBox(program, point, box))) return undefined;
    for (const margin of MARGINS) {
      if (this.movable.length > 0 && !this.restore(point, margin)) return undefined;
      clampPoint(program, point);
      if (!(system.evaluate(pointBox(program, point, box))[0] < upper)) return undefined;
      const found = this.certify(box);
      if (found || this.movable.length === 0) return found;
    }
    return undefined;
  }

  /** A proof at a point of simple numbers in `box`, for constraints too degenerate for Newton. */
  proveExactly(box: Float64Array): Feasible | undefined {
    const exact = simplePoint(this.problem.program, box, 1e-7);
    return exact && this.bound(exact.box, exact.left);
  }

  /** The bound on `box`, if everything is defined on it and the constraints `rows` hold. */
  private bound(box: Float64Array, rows: readonly number[]): Feasible | undefined {
    const { program, system } = this.problem;
    const values = system.evaluate(box);
    const constraints = values.subarray(2);
    const proved =
      system.regularity !== "unknown" && rows.every((row) => holds(program, constraints, row));
    return proved ? { box, upper: values[1] } : undefined;
  }

  private meetsRigid(box: Float64Array): boolean {
    if (this.rigid.length === 0) return true;
    const { program, system } = this.problem;
    const values = system.evaluate(box).subarray(2);
    if (this.rigid.some((row) => fails(program, values, row))) return false;
    const unclear = this.rigid.filter((row) => !holds(program, values, row));
    if (unclear.length === 0) return true;
    const pins = new Map<number, Pin>();
    for (const [k, { lo }] of program.ranges.entries()) {
      if (program.integers.includes(k)) pins.set(k, rationalOf(box[2 * k]));
      else if (!program.continuous.includes(k)) pins.set(k, lo as Pin);
    }
    return unsettledRows(program, pins, unclear)?.length === 0;
  }

  /** Fixes all but one variable for each equation, and proves that those solve the equations. */
  private certify(box: Float64Array): Feasible | undefined {
    const { program } = this.problem;
    const { inner, continuous, equations } = program;
    const rows = this.movable.filter((row) => row < equations);
    const inequalities = this.movable.slice(rows.length);
    if (rows.length === 0) return this.bound(box, inequalities);
    const room = continuous.filter(
      (k) => box[2 * k] > inner[2 * k] && box[2 * k + 1] < inner[2 * k + 1],
    );
    const slope = midpoints(this.equations.differentiate(box), box.length / 2);
    const square = choosePivots(slope, rows, room);
    if (square?.rows.length !== rows.length || !this.newton.isolate(this.equations, box, square)) {
      return this.bound(box, this.movable);
    }
    const inside = square.columns.every(
      (k) => box[2 * k] >= inner[2 * k] && box[2 * k + 1] <= inner[2 * k + 1],
    );
    return inside ? this.bound(box, inequalities) : undefined;
  }

  /**
   * Gauss-Newton steps of least length onto the equations, and to just inside the inequalities that are
   * broken. A variable that a step takes past its range stays at the end. False if they do not settle.
   */
  private restore(point: Float64Array, margin: number): boolean {
    const { program, system } = this.problem;
    const { inner, equations } = program;
    const box = new Float64Array(2 * point.length);
    const inset = (k: number): number =>
      margin > MARGINS[1] ? margin * Math.max(1, Math.abs(point[k])) : 0;
    const keepInside = (k: number): boolean => {
      const wanted = point[k];
      point[k] = Math.min(Math.max(wanted, inner[2 * k] + inset(k)), inner[2 * k + 1] - inset(k));
      return point[k] === wanted;
    };
    let columns = program.continuous.filter((k) => inner[2 * k + 1] - inner[2 * k] > 4 * inset(k));
    columns.forEach(keepInside);
    const working = this.movable.filter((row) => row < equations);
    for (let step = 0; step < MAX_STEPS; step++) {
      const slope = midpoints(system.differentiate(pointBox(program, point, box)), point.length);
      const values = system.ranges.subarray(2);
      let settled = true;
      const misses = new Map<number, number>();
      for (const row of this.movable) {
        const [lo, hi] = [values[2 * row], values[2 * row + 1]];
        const size = point.reduce((sum, x, k) => sum + Math.abs(slope(row + 1, k) * x), 0);
        const slack =
          margin * size + (program.parameters.length > 0 ? 1e-14 * size : hi - lo) + 1e-300;
        const miss = row < equations ? middle(lo, hi) : hi + 2 * slack;
        if (
          row < equations ? Math.abs(miss) > 1e-11 * size + 1e-30 : hi > (equations ? -slack : 0)
        ) {
          settled = false;
          if (!working.includes(row)) working.push(row);
        }
        misses.set(row, miss);
      }
      if (settled) return true;
      const lines = working.map((row) => columns.map((k) => slope(row + 1, k)));
      const move = leastNormStep(
        lines,
        working.map((row) => misses.get(row) as number),
      );
      if (!move) return false;
      for (const [j, k] of columns.entries()) point[k] -= move[j];
      columns = columns.filter(keepInside);
      if (!point.every(Number.isFinite)) return false;
    }
    return false;
  }
}

/** The shortest d with lines·d near `wanted`. A little damping allows for dependent lines. */
function leastNormStep(
  lines: readonly number[][],
  wanted: readonly number[],
): number[] | undefined {
  const m = lines.length;
  const gram = new Float64Array(m * m);
  for (let p = 0; p < m * m; p++) {
    const [a, b] = [lines[Math.floor(p / m)], lines[p % m]];
    gram[p] = a.reduce((sum, x, j) => sum + x * b[j], 0) * (a === b ? 1 + 1e-13 : 1);
  }
  const [weights, pivots] = [Float64Array.from(wanted), new Int32Array(m)];
  if (!luFactor(gram, m, pivots)) return undefined;
  luSolve(gram, m, pivots, weights, 1);
  const step = lines[0].map((_, j) =>
    lines.reduce((sum, line, i) => sum + weights[i] * line[j], 0),
  );
  return step.every(Number.isFinite) ? step : undefined;
}
