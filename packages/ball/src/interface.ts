import type {
  Arithmetic,
  BinaryFunction,
  EnclosingArithmetic,
  Rational,
  UnaryFunction,
} from "@enclose/core";
import type { BallInput } from "./input.js";

/** The precision, as significant decimal digits or as bits. Anything under 53 bits counts as 53. */
export type PrecisionOptions =
  | { readonly digits: number; readonly bits?: undefined }
  | { readonly bits: number; readonly digits?: undefined };

/** Every function of an {@link Arithmetic}, none of them optional. */
export type Functions<T> = Record<UnaryFunction | "sqr", (x: T) => T> &
  Record<BinaryFunction, (x: T, y: T) => T> & {
    pown(x: T, n: number): T;
    pi(): T;
  };

/** What the rigorous and the approximate arithmetics both have. */
interface Conveniences<T> {
  /** Reads a value. Doubles and the text of `toExactText` are not rounded. */
  from(value: BallInput): T;
  ln2(): T;
  /** `1/√x`. */
  rsqrt(x: T): T;
  /** `x·2^k` for an integer `k`. */
  ldexp(x: T, k: number): T;
  /** `x`, which may come from a higher precision, at this one. */
  round(x: T): T;
  /** False once an operation may have left its domain or the range of exponents. */
  isDefined(x: T): boolean;
  /** The midpoint, exactly. Throws if undefined, or beyond 2^±10,000,000. */
  toRational(x: T): Rational;
  /** −1, 0 or 1 if all members of `x` compare that way with all of `y`; otherwise `undefined`. */
  compare(x: T, y: T): -1 | 0 | 1 | undefined;
}

/** Tests on balls. They are exact, not rounded, and all are false if a ball is undefined. */
export interface Relations<T> {
  /** Whether `inner ⊆ outer`. */
  contains(outer: T, inner: T): boolean;
  /** Whether `inner` lies in `outer` and touches neither of its ends. */
  containsInInterior(outer: T, inner: T): boolean;
  /** Whether the two have a member in common. */
  overlaps(x: T, y: T): boolean;
  /** Whether every member of `x` is below every member of `y`. */
  less(x: T, y: T): boolean;
  /** Whether no member of `x` is above a member of `y`. */
  lessOrEqual(x: T, y: T): boolean;
}

interface Sets<T> {
  /** Whether the radius is zero. */
  isExact(x: T): boolean;
  /** About how many leading bits all members share: Infinity if exact, below 1 if none. */
  accuracy(x: T): number;
  /** The midpoint, as an exact ball. */
  midpoint(x: T): T;
  /** The radius, as an exact ball. */
  radius(x: T): T;
  /** An exact ball at or just below the lower end. */
  lower(x: T): T;
  /** An exact ball at or just above the upper end. */
  upper(x: T): T;
  /** `x` with its radius grown by the largest size of a member of `by`. */
  widen(x: T, by: T): T;
  /** A ball that contains both. */
  hull(x: T, y: T): T;
  /** A ball that contains the common part, or `undefined` if they are proved disjoint. */
  intersection(x: T, y: T): T | undefined;
  /** Decimal ends, rounded outward to `digits` significant digits. */
  toDecimals(x: T, options?: { readonly digits?: number }): [string, string];
  /** The decimal that every member rounds to at `digits` digits, or `undefined` if they differ. */
  toDigits(x: T, options: { readonly digits: number }): string | undefined;
  /** `"3.14159 ± 2.7e-6"`, with at most `digits` digits. The radius covers the printing error. */
  format(x: T, options?: { readonly digits?: number }): string;
  /** Integers times powers of two, such as `"17b-2 ± 1b-60"`, which `from` reads back. */
  toExactText(x: T): string;
}

/**
 * High-precision intervals of type `T`, at one precision.
 *
 * Guarantee: a result contains the exact result for all members of the arguments. If some members
 * may lie outside the function's domain, the result is undefined, and so is all that follows from it.
 */
export interface BallArithmetic<T>
  extends Omit<EnclosingArithmetic<T>, keyof Functions<T>>,
    Functions<T>,
    Conveniences<T>,
    Relations<T>,
    Sets<T> {}

/** High-precision floating point. Nothing is proved: rounding errors are forgotten. */
export interface FloatArithmetic<T>
  extends Omit<Arithmetic<T>, keyof Functions<T>>,
    Functions<T>,
    Conveniences<T> {
  /** The nearest decimal of `digits` significant digits. */
  format(x: T, options?: { readonly digits?: number }): string;
}
