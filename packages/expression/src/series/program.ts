import type { BinaryFunction, Rational, UnaryFunction } from "@enclose/core";

/** A member of `Arithmetic` that takes one or two values. */
export type Operation =
  "add" | "sub" | "mul" | "div" | "neg" | "sqr" | UnaryFunction | BinaryFunction;

/** How a row's coefficient 0 is found. `args` are earlier rows, read at order 0. */
export type LeadingValue =
  | { readonly op: "input" }
  | { readonly op: "pi" }
  | { readonly op: "rational"; readonly value: Rational }
  | { readonly op: Operation; readonly args: readonly number[] };

/** The sum of `(base + slope·j/k) · a[j] · b[k−j]` over `j` from `first` to `k − gap`. */
export interface Convolution {
  readonly a: number;
  readonly b: number;
  readonly first: 0 | 1;
  readonly gap: 0 | 1;
  readonly base: number;
  readonly slope: number;
}

/**
 * How the coefficients above 0 are found. For `k ≥ 1`, over the reals,
 *
 *     u[k] = (Σ sign · row[k] + convolution) / (denominator · divisor[0]).
 *
 * Every number here is an integer below 2^32 in size, so weights are exact as doubles up to order
 * 2^20. Coefficient `k` is read only from earlier rows; lower ones are read from any row.
 */
export interface Recurrence {
  readonly linear: readonly { readonly row: number; readonly sign: 1 | -1 }[];
  readonly convolution?: Convolution;
  readonly denominator: number;
  readonly divisor?: number;
}

/** One power series `u[0] + u[1]·τ + …`. */
export interface Row extends Recurrence {
  readonly value: LeadingValue;
  /**
   * Coefficients above this order are zero. The recurrence is there all the same, and holds for any
   * series of the inputs: at `k = 1` it gives derivatives in the parameters. It is empty for
   * literals, for signs, and for rows that only serve another's coefficient 0 or a condition.
   */
  readonly degree: number;
  /** Whether it depends on nothing but literals and inputs of degree 0, such as parameters. */
  readonly constant: boolean;
}

/** What coefficient 0 of a row must be. */
export interface Condition {
  readonly row: number;
  readonly must: "positive" | "nonnegative" | "nonzero";
  /** The operation that needs it, for messages. */
  readonly of: Operation;
}

/**
 * Taylor recurrences as data. Run it order by order, and within an order row by row.
 *
 * Guarantee: wherever all `conditions` hold, the outputs are defined and analytic in all the inputs,
 * no divisor is zero, and exact evaluation gives their exact Taylor coefficients.
 */
export interface SeriesProgram {
  /** The first rows are the inputs, whose coefficients the caller supplies. */
  readonly inputCount: number;
  readonly rows: readonly Row[];
  readonly outputs: readonly number[];
  readonly conditions: readonly Condition[];
}

/**
 * A convolution at one order, with known zeros left out and a square's equal terms paired:
 *
 *     (Σ_{j=first..last} (weight + slope·j) · a[j] · b[k−j]  +  middle · a[k/2]²) / over.
 *
 * The range may be empty. `middle` is 0 unless this is a square and `k` is even.
 */
export interface Terms {
  readonly a: number;
  readonly b: number;
  readonly first: number;
  readonly last: number;
  readonly weight: number;
  readonly slope: number;
  readonly middle: number;
  readonly over: number;
}

/** The products in coefficient `k ≥ 1` of a row, or `undefined` if it has none. */
export function termsAt(program: SeriesProgram, row: number, k: number): Terms | undefined {
  const { convolution } = program.rows[row];
  if (!convolution) return undefined;
  const { a, b, base, slope, gap } = convolution;
  const first = Math.max(convolution.first, k - program.rows[b].degree);
  const last = Math.min(k - gap, program.rows[a].degree);
  if (first > last) return undefined;
  if (slope !== 0) return { a, b, first, last, weight: base * k, slope, middle: 0, over: k };
  if (a !== b || first + last !== k) {
    return { a, b, first, last, weight: base, slope, middle: 0, over: 1 };
  }
  const middle = k % 2 === 0 ? base : 0;
  return { a, b, first, last: (k - 1) >> 1, weight: 2 * base, slope, middle, over: 1 };
}
