import { type Decimal, exact, type Fraction } from "@enclose/oracle";
import fc from "fast-check";
import type { Ball, BallArithmetic } from "../src/index.js";
import type { LimbBall } from "../src/limbs.js";

export type AnyBall = Ball | LimbBall;
export type AnyArithmetic = BallArithmetic<AnyBall>;

export const twoTo = (k: number): Fraction => exact(2).pow(k);

/** The set that a value stands for, read from its fields. Throws if it is undefined. */
export function setOf(x: AnyBall) {
  const mid =
    "limbs" in x
      ? x.limbs.reduce((sum, limb) => sum.add(limb), exact(0))
      : exact(x.mantissa).mul(twoTo(x.exponent));
  const rad = "limbs" in x ? exact(x.error) : exact(x.radius).mul(twoTo(x.radiusExponent));
  return { mid, rad, lo: mid.sub(rad), hi: mid.add(rad) };
}

/** Both ends, the midpoint, and zero if it is a member. */
export function members(x: AnyBall): Fraction[] {
  const set = setOf(x);
  if (set.rad.sign() === 0) return [set.mid];
  return [set.lo, set.mid, set.hi, ...(exact(0).within(set) ? [exact(0)] : [])];
}

export const least = (xs: Fraction[]): Fraction => xs.reduce((a, b) => (a.atMost(b) ? a : b));
export const greatest = (xs: Fraction[]): Fraction => xs.reduce((a, b) => (a.atMost(b) ? b : a));

export const decimalOf = (x: Fraction, D: typeof Decimal): Decimal =>
  new D(String(x.num)).div(String(x.den));

const mantissa = (bits: number): fc.Arbitrary<bigint> =>
  fc.oneof(
    { weight: 3, arbitrary: fc.noBias(fc.bigInt({ min: 1n, max: 1n << BigInt(bits) })) },
    fc
      .tuple(fc.nat(bits), fc.bigInt({ min: -1n, max: 2n }))
      .map(([k, offset]) => (1n << BigInt(k)) + offset),
  );

/** Exact texts of balls near 2^top: exact, narrow, wide, and far wider than their midpoint. */
export function ballText(bits: number, top: fc.Arbitrary<number>): fc.Arbitrary<string> {
  const accuracy = fc.oneof(
    fc.constant(undefined),
    fc.integer({ min: 10, max: 2 * bits }),
    fc.integer({ min: -16, max: 30 }),
  );
  return fc
    .tuple(mantissa(bits), fc.boolean(), top, accuracy, mantissa(52))
    .map(([m, negative, e, good, r]) => {
      const at = (n: bigint, k: number): string => `${n}b${k - n.toString(2).length}`;
      const mid = `${negative ? "-" : ""}${at(m, e)}`;
      return good === undefined ? mid : `${mid} ± ${at(r, e - good)}`;
    });
}
