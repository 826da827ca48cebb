import { EncloseError, type Rational } from "@enclose/core";
import type {
  Condition,
  LeadingValue,
  Operation,
  Recurrence,
  Row,
  SeriesProgram,
} from "./program.js";

/** The most rows that a program may have. */
const MAX_ROWS = 500_000;

function checkSize(rows: number): void {
  if (rows <= MAX_ROWS) return;
  throw new EncloseError("limit-exceeded", `the Taylor recurrences need over ${MAX_ROWS} series`);
}

const NONE: Recurrence = { linear: [], denominator: 1 };

/** Collects the rows of a program, sharing equal ones. Holds the recurrences of the field. */
export class SeriesBuilder {
  readonly rows: Row[] = [];
  private readonly inputCount: number;
  private readonly known = new Map<string, number>();
  private readonly conditions = new Map<string, Condition>();
  /** Per row, whether it depends on no input. */
  private readonly literals: boolean[] = [];

  /** Starts with one input row for each of `degrees`. */
  constructor(degrees: readonly number[]) {
    this.inputCount = degrees.length;
    checkSize(degrees.length);
    for (const degree of degrees) {
      this.rows.push({ ...NONE, value: { op: "input" }, degree, constant: degree === 0 });
      this.literals.push(false);
    }
  }

  finish(outputs: readonly number[]): SeriesProgram {
    const { inputCount, rows } = this;
    return { inputCount, rows, outputs, conditions: [...this.conditions.values()] };
  }

  /**
   * The row known as `key`, made if it is new. `recur` runs once the row has its place, so that it
   * can add companions that depend on it. It is skipped for a row that depends on no input.
   */
  define(
    key: string,
    value: LeadingValue,
    degree: number,
    recur?: (self: number) => Partial<Recurrence>,
  ): number {
    const found = this.known.get(key);
    if (found !== undefined) return found;
    const self = this.rows.length;
    checkSize(self + 1);
    const args = "args" in value ? value.args : [];
    const constant = degree === 0 && args.every((arg) => this.rows[arg].constant);
    const row = { linear: NONE.linear, denominator: 1, value, degree, constant };
    this.known.set(key, self);
    this.rows.push(row);
    this.literals.push(constant && args.every((arg) => this.literals[arg]));
    if (!this.literals[self]) Object.assign(row, recur?.(self));
    return self;
  }

  /** The row `op(args)`, a series without end unless every argument has degree 0. */
  analytic(op: Operation, args: number[], recur: (self: number) => Partial<Recurrence>): number {
    const degree = args.every((arg) => this.degree(arg) === 0) ? 0 : Infinity;
    return this.define(`${op} ${args}`, { op, args }, degree, recur);
  }

  /** A row of degree 0 that holds `op` of its arguments' coefficients 0. */
  leading(op: Operation, ...args: number[]): number {
    return this.define(`${op}[0] ${args}`, { op, args }, 0);
  }

  require(row: number, must: Condition["must"], of: Operation): void {
    const known = this.rationalAt(row);
    if (known && (must === "nonzero" ? known.num !== 0n : known.num > 0n)) return;
    const key = `${row} ${must}`;
    if (!this.conditions.has(key)) this.conditions.set(key, { row, must, of });
  }

  degree(row: number): number {
    return this.rows[row].degree;
  }

  isLiteral(row: number): boolean {
    return this.literals[row];
  }

  rationalAt(row: number): Rational | undefined {
    const { value } = this.rows[row];
    return value.op === "rational" ? value.value : undefined;
  }

  rational(value: Rational): number {
    return this.define(`${value.num}/${value.den}`, { op: "rational", value }, 0);
  }

  integer(n: number): number {
    return this.rational({ num: BigInt(n), den: 1n });
  }

  pi(): number {
    return this.define("pi", { op: "pi" }, 0);
  }

  /** The linear part `±row[k]`, which is absent for a literal. */
  term(row: number, sign: 1 | -1): Recurrence["linear"] {
    return this.literals[row] ? [] : [{ row, sign }];
  }

  add(a: number, b: number): number {
    if (this.equals(a, 0n)) return b;
    return this.equals(b, 0n) ? a : this.combine("add", Math.min(a, b), Math.max(a, b));
  }

  sub(a: number, b: number): number {
    if (this.equals(b, 0n)) return a;
    return this.equals(a, 0n) ? this.neg(b) : this.combine("sub", a, b);
  }

  neg(a: number): number {
    const known = this.rationalAt(a);
    if (known) return this.rational({ num: -known.num, den: known.den });
    return this.define(`neg ${a}`, { op: "neg", args: [a] }, this.degree(a), () => ({
      linear: this.term(a, -1),
    }));
  }

  mul(x: number, y: number): number {
    // The other factor's conditions are already recorded, so dropping it hides no pole.
    if (this.equals(x, 0n) || this.equals(y, 1n)) return x;
    if (this.equals(y, 0n) || this.equals(x, 1n)) return y;
    const a = Math.min(x, y);
    const b = Math.max(x, y);
    const value: LeadingValue = a === b ? { op: "sqr", args: [a] } : { op: "mul", args: [a, b] };
    return this.define(`mul ${a},${b}`, value, this.degree(a) + this.degree(b), () => ({
      convolution: { a, b, first: 0, gap: 0, base: 1, slope: 0 },
    }));
  }

  /** From `a = b·u`. */
  div(a: number, b: number): number {
    if (this.equals(b, 1n)) return a;
    this.require(b, "nonzero", "div");
    const degree = this.degree(b) === 0 ? this.degree(a) : Infinity;
    return this.define(`div ${a},${b}`, { op: "div", args: [a, b] }, degree, (u) => ({
      linear: this.term(a, 1),
      convolution: this.literals[b]
        ? undefined
        : { a: b, b: u, first: 1, gap: 0, base: -1, slope: 0 },
      divisor: b,
    }));
  }

  /** `a` to a whole power `n ≥ 0`, as products, which unlike the power rule allow `a[0] = 0`. */
  product(a: number, n: bigint): number {
    let result = this.integer(1);
    for (const bit of n.toString(2)) {
      result = this.mul(result, result);
      if (bit === "1") result = this.mul(result, a);
    }
    return result;
  }

  private combine(op: "add" | "sub", a: number, b: number): number {
    const degree = Math.max(this.degree(a), this.degree(b));
    return this.define(`${op} ${a},${b}`, { op, args: [a, b] }, degree, () => ({
      linear: [...this.term(a, 1), ...this.term(b, op === "add" ? 1 : -1)],
    }));
  }

  private equals(row: number, n: bigint): boolean {
    const known = this.rationalAt(row);
    return known !== undefined && known.num === n * known.den;
  }
}
