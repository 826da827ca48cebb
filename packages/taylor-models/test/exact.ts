import { exact, exactSum, type Fraction } from "@enclose/oracle";
import type { TaylorModel } from "../src/index.js";

/** The powers of all monomials, in the documented order, listed without the package's tables. */
export function monomials(variables: number, order: number): number[][] {
  const ofDegree = (count: number, degree: number): number[][] => {
    if (count === 0) return degree === 0 ? [[]] : [];
    return Array.from({ length: degree + 1 }, (_, rest) =>
      ofDegree(count - 1, rest).map((tail) => [degree - rest, ...tail]),
    ).flat();
  };
  return Array.from({ length: order + 1 }, (_, degree) => ofDegree(variables, degree)).flat();
}

/** The exact value of a model's polynomial. */
export function valueAt(x: TaylorModel, point: readonly (number | Fraction)[]): Fraction {
  return exactSum(
    monomials(x.variables, x.order).map((powers, m) =>
      powers.reduce(
        (term, power, i) => term.mul(exact(point[i]).pow(power)),
        exact(x.coefficients[m]),
      ),
    ),
  );
}

export function holds(x: TaylorModel, point: readonly number[], value: Fraction): boolean {
  return valueAt(x, point).sub(value).abs().compare(x.remainder) <= 0;
}

export function model(
  variables: number,
  order: number,
  given: number[],
  remainder = 0,
): TaylorModel {
  const coefficients = monomials(variables, order).map((_, m) => given[m] ?? 0);
  return { variables, order, coefficients, remainder };
}
