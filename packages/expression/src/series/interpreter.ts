import { type Arithmetic, EncloseError } from "@enclose/core";
import {
  type Condition,
  type LeadingValue,
  type SeriesProgram,
  type Terms,
  termsAt,
} from "./program.js";

/** The function of an arithmetic that gives a row's coefficient 0 from those of its `args`. */
export function leadingFunction<T>(
  value: Exclude<LeadingValue, { op: "input" }>,
  arithmetic: Arithmetic<T>,
): (x: T, y: T) => T {
  if (value.op === "rational") return () => arithmetic.fromRational(value.value);
  const found = arithmetic[value.op];
  if (found) return found;
  if (value.op === "sqr") return (x) => arithmetic.mul(x, x);
  throw new EncloseError("unsupported", `this arithmetic has no ${value.op}`);
}

/** The first condition that `bounds`, which encloses coefficient 0 of a row, does not prove. */
export function failedCondition(
  program: SeriesProgram,
  bounds: (row: number) => { readonly lo: number; readonly hi: number },
): Condition | undefined {
  return program.conditions.find(({ row, must }) => {
    const { lo, hi } = bounds(row);
    const holds = must === "nonnegative" ? lo >= 0 : lo > 0 || (must === "nonzero" && hi < 0);
    return !(holds && lo <= hi);
  });
}

/**
 * Runs a series program in any arithmetic, one order at a time, so that a jet can be extended
 * without computing it again.
 *
 * Guarantee: in an enclosing arithmetic each coefficient contains the true one, for every choice of
 * inputs from their enclosures. Requires the program's conditions: see {@link failedCondition}.
 */
export class SeriesEvaluator<T> {
  /** `coefficients[row][k]`, for every `k` up to `order`. */
  readonly coefficients: T[][];
  /** The highest order computed. */
  order = -1;
  private readonly leading: ((x: T, y: T) => T)[];
  private readonly integers = new Map<number, T>();
  private readonly zero: T;

  /** @throws `unsupported` if the program needs a function that the arithmetic lacks. */
  constructor(
    readonly program: SeriesProgram,
    readonly arithmetic: Arithmetic<T>,
  ) {
    this.zero = this.integer(0);
    this.coefficients = program.rows.map(() => []);
    this.leading = program.rows.map(({ value }) => {
      if (value.op === "input") return (x) => x;
      const find = leadingFunction(value, arithmetic);
      if ("args" in value) return find;
      const literal = find(this.zero, this.zero);
      return () => literal;
    });
  }

  /** Starts afresh: computes order 0 from the inputs' values. */
  start(values: ArrayLike<T>): void {
    const { coefficients, program } = this;
    if (values.length !== program.inputCount) {
      throw new EncloseError(
        "dimension-mismatch",
        `the program has ${program.inputCount} inputs, not ${values.length}`,
      );
    }
    program.rows.forEach(({ value }, i) => {
      const args = "args" in value ? value.args.map((arg) => coefficients[arg][0]) : [values[i]];
      coefficients[i] = [this.leading[i](...(args as [T, T]))];
    });
    this.order = 0;
  }

  /** Computes the next order. `input` gives that coefficient of each input whose degree reaches it. */
  extend(input: (index: number) => T): void {
    const k = ++this.order;
    const { rows, inputCount } = this.program;
    for (let i = 0; i < rows.length; i++) {
      const known = k > rows[i].degree;
      this.coefficients[i].push(known ? this.zero : i < inputCount ? input(i) : this.recur(i, k));
    }
  }

  /**
   * Extends the solution of `input' = output` to `order`. With `scale`, the series are in the time
   * divided by it. Rows other than the inputs reach `order − 1`, which is all that the inputs need.
   *
   * @returns the inputs' coefficients, `[input][k]`.
   */
  solve(order: number, scale?: T): T[][] {
    const { mul, div } = this.arithmetic;
    const { rows, outputs, inputCount } = this.program;
    const integrate = (i: number, k: number): T => {
      if (k > rows[i].degree) return this.zero;
      const slope = this.coefficients[outputs[i]][k - 1];
      const scaled = scale === undefined ? slope : mul(slope, scale);
      return k === 1 ? scaled : div(scaled, this.integer(k));
    };
    while (this.order < order - 1) this.extend((i) => integrate(i, this.order));
    return this.coefficients
      .slice(0, inputCount)
      .map((row, i) =>
        order < row.length ? row.slice(0, order + 1) : [...row, integrate(i, order)],
      );
  }

  private integer(n: number): T {
    let value = this.integers.get(n);
    if (value === undefined) {
      value = this.arithmetic.fromNumber(n);
      this.integers.set(n, value);
    }
    return value;
  }

  /** `total + weight · x`, where an absent total is zero. */
  private accumulate(total: T | undefined, weight: number, x: T): T {
    const { add, sub, mul, neg } = this.arithmetic;
    if (weight === -1) return total === undefined ? neg(x) : sub(total, x);
    const term = weight === 1 ? x : mul(this.integer(weight), x);
    return total === undefined ? term : add(total, term);
  }

  private convolve(terms: Terms, k: number): T | undefined {
    const { mul, div, sqr } = this.arithmetic;
    const { first, last, weight, slope, middle, over } = terms;
    const a = this.coefficients[terms.a];
    const b = this.coefficients[terms.b];
    let total: T | undefined;
    for (let j = first; j <= last; j++) {
      const each = slope === 0 ? 1 : weight + slope * j;
      if (each !== 0) total = this.accumulate(total, each, mul(a[j], b[k - j]));
    }
    if (total !== undefined && slope === 0) total = this.accumulate(undefined, weight, total);
    if (middle !== 0) {
      total = this.accumulate(total, middle, sqr ? sqr(a[k / 2]) : mul(a[k / 2], a[k / 2]));
    }
    return total === undefined || over === 1 ? total : div(total, this.integer(over));
  }

  private recur(index: number, k: number): T {
    const { div } = this.arithmetic;
    const { linear, denominator, divisor } = this.program.rows[index];
    const terms = termsAt(this.program, index, k);
    let total = terms && this.convolve(terms, k);
    for (const { row, sign } of linear) {
      if (k > this.program.rows[row].degree) continue;
      total = this.accumulate(total, sign, this.coefficients[row][k]);
    }
    if (total === undefined) return this.zero;
    if (denominator !== 1) total = div(total, this.integer(denominator));
    return divisor === undefined ? total : div(total, this.coefficients[divisor][0]);
  }
}
