import type { Arithmetic } from "@enclose/core";
import type { Constant } from "./constants.js";

/**
 * What the series need from a number type. If every member encloses its exact results, so does
 * every function built on it. A type that only approximates returns `x` from `withTail`.
 */
export interface SeriesArithmetic<T>
  extends Pick<
    Arithmetic<T>,
    "bits" | "fromNumber" | "fromRational" | "add" | "sub" | "mul" | "div" | "neg"
  > {
  sqr(x: T): T;
  sqrt(x: T): T;
  /** A double near a member of `x`, never of the opposite sign. It may be zero or infinite. */
  toNumber(x: T): number;
  /** `x·2^k`. */
  scale(x: T, k: number): T;
  /** A small integer `e` with `|x| ≤ 2^e`. Zero may give −Infinity; an undefined `x` gives Infinity. */
  magnitude(x: T): number;
  /** `x` plus anything in `[−2^e, 2^e]`, for an integer `e`. Infinity makes the result undefined. */
  withTail(x: T, e: number): T;
  /**
   * `rest = x − count·unit` for an integer `count` near `x / unit`. For π/2, `count` need only be
   * right modulo 4.
   */
  reduce(x: T, unit: Constant): { count: number; rest: T };
}
