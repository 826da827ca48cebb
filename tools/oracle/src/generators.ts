import fc from "fast-check";
import { exact, step } from "./fraction.js";

const full = 2n ** 52n;

/** 53-bit significands: random ones, short ones that give exact results and ties, and runs of ones. */
const significand: fc.Arbitrary<bigint> = fc.oneof(
  { weight: 3, arbitrary: fc.noBias(fc.bigInt({ min: full, max: 2n * full - 1n })) },
  fc.tuple(fc.nat(51), fc.nat(51)).map(([i, j]) => full | (1n << BigInt(i)) | (1n << BigInt(j))),
  fc.bigInt({ min: 0n, max: 3n }).map((k) => full + k),
  fc.nat(52).map((k) => 2n * full - (1n << BigInt(k))),
);

/** Nonzero doubles of either sign with `min ≤ ⌊log2 |x|⌋ ≤ max`, the ends of that range included. */
export function doubleWithExponent(min: number, max: number): fc.Arbitrary<number> {
  return fc.tuple(significand, fc.integer({ min, max }), fc.boolean()).map(
    ([m, e, negative]) =>
      exact(m)
        .mul(exact(2).pow(e - 52))
        .down() * (negative ? -1 : 1),
  );
}

/** Every kind of finite double: zeros, subnormals, ordinary ones and those next to overflow. */
export const finiteDouble: fc.Arbitrary<number> = fc.oneof(
  { weight: 3, arbitrary: doubleWithExponent(-1074, 1023) },
  { weight: 3, arbitrary: doubleWithExponent(-60, 60) },
  doubleWithExponent(-1074, -960),
  doubleWithExponent(990, 1023),
  fc.constantFrom(0, -0, 1, -1, 3, Number.MIN_VALUE, Number.MAX_VALUE, -Number.MAX_VALUE),
);

const orOne = (x: number): number => (Number.isFinite(x) ? x : 1);

/** Pairs of finite doubles that overlap, cancel, or whose product or quotient is at a range's edge. */
export const finitePair: fc.Arbitrary<[number, number]> = fc.oneof(
  fc.tuple(finiteDouble, finiteDouble),
  fc.tuple(finiteDouble, doubleWithExponent(-56, 1)).map(([x, k]) => [x, orOne(x * k)]),
  fc.tuple(finiteDouble, fc.integer({ min: -3, max: 3 })).map(([x, k]) => [x, orOne(-step(x, k))]),
  fc.tuple(finiteDouble, finiteDouble).map(([x, product]) => [x, orOne(product / x)]),
  fc.tuple(finiteDouble, finiteDouble).map(([x, quotient]) => [x, orOne(x / quotient)]),
) as fc.Arbitrary<[number, number]>;
