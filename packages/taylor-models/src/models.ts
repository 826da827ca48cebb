// What Taylor models offer beyond polynomials, whatever their coefficients.
import { type Bounds, EncloseError } from "@enclose/core";
import { type Side, sideOf } from "./bounders/restrict.js";
import { calculusOf, checkLength, checkVariable } from "./calculus.js";
import { arithmeticOf } from "./functions.js";
import { monomialsOf } from "./monomials.js";
import { checkShape } from "./registers/registers.js";
import type { Rigour, Store } from "./ring.js";
import type { BoundOptions, TaylorModel, TaylorModelArithmetic } from "./types.js";

export interface ModelStore<T, S> extends Store<TaylorModel<T>, T, S> {
  readonly rigour: Rigour<TaylorModel<T>, S>;
  variable(index: number, range: S): TaylorModel<T>;
  range(x: TaylorModel<T>, options?: BoundOptions): S;
  /** Requires a defined model. */
  propagate(x: TaylorModel<T>, target: Bounds): Bounds[] | undefined;
  /** Where there is a faster way than composition. */
  restrict?(x: TaylorModel<T>, sides: readonly Side[]): TaylorModel<T>;
}

export function modelsOf<T, S>(store: ModelStore<T, S>): TaylorModelArithmetic<T, S> {
  const { monomials, rigour, constant, range } = store;
  const { scalars } = rigour;
  const { variables } = monomials;
  const calculus = calculusOf(store);
  const unit = scalars.fromBounds({ lo: -1, hi: 1 });
  const isDefined = (x: TaylorModel<T>): boolean => rigour.spread(x) < Infinity;

  function restrict(x: TaylorModel<T>, box: readonly Bounds[]): TaylorModel<T> {
    checkShape(monomials, x);
    checkLength("the box", box, variables);
    const sides = box.map((side, i) => {
      if (side?.lo >= -1 && side.lo <= side.hi && side.hi <= 1) return sideOf(side);
      const detail = `side ${i} of the box must lie in [-1, 1], not ${JSON.stringify(side)}`;
      throw new EncloseError("invalid-argument", detail);
    });
    if (store.restrict) return store.restrict(x, sides);
    const maps = sides.map(({ centre, radius }, i) => {
      const slopes = sides.map((_, j) => scalars.fromNumber(i === j ? radius : 0));
      return calculus.affine(scalars.fromNumber(centre), slopes);
    });
    const exact = { ...x, remainder: constant(scalars.fromNumber(0)).remainder };
    return store.add(calculus.compose(exact, maps), store.build([], store.error(x)));
  }

  return {
    ...arithmeticOf(store),
    ...calculus,
    fromBounds: (bounds) => constant(scalars.fromBounds(bounds)),
    variable(index, over = unit) {
      checkVariable(monomials, index);
      return store.variable(index, over);
    },
    fromPolynomial(x) {
      const own = monomialsOf(x);
      checkShape(own, x);
      return calculus.fromTerms(
        Array.from(x.coefficients, (coefficient, m) => ({
          powers: [...own.powersOf(m)],
          coefficient: store.scalar(coefficient),
        })),
      );
    },
    widen: (x, by) => store.add(x, constant(scalars.mul(by, unit))),
    isDefined,
    range,
    bounds: (x, options) => scalars.bounds(range(x, options)),
    restrict,
    propagate(x, target) {
      checkShape(monomials, x);
      if (!(target?.lo <= target?.hi)) {
        const detail = `the target must be {lo, hi} with lo <= hi, not ${JSON.stringify(target)}`;
        throw new EncloseError("invalid-argument", detail);
      }
      if (isDefined(x)) return store.propagate(x, target);
      return Array.from({ length: variables }, () => ({ lo: -1, hi: 1 }));
    },
  };
}
