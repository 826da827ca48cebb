import type { Arithmetic } from "@enclose/core";
import { type FlowProgram, SeriesEvaluator } from "@enclose/expression/series";
import { type Engine, horner, type Lane, NORMS } from "./engine.js";
import { logSize } from "./precision.js";

/** A finished step: the inputs as polynomials in `σ`, which runs from 0 to `length`. */
export interface Piece<T> {
  readonly series: readonly (readonly T[])[];
  readonly start: T;
  /** What rounding had left out of `start`. */
  readonly lag: T;
  readonly scale: number;
  readonly length: number;
}

/** The `σ` of time `t`. */
export function offsetOf<T>(
  { sub, div, fromNumber }: Arithmetic<T>,
  { start, lag, scale }: Pick<Piece<T>, "start" | "lag" | "scale">,
  t: T,
): T {
  return div(sub(sub(t, start), lag), fromNumber(scale));
}

export function valuesAt<T>(arithmetic: Arithmetic<T>, { series }: Piece<T>, offset: T): T[] {
  return series.map((row) => horner(arithmetic, (k) => row[k], row.length - 1, offset));
}

/** The step under way. Its series are in `σ`, the time since its start divided by `scale`. */
export class Step<T> {
  readonly program: FlowProgram;
  readonly arithmetic: Arithmetic<T>;
  readonly registers: Float64Array;
  order = 0;
  /** Negative when time runs backward. */
  scale = 0.5;
  /** Where it ends, in `σ`. */
  length = 0.5;
  /** That end at full precision, if it must be met exactly. */
  end: T | undefined;
  /** The size that errors are measured against. */
  reference = 0.5;
  previousNorm = Number.NaN;
  previousDuration = Infinity;
  /** Scratch for a row's coefficients as doubles. */
  readonly terms: Float64Array;
  private field: SeriesEvaluator<T> | undefined;

  constructor(
    engine: Engine<T>,
    readonly lane: Lane<T>,
    capacity: number,
  ) {
    this.program = engine.program;
    this.arithmetic = engine.arithmetic;
    this.registers = lane.registers;
    this.terms = new Float64Array(capacity + 1);
  }

  endAt(offset: T): void {
    this.end = offset;
    this.length = this.arithmetic.toNumber(offset);
  }

  shorten(factor: number): void {
    this.end = undefined;
    this.length *= factor;
  }

  /** The highest order that is known for a row. */
  degreeOf(row: number): number {
    const known = row < this.program.inputCount ? this.order : this.order - 1;
    return Math.min(known, this.program.rows[row].degree);
  }

  /** Fills `terms` with a row's polynomial in `σ / length`. */
  loadTerms(row: number, degree: number): void {
    const { terms, length } = this;
    this.lane.estimate(row, degree, terms);
    for (let k = 1, power = length; k <= degree; k++, power *= length) {
      if (terms[k] !== 0) terms[k] *= power;
    }
  }

  value(row: number, offset: T): T {
    return horner(
      this.arithmetic,
      (k) => this.lane.coefficient(row, k),
      this.degreeOf(row),
      offset,
    );
  }

  /** The derivative in `σ`. */
  slope(row: number, offset: T): T {
    const { mul, fromNumber } = this.arithmetic;
    const degree = this.degreeOf(row);
    if (degree === 0) return fromNumber(0);
    const weighted = (k: number): T => mul(fromNumber(k), this.lane.coefficient(row, k));
    return horner(this.arithmetic, weighted, degree, offset, 1);
  }

  values(offset: T): T[] {
    return Array.from({ length: this.program.inputCount }, (_, row) => this.value(row, offset));
  }

  offsetOf(t: T): T {
    const { lane, scale } = this;
    const start = lane.coefficient(this.program.time, 0);
    return offsetOf(this.arithmetic, { start, lag: lane.lag(), scale }, t);
  }

  /** A copy that outlasts the step. */
  piece(): Piece<T> {
    const { lane, scale, length, program } = this;
    const series = Array.from({ length: program.inputCount }, (_, row) =>
      Array.from({ length: this.degreeOf(row) + 1 }, (_, k) => lane.coefficient(row, k)),
    );
    return { series, start: series[program.time][0], lag: lane.lag(), scale, length };
  }

  /** The value of every row at these inputs. */
  evaluate(inputs: readonly T[]): readonly (readonly T[])[] {
    this.field ??= new SeriesEvaluator(this.program, this.arithmetic);
    this.field.start(inputs);
    return this.field.coefficients;
  }

  /**
   * The logarithm of the largest `|P′ − f(P)|` at `σ = at`, where `P` is the step's polynomial.
   * Differences that rounding explains count as zero. A component larger than the state, as a
   * partial derivative can be, is scaled down to it.
   */
  logDefect(at: number): number {
    const { arithmetic, program } = this;
    const { fromNumber, toNumber, sub, div } = arithmetic;
    const offset = fromNumber(at);
    const values = this.values(offset);
    const rows = this.evaluate(values);
    const size = Math.max(1, this.registers[NORMS]);
    let worst = -Infinity;
    values.forEach((value, i) => {
      const [wanted] = rows[program.outputs[i]];
      const found = div(this.slope(i, offset), fromNumber(this.scale));
      const log = logSize(arithmetic, sub(found, wanted));
      if (log <= logSize(arithmetic, wanted) + (4 - arithmetic.bits) * Math.LN2) return;
      worst = Math.max(worst, log - Math.log(Math.max(1, Math.abs(toNumber(value)) / size)));
    });
    return worst;
  }
}
