// Lowers a series program to a flat list of instructions on numbered cells, one cell a coefficient.
// The WebAssembly kernel, its twin and the high-precision centre all run this one list.
import { EncloseError } from "@enclose/core";
import { type SeriesProgram, termsAt } from "@enclose/expression/series";

/** `out = from + weight·b`, for a weight of ±1. */
export const SUM = 0;
/** `out = from + Σ (weight + i·step)/divisor · a[i]·b[−i]` for `i < count`, stepping by orders. */
export const PRODUCT = 1;
/** A product with `count` 1 in which `a` counts by its value alone. */
export const SCALE = 2;
/** {@link SCALE} on the partial derivatives, leaving the value of `out` as it is. */
export const CHAIN = 3;

/** The integers of an instruction: kind, out, from, a, b, count. */
export const INTEGERS = 6;
/** Its doubles, all whole numbers: weight, step, divisor. */
export const WEIGHTS = 3;

/** The cells that hold 0, 1 and the unit of time. */
export const ZERO = 0;
export const ONE = 1;
export const UNIT = 2;

const MAX_INSTRUCTIONS = 5_000_000;

/**
 * The instructions for the solution of `state' = unit·output`, `time' = unit`.
 *
 * Requires: the program's inputs are the states, one for each output, then constants, then time.
 * Before a run, the cells of order 0 and the reciprocals must hold their values.
 */
export class Tape {
  readonly integers: number[] = [];
  readonly weights: number[] = [];
  /** The first `ends[0]` instructions give the partials of order 0; `ends[k]` reach order `k`. */
  readonly ends: number[] = [];
  /** From each row that is divided by, to the cell for its reciprocal. */
  readonly reciprocals: Map<number, number> = new Map();
  /** The cells between one order of a row and the next. */
  readonly stride: number;
  private readonly base: number;

  constructor(readonly program: SeriesProgram) {
    for (const { divisor, degree } of program.rows) {
      if (degree > 0 && divisor !== undefined && !this.reciprocals.has(divisor)) {
        this.reciprocals.set(divisor, UNIT + 1 + this.reciprocals.size);
      }
    }
    this.base = UNIT + 1 + this.reciprocals.size;
    this.stride = program.rows.length;
    this.lowerGradient();
    this.ends.push(this.weights.length / WEIGHTS);
  }

  cell(row: number, k: number): number {
    return this.base + k * this.stride + row;
  }

  /** Lengthens the tape to reach `order`. */
  extend(order: number): void {
    const { rows, inputCount, outputs } = this.program;
    if (order * this.stride > MAX_INSTRUCTIONS) {
      throw new EncloseError(
        "limit-exceeded",
        `order ${order} on ${this.stride} series is past the limit of ${MAX_INSTRUCTIONS} coefficients`,
      );
    }
    for (let k = this.ends.length; k <= order; k++) {
      if (k === 1) this.emit(SUM, this.cell(inputCount - 1, 1), ZERO, ZERO, UNIT, 1);
      else for (let row = inputCount; row < rows.length; row++) this.lowerRow(row, k - 1);
      outputs.forEach((output, state) => {
        this.emit(SCALE, this.cell(state, k), ZERO, UNIT, this.cell(output, k - 1), 1, k);
      });
      this.ends.push(this.weights.length / WEIGHTS);
    }
  }

  private emit(
    kind: number,
    out: number,
    from: number,
    a: number,
    b: number,
    weight: number,
    divisor = 1,
    count = 1,
    step = 0,
  ): number {
    this.integers.push(kind, out, from, a, b, count);
    this.weights.push(weight, step, divisor);
    return out;
  }

  /** `from + weight·a[j]·b[k−j]/over`, which is cheaper if a factor has no partials. */
  private single(out: number, from: number, a: number, j: number, b: number, k: number) {
    const { rows } = this.program;
    const [x, y] = [this.cell(a, j), this.cell(b, k - j)];
    return (weight: number, over: number): number => {
      if (rows[b].degree === 0) return this.emit(SCALE, out, from, y, x, weight, over);
      return this.emit(rows[a].degree === 0 ? SCALE : PRODUCT, out, from, x, y, weight, over);
    };
  }

  private lowerRow(row: number, k: number): void {
    const { rows } = this.program;
    const { degree, linear, denominator, divisor } = rows[row];
    if (k > degree) return;
    const out = this.cell(row, k);
    let sum = ZERO;
    for (const term of linear) {
      const cell = this.cell(term.row, k);
      sum = sum === ZERO && term.sign > 0 ? cell : this.emit(SUM, out, sum, ZERO, cell, term.sign);
    }
    const terms = termsAt(this.program, row, k);
    if (terms) {
      const { a, b, first, last, slope, middle, over } = terms;
      const weight = terms.weight + slope * first;
      if (first === last) sum = this.single(out, sum, a, first, b, k)(weight, over);
      if (first < last) {
        const [x, y] = [this.cell(a, first), this.cell(b, k - first)];
        sum = this.emit(PRODUCT, out, sum, x, y, weight, over, last - first + 1, slope);
      }
      if (middle !== 0) sum = this.single(out, sum, a, k / 2, a, k)(middle, over);
    }
    if (divisor !== undefined) {
      const kind = rows[divisor].degree === 0 ? SCALE : PRODUCT;
      this.emit(kind, out, ZERO, this.reciprocals.get(divisor) as number, sum, 1, denominator);
    } else if (denominator !== 1) this.emit(SCALE, out, ZERO, ONE, sum, 1, denominator);
    else if (sum !== out) this.emit(SUM, out, ZERO, ZERO, sum, 1);
  }

  /**
   * The recurrence for order 1 is the chain rule: it gives a row's rate of change from those of its
   * operands, along any direction. Run on partials in place of coefficients 1, it gives partials.
   */
  private lowerGradient(): void {
    const { rows, inputCount } = this.program;
    for (let row = inputCount; row < rows.length; row++) {
      const { degree, linear, denominator, divisor } = rows[row];
      if (degree === 0) continue;
      const out = this.cell(row, 0);
      let sum = ZERO;
      const chain = (factor: number, of: number, weight: number): void => {
        sum = this.emit(CHAIN, out, sum, factor, this.cell(of, 0), weight);
      };
      for (const term of linear) chain(ONE, term.row, term.sign);
      const terms = termsAt(this.program, row, 1);
      if (terms?.first === 0) chain(this.cell(terms.a, 0), terms.b, terms.weight);
      if (terms?.last === 1) chain(this.cell(terms.b, 0), terms.a, terms.weight + terms.slope);
      if (divisor !== undefined || denominator !== 1) {
        const factor = divisor === undefined ? ONE : (this.reciprocals.get(divisor) as number);
        this.emit(CHAIN, out, ZERO, factor, sum, 1, denominator);
      }
    }
    for (const [row, cell] of this.reciprocals) {
      this.emit(CHAIN, cell, ZERO, cell, this.cell(row, 0), -1);
      this.emit(CHAIN, cell, ZERO, cell, cell, 1);
    }
  }
}
