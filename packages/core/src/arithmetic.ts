import type { Rational } from "./rational.js";
import type { Bounds } from "./result.js";

/** The functions of one argument that an {@link Arithmetic} may offer. */
export type UnaryFunction =
  | "sqrt"
  | "exp"
  | "expm1"
  | "log"
  | "log1p"
  | "sin"
  | "cos"
  | "tan"
  | "asin"
  | "acos"
  | "atan"
  | "sinh"
  | "cosh"
  | "tanh"
  | "asinh"
  | "acosh"
  | "atanh"
  | "abs"
  | "sign";

/** The functions of two arguments that an {@link Arithmetic} may offer. */
export type BinaryFunction = "pow" | "atan2" | "min" | "max";

/**
 * A number type, as algorithms see it. Members do not use `this` and never mutate their arguments.
 * Outside a function's domain they return the type's "undefined" value; they do not throw.
 *
 * Only the field operations are required. A model that needs a missing function is refused by name.
 */
export interface Arithmetic<T>
  extends Partial<Record<UnaryFunction, (x: T) => T>>,
    Partial<Record<BinaryFunction, (x: T, y: T) => T>> {
  /** About how many significant bits a value carries. It guides orders and tolerances. */
  readonly bits: number;
  fromNumber(x: number): T;
  fromRational(x: Rational): T;
  /** A double near `x`, for step sizes and guesses. NaN if `x` is undefined. */
  toNumber(x: T): number;
  add(x: T, y: T): T;
  sub(x: T, y: T): T;
  mul(x: T, y: T): T;
  div(x: T, y: T): T;
  neg(x: T): T;
  sqr?(x: T): T;
  /** `x` to an integer power. */
  pown?(x: T, n: number): T;
  pi?(): T;
}

/** An arithmetic of sets, whose every result contains the exact results for all members. */
export interface EnclosingArithmetic<T> extends Arithmetic<T> {
  /** A value that contains every real number within the bounds. */
  fromBounds(bounds: Bounds): T;
  /** Doubles that enclose `x`. The whole line if `x` may be undefined; `lo > hi` if it is empty. */
  bounds(x: T): Bounds;
}
