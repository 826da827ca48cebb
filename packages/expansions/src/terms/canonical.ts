import { EncloseError } from "@enclose/core";
import { exponent, ldexp, productError } from "@enclose/eft";

/**
 * The unevaluated sum of its terms, largest first. The arithmetics keep it canonical: each term is
 * the sum of itself and all later ones, rounded to nearest. So a value has one form, and each term
 * is at most u times the one before. An infinity, a NaN or a signed zero is its first term.
 */
export type Expansion = readonly number[];

/** The floating-point format of the terms. */
export interface Base {
  /** Significant bits p; u = 2^−p. */
  readonly precision: number;
  /** Rounds a double to the format. One operation in doubles, then this, rounds correctly. */
  round(x: number): number;
  /** `a·b − p` for the rounded product `p`: exact unless it underflows, and the same for `b·a`. */
  productError(a: number, b: number, p: number): number;
}

export const BINARY64: Base = {
  precision: 53,
  round: (x) => x,
  productError: (a, b, p) => productError(Math.min(a, b), Math.max(a, b), p),
};
export const BINARY32: Base = {
  precision: 24,
  round: (x) => Math.fround(x),
  // A double holds the product of two floats.
  productError: (a, b, p) => Math.fround(a * b - p),
};

/** `x` followed by zeros. */
export function padded(x: number, count: number): number[] {
  const terms = [x];
  while (terms.length < count) terms.push(0);
  return terms;
}

/** The first `count` terms of `x`, with zeros where it is shorter. */
export function resized(x: Expansion, count: number): number[] {
  return Array.from({ length: count }, (_, i) => x[i] ?? 0);
}

/**
 * Sweeps error-free sums from the last term to the first until no term changes, dropping zeros.
 * A sweep that changes something shrinks the last term it changes, or turns a tie to even, so this
 * ends. Afterwards `t[i] + t[i+1]` rounds to `t[i]` throughout, or the first term is not finite.
 */
function distil(terms: number[], { round }: Base): void {
  for (let changed = true; changed && terms.length > 1; ) {
    changed = false;
    let free = terms.length - 1;
    let sum = terms[free];
    for (let i = free - 1; i >= 0; i--) {
      const term = terms[i];
      const next = round(term + sum);
      // With the operands in order of size, both subtractions are exact and cannot overflow.
      const error = Math.abs(term) >= Math.abs(sum) ? sum - (next - term) : term - (next - sum);
      if (next !== term) changed = true;
      if (error !== 0) terms[free--] = error;
      sum = next;
    }
    terms[free] = sum;
    if (!Number.isFinite(sum)) free = terms.push(sum) - 1;
    for (let i = free; i < terms.length; i++) terms[i - free] = terms[i];
    terms.length -= free;
  }
}

/** The first `count` terms of the canonical form of the exact sum. `terms` is used up. */
function leadingTerms(terms: number[], count: number, base: Base): number[] {
  const result: number[] = [];
  distil(terms, base);
  while (result.length < count && terms.length > 0) {
    let head = terms.shift() as number;
    // The head is the nearest number to the sum unless the next term is a tie that a third breaks.
    if (terms.length > 1 && terms[0] > 0 === terms[1] > 0) {
      const neighbour = base.round(head + 2 * terms[0]);
      if (neighbour - head === 2 * terms[0]) {
        head = neighbour;
        terms[0] = -terms[0];
        distil(terms, base);
      }
    }
    result.push(head);
  }
  while (result.length < count) result.push(0);
  return result;
}

/**
 * The exact sum of `terms`, in any order and with any overlap, as a canonical expansion of `count`
 * terms. `terms` is used up.
 *
 * Guarantee: what is dropped is at most half an ulp of the last term, so the relative error is at
 * most u^count / (1 − 2u). Underflow adds nothing. If a partial sum overflows, the first term is not
 * finite.
 */
export function canonical(terms: number[], count: number, base: Base): number[] {
  const result = leadingTerms(terms, count, base);
  // Dropping the rest can leave the last term an exact tie, which must then go to the even side.
  const last = result[count - 2];
  const tied = count > 1 && base.round(last + result[count - 1]) !== last;
  return tied && Number.isFinite(result[0]) ? leadingTerms(result, count, base) : result;
}

/** `x·2^k`: exact, unless it overflows or terms underflow, when each is rounded to nearest. */
export function scaled(x: Expansion, k: number, base: Base): number[] {
  let exact = true;
  const terms: number[] = [];
  for (const term of x) {
    const result = base.round(ldexp(term, k));
    if (Math.abs(result) < 1e-37 && ldexp(result, -k) !== term) exact = false;
    terms.push(result);
  }
  if (terms[0] === 0 || !Number.isFinite(terms[0])) return padded(terms[0], x.length);
  return exact ? terms : canonical(terms, x.length, base);
}

/** `−x`. Later terms that are zero stay +0. */
export function negated(x: Expansion): number[] {
  return x.map((term, i) => (i === 0 ? -term : 0 - term));
}

/** Whether `x` is finite and not zero. */
export function isRegular(x: Expansion): boolean {
  return x[0] !== 0 && Number.isFinite(x[0]);
}

/** `x`, if it is an expansion of `count` terms. Fast paths turn a wrong operand into NaN, and end here. */
export function checked(x: Expansion, count: number): Expansion {
  if (Array.isArray(x) && x.length === count) return x;
  const found = Array.isArray(x) ? `${x.length} terms` : `a ${typeof x}`;
  const expected = count === undefined ? "an expansion" : `an expansion of ${count} terms`;
  throw new EncloseError(
    "invalid-argument",
    `expected ${expected}, not ${found}; convert with from() or fromTerms()`,
  );
}

/** An operation on regular operands near 1, where nothing overflows and underflow is negligible. */
export type Operation<T extends Expansion> = (x: T, y: T) => Expansion;

/** The exact sum rounded by {@link canonical}, with the special values of IEEE 754. */
export function roundedSum(x: Expansion, y: Expansion, base: Base): number[] {
  const count = checked(x, x.length).length;
  checked(y, count);
  if (!Number.isFinite(x[0]) || !Number.isFinite(y[0]) || (x[0] === 0 && y[0] === 0)) {
    return padded(x[0] + y[0], count);
  }
  const terms: number[] = [];
  for (let i = 0; i < count; i++) terms.push(x[i], y[i]);
  const sum = canonical(terms, count, base);
  if (Number.isFinite(sum[0])) return sum;
  return scaled(roundedSum(scaled(x, -2, base), scaled(y, -2, base), base), 2, base);
}

/**
 * Extends a product (`sign` 1) or a quotient (`sign` −1) to all operands: special values go to the
 * hardware, and the others are scaled into [1, 2) and back.
 */
export function rescaled<T extends Expansion>(
  operation: Operation<T>,
  sign: 1 | -1,
  x: T,
  y: T,
  base: Base,
): number[] {
  checked(y, checked(x, x.length).length);
  if (!isRegular(x) || !isRegular(y)) return padded(sign > 0 ? x[0] * y[0] : x[0] / y[0], x.length);
  const [i, j] = [exponent(x[0]), exponent(y[0])];
  const result = operation(
    scaled(x, -i, base) as Expansion as T,
    scaled(y, -j, base) as Expansion as T,
  );
  return scaled(result, i + sign * j, base);
}

/** {@link rescaled} for a square root (`sign` 1) or its reciprocal. The operand goes into [1, 4). */
export function rescaledRoot<T extends Expansion>(
  root: (x: T) => Expansion,
  x: T,
  base: Base,
  sign: 1 | -1 = 1,
): number[] {
  checked(x, x.length);
  if (!(x[0] > 0 && x[0] < Infinity)) {
    return padded(sign > 0 ? Math.sqrt(x[0]) : 1 / Math.sqrt(x[0]), x.length);
  }
  const half = exponent(x[0]) >> 1;
  return scaled(root(scaled(x, -2 * half, base) as Expansion as T), sign * half, base);
}
