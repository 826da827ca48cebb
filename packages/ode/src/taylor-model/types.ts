import type { Bounds } from "@enclose/core";
import type { TaylorModel } from "@enclose/taylor-models";
import type { Registers } from "@enclose/taylor-models/registers";

/**
 * How the remainder is carried. `"qr"` and `"parallelepiped"` take the mean-value step, and keep it in
 * an orthogonal frame or in one that moves with the flow; `"both"` takes the better at every step.
 * Under `"naive"` it never shrinks.
 */
export type RemainderMethod = "both" | "qr" | "parallelepiped" | "naive";

/** What the Taylor-model method takes beyond the others. */
export interface ModelMethodOptions {
  /** The order of the models in the initial values and parameters. */
  readonly modelOrder?: number;
  /** Default: `"both"`. */
  readonly remainder?: RemainderMethod;
}

export interface StepperOptions extends ModelMethodOptions {
  /** How many variables the models have. */
  readonly variables: number;
  /** The degree of the Taylor polynomials in time. Default: 16. */
  readonly order?: number;
  /** A fixed length of step, which is shortened only where it cannot be proved. */
  readonly step?: number;
  /** The truncation error in time allowed in one step, relative to the solution. Default: 1e-16. */
  readonly tolerance?: number;
  /** A run that needs shorter steps than this has stalled. Default: 2^-32 of the time so far. */
  readonly minStep?: number;
}

/** One part of the initial set, and where it has gone. */
export interface ModelPiece {
  /**
   * The initial values and parameters that are the models' variables, in order. Each is
   * `centre + radius·x`, for `x` in [−1, 1].
   */
  readonly variables: readonly { name: string; centre: number; radius: number }[];
  /** Each state as a function of those variables. */
  readonly models: Record<string, TaylorModel>;
  readonly state: Record<string, Bounds>;
}

/** After `"domain-error"` or `"stalled"`, the stepper is still where it was. */
export type StepOutcome = "stepped" | "arrived" | "domain-error" | "stalled";

/**
 * A flow whose states and parameters are Taylor models in common variables `x`. Give every input a
 * value, call {@link start}, and step. Any input may be set again between steps.
 *
 * Guarantee: fix any `x` in [−1, 1]^variables, and any values that the inputs' models hold there. Then
 * the solution exists and is unique up to the time reached, lies in {@link tube} throughout the last
 * step, and at its end lies in {@link box} and in each state's {@link model} at `x`.
 */
export interface TaylorStepper {
  /** The inputs: the states, then the parameters, unknowns and controls that the equations use. */
  readonly names: readonly string[];
  readonly stateCount: number;
  /** The two ends of the present time. */
  readonly time: Float64Array;
  /** The two ends of each input: `[lo, hi, lo, hi, …]`. */
  readonly box: Float64Array;
  /** The two ends of each state over the whole of the last step. */
  readonly tube: Float64Array;
  /** The steps since {@link start}. */
  readonly steps: number;
  /** Sets the time, to some number in `[lo, hi]`. What follows does not depend on earlier runs. */
  start(lo?: number, hi?: number): void;
  /**
   * Sets an input to `centre + radius·x[variable]`, which covers `[lo, hi]`, as `variable` of the
   * Taylor models does. Without a variable, it is any number in `[lo, hi]`.
   */
  setRange(input: number, lo: number, hi: number, variable?: number): void;
  setModel(input: number, model: TaylorModel): void;
  /** Sets an input from registers of the same order and number of variables. */
  setCell(input: number, registers: Registers, cell: number): void;
  /** Takes one step toward a time in `[lo, hi]`, earlier or later. The last ends exactly there. */
  step(lo: number, hi?: number): StepOutcome;
  /** Steps until the outcome is not `"stepped"`, or {@link steps} reaches `maxSteps`. */
  advance(lo: number, hi?: number, maxSteps?: number): StepOutcome;
  /** A copy of an input as it now is. */
  model(input: number): TaylorModel;
  /** The same without allocating, into registers of the same order and number of variables. */
  copyTo(registers: Registers, cell: number, input: number): void;
}
