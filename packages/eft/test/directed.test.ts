import { exact, finiteDouble, finitePair, step } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as eft from "../src/index.js";

const MAX = Number.MAX_VALUE;
const runs = { numRuns: 3000 };

test.each(["add", "sub", "mul", "div"])("%s rounds to the adjacent double on each side", (op) => {
  fc.assert(
    fc.property(finitePair, ([a, b]) => {
      fc.pre(op !== "div" || b !== 0);
      const truth = exact(a)[op](b);
      return eft[`${op}Down`](a, b) === truth.down() && eft[`${op}Up`](a, b) === truth.up();
    }),
    { ...runs, examples: [[[MAX, -MAX]], [[-1.5 * 2 ** 971, MAX]], [[1e-200, 1e-200]]] },
  );
});

test("square roots bracket the true root as tightly as doubles can", () => {
  fc.assert(
    fc.property(
      fc.oneof(
        finiteDouble,
        finiteDouble.map((x) => Math.min(x * x, MAX)),
      ),
      (x) => {
        const a = Math.abs(x);
        const [lo, hi] = [eft.sqrtDown(a), eft.sqrtUp(a)];
        if (lo === hi) return exact(lo).pow(2).equals(a);
        const strict = exact(lo).pow(2).compare(a) < 0 && exact(hi).pow(2).compare(a) > 0;
        return strict && step(lo, 1) === hi;
      },
    ),
    runs,
  );
});

test("infinite operands and division by zero are exact; invalid operations are NaN", () => {
  const special = [0, 1, -1, MAX, 5e-324, Infinity, -Infinity, Number.NaN];
  const plain = { add: (a, b) => a + b, mul: (a, b) => a * b, div: (a, b) => a / b };
  for (const [op, nearest] of Object.entries(plain)) {
    for (const a of special) {
      for (const b of special) {
        if (Number.isFinite(a) && Number.isFinite(b) && !(op === "div" && b === 0)) continue;
        expect(eft[`${op}Up`](a, b) + 0).toBe(nearest(a, b) + 0);
        expect(eft[`${op}Down`](a, b) + 0).toBe(nearest(a, b) + 0);
      }
    }
  }
  expect([eft.sqrtUp(Infinity), eft.sqrtDown(Infinity)]).toEqual([Infinity, Infinity]);
  expect(eft.sqrtDown(-1)).toBeNaN();
});

test("fma rounds once, in each direction", () => {
  const nearProduct = fc
    .tuple(finitePair, fc.integer({ min: -2, max: 2 }))
    .map(([[a, b], k]) => [a, b, Math.abs(a * b) < MAX / 2 ? -step(a * b, k) : -MAX]);
  const anyAddend = fc.tuple(finitePair, finiteDouble).map(([[a, b], c]) => [a, b, c]);
  // The product is just off half the smallest subnormal: rounding to 53 bits first makes a tie.
  const ties = [5e-324, 1e-323, 2 ** -1030].flatMap((c) => [
    [[(1 + 2 ** -52) * 2 ** -537, (1 - 2 ** -52) * 2 ** -538, c]],
    [[(1 + 2 ** -52) * 2 ** -537, (1 - 2 ** -53) * 2 ** -538, c]],
  ]);
  fc.assert(
    fc.property(fc.oneof(nearProduct, anyAddend), ([a, b, c]) => {
      const truth = exact(a).mul(b).add(c);
      return (
        eft.fma(a, b, c) === truth.nearest() &&
        eft.fmaUp(a, b, c) === truth.up() &&
        eft.fmaDown(a, b, c) === truth.down()
      );
    }),
    { ...runs, examples: ties },
  );
  expect(eft.fma(MAX, MAX, -Infinity)).toBe(-Infinity);
  expect(eft.fma(0, Infinity, 1)).toBeNaN();
});
