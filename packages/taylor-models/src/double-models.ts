// Taylor models with double coefficients, as immutable values.
import { type Bounds, EncloseError } from "@enclose/core";
import { addUp, subUp } from "@enclose/eft";
import { boundModel } from "./bounders/bound.js";
import { propagate } from "./bounders/propagate.js";
import { restrictVariable } from "./bounders/restrict.js";
import { type ModelStore, modelsOf } from "./models.js";
import type { ModelShape } from "./monomials.js";
import { INTERVALS, pointOf } from "./registers/intervals.js";
import { checkShape, Registers, radiusOf } from "./registers/registers.js";
import type { BoundOptions, TaylorModel, TaylorModelArithmetic } from "./types.js";

function checked(value: Bounds): Bounds {
  if (typeof value?.lo === "number" && typeof value.hi === "number") return value;
  throw new EncloseError("invalid-argument", `expected {lo, hi}, not ${JSON.stringify(value)}`);
}

function doubleStore(shape: ModelShape): ModelStore<number, Bounds> {
  const registers = new Registers(shape, 2);
  const { monomials } = registers;
  const { variables, order, size } = monomials;
  const unary = (operate: () => void) => (x: TaylorModel) => {
    registers.write(0, x);
    operate();
    return registers.read(0);
  };
  const binary = (operate: () => void) => {
    const finish = unary(operate);
    return (x: TaylorModel, y: TaylorModel) => {
      registers.write(1, y);
      return finish(x);
    };
  };
  const range = (x: TaylorModel, options?: BoundOptions): Bounds => {
    checkShape(monomials, x);
    return boundModel(monomials, x.coefficients, radiusOf(x), options);
  };

  function build(given: readonly (Bounds | undefined)[], error?: Bounds): TaylorModel {
    const coefficients = new Float64Array(size);
    let remainder = error ? Math.max(Math.abs(error.lo), Math.abs(error.hi)) : 0;
    given.forEach((value, m) => {
      if (value === undefined) return;
      const { lo, hi } = checked(value);
      const centre = lo === hi ? lo : 0.5 * lo + 0.5 * hi;
      coefficients[m] = centre;
      const radius = lo <= hi ? Math.max(subUp(hi, centre), subUp(centre, lo)) : Infinity;
      remainder = addUp(remainder, radius);
    });
    return { variables, order, coefficients, remainder: remainder >= 0 ? remainder : Infinity };
  }

  return {
    monomials,
    scalars: INTERVALS.scalars,
    rigour: { ...INTERVALS, range, spread: radiusOf },
    range,
    build,
    constant: (value) => build([checked(value)]),
    variable(index, over) {
      registers.setVariable(0, index, checked(over).lo, over.hi);
      return registers.read(0);
    },
    centre: (x) => pointOf(x.coefficients[0]),
    scalar: pointOf,
    isZero: (coefficient) => coefficient === 0,
    error: (x) => (x.remainder === 0 ? undefined : { lo: -radiusOf(x), hi: radiusOf(x) }),
    add: binary(() => registers.add(0, 0, 1)),
    sub: binary(() => registers.add(0, 0, 1, -1)),
    mul: binary(() => registers.multiply(0, 0, 1)),
    neg: unary(() => registers.negate(0, 0)),
    reciprocal: unary(() => registers.reciprocal(0, 0)),
    propagate: (x, target) => propagate(monomials, x.coefficients, x.remainder, target),
    restrict(x, sides) {
      const coefficients = Float64Array.from(x.coefficients);
      let remainder = radiusOf(x);
      sides.forEach((side, i) => {
        if (side.radius === 1) return;
        remainder = addUp(remainder, restrictVariable(monomials, coefficients, i, side));
      });
      return { variables, order, coefficients, remainder: remainder >= 0 ? remainder : Infinity };
    },
  };
}

/**
 * Taylor models with double coefficients. Every rounding error and every term above the order goes to
 * the remainder. Make one for each order and number of variables, and keep it.
 *
 * @throws `limit-exceeded`, with the size, if the algebra cannot fit in memory.
 *
 * @example
 * const tm = taylorModels({ variables: 1, order: 5 });
 * const x = tm.variable(0, { lo: 0.9, hi: 1.1 });
 * tm.bounds(tm.sub(tm.exp(tm.log(x)), x)); // within ±1e-6
 */
export function taylorModels(options: ModelShape): TaylorModelArithmetic {
  return modelsOf(doubleStore(options));
}
