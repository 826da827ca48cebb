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
import { above, below, type MidRad } from "../midrad.js";

function store(out: Float64Array, at: number, lo: number, hi: number): void {
  out[at] = lo;
  out[at + 1] = hi;
}

/** Moves two rounded ends outward. It works in place, since a double is boxed for a call. */
function widen(ends: Float64Array, at: number): void {
  ends[at] = below(ends[at]);
  ends[at + 1] = above(ends[at + 1]);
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
  /** The two ends of each row, and then those of the number 1 and of each reciprocal. */
  readonly ends: Float64Array;
  private readonly work: Assignment[] = [];

  /** Also encloses the reciprocals of the rows `divisors`. */
  constructor(
    private readonly program: SeriesProgram,
    divisors: readonly number[],
  ) {
    const { rows } = program;
    const one = rows.length;
    this.ends = new Float64Array(2 * (one + 1 + divisors.length));
    const literal = rows.map(({ value }, row) => {
      if (value.op !== "pi" && value.op !== "rational") return false;
      const { lo, hi } = value.op === "pi" ? pi() : fromRational(value.value);
      store(this.ends, 2 * row, lo, hi);
      return true;
    });
    store(this.ends, 2 * one, 1, 1);
    for (const item of assignments(program)) {
      literal[item.row] = literal[item.a] && literal[item.b];
      if (literal[item.row]) this.assignTightly(item);
      else this.work.push(item);
    }
    divisors.forEach((b, i) => {
      this.work.push({ op: "div", row: one + 1 + i, a: one, b });
    });
  }

  /** Evaluates on `inputs`, and returns a condition for smoothness that is not proved, if any. */
  evaluate(inputs: MidRad): Condition | undefined {
    const { ends, work } = this;
    const { inputCount, conditions } = this.program;
    for (let i = 0; i < inputCount; i++) {
      ends[2 * i] = inputs.mid[i] - inputs.rad[i];
      ends[2 * i + 1] = inputs.mid[i] + inputs.rad[i];
      widen(ends, 2 * i);
    }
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

  /**
   * Arithmetic goes by the corners of the operands, to within a unit in the last place. That is
   * several times quicker than the tightest forms, and boxes no doubles for a call.
   */
  private assign(item: Assignment): void {
    const { ends } = this;
    const { op, row } = item;
    const aLo = ends[2 * item.a];
    const aHi = ends[2 * item.a + 1];
    const bLo = ends[2 * item.b];
    const bHi = ends[2 * item.b + 1];
    let lo = 0;
    let hi = 0;
    if (op === "mul" || op === "sqr") {
      lo = Math.min(aLo * bLo, aLo * bHi, aHi * bLo, aHi * bHi);
      hi = Math.max(aLo * bLo, aLo * bHi, aHi * bLo, aHi * bHi);
      if (op === "sqr") lo = Math.max(lo, 0);
    } else if (op === "add" || op === "sub") {
      lo = op === "add" ? aLo + bLo : aLo - bHi;
      hi = op === "add" ? aHi + bHi : aHi - bLo;
    } else if (op === "neg") {
      lo = -aHi;
      hi = -aLo;
    } else if (op === "div" && (bLo > 0 || bHi < 0)) {
      lo = Math.min(aLo / bLo, aLo / bHi, aHi / bLo, aHi / bHi);
      hi = Math.max(aLo / bLo, aLo / bHi, aHi / bLo, aHi / bHi);
    } else if (op === "sqrt") {
      lo = Math.sqrt(aLo);
      hi = Math.sqrt(aHi);
    } else {
      this.assignTightly(item);
      return;
    }
    ends[2 * row] = lo;
    ends[2 * row + 1] = hi;
    widen(ends, 2 * row);
  }

  private assignTightly({ op, row, a, b }: Assignment): void {
    const { ends } = this;
    ON_ENDPOINTS[op](ends, 2 * row, ends[2 * a], ends[2 * a + 1], ends[2 * b], ends[2 * b + 1]);
  }
}
