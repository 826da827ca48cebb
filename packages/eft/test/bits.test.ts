import { exact, finiteDouble, step } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as eft from "../src/index.js";

test("neighbours and exponents are right at every power of two and beside it", () => {
  const wrong = [];
  for (let k = -1074, power = Number.MIN_VALUE; k <= 1023; k++, power *= 2) {
    if (eft.powerOfTwo(k) !== power || eft.exponent(-power) !== k) wrong.push(k);
    for (const x of [-1, 0, 1].flatMap((i) => [step(power, i), -step(power, i)])) {
      if (eft.succ(x) !== step(x, 1) || eft.pred(x) !== step(x, -1)) wrong.push(x);
    }
  }
  expect(wrong).toEqual([]);
});

test("pred, succ, ufp and ulp", () => {
  fc.assert(
    fc.property(finiteDouble, (x) => {
      const size = Math.abs(x);
      expect([eft.pred(x) + 0, eft.succ(x) + 0]).toEqual([step(x, -1), step(x, 1)]);
      expect(size + eft.ulp(x)).toBe(step(size, 1));
      if (x === 0) return eft.ufp(x) === 0;
      const first = eft.ufp(x);
      return first <= size && size < 2 * first && exact(2).pow(eft.exponent(x)).equals(first);
    }),
    { numRuns: 2000 },
  );
  expect([eft.succ(-Infinity), eft.succ(Infinity)]).toEqual([-Number.MAX_VALUE, Infinity]);
  expect(eft.pred(Number.NaN)).toBeNaN();
  expect([eft.UNIT_ROUNDOFF, eft.MIN_NORMAL]).toEqual([-53, -1022].map(eft.powerOfTwo));
});

test("ldexp rounds once", () => {
  const target = fc.oneof(
    fc.integer({ min: -1080, max: -1020 }),
    fc.integer({ min: -3e3, max: 3e3 }),
  );
  fc.assert(
    fc.property(finiteDouble, target, (x, e) => {
      const k = x === 0 ? e : e - eft.exponent(x);
      return eft.ldexp(x, k) === exact(2).pow(k).mul(x).nearest();
    }),
    { numRuns: 2000 },
  );
});
