// Phase 2 of Lin and Stadtherr, "Validated Solutions of Initial Value Problems for Parametric ODEs".

import { EncloseError } from "@enclose/core";
import { refuseValue } from "@enclose/core/checks";
import { addUp, subDown, subUp } from "@enclose/eft";
import type { TaylorModel } from "@enclose/taylor-models";
import type { Registers } from "@enclose/taylor-models/registers";
import type { StepMap } from "../validated/doubleton.js";
import type { Field } from "../validated/field.js";
import type { JetFailure } from "../validated/jets/jets.js";
import {
  add,
  allFinite,
  FLOOR,
  lower,
  type MidRad,
  part,
  setBounds,
  times,
  upper,
  zeros,
} from "../validated/midrad.js";
import { scaledPower, Weights } from "../validated/weights.js";
import { Planner } from "./planner.js";
import { Remainder } from "./remainder.js";
import { ModelSeries } from "./series.js";
import type { StepOutcome, StepperOptions, TaylorStepper } from "./types.js";

export class ModelStepper implements TaylorStepper {
  readonly names: readonly string[];
  readonly stateCount: number;
  readonly time: Float64Array = new Float64Array(2);
  readonly box: Float64Array;
  readonly tube: Float64Array;
  steps = 0;
  readonly planner: Planner;
  /** The box for the jets. It holds the polynomials' ranges too, as the mean value theorem needs. */
  private readonly inputs: MidRad;
  readonly series: ModelSeries;
  /** Absent under the naive step, where the models keep their own remainders. */
  readonly remainder: Remainder | undefined;
  private readonly unset: Set<number>;
  private readonly weights: Weights;
  /** The interval Taylor polynomial at the end of the step, then its Jacobian. */
  private readonly sums: MidRad;
  private readonly direct: MidRad;
  private readonly map: StepMap;
  private readonly truncation: MidRad;
  private readonly sweep: MidRad;
  private readonly length: MidRad = zeros(1);
  private readonly power: MidRad = zeros(1);

  constructor(
    field: Field,
    options: StepperOptions & { readonly order: number; readonly modelOrder: number },
  ) {
    const { variables, order, modelOrder, remainder = "both" } = options;
    const n = field.states.length;
    const jets = field.jets(field.states);
    this.names = [...field.states, ...field.parameters.map(({ name }) => name)];
    this.stateCount = n;
    this.planner = new Planner(jets, order, remainder !== "naive", options);
    this.series = new ModelSeries(jets.tape, { variables, order: modelOrder }, order);
    this.remainder = remainder === "naive" ? undefined : new Remainder(n, remainder);
    this.unset = new Set(this.names.keys());
    this.box = new Float64Array(2 * this.names.length);
    this.tube = new Float64Array(2 * n);
    this.inputs = zeros(this.names.length + 1);
    this.weights = new Weights(order, order, 1);
    this.sums = zeros(n + n * n);
    this.direct = part(this.sums, 0, n);
    this.map = { matrix: part(this.sums, n, n * n), error: zeros(n), derivative: zeros(0) };
    this.truncation = zeros(n);
    this.sweep = zeros(n);
  }

  start(lo = 0, hi = lo): void {
    checkTime(lo, hi);
    this.time[0] = lo;
    this.time[1] = hi;
    this.steps = 0;
    this.planner.reset();
  }

  setRange(input: number, lo: number, hi: number, variable?: number): void {
    const { registers } = this.series;
    const cell = this.cellOf(input);
    if (!(typeof lo === "number" && typeof hi === "number" && lo <= hi)) {
      refuseValue(`the range of ${this.names[input]}`, "two rising numbers", [lo, hi]);
    }
    if (variable === undefined) registers.setConstant(cell, lo, hi);
    else if (variable >>> 0 === variable && variable < registers.monomials.variables) {
      registers.setVariable(cell, variable, lo, hi);
    } else refuseValue("the variable", `below ${registers.monomials.variables}`, variable);
    this.adopt(input);
  }

  setModel(input: number, model: TaylorModel): void {
    this.series.registers.write(this.cellOf(input), model);
    this.adopt(input);
  }

  setCell(input: number, registers: Registers, cell: number): void {
    this.series.registers.copy(this.cellOf(input), cell, registers);
    this.adopt(input);
  }

  model(input: number): TaylorModel {
    const model = this.series.registers.read(this.cellOf(input));
    return { ...model, remainder: this.radius(input) };
  }

  copyTo(registers: Registers, cell: number, input: number): void {
    registers.copy(cell, this.cellOf(input), this.series.registers);
    registers.setRemainder(cell, this.radius(input));
  }

  advance(lo: number, hi = lo, maxSteps = Infinity): StepOutcome {
    let outcome: StepOutcome = "stepped";
    while (outcome === "stepped" && this.steps < maxSteps) outcome = this.step(lo, hi);
    return outcome;
  }

  step(lo: number, hi = lo): StepOutcome {
    const { planner } = this;
    const obstacle = this.plan(lo, hi) ?? this.prepare(planner.end);
    if (obstacle !== undefined) return obstacle === "overflow" ? "stalled" : "domain-error";
    this.accept(planner.end);
    return planner.arrives ? "arrived" : "stepped";
  }

  /** Proves a step toward a time. An `"overflow"` stands for any failure that is not a function's. */
  plan(lo: number, hi: number): JetFailure | undefined {
    const { time, inputs, series, names } = this;
    checkTime(lo, hi);
    if (this.unset.size > 0) {
      throw new EncloseError("invalid-argument", `${names[[...this.unset][0]]} has no value yet`);
    }
    setBounds(inputs, names.length, time[0], time[1]);
    if (!allFinite(inputs)) return "overflow";
    series.registers.setConstant(series.cell(names.length), time[0], time[1]);
    return this.planner.plan(inputs, time, lo, hi) ?? series.evaluate();
  }

  /**
   * Finds the solutions at a time between the two `end`s, which the planned step must reach.
   *
   * The solution from T + e, for T the polynomial and e its remainder, is the series from T, plus
   * S·e for some S in the series' Jacobian over the box, plus Lagrange's remainder: (28) to (37).
   */
  prepare(end: Float64Array): "overflow" | undefined {
    const { time, series, length, power, truncation, direct, map, remainder } = this;
    const { rough, start, span } = this.planner;
    const lo = subDown(end[0], time[1]);
    const hi = subUp(end[1], time[0]);
    // The unit is a power of two, so these are exact but for an underflow, which the radius covers.
    const near = (span.unit > 0 ? lo : hi) / span.unit;
    const far = (span.unit > 0 ? hi : lo) / span.unit;
    setBounds(length, 0, near, far);
    span.length = Math.min(span.length, Math.max(far, span.back, FLOOR));
    this.weights.set(length);
    this.weights.combine(this.sums, start);
    scaledPower(power, length, start.order + 1, 0);
    times(truncation, rough.jet, rough.top, power, 0);
    add(direct, direct, truncation);

    remainder?.align(start);
    series.expand(lo, hi);
    for (let i = 0; i < this.stateCount; i++) {
      series.sum(i, lower(truncation, i), upper(truncation, i));
      map.error.rad[i] = series.registers.remainder(series.results + i);
    }
    const finite = allFinite(map.error) && allFinite(direct);
    return finite && (!remainder || remainder.prepare(map)) ? undefined : "overflow";
  }

  /** Takes the prepared step. */
  accept(end: Float64Array): void {
    const { series, remainder, tube, sweep, direct } = this;
    const { rough, start, span } = this.planner;
    remainder?.accept();
    rough.tube(sweep, start, span);
    for (let i = 0; i < this.stateCount; i++) {
      tube[2 * i] = lower(sweep, i);
      tube[2 * i + 1] = upper(sweep, i);
      series.registers.copy(series.cell(i), series.results + i);
      if (remainder) series.registers.setRemainder(series.cell(i), 0);
      this.enclose(i, lower(direct, i), upper(direct, i));
    }
    this.time[0] = end[0];
    this.time[1] = end[1];
    this.steps++;
  }

  private cellOf(input: number): number {
    if (input >>> 0 === input && input < this.names.length) return this.series.cell(input);
    return refuseValue("the input", `a whole number below ${this.names.length}`, input);
  }

  /** The radius of an input's remainder. */
  radius(input: number): number {
    if (this.remainder && input < this.stateCount) return this.remainder.radius(input);
    return this.series.registers.remainder(this.series.cell(input));
  }

  /** Takes in an input whose cell was just written. */
  private adopt(input: number): void {
    const { series, remainder } = this;
    const cell = series.cell(input);
    if (input >= this.stateCount) series.stale = true;
    else if (remainder) {
      const radius = series.registers.remainder(cell);
      remainder.replace(input, radius >= 0 ? radius : Infinity);
      series.registers.setRemainder(cell, 0);
    }
    if (this.unset.size > 0) this.unset.delete(input);
    this.enclose(input, -Infinity, Infinity);
  }

  /** Bounds an input, which is also known to lie between `least` and `most`. */
  private enclose(input: number, least: number, most: number): void {
    const { box, series } = this;
    const outside = this.remainder && input < this.stateCount ? this.radius(input) : 0;
    series.registers.bound(box, 2 * input, series.cell(input));
    const lo = box[2 * input];
    const hi = box[2 * input + 1];
    box[2 * input] = Math.max(subDown(lo, outside), least);
    box[2 * input + 1] = Math.min(addUp(hi, outside), most);
    setBounds(this.inputs, input, Math.min(lo, box[2 * input]), Math.max(hi, box[2 * input + 1]));
  }
}

function checkTime(lo: number, hi: number): void {
  if (Number.isFinite(lo) && Number.isFinite(hi) && lo <= hi) return;
  refuseValue("a time", "finite, with its ends in order", `[${lo}, ${hi}]`);
}
