import { ldexp, powerOfTwo } from "@enclose/eft";
import { multiplyFloats } from "../dense/product.js";
import { largest, upperProduct } from "../dense/upper.js";
import type { Staggered } from "../staggered/matrix.js";
import {
  columnShifts,
  equilibrate,
  opposite,
  type Shifts,
  scaled,
  scaleInPlace,
} from "../staggered/scale.js";
import { failed, failure, type LinearFailure } from "../work.js";
import { type Preconditioner, precondition, type SolveMethod } from "./preconditioner.js";
import { type Equations, refine } from "./refine.js";

/** A square system AX = B whose data can be had to any precision. */
export interface System {
  /** The equations to that many parts, in arrays that the solver may overwrite. */
  read(parts: number): Equations;
  /** Says why there can be no proof, if it can tell. */
  diagnose(): LinearFailure | undefined;
  /** What is wanted, from X. Default: X. */
  output?(x: Staggered): Staggered;
  /** Whether these doubles are exactly what is wanted. */
  isExact?(output: Float64Array): boolean;
  /** The most steps of refinement, where the last bit is not needed. */
  readonly steps?: number;
  /** The relative radius to reach, where more than the last bit is needed. */
  readonly tolerance?: number;
}

export interface Solved {
  readonly x: Staggered;
  readonly method: SolveMethod;
  readonly condition: number;
  /** Whether the data hold true intervals. */
  readonly wide: boolean;
}

/** An estimate of ‖A‖∞·‖A⁻¹‖∞ before scaling, from the row of the inverse that looks largest. */
function estimateCondition(a: Staggered, { x, r }: Preconditioner, shifts: Shifts): number {
  const n = a.rows;
  // Relative to the largest, so that a matrix that is only tiny or huge does not overflow.
  const weigh = (exponents: Int32Array): [Float64Array, number] => {
    const top = exponents.reduce((most, e) => Math.max(most, e));
    return [Float64Array.from(exponents, (e) => powerOfTwo(e - top)), top];
  };
  const [[rowsIn, e1], [columnsIn, e2], [rowsOut, e3], [columnsOut, e4]] = [
    shifts.rows,
    shifts.columns,
    opposite(shifts.rows),
    opposite(shifts.columns),
  ].map(weigh);
  const norm = largest(upperProduct(a.parts[0], columnsOut, n, n, 1).map((y, i) => y * rowsOut[i]));
  const inner = r ? upperProduct(r.parts[0], rowsIn, n, n, 1) : rowsIn;
  const sums = upperProduct(x.parts[0], inner, n, n, 1).map((y, i) => y * columnsIn[i]);
  const i = Math.max(0, sums.indexOf(largest(sums)));
  const row = x.parts[0].subarray(i * n, (i + 1) * n);
  const [sum] = upperProduct(r ? multiplyFloats(row, r.parts[0], 1, n, n) : row, rowsIn, 1, n, 1);
  const scale = e1 + e2 + e3 + e4;
  return ldexp(norm, scale >> 1) * ldexp(sum * columnsIn[i], scale - (scale >> 1));
}

/**
 * Encloses the solution of every member of a system, and so proves each of its matrices nonsingular.
 * Rows and columns are first scaled by powers of two.
 */
export function solveSystem(system: System): Solved | LinearFailure {
  let parts = 2;
  let current = system.read(parts);
  const shifts = equilibrate(current.a);
  const sides = columnShifts(current.b, shifts.rows);
  const balance = ({ a, b }: Equations): Equations => ({
    a: scaleInPlace(a, shifts),
    b: scaleInPlace(b, { rows: shifts.rows, columns: sides }),
  });
  current = balance(current);
  const equations = (wanted: number): Equations => {
    if (wanted > parts && (current.a.radius || current.b.radius)) {
      parts = wanted;
      current = balance(system.read(parts));
    }
    return current;
  };
  const preconditioner = precondition((wanted) => equations(wanted).a, system.diagnose);
  if (failed(preconditioner)) return preconditioner;
  const output = (y: Staggered): Staggered => {
    const x = scaled(y, { rows: shifts.columns, columns: opposite(sides) });
    return system.output ? system.output(x) : x;
  };
  const { isExact, steps, tolerance } = system;
  const x = refine(
    { equations, output, parts: () => parts, isExact, steps, tolerance },
    preconditioner,
  );
  if (x === undefined) return failure("overflow");
  return {
    x,
    method: preconditioner.method,
    condition: estimateCondition(current.a, preconditioner, shifts),
    wide: current.a.wide === true || current.b.wide === true,
  };
}
