// Terms, evaluation, composition and integration, for polynomials and Taylor models alike.

import { EncloseError } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import { type Monomials, monomialsOf } from "./monomials.js";
import { checkShape } from "./registers/registers.js";
import type { Store } from "./ring.js";
import type { Calculus, Polynomial, Term } from "./types.js";

export function checkLength(name: string, list: ArrayLike<unknown>, length: number): void {
  if (list?.length === length) return;
  const detail = `${name} must have ${length} entries, one for each variable, not ${list?.length}`;
  throw new EncloseError("dimension-mismatch", detail);
}

export function checkVariable({ variables }: Monomials, index: number): void {
  checkWhole("the variable", index, 0, variables - 1);
}

/**
 * Horner's rule, down the tree in which a monomial's children multiply it by variables up to its
 * own first. `coefficient` gives nothing for a zero, and so does the result.
 */
function horner<V>(
  { raised, size, variables }: Monomials,
  { add, mul }: Record<"add" | "mul", (x: V, y: V) => V>,
  coefficient: (m: number) => V | undefined,
  point: readonly V[],
): V | undefined {
  const subtree = (m: number, count: number): V | undefined => {
    let sum: V | undefined;
    const include = (term: V): V => (sum === undefined ? term : add(sum, term));
    for (let i = 0; i < count && raised[m] !== 0; i++) {
      const inner = subtree(raised[i * size + m], i + 1);
      if (inner !== undefined) sum = include(mul(point[i], inner));
    }
    const own = coefficient(m);
    return own === undefined ? sum : include(own);
  };
  return subtree(0, variables);
}

export function calculusOf<M extends Polynomial<T>, T, S>(
  store: Store<M, T, S>,
): Calculus<M, T, S> {
  const { monomials, scalars, rigour, constant, build } = store;
  const { variables, order, size, exponents, raised } = monomials;
  const zero = scalars.fromNumber(0);
  const nonzero = (x: M, m: number): S | undefined =>
    store.isZero(x.coefficients[m]) ? undefined : store.scalar(x.coefficients[m]);
  const plus = (sum: S | undefined, term: S): S =>
    sum === undefined ? term : scalars.add(sum, term);
  /** `error` with a term above the order. */
  const sweep = (error: S | undefined, coefficient: S): S | undefined =>
    rigour && plus(error, scalars.mul(coefficient, rigour.scalars.fromBounds({ lo: -1, hi: 1 })));

  function inDomain(value: S): boolean {
    const { lo, hi } = rigour?.scalars.bounds(value) ?? { lo: 0, hi: 0 };
    return lo >= -1 && hi <= 1;
  }

  /** The number of a monomial, or nothing if it is above the order. */
  function indexOf(powers: readonly number[]): number | undefined {
    checkLength("powers", powers, variables);
    for (const power of powers) checkWhole("a power", power, 0, Infinity);
    const degree = powers.reduce((sum, power) => sum + power, 0);
    return degree <= order ? monomials.indexOf(powers) : undefined;
  }

  function fromTerms(terms: readonly Term<S>[]): M {
    const coefficients: (S | undefined)[] = [];
    let error: S | undefined;
    for (const { powers, coefficient } of terms) {
      const m = indexOf(powers);
      if (m === undefined) error = sweep(error, coefficient);
      else coefficients[m] = plus(coefficients[m], coefficient);
    }
    return build(coefficients, error);
  }

  function evaluate(x: M, point: readonly S[]): S {
    checkShape(monomials, x);
    checkLength("the point", point, variables);
    const outside = point.findIndex((value) => !inDomain(value));
    if (outside >= 0) {
      const detail = `coordinate ${outside} of the point must be an enclosure within the model's domain, [-1, 1]`;
      throw new EncloseError("invalid-argument", detail);
    }
    if (rigour && !(rigour.spread(x) < Infinity)) return rigour.range(x);
    return plus(store.error(x), horner(monomials, scalars, (m) => nonzero(x, m), point) ?? zero);
  }

  function compose(outer: M, inner: readonly M[]): M {
    const own = monomialsOf(outer);
    checkShape(own, outer);
    checkLength("the inner functions", inner, own.variables);
    const coefficient = (m: number): M | undefined => {
      const value = nonzero(outer, m);
      return value === undefined ? undefined : constant(value);
    };
    const sum = horner(own, store, coefficient, inner) ?? constant(zero);
    const error = store.error(outer);
    if (!rigour) return sum;
    // A remainder holds only on the domain. A polynomial needs just that its arguments exist.
    const holds = inner.every((x) =>
      error === undefined ? rigour.spread(x) < Infinity : inDomain(rigour.range(x)),
    );
    if (holds && error === undefined) return sum;
    const unknown = { lo: -Infinity, hi: Infinity };
    return store.add(sum, constant(holds ? (error as S) : rigour.scalars.fromBounds(unknown)));
  }

  /** As the variable is at most 1 in size, the remainder of `x` also bounds its integral and mean. */
  function integrate(x: M, variable: number, raise: boolean): M {
    checkShape(monomials, x);
    checkVariable(monomials, variable);
    const coefficients: (S | undefined)[] = [];
    let error = store.error(x);
    for (let m = 0; m < size; m++) {
      const value = nonzero(x, m);
      if (value === undefined) continue;
      const term = scalars.div(value, scalars.fromNumber(exponents[m * variables + variable] + 1));
      const to = raise ? raised[variable * size + m] : m;
      if (raise && to === 0) error = sweep(error, term);
      else coefficients[to] = term;
    }
    return build(coefficients, error);
  }

  return {
    variables,
    order,
    size,
    constant,
    affine(centre, slopes) {
      checkLength("slopes", slopes, variables);
      return build([centre, ...slopes]);
    },
    fromTerms,
    terms(x) {
      checkShape(monomials, x);
      return Array.from(x.coefficients).flatMap((coefficient, m) =>
        store.isZero(coefficient) ? [] : [{ powers: [...monomials.powersOf(m)], coefficient }],
      );
    },
    coefficient(x, powers) {
      checkShape(monomials, x);
      const m = indexOf(powers);
      return m === undefined ? constant(zero).coefficients[0] : x.coefficients[m];
    },
    evaluate,
    compose,
    integral: (x, variable) => integrate(x, variable, true),
    mean: (x, variable) => integrate(x, variable, false),
  };
}
