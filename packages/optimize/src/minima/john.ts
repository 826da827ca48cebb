// The John conditions: at a minimiser there are multipliers w, not all zero, with Σ wᵢ∇fᵢ = 0 in the
// variables that are off their bounds. Here f₀ is the objective and the other fᵢ are the constraints.
// Those of the objective and of the inequalities are not negative, and wᵢfᵢ = 0 for each constraint.
// No constraint qualification is needed.
//
// The linear normalisation is Σ wᵢ = 1. Multipliers of equations can make that sum zero or negative, so
// it is used only after a proof that the sum is not zero, and then says only that the others share one
// sign. The quadratic one squares the multipliers of equations, and always holds.
// Source: Hansen and Walster, "Global Optimization Using Interval Analysis" (2004), chapter 13.
import { adjoints, GraphBuilder } from "@enclose/expression/compiler";
import {
  add,
  div,
  type Interval,
  intervalArithmetic,
  mul,
  neg,
  sqr,
  sqrt,
} from "@enclose/interval-nearest";
import { hansenBliekRohn, intervalArray, precondition } from "@enclose/verified-linear/small";
import { Newton } from "../contractors/newton.js";
import { choosePivots, midpoints } from "../contractors/pivots.js";
import { range, System } from "../contractors/system.js";
import { keptVolume } from "../search/boxes.js";
import type { Minimization } from "./minimization.js";
import { collapse, touches } from "./optimality.js";

const { fromBounds, fromNumber } = intervalArithmetic;

/** Narrows boxes by the John conditions. Outputs of the problem's system are called rows here. */
export class JohnConditions {
  private readonly newton: Newton;
  private conditions?: System;

  constructor(
    private readonly problem: Minimization,
    private readonly normalization: "linear" | "quadratic",
  ) {
    this.newton = new Newton(problem.system.dimension + problem.system.size);
  }

  /**
   * Loses no minimiser. False if the box holds none.
   *
   * Requires: everything is smooth on the box, and only the constraints `active` can be active.
   */
  narrow(box: Float64Array, active: readonly number[]): boolean {
    const { program, system } = this.problem;
    const rows = [0, ...active.map((row) => row + 1)];
    const interior = program.continuous.filter(
      (k) => !(touches(program, box, 2 * k) || touches(program, box, 2 * k + 1)),
    );
    if (interior.length < active.length) return true;
    const matrix = system.differentiate(box);
    const slope = (row: number, k: number): Interval => {
      const at = row * box.length + 2 * k;
      return fromBounds({ lo: matrix[at], hi: matrix[at + 1] });
    };
    const solved = this.multipliers(matrix, slope, rows, interior);
    if (!solved) return true;
    const signed = solved.filter((_, i) => !this.isEquation(rows[i]));
    const [positive, negative] = [signed.some((w) => w.lo > 0), signed.some((w) => w.hi < 0)];
    if (positive && negative) return false;
    const upright = negative ? solved.map(neg) : solved;
    for (const k of program.continuous) {
      const pull = upright.reduce(
        (sum, w, i) => add(sum, mul(w, slope(rows[i], k))),
        fromNumber(0),
      );
      if (pull.lo <= 0 && pull.hi >= 0) continue;
      // Only a bound can balance it: the lower one if it is positive.
      if (interior.includes(k)) return false;
      if ((positive || negative) && !collapse(program, box, 2 * k + Number(pull.hi < 0)))
        return false;
    }
    if (this.normalization === "linear") return this.iterate(box, rows, interior, solved);
    return (
      !(positive || negative) || this.iterate(box, rows, interior, this.rescaled(upright, rows))
    );
  }

  private isEquation(row: number): boolean {
    return row > 0 && row <= this.problem.program.equations;
  }

  /**
   * Encloses the multipliers with sum 1, from that and as many stationarity conditions as there are
   * constraints. Success proves the matrix nonsingular, so no nonzero multipliers have sum 0.
   */
  private multipliers(
    matrix: Float64Array,
    slope: (row: number, k: number) => Interval,
    rows: readonly number[],
    interior: readonly number[],
  ): Interval[] | undefined {
    const size = rows.length;
    const pivots = choosePivots(
      midpoints(matrix, this.problem.system.dimension),
      rows.slice(1),
      interior,
    );
    if (!pivots) return undefined;
    const [a, scaledA] = [intervalArray(size * size), intervalArray(size * size)];
    const [b, scaledB, w] = [intervalArray(size), intervalArray(size), intervalArray(size)];
    for (let p = 0; p < size * size; p++) {
      const entry =
        p < size ? fromNumber(1) : slope(rows[p % size], pivots.columns[Math.floor(p / size) - 1]);
      [a.lo[p], a.hi[p]] = [entry.lo, entry.hi];
    }
    b.lo[0] = b.hi[0] = 1;
    const solved =
      precondition(a, b, size, scaledA, scaledB) && hansenBliekRohn(scaledA, scaledB, size, w);
    return solved ? rows.map((_, i) => fromBounds({ lo: w.lo[i], hi: w.hi[i] })) : undefined;
  }

  /** Times the t > 0 with t·U + t²·V = 1, for U the sum of the signed ones and V the others' squares. */
  private rescaled(w: readonly Interval[], rows: readonly number[]): Interval[] {
    let [u, v] = [fromNumber(0), fromNumber(0)];
    for (const [i, x] of w.entries()) {
      if (this.isEquation(rows[i])) v = add(v, sqr(x));
      else u = add(u, fromBounds({ lo: Math.max(x.lo, 0), hi: x.hi }));
    }
    const t = div(fromNumber(2), add(u, sqrt(add(sqr(u), mul(fromNumber(4), v)))));
    return w.map((x) => mul(t, x));
  }

  /** Newton steps on the variables and the multipliers together. Those of other rows are 0. */
  private iterate(
    box: Float64Array,
    rows: readonly number[],
    interior: readonly number[],
    w: readonly Interval[],
  ): boolean {
    const { dimension, size } = this.problem.system;
    this.conditions ??= this.build();
    const joint = new Float64Array(2 * (dimension + size));
    joint.set(box);
    for (const [i, row] of rows.entries()) joint.set([w[i].lo, w[i].hi], 2 * (dimension + row));
    const columns = [...interior, ...rows.map((row) => dimension + row)];
    for (let step = 0, kept = 0; step < 8 && kept < 0.25; step++) {
      const expansion = this.conditions.expand(joint, columns);
      if (!expansion) break;
      if (this.newton.step(expansion, joint, { rows: columns, columns }) === "empty") return false;
      kept = keptVolume(box, joint);
      box.set(joint.subarray(0, box.length));
    }
    return true;
  }

  /** Inputs: the variables and a multiplier for each row. Outputs: the gradient, the norm, the constraints. */
  private build(): System {
    const { program, system } = this.problem;
    const { formula, dimension, size } = system;
    const weightNames = range(size).map((row) => `multiplier ${row}`);
    const g = new GraphBuilder([
      ...program.names,
      ...weightNames,
      ...formula.inputs.slice(dimension),
    ]);
    const f = g.include(formula, formula.outputs);
    const w = weightNames.map((name) => g.input(name));
    const lagrangian = f.map((node, row) => g.mul(w[row], node)).reduce((a, b) => g.add(a, b));
    const squared = (row: number): boolean =>
      this.normalization === "quadratic" && this.isEquation(row);
    const norm = w.reduce(
      (sum, x, row) => g.add(sum, squared(row) ? g.mul(x, x) : x),
      g.constant(-1),
    );
    const rest = f.map((node, row) => (this.isEquation(row) ? node : g.mul(w[row], node))).slice(1);
    const outputs = [...adjoints(g, [lagrangian], program.names)[0], norm, ...rest];
    return new System(g.formula(outputs), program.parameters);
  }
}
