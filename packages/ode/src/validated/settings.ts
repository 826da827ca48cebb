// Checks the options of a validated flow, and chooses what they leave open.

import { type Ball, type BallArithmetic, ballArithmetic } from "@enclose/ball";
import { EncloseError } from "@enclose/core";
import { checkWhole, refuseValue } from "@enclose/core/checks";
import { ballRegisters } from "./centre/ball-registers.js";
import type { Precision } from "./centre/centre.js";
import { DoubleDoubleRegisters } from "./centre/double-double-registers.js";
import type { FlowMethod, ValidatedOptions } from "./types.js";

/** Higher orders would take powers of the step out of the range of doubles. */
const MAX_ORDER = 700;
const MAX_DIGITS = 1000;
export const LEAST_STEP = 1e-120;
/** Unless errors are scaled, a tolerance under 2 to this power is too near the floor on radii. */
export const LEAST_LOG2_TOLERANCE = -300;
const LOG2_TEN = Math.LN10 / Math.LN2;

export interface Settings {
  readonly method: FlowMethod;
  readonly order: number;
  readonly step: number | undefined;
  /** A logarithm, since the tolerance may be too small for a double. */
  readonly log2Tolerance: number;
  readonly maxSteps: number;
  readonly precision: Precision;
  /** The digits of `precise` results, if there are to be any. */
  readonly digits: number | undefined;
  /** Whether errors may be too small for doubles, so that they are kept scaled. */
  readonly scaled: boolean;
}

export function checkPositive(name: string, value: number | undefined, below = Infinity): void {
  if (value === undefined || (typeof value === "number" && value > 0 && value < below)) return;
  refuseValue(
    name,
    below === Infinity ? "a finite number above 0" : `between 0 and ${below}`,
    value,
  );
}

export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value === undefined || choices.includes(value)) return;
  refuseValue(name, choices.map((choice) => JSON.stringify(choice)).join(" or "), value);
}

let shortBalls: BallArithmetic<Ball> | undefined;

/** Balls that hold any double-double. */
export function workingBalls(): BallArithmetic<Ball> {
  shortBalls ??= ballArithmetic({ bits: 128 });
  return shortBalls;
}

function check(options: ValidatedOptions, digits: number | undefined): void {
  checkChoice("method", options.method, ["lohner", "hermite-obreshkov"]);
  checkChoice("centre", options.centre, ["double", "double-double"]);
  checkChoice("jacobian", options.jacobian, [true, false]);
  const { order, maxSteps = Infinity } = options;
  const lowest = options.method === "hermite-obreshkov" ? 2 : 1;
  if (order !== undefined) checkWhole("order", order, lowest, MAX_ORDER);
  if (digits !== undefined) checkWhole("digits", digits, 1, MAX_DIGITS);
  if (maxSteps !== Infinity) checkWhole("maxSteps", maxSteps, 0, Infinity);
  checkPositive("step", options.step);
  if ((options.step as number) < LEAST_STEP)
    refuseValue("step", `at least ${LEAST_STEP}`, options.step);
  checkPositive("tolerance", options.tolerance, 1);
  if (digits !== undefined && options.centre !== undefined) {
    throw new EncloseError("invalid-argument", "give digits or centre, not both");
  }
}

export function chooseSettings(options: ValidatedOptions, digits?: number): Settings {
  check(options, digits);
  const { method = "lohner", step, tolerance, maxSteps = 1_000_000 } = options;
  const paired = options.centre === "double-double";
  // Steps err by less than the last digit, since thousands of them add up.
  const accuracy =
    digits === undefined ? (paired ? 90 : 57) : (Math.max(digits, 14) + 4) * LOG2_TEN;
  const least = digits === undefined ? LEAST_LOG2_TOLERANCE : -Infinity;
  const log2Tolerance = tolerance === undefined ? -accuracy : Math.max(Math.log2(tolerance), least);
  // Jorba and Zou's order, and some more, since part of a step's cost is the same at any order.
  // That part is smaller where every order needs partials, or balls.
  const extra = options.jacobian || digits !== undefined ? 4 : 8;
  const best = Math.round((-log2Tolerance * Math.LN2) / 2) + extra;
  const order = options.order ?? Math.min(MAX_ORDER, best);
  const common = { method, order, step, log2Tolerance, maxSteps, scaled: digits !== undefined };
  if (digits !== undefined) {
    const balls = ballArithmetic({ bits: Math.ceil(accuracy) + 24 });
    const precision = { balls, registers: ballRegisters(balls) };
    return { ...common, digits: digits + 3, precision };
  }
  const balls = workingBalls();
  const registers: Precision["registers"] = (size, stride) =>
    new DoubleDoubleRegisters(size, stride, balls, paired);
  return { ...common, digits: paired ? 33 : undefined, precision: { balls, registers } };
}
