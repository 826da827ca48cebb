// What a representation supplies, so that functions and calculus are written once for all of them.
import type { Arithmetic, EnclosingArithmetic } from "@enclose/core";
import type { Monomials } from "./monomials.js";

/** Values `M` with scalars `S`. */
export interface Ring<M, S> {
  readonly monomials: Monomials;
  readonly scalars: Arithmetic<S>;
  /** Present if values have a remainder. */
  readonly rigour?: Rigour<M, S>;
  constant(value: S): M;
  /** The constant term, exactly. */
  centre(x: M): S;
  add(x: M, y: M): M;
  sub(x: M, y: M): M;
  mul(x: M, y: M): M;
  neg(x: M): M;
  /** Where there is a faster way than the series. */
  reciprocal?(x: M): M;
}

export interface Rigour<M, S> {
  readonly scalars: EnclosingArithmetic<S>;
  range(x: M): S;
  /** About the radius of the remainder: NaN or infinite if `x` is undefined. */
  spread(x: M): number;
  /** Two points, at or beyond the ends of a scalar. */
  ends(value: S): [S, S];
  hull(a: S, b: S): S;
}

/** A ring whose values are plain data with coefficients `T`. */
export interface Store<M, T, S> extends Ring<M, S> {
  scalar(coefficient: T): S;
  isZero(coefficient: T): boolean;
  /** The remainder about zero, if there is one. */
  error(x: M): S | undefined;
  /** The value with these coefficients, of which missing ones are zero, and `error` in its remainder. */
  build(coefficients: readonly (S | undefined)[], error?: S): M;
}
