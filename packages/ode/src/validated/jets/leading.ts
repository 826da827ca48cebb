// Coefficient 0 of every row, by endpoints, which stay tight on wide boxes where domains matter.
import type { Condition, Operation, SeriesProgram } from "@enclose/expression/series";
import { fromRational, pi } from "@enclose/interval-nearest";
import {
  absInto,
  acoshInto,
  acosInto,
  addInto,
  asinhInto,
  asinInto,
  atan2Into,
  atanhInto,
  atanInto,
  type BinaryInto,
  coshInto,
  cosInto,
  divInto,
  expInto,
  expm1Into,
  log1pInto,
  logInto,
  mulInto,
  powInto,
  sinhInto,
  sinInto,
  sqrInto,
  sqrtInto,
  subInto,
  tanhInto,
  tanInto,
} from "@enclose/interval-nearest/endpoints";
import { lower, type MidRad, upper } from "../midrad.js";

function store(out: Float64Array, at: number, lo: number, hi: number): void {
  out[at] = lo;
  out[at + 1] = hi;
}

/** Each operation on endpoints. Those of one argument ignore the second. */
export const ON_ENDPOINTS: Readonly<Record<Operation, BinaryInto>> = {
  add: addInto,
  sub: subInto,
  mul: mulInto,
  div: divInto,
  neg: (out, at, lo, hi) => store(out, at, -hi, -lo),
  sign: (out, at, lo, hi) => store(out, at, Math.sign(lo), Math.sign(hi)),
  min: (out, at, a, b, c, d) => store(out, at, Math.min(a, c), Math.min(b, d)),
  max: (out, at, a, b, c, d) => store(out, at, Math.max(a, c), Math.max(b, d)),
  abs: absInto,
  sqr: sqrInto,
  sqrt: sqrtInto,
  pow: powInto,
  exp: expInto,
  expm1: expm1Into,
  log: logInto,
  log1p: log1pInto,
  sin: sinInto,
  cos: cosInto,
  tan: tanInto,
  asin: asinInto,
  acos: acosInto,
  atan: atanInto,
  atan2: atan2Into,
  sinh: sinhInto,
  cosh: coshInto,
  tanh: tanhInto,
  asinh: asinhInto,
  acosh: acoshInto,
  atanh: atanhInto,
};

/** A row's coefficient 0 as `op(a, b)`, where `b` repeats `a` if there is one argument. */
export interface Assignment {
  readonly op: Operation;
  readonly row: number;
  readonly a: number;
  readonly b: number;
}

/** The rows that are computed from others, in order. */
export function assignments({ rows }: SeriesProgram): Assignment[] {
  return rows.flatMap(({ value }, row) =>
    "args" in value ? { op: value.op, row, a: value.args[0], b: value.args.at(-1) as number } : [],
  );
}

/** Encloses coefficient 0 of all rows on a box. */
export class LeadingValues {
  /** The two ends of each row. */
  readonly ends: Float64Array;
  private readonly work: (Assignment & { readonly apply: BinaryInto })[] = [];

  constructor(private readonly program: SeriesProgram) {
    const { rows } = program;
    this.ends = new Float64Array(2 * rows.length);
    const literal = rows.map(({ value }, row) => {
      if (value.op !== "pi" && value.op !== "rational") return false;
      const { lo, hi } = value.op === "pi" ? pi() : fromRational(value.value);
      store(this.ends, 2 * row, lo, hi);
      return true;
    });
    for (const { op, row, a, b } of assignments(program)) {
      const item = { op, row, a, b, apply: ON_ENDPOINTS[op] };
      literal[row] = literal[a] && literal[b];
      if (literal[row]) this.assign(item);
      else this.work.push(item);
    }
  }

  /** Evaluates on `inputs`, and returns a condition for smoothness that is not proved, if any. */
  evaluate(inputs: MidRad): Condition | undefined {
    const { ends, work } = this;
    const { inputCount, conditions } = this.program;
    for (let i = 0; i < inputCount; i++) store(ends, 2 * i, lower(inputs, i), upper(inputs, i));
    for (let i = 0; i < work.length; i++) this.assign(work[i]);
    for (let i = 0; i < conditions.length; i++) {
      const { row, must } = conditions[i];
      const lo = ends[2 * row];
      const hi = ends[2 * row + 1];
      const holds = lo > 0 || (must === "nonzero" ? hi < 0 : must === "nonnegative" && lo === 0);
      if (!(holds && lo <= hi)) return conditions[i];
    }
    return undefined;
  }

  private assign({ apply, row, a, b }: Assignment & { readonly apply: BinaryInto }): void {
    const { ends } = this;
    // The commonest operations are called by name, so that they are inlined.
    const [aLo, aHi, bLo, bHi] = [ends[2 * a], ends[2 * a + 1], ends[2 * b], ends[2 * b + 1]];
    if (apply === mulInto) mulInto(ends, 2 * row, aLo, aHi, bLo, bHi);
    else if (apply === addInto) addInto(ends, 2 * row, aLo, aHi, bLo, bHi);
    else if (apply === subInto) subInto(ends, 2 * row, aLo, aHi, bLo, bHi);
    else apply(ends, 2 * row, aLo, aHi, bLo, bHi);
  }
}
