import fc from "fast-check";
import { expect, test } from "vitest";
import { exact, finitePair, step, ulpsBetween } from "../src/index.js";

test("rounding to nearest agrees with the hardware", () => {
  fc.assert(
    fc.property(finitePair, ([a, b]) => {
      const x = exact(a);
      const quotient = b === 0 || x.div(b).nearest() === a / b;
      return quotient && x.add(b).nearest() === a + b && x.mul(b).nearest() === a * b;
    }),
    { numRuns: 1000 },
  );
});

test("directed rounding, containment and distance", () => {
  const tenth = exact("0.1");
  expect([tenth.down(), tenth.up()]).toEqual([0.09999999999999999, 0.1]);
  expect(tenth.within({ lo: 0.1, hi: Infinity })).toBe(false);
  expect(() => tenth.within({ lo: 0, hi: Number.NaN })).toThrow();
  expect(ulpsBetween(-5e-324, step(0, 2))).toBe(3);
});
