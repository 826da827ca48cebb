import { Decimal, doubleWithExponent, exact, exactSum, finiteDouble, rank } from "@enclose/oracle";
import fc from "fast-check";
import { expect } from "vitest";

/** Values of a format: dense, sparse and tied ones, with leading terms drawn from `head`. */
export function values(A, head = finiteDouble) {
  const p = A.bits / A.terms;
  const ratio = fc.oneof(
    { weight: 5, arbitrary: doubleWithExponent(-p - 2, -p) },
    doubleWithExponent(-3 * p, -p),
    fc.constantFrom(0, 2 ** -p, -(2 ** -p)),
  );
  return fc
    .tuple(head, fc.array(ratio, { minLength: A.terms, maxLength: A.terms }))
    .map(([first, ratios]) => {
      const terms = [first];
      for (const r of ratios) terms.push(terms[terms.length - 1] * r);
      return A.fromTerms(terms);
    })
    .filter((x) => Number.isFinite(x[0]));
}

/** Pairs of values, some of which cancel in their first few terms. */
export function pairs(A, head = finiteDouble) {
  const value = values(A, head);
  const cancelling = fc
    .tuple(value, fc.nat(A.terms - 1), doubleWithExponent(-60, 0))
    .map(([x, kept, r]) => [x, A.fromTerms(x.map((t, i) => (i < kept ? -t : -t * (1 - r))))])
    .filter(([, y]) => Number.isFinite(y[0]));
  const near = values(A, doubleWithExponent(-2, 2));
  return fc.oneof(fc.tuple(value, value), fc.tuple(near, near), cancelling);
}

/** Rounded to the odd neighbour, a value can be rounded again to a float without harm. */
const toOdd = (x) => (rank(x.down()) % 2n === 0n ? x.up() : x.down());

export function expectCanonical(x, narrow = false) {
  const nearest = (sum) => (narrow ? Math.fround(toOdd(sum)) : sum.nearest());
  const ok = x.every((term, i) => nearest(exactSum(x.slice(i))) === term);
  if (!ok) expect.fail(`not canonical: ${x}`);
}

/** log2 of the relative error, to a fraction of a bit. */
export function errorBits(x, truth) {
  const { num, den } = exactSum(x).sub(truth).div(truth).abs();
  if (num === 0n) return -Infinity;
  const shift = den.toString(2).length - num.toString(2).length;
  return Math.log2(exact({ num, den }).mul(exact(2).pow(shift)).nearest()) - shift;
}

export function toBig(x, Type = Decimal) {
  const { num, den } = exactSum(x);
  return new Type(num.toString()).div(den.toString());
}
