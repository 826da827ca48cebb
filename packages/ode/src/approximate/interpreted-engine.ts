import type { Arithmetic } from "@enclose/core";
import { type FlowProgram, SeriesEvaluator } from "@enclose/expression/series";
import {
  CHECK,
  type Engine,
  horner,
  type Lane,
  NORMS,
  REMAINING,
  SCALE,
  STEP,
  TIME,
} from "./engine.js";

/** The engine for any arithmetic, and the twin of the generated ones. It is its own single lane. */
export class InterpretedEngine<T> implements Engine<T>, Lane<T> {
  readonly lanes: readonly Lane<T>[] = [this];
  readonly pace = 1;
  readonly registers: Float64Array;
  private readonly evaluator: SeriesEvaluator<T>;
  private readonly zero: T;
  private series: T[][] = [];
  private values: T[] = [];
  private carries: T[] = [];
  private compensated = true;
  private target: T;
  private timeCarry: T;
  private step: T | undefined;

  constructor(
    readonly program: FlowProgram,
    readonly arithmetic: Arithmetic<T>,
    capacity: number,
  ) {
    this.registers = new Float64Array(NORMS + 2 * (capacity + 1));
    this.evaluator = new SeriesEvaluator(program, arithmetic);
    this.zero = arithmetic.fromNumber(0);
    this.target = this.zero;
    this.timeCarry = this.zero;
  }

  expand(order: number): void {
    const { registers, program, values } = this;
    const { fromNumber, toNumber, sub } = this.arithmetic;
    this.evaluator.start(values);
    this.series = this.evaluator.solve(order, fromNumber(registers[SCALE]));
    this.timeCarry = this.carries[program.time];
    registers[TIME] = toNumber(values[program.time]);
    registers[REMAINING] = toNumber(sub(sub(this.target, values[program.time]), this.timeCarry));
    registers[CHECK] = 0;
    for (let k = 0; k <= order; k++) {
      let norm = 0;
      for (let i = 0; i < program.stateCount; i++) {
        norm = Math.max(norm, Math.abs(toNumber(this.series[i][k])));
      }
      registers[NORMS + 2 * k] = norm;
      registers[CHECK] += norm;
    }
  }

  advance(order: number): void {
    const { arithmetic, values, carries } = this;
    const { add, sub, mul } = arithmetic;
    const step = this.step ?? arithmetic.fromNumber(this.registers[STEP]);
    this.step = undefined;
    this.series.forEach((series, i) => {
      const degree = Math.min(order, this.program.rows[i].degree);
      if (degree === 0) return;
      const slope = horner(arithmetic, (k) => series[k], degree, step, 1);
      const change = add(mul(slope, step), carries[i]);
      values[i] = add(series[0], change);
      if (this.compensated) carries[i] = sub(change, sub(values[i], series[0]));
    });
  }

  clear(): void {
    this.series = [];
  }

  load(values: readonly T[], compensated: boolean): void {
    this.values = [...values];
    this.carries = values.map(() => this.zero);
    this.compensated = compensated;
    this.step = undefined;
  }

  value(input: number): T {
    return this.values[input];
  }

  setValue(input: number, value: T): void {
    this.values[input] = value;
    this.carries[input] = this.zero;
  }

  aim(target: T): void {
    this.target = target;
  }

  setStep(step: T): void {
    this.step = step;
  }

  hold(): void {
    this.clear();
  }

  coefficient(row: number, k: number): T {
    return (this.series[row] ?? this.evaluator.coefficients[row])[k];
  }

  estimate(row: number, order: number, into: Float64Array): void {
    for (let k = 0; k <= order; k++) into[k] = this.arithmetic.toNumber(this.coefficient(row, k));
  }

  lag(): T {
    return this.timeCarry;
  }
}
