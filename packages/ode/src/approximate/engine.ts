// What the step logic needs from the code that computes jets. The two talk through a typed array,
// so that a step in doubles passes no number that would have to be boxed.
import type { Arithmetic } from "@enclose/core";
import type { FlowProgram } from "@enclose/expression/series";

// Positions in `Lane.registers`. They are even because two lanes interleave.
/** In: the signed time unit. Series are in `σ = (t − start of step) / scale`. */
export const SCALE = 0;
/** In: the `σ` to advance by. */
export const STEP = 2;
/** Out: the time at the start of the step. */
export const TIME = 4;
/** Out: the target less that time. */
export const REMAINING = 6;
/** Out: finite only if every coefficient of the states is. */
export const CHECK = 8;
/**
 * Out, or 0 from an engine that leaves it to the control: the least `(max(1, norm₀) / normₖ)^(1/k)`
 * over the last two orders `k`.
 */
export const RADIUS = 10;
/** Out, with `RADIUS`: the largest `normₖ · (RADIUS / e²)ᵏ` for `k ≥ 1`. */
export const PEAK = 12;
/** Out: the largest size of coefficient `k` among the states is at `NORMS + 2k`. */
export const NORMS = 14;

/** One trajectory's place in an engine. */
export interface Lane<T> {
  readonly registers: Float64Array;
  /** Sets all the inputs, and whether sums carry their rounding errors on. */
  load(values: readonly T[], compensated: boolean): void;
  /** Empties the lane, so that it costs nothing while another one runs. */
  clear(): void;
  value(input: number): T;
  setValue(input: number, value: T): void;
  aim(target: T): void;
  /** Sets the step at full precision. */
  setStep(step: T): void;
  /** Makes the next `advance` leave this lane as it is. */
  hold(): void;
  /** A coefficient of an input or an output, from the last `expand`. */
  coefficient(row: number, k: number): T;
  /** Coefficients 0 to `order` as doubles. */
  estimate(row: number, order: number, into: Float64Array): void;
  /** What rounding had left out of the time at the last `expand`. */
  lag(): T;
}

/** Computes jets and sums them, for all its lanes at once. */
export interface Engine<T> {
  readonly program: FlowProgram;
  readonly arithmetic: Arithmetic<T>;
  readonly lanes: readonly Lane<T>[];
  /** About how many steps fit in a millisecond. */
  readonly pace: number;
  /** The inputs' series to `order`, and the outputs' to `order − 1`. */
  expand(order: number): void;
  /** Moves the values along their series. The series stay as they are. */
  advance(order: number): void;
}

/** The value at `x` of the polynomial with coefficients `from` to `order`, by Horner's rule. */
export function horner<T>(
  { add, mul }: Arithmetic<T>,
  coefficient: (k: number) => T,
  order: number,
  x: T,
  from = 0,
): T {
  let sum = coefficient(order);
  for (let k = order - 1; k >= from; k--) sum = add(mul(sum, x), coefficient(k));
  return sum;
}
