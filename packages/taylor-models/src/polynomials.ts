// Truncated polynomial algebra, with no remainder.
import type { Arithmetic } from "@enclose/core";
import { doubleArithmetic } from "@enclose/expression";
import { calculusOf, checkVariable } from "./calculus.js";
import { arithmeticOf } from "./functions.js";
import { type ModelShape, type Monomials, monomialsOf } from "./monomials.js";
import { checkShape, Registers } from "./registers/registers.js";
import type { Store } from "./ring.js";
import type { Polynomial, PolynomialArithmetic } from "./types.js";

type Polynomials<T> = Store<Polynomial<T>, T, T>;

/** Coefficients of any arithmetic. One shared zero marks those known to vanish, which are skipped. */
export function genericStore<T>(monomials: Monomials, scalars: Arithmetic<T>): Polynomials<T> {
  const { variables, order, size, products } = monomials;
  const zero = scalars.fromNumber(0);
  const build = (given: readonly (T | undefined)[]): Polynomial<T> => ({
    variables,
    order,
    coefficients: Array.from({ length: size }, (_, m) => given[m] ?? zero),
  });
  const open = (x: Polynomial<T>): T[] => {
    checkShape(monomials, x);
    return Array.from(x.coefficients);
  };
  const plus = (a: T, b: T): T => (a === zero ? b : b === zero ? a : scalars.add(a, b));
  const times = (a: T, b: T): T => (a === zero || b === zero ? zero : scalars.mul(a, b));
  const neg = (x: Polynomial<T>): Polynomial<T> =>
    build(open(x).map((a) => (a === zero ? a : scalars.neg(a))));
  const add = (x: Polynomial<T>, y: Polynomial<T>): Polynomial<T> => {
    const b = open(y);
    return build(open(x).map((a, m) => plus(a, b[m])));
  };
  return {
    monomials,
    scalars,
    build,
    constant: (value) => build([value]),
    centre: (x) => x.coefficients[0],
    scalar: (coefficient) => coefficient,
    isZero: (coefficient) => coefficient === zero,
    error: () => undefined,
    add,
    neg,
    sub: (x, y) => add(x, neg(y)),
    mul(x, y) {
      const [a, b, sums] = [open(x), open(y), new Array<T>(size).fill(zero)];
      products.forEach((row, i) => {
        if (a[i] === zero && b[i] === zero) return;
        row.forEach((m, k) => {
          const mirrored = k === 0 ? zero : times(b[i], a[i + k]);
          sums[m] = plus(sums[m], plus(times(a[i], b[i + k]), mirrored));
        });
      });
      return build(sums);
    },
  };
}

/** Doubles, multiplied by the kernel of the Taylor models. */
function doubleStore(monomials: Monomials): Polynomials<number> {
  const { variables, order, size } = monomials;
  const registers = new Registers(monomials, 2);
  const wrap = (coefficients: Float64Array): Polynomial => ({ variables, order, coefficients });
  const build = (given: readonly (number | undefined)[]): Polynomial => {
    const coefficients = new Float64Array(size);
    for (let m = 0; m < given.length; m++) coefficients[m] = given[m] ?? 0;
    return wrap(coefficients);
  };
  const binary = (operate: () => void) => (x: Polynomial, y: Polynomial) => {
    registers.write(0, { ...x, remainder: 0 });
    registers.write(1, { ...y, remainder: 0 });
    operate();
    return wrap(registers.read(0).coefficients as Float64Array);
  };
  const sub = binary(() => registers.add(0, 0, 1, -1));
  return {
    monomials,
    scalars: doubleArithmetic,
    build,
    constant: (value) => build([value]),
    centre: (x) => x.coefficients[0],
    scalar: (coefficient) => coefficient,
    isZero: (coefficient) => coefficient === 0,
    error: () => undefined,
    add: binary(() => registers.add(0, 0, 1)),
    sub,
    mul: binary(() => registers.multiply(0, 0, 1)),
    neg: (x) => sub(build([]), x),
  };
}

function polynomialsOf<T>(store: Polynomials<T>): PolynomialArithmetic<T> {
  const { monomials, scalars, build } = store;
  const { variables, size, exponents, raised } = monomials;
  return {
    ...arithmeticOf(store),
    ...calculusOf(store),
    variable(index, centre) {
      checkVariable(monomials, index);
      const coefficients = [centre];
      coefficients[1 + index] = scalars.fromNumber(1);
      return build(coefficients);
    },
    derivative(x, variable) {
      checkShape(monomials, x);
      checkVariable(monomials, variable);
      const lowered = (from: number): T | undefined => {
        if (from === 0 || store.isZero(x.coefficients[from])) return undefined;
        const power = scalars.fromNumber(exponents[from * variables + variable]);
        return scalars.mul(power, x.coefficients[from]);
      };
      return build(Array.from(raised.subarray(variable * size, (variable + 1) * size), lowered));
    },
  };
}

/**
 * Truncated polynomial algebra: the Taylor expansion of any formula, to any order. Coefficients are
 * doubles, or values of the arithmetic `coefficients`. If that encloses, and the formula is analytic at
 * the constant terms, each coefficient encloses the true one.
 *
 * @throws `limit-exceeded`, with the size, if the algebra cannot fit in memory.
 *
 * @example
 * const p = polynomials({ variables: 2, order: 4 });
 * p.coefficient(p.exp(p.mul(p.variable(0), p.variable(1))), [2, 2]); // 0.5
 */
export function polynomials(options: ModelShape): PolynomialArithmetic;
export function polynomials<T>(
  options: ModelShape & { readonly coefficients: Arithmetic<T> },
): PolynomialArithmetic<T>;
export function polynomials<T>(
  options: ModelShape & { readonly coefficients?: Arithmetic<T> },
): PolynomialArithmetic<T> | PolynomialArithmetic {
  const monomials = monomialsOf(options);
  if (options.coefficients === undefined) return polynomialsOf(doubleStore(monomials));
  return polynomialsOf(genericStore(monomials, options.coefficients));
}
