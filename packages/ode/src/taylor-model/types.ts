import type { Bounds } from "@enclose/core";
import type { TaylorModel } from "@enclose/taylor-models";

/**
 * How the remainder is carried. `"qr"` and `"parallelepiped"` take the mean-value step, and keep it in
 * an orthogonal frame or in one that moves with the flow. Under `"naive"` it never shrinks.
 */
export type RemainderMethod = "qr" | "parallelepiped" | "naive";

/** What the Taylor-model method takes beyond the others. */
export interface ModelMethodOptions {
  /** The order of the models in the initial values and parameters. */
  readonly modelOrder?: number;
  /** Default: `"qr"`. */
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
  /** A run that needs shorter steps than this has stalled. Default: 2^-40 of the time so far. */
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
