// Source: Eisinberg and Fedele, "Accurate floating-point summation: a new approach" (2007).
// Δ is the largest binary exponent of the nonzero terms less the smallest, and u is 2^-53.

import { EncloseError } from "@enclose/core";
import { checkWhole, refuseValue } from "@enclose/core/checks";
import { addUp, exponent, ldexp, mulUp, powerOfTwo, twoSumFull } from "@enclose/eft";
import { finiteCopy } from "../input.js";
import { sumPriest } from "./classical.js";

/** A sum with a proved bound on its error, or, if the method's precondition failed, with none. */
export type SplitSum =
  | { readonly status: "verified"; readonly value: number; readonly error: number }
  | { readonly status: "approximate"; readonly value: number };

/** 2u(1 + 4u) ≥ 2u/(1 − 2u): Priest's bound, relative to the computed sum. */
const PRIEST_BOUND = 2.220446049250314e-16;

/** The last chunk takes the bits that are left over, so it is the widest. */
function widestChunk(q: number): number {
  return 53 - (q - 1) * Math.floor(53 / q);
}

/**
 * Cuts the significand into `q` integers, from 2 to 53 of them, each with the sign of `x`: the
 * paper's fp2nfp. Guarantee: `x = Σ integers[j]·2^exponents[j]` exactly, for every finite `x`.
 */
export function splitIntoIntegers(
  x: number,
  q: number,
): { integers: number[]; exponents: number[] } {
  if (!Number.isFinite(x)) refuseValue("x", "a finite number", x);
  checkWhole("q", q, 2, 53);
  const integers: number[] = [];
  const exponents: number[] = [];
  let place = x === 0 ? 0 : exponent(x) + 1;
  let rest = ldexp(x, -place);
  for (let j = 1; j <= q; j++) {
    const width = j < q ? Math.floor(53 / q) : widestChunk(q);
    rest *= powerOfTwo(width);
    place -= width;
    integers.push(Math.trunc(rest) + 0);
    exponents.push(place);
    rest -= Math.trunc(rest);
  }
  return { integers, exponents };
}

function nonzeroTerms(values: ArrayLike<number>): Float64Array {
  return finiteCopy(values).filter((value) => value !== 0);
}

function exponentRange(terms: Float64Array): { least: number; spread: number } {
  const exponents = terms.map(exponent);
  const least = exponents.reduce((a, b) => Math.min(a, b), exponents[0] ?? 0);
  return { least, spread: exponents.reduce((a, b) => Math.max(a, b), least) - least };
}

/** The most terms whose chunks surely sum exactly: inequality (44). */
function capacity(spread: number, q: number): number {
  return Number((2n ** 53n - 1n) / ((2n ** BigInt(widestChunk(q)) - 1n) << BigInt(spread)));
}

function inRange(value: number): number {
  if (Number.isFinite(value)) return value;
  throw new EncloseError("limit-exceeded", "a partial sum overflows; `sum` has no such limit");
}

/**
 * Sums the terms' j-th chunks for each j, then adds the `q` totals (the paper's Table 1).
 *
 * Guarantee: verified if n·2^Δ·(2^a − 1) < 2^53, for `a` the width of the widest chunk, as the
 * totals are then exact. With q = 2 that is about n ≤ 2^(26−Δ), and the sum is correctly rounded.
 *
 * @throws `limit-exceeded` if a partial sum overflows.
 */
export function sumEF1(values: ArrayLike<number>, q = 2): SplitSum {
  checkWhole("q", q, 2, 53);
  const terms = nonzeroTerms(values);
  const columns = new Float64Array(q);
  for (const term of terms) {
    const { integers, exponents } = splitIntoIntegers(term, q);
    // A chunk at its own scale is some of the bits of a double. Unlike the paper's alignment to the
    // smallest exponent, which rounds the same, that cannot overflow.
    for (let j = 0; j < q; j++) columns[j] += ldexp(integers[j], exponents[j]);
  }
  let value = 0;
  let error = 0;
  for (const column of columns) {
    const { hi, lo } = twoSumFull(value, column);
    value = inRange(hi);
    error = addUp(error, Math.abs(lo));
  }
  return terms.length <= capacity(exponentRange(terms).spread, q)
    ? { status: "verified", value, error }
    : { status: "approximate", value };
}

/**
 * {@link sumEF1} with q = 2 for any number of terms: exact sums of blocks are kept as a quotient and
 * a remainder modulo 2^53, and Priest's method adds the four.
 *
 * Guarantee: the relative error is at most 2u.
 *
 * @throws `invalid-argument` if Δ > 26; `limit-exceeded` if a partial sum overflows.
 */
export function cutSum(values: ArrayLike<number>): number {
  const terms = nonzeroTerms(values);
  const { least, spread } = exponentRange(terms);
  if (spread > 26) refuseValue("the spread of the binary exponents", "at most 26", spread);
  const blockLength = capacity(spread, 2);
  const units = [least - 25, least - 52];
  const totals = [0n, 0n];
  for (let start = 0; start < terms.length; start += blockLength) {
    const block = [0, 0];
    for (const term of terms.subarray(start, start + blockLength)) {
      const { integers, exponents } = splitIntoIntegers(term, 2);
      for (const j of [0, 1]) block[j] += ldexp(integers[j], exponents[j] - units[j]);
    }
    for (const j of [0, 1]) totals[j] += BigInt(block[j]);
  }
  const parts = totals.flatMap((total, j) => [
    ldexp(Number(total / 2n ** 53n), units[j] + 53),
    ldexp(Number(total % 2n ** 53n), units[j]),
  ]);
  return inRange(sumPriest(parts.map(inRange)));
}

/**
 * Groups the terms whose exponents are within 25 of the first one left, sums each group by
 * {@link sumEF1}, and adds the results by Priest's method (the paper's Table 2). It is most accurate
 * on terms sorted by rising size.
 *
 * Guarantee: the paper gives none. The result is verified if that of every group is. Groups are
 * rounded before they cancel, so even then `error` can be far above u·|value|.
 *
 * @throws `limit-exceeded` if a partial sum overflows.
 */
export function sumEF2(values: ArrayLike<number>): SplitSum {
  const groups: SplitSum[] = [];
  for (let rest = nonzeroTerms(values); rest.length > 0; ) {
    const pivot = exponent(rest[0]);
    const near = (term: number): boolean => Math.abs(exponent(term) - pivot) < 26;
    groups.push(sumEF1(rest.filter(near)));
    rest = rest.filter((term) => !near(term));
  }
  const value = inRange(sumPriest(groups.map((group) => group.value)));
  let error = groups.length > 1 ? mulUp(PRIEST_BOUND, Math.abs(value)) : 0;
  for (const group of groups) {
    if (group.status !== "verified") return { status: "approximate", value };
    error = addUp(error, group.error);
  }
  return { status: "verified", value, error };
}
