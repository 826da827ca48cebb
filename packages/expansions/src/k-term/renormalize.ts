import { scalarsOf } from "../networks/numbers.js";
import { type Pair, pairOperations } from "../networks/pair.js";
import {
  type Base,
  type Expansion,
  negated,
  padded,
  rescaled,
  resized,
  roundedSum,
} from "../terms/canonical.js";
import { baseOf, checkCount, type TermOptions } from "./options.js";

const sums = /* @__PURE__ */ new Map<Base, (a: number, b: number) => Pair<number>>();

/** Every sweep uses the six-operation sum: merged operands break the conditions of the short one. */
function twoSumOf(options: TermOptions): (a: number, b: number) => Pair<number> {
  const base = baseOf(options);
  const twoSum = sums.get(base) ?? pairOperations(scalarsOf(base)).twoSum;
  sums.set(base, twoSum);
  return twoSum;
}

/**
 * Algorithm 3: one sweep of error-free sums from the last term up. The sum is unchanged, and terms
 * that overlap by at most p − 2 bits come out S-nonoverlapping, perhaps with zeros between.
 */
export function vecSum(x: Expansion, options: TermOptions = {}): number[] {
  const twoSum = twoSumOf(options);
  const e = [...x];
  for (let i = e.length - 2; i >= 0; i--) [e[i], e[i + 1]] = twoSum(e[i], e[i + 1]);
  return e;
}

/**
 * Algorithm 7: the first `terms` terms of a sweep down an S-nonoverlapping expansion, which skips
 * zeros. Each term of the result is at most an ulp of the one before.
 */
export function vecSumErrBranch(e: Expansion, terms: number, options: TermOptions = {}): number[] {
  const twoSum = twoSumOf(options);
  const f: number[] = [];
  let carry = e[0] ?? 0;
  for (let i = 1; i < e.length && f.length < terms; i++) {
    const [sum, error] = twoSum(carry, e[i]);
    if (error !== 0) f.push(sum);
    carry = error !== 0 ? error : sum;
  }
  return resized([...f, carry], terms);
}

/**
 * Algorithm 8: a sweep down without branches. The sum is unchanged. After {@link vecSumErrBranch} it
 * leaves the second term at most (1/2 + 2^(2−p)) ulp of the first.
 */
export function vecSumErr(f: Expansion, options: TermOptions = {}): number[] {
  const twoSum = twoSumOf(options);
  const g = [...f];
  for (let i = 0; i + 1 < g.length; i++) [g[i], g[i + 1]] = twoSum(g[i], g[i + 1]);
  return g;
}

/**
 * Algorithm 6: the first `terms` terms of a P-nonoverlapping expansion with the same sum.
 *
 * Requires: the terms overlap by at most p − 2 bits, and no partial sum overflows. Not checked.
 */
export function renormalize(x: Expansion, terms: number, options: TermOptions = {}): number[] {
  checkCount(terms);
  const result: number[] = [];
  let rest = vecSumErrBranch(vecSum(x, options), terms + 1, options);
  while (result.length < terms - 1) {
    const [first, ...others] = vecSumErr(rest, options);
    result.push(first);
    rest = others;
  }
  return [...result, rest[0]];
}

/** Algorithm 4: merge by size, then renormalise. The source proves no error bound for it. */
export function add(
  x: Expansion,
  y: Expansion,
  terms: number,
  options: TermOptions = {},
): number[] {
  const merged = [...x, ...y].sort((a, b) => Math.abs(b) - Math.abs(a) || b - a);
  const sum = renormalize(merged, terms, options);
  if (sum[0] !== 0 && sum.every(Number.isFinite)) return sum;
  const length = Math.max(x.length, y.length, terms);
  return resized(roundedSum(resized(x, length), resized(y, length), baseOf(options)), terms);
}

/** {@link add} of `x` and `−y`. */
export function subtract(
  x: Expansion,
  y: Expansion,
  terms: number,
  options: TermOptions = {},
): number[] {
  return add(x, negated(y), terms, options);
}

/**
 * Algorithm 5: the products are gathered level by level, then renormalised. The source proves no
 * error bound for it. The operands are put in order first, so that `x·y` is identical to `y·x`.
 */
export function multiply(
  x: Expansion,
  y: Expansion,
  terms: number,
  options: TermOptions = {},
): number[] {
  checkCount(terms);
  const base = baseOf(options);
  const { round } = base;

  function byLevels(left: Expansion, right: Expansion): number[] {
    const differing = left.findIndex((term, i) => term !== right[i]);
    const [a, b] = left[differing] > right[differing] ? [right, left] : [left, right];
    const r = padded(0, terms + 1);
    let errors: number[] = [];
    for (let n = 0; n < terms; n++) {
      const products = a.slice(0, n + 1).map((term, i) => round(term * b[n - i]));
      [r[n], ...errors] = vecSum([...products, ...errors], options);
      errors.push(...products.map((p, i) => base.productError(a[i], b[n - i], p)));
    }
    for (let i = 1; i < terms; i++) r[terms] = round(r[terms] + round(a[i] * b[terms - i]));
    for (const error of errors) r[terms] = round(r[terms] + error);
    return renormalize(r, terms, options);
  }
  return rescaled(byLevels, 1, resized(x, terms), resized(y, terms), base);
}
