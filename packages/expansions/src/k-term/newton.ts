// Division and roots. E(n) = 2^(−n(p−3)−1) for n terms. Operands are B- or P-nonoverlapping. They are
// scaled towards 1 first, so a bound fails only where the terms of the result themselves underflow.
import { EncloseError } from "@enclose/core";
import {
  type Base,
  canonical,
  type Expansion,
  negated,
  rescaled,
  rescaledRoot,
  resized,
  scaled,
} from "../terms/canonical.js";
import { product, quotient } from "../terms/exact.js";
import { baseOf, checkCount, type TermOptions } from "./options.js";
import { add, multiply } from "./renormalize.js";

export interface NewtonOptions extends TermOptions {
  /**
   * `"exact"`, the default, forms each sum and product exactly and then truncates it, which is what
   * the bounds are proved for. `"renormalize"` uses Algorithms 4 and 5, and has no proved bound.
   */
  readonly method?: "exact" | "renormalize";
}

/** The operations inside an iteration, each giving `n` terms. */
interface Steps extends Record<"add" | "mul", (x: Expansion, y: Expansion, n: number) => number[]> {
  readonly base: Base;
}

function stepsOf(terms: number, options: NewtonOptions): Steps {
  const base = baseOf(options);
  const { method = "exact" } = options;
  // More terms of a number near 1 would underflow.
  const most = base.precision === 53 ? 16 : 4;
  if (!([1, 2, 4, 8, 16].includes(terms) && terms <= most)) {
    throw new EncloseError(
      "invalid-argument",
      `terms must be a power of two up to ${most}, not ${terms}`,
    );
  }
  if (method === "renormalize") {
    return {
      base,
      add: (x, y, n) => add(x, y, n, options),
      mul: (x, y, n) => multiply(x, y, n, options),
    };
  }
  if (method !== "exact") {
    throw new EncloseError("invalid-argument", `method is "exact" or "renormalize", not ${method}`);
  }
  return {
    base,
    add: (x, y, n) => canonical([...x, ...y], n, base),
    mul: (x, y, n) => product(x, y, n, base, x.length + y.length),
  };
}

/** Doubles the length of `seed` with each step, showing the step as many terms of `a`. */
function iterate(
  a: Expansion,
  seed: number,
  terms: number,
  step: (x: Expansion, head: Expansion, n: number) => number[],
): number[] {
  let x = [seed];
  for (let n = 2; n <= terms; n *= 2) x = step(x, a.slice(0, n), n);
  return x;
}

/** x ← x(2 − ax). */
function invert(a: Expansion, terms: number, { add, mul, base }: Steps): number[] {
  return iterate(a, base.round(1 / a[0]), terms, (x, head, n) =>
    mul(x, add([2], negated(mul(x, head, n)), n), n),
  );
}

/** x ← x(3 − ax²)/2. The seed rounds twice, and errs by at most 3u < E(1). */
function invertRoot(a: Expansion, terms: number, { add, mul, base }: Steps): number[] {
  return iterate(a, base.round(1 / Math.sqrt(a[0])), terms, (x, head, n) =>
    scaled(mul(x, add([3], negated(mul(x, mul(x, head, n), n)), n), n), -1, base),
  );
}

/** Algorithm 10: `1/a` within E(terms), for `terms` a power of two. */
export function reciprocal(a: Expansion, terms: number, options: NewtonOptions = {}): number[] {
  return divideNewton([1], a, terms, options);
}

/** Remark 4.6: `x` times the reciprocal of `y`, within E(terms) + 4·(2u)^terms. */
export function divideNewton(
  x: Expansion,
  y: Expansion,
  terms: number,
  options: NewtonOptions = {},
): number[] {
  const steps = stepsOf(terms, options);
  const divide = (a: Expansion, b: Expansion): number[] =>
    steps.mul(a, invert(b, terms, steps), terms);
  return rescaled(divide, -1, resized(x, terms), resized(y, terms), steps.base);
}

/**
 * Algorithm 9, Priest's long division, within 2^(1 − ⌊(p−4)·terms/p⌋). That is the published bound;
 * each digit in fact gains p − 3 bits or more, until the terms underflow.
 */
export function dividePriest(
  x: Expansion,
  y: Expansion,
  terms: number,
  options: TermOptions = {},
): number[] {
  checkCount(terms);
  const base = baseOf(options);
  const divide = (a: Expansion, b: Expansion): number[] => quotient(a, b, terms, terms, base);
  const length = Math.max(x.length, y.length, terms);
  return resized(rescaled(divide, -1, resized(x, length), resized(y, length), base), terms);
}

/** Algorithm 11: `1/√a` within E(terms), for `terms` a power of two. */
export function reciprocalSqrt(a: Expansion, terms: number, options: NewtonOptions = {}): number[] {
  const steps = stepsOf(terms, options);
  return rescaledRoot((b) => invertRoot(b, terms, steps), resized(a, terms), steps.base, -1);
}

/** Remark 5.2: `a` times its reciprocal root, within E(terms) + 4·(2u)^terms. */
export function sqrtNewton(a: Expansion, terms: number, options: NewtonOptions = {}): number[] {
  const steps = stepsOf(terms, options);
  const root = (b: Expansion): number[] => steps.mul(b, invertRoot(b, terms, steps), terms);
  return rescaledRoot(root, resized(a, terms), steps.base);
}

/** Algorithm 12, x ← (x + a/x)/2: `√a` within 1.5·E(terms), for `terms` a power of two. */
export function sqrtHeron(a: Expansion, terms: number, options: NewtonOptions = {}): number[] {
  const steps = stepsOf(terms, options);
  const { base } = steps;
  const divide = (x: Expansion, y: Expansion, n: number): number[] =>
    options.method === "renormalize"
      ? steps.mul(x, invert(y, n, steps), n)
      : quotient(x, y, n + 1, n, base);
  const root = (b: Expansion): number[] =>
    iterate(b, base.round(Math.sqrt(b[0])), terms, (x, head, n) =>
      scaled(steps.add(x, divide(head, x, n), n), -1, base),
    );
  return rescaledRoot(root, resized(a, terms), base);
}
