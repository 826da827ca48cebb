import type {
  Arithmetic,
  BinaryFunction,
  Bounds,
  EnclosingArithmetic,
  UnaryFunction,
} from "@enclose/core";
import type { ModelShape } from "./monomials.js";

/** Plain data. Coefficients follow the monomials 1, x, y, x², xy, y², …. */
export interface Polynomial<T = number> extends ModelShape {
  readonly coefficients: ArrayLike<T>;
}

/** The functions on [−1, 1]^variables that stay within `remainder` of a polynomial. */
export interface TaylorModel<T = number> extends Polynomial<T> {
  /** A radius. It is not finite if the model is undefined. */
  readonly remainder: T;
}

/** `coefficient` times each variable to its power. */
export interface Term<T> {
  readonly powers: readonly number[];
  readonly coefficient: T;
}

export interface BoundOptions {
  /** Default: `"quadratic"`, or `"refine"` if there is a tolerance. */
  readonly method?: "direct" | "quadratic" | "refine";
  /** How far each end may lie beyond the model's range. Default: a millionth of the width. */
  readonly tolerance?: number;
  /** The most boxes to refine each end with. The bound holds all the same. Default: 10,000. */
  readonly maxBoxes?: number;
}

/** Every function of an `Arithmetic`, none of them optional. */
export type Functions<M> = Record<UnaryFunction | "sqr", (x: M) => M> &
  Record<BinaryFunction, (x: M, y: M) => M> & {
    pown(x: M, n: number): M;
    pi(): M;
  };

/** What polynomials and Taylor models `M` both offer. Coefficients are `T`, and scalars are `S`. */
export interface Calculus<M, T, S> extends ModelShape {
  /** The number of coefficients. */
  readonly size: number;
  constant(value: S): M;
  /** `centre + Σ slopes[i]·x[i]`. */
  affine(centre: S, slopes: readonly S[]): M;
  /** A sum of terms. Those above the order are dropped, or in a model go to the remainder. */
  fromTerms(terms: readonly Term<S>[]): M;
  /** The terms that are not zero, by rising degree. */
  terms(x: M): Term<T>[];
  coefficient(x: M, powers: readonly number[]): T;
  /** The value at a point. For a model, the point is a box in [−1, 1]^variables. */
  evaluate(x: M, point: readonly S[]): S;
  /**
   * `outer(inner[0], inner[1], …)`, where `outer` may have any order and number of variables. If it
   * has a remainder, the result is undefined unless every `inner` is proved to stay in [−1, 1].
   */
  compose(outer: M, inner: readonly M[]): M;
  /** The integral in one variable, from 0. */
  integral(x: M, variable: number): M;
  /** That integral divided by the variable: the mean from 0 to it. The remainder does not grow. */
  mean(x: M, variable: number): M;
}

/** Polynomials in which terms above the order are dropped. Nothing is proved about rounding. */
export interface PolynomialArithmetic<T = number>
  extends Omit<Arithmetic<Polynomial<T>>, keyof Functions<T>>,
    Functions<Polynomial<T>>,
    Calculus<Polynomial<T>, T, T> {
  /** `centre + x[index]`. */
  variable(index: number, centre?: T): Polynomial<T>;
  derivative(x: Polynomial<T>, variable: number): Polynomial<T>;
}

/**
 * Taylor models with coefficients `T`, whose values are enclosed by scalars `S`.
 *
 * Guarantee: if the operands hold some functions, then at every point of [−1, 1]^variables the result
 * holds the exact result on them. If that may not exist, or overflows, the result is undefined.
 */
export interface TaylorModelArithmetic<T = number, S = Bounds>
  extends Omit<EnclosingArithmetic<TaylorModel<T>>, keyof Functions<T> | "bounds">,
    Functions<TaylorModel<T>>,
    Calculus<TaylorModel<T>, T, S> {
  /** `x[index]`, or `centre + radius·x[index]` with no remainder, whose range covers `range`. */
  variable(index: number, range?: S): TaylorModel<T>;
  /** The model, with no remainder but rounding, of a polynomial in as many variables. A remainder of `x` is not read. */
  fromPolynomial(x: Polynomial<T>): TaylorModel<T>;
  /** `x` with its remainder grown by the largest size in `by`. */
  widen(x: TaylorModel<T>, by: S): TaylorModel<T>;
  isDefined(x: TaylorModel<T>): boolean;
  /** Encloses all values of `x`. */
  range(x: TaylorModel<T>, options?: BoundOptions): S;
  /** The same in doubles. The whole line if `x` is undefined. */
  bounds(x: TaylorModel<T>, options?: BoundOptions): Bounds;
  /**
   * Re-expands `x` on a box in [−1, 1]^variables, which becomes the new [−1, 1]^variables. The box's
   * ends are first rounded outward to multiples of 2^-52.
   */
  restrict(x: TaylorModel<T>, box: readonly Bounds[]): TaylorModel<T>;
  /**
   * A box in [−1, 1]^variables that holds every point where `x` may have a value in `target`, or
   * `undefined` if there is none. For `x ≤ 0` the target is `{ lo: -Infinity, hi: 0 }`.
   */
  propagate(x: TaylorModel<T>, target: Bounds): Bounds[] | undefined;
}
