import { Big, exact, finiteDouble, step } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bitLength, formatDecimal, parseDecimal, rationalOf, roundRational } from "../src/index.js";

const decimal = fc
  .tuple(fc.bigInt({ min: -(10n ** 30n), max: 10n ** 30n }), fc.integer({ min: -360, max: 320 }))
  .map(([digits, power]) => `${digits}.5e${power}`);

test("doubles and decimals convert exactly", () => {
  fc.assert(fc.property(finiteDouble, (x) => exact(x).equals(rationalOf(x))));
  fc.assert(fc.property(decimal, (text) => exact(text).equals(parseDecimal(text))));
  expect(rationalOf(-0.75)).toEqual({ num: -3n, den: 4n });
  expect([0n, 1n, -255n, 256n].map(bitLength)).toEqual([0, 1, 8, 9]);
});

test("rationals round as IEEE 754 says, at ties and at the ends of the range", () => {
  const tie = finiteDouble.map((x) =>
    exact(x)
      .add(step(x, x > 0 ? -1 : 1))
      .div(2),
  );
  const overflowTie = exact(Number.MAX_VALUE).add(2 ** 970);
  fc.assert(
    fc.property(fc.oneof(decimal.map(exact), tie, finiteDouble.map(exact)), (x) =>
      ["down", "up", "nearest"].every((way) => roundRational(x, way) === x[way]()),
    ),
    { numRuns: 2000, examples: [[overflowTie], [overflowTie.neg()], [exact("1e-400")]] },
  );
});

test("decimal output is rounded in the direction asked", () => {
  fc.assert(
    fc.property(decimal, fc.integer({ min: 1, max: 40 }), (text, count) => {
      const [down, up] = text.startsWith("-") ? [3, 0] : [0, 3];
      return Object.entries({ down, up, nearest: 2 }).every(([way, mode]) =>
        new Big(text).prec(count, mode).eq(formatDecimal(exact(text), count, way)),
      );
    }),
    {
      numRuns: 1000,
      examples: [
        ["9.99", 2],
        ["-9.99", 2],
      ],
    },
  );
  const shown = [0, 100, 0.1, -1e21, 2 ** -20].map((x) => formatDecimal(exact(x), 17, "down"));
  expect(shown).toEqual(["0", "100", "0.10000000000000000", "-1e+21", "9.5367431640625e-7"]);
});

test("what is no decimal is not read, and absurd sizes are refused", () => {
  for (const text of ["", ".", "-", "e5", "1e", "1,5", " 1", "0x10", "NaN", "1.2.3"]) {
    expect(parseDecimal(text)).toBeUndefined();
  }
  expect(["+.5", "5.E-1"].every((text) => exact(0.5).equals(parseDecimal(text)))).toBe(true);
  expect(() => parseDecimal("1e999999999")).toThrow(/past the limit/);
  expect(() => rationalOf(Number.NaN)).toThrow(/not a finite/);
  expect(() => formatDecimal(exact(1), 0, "up")).toThrow(/digits must be/);
});

test("an unknown direction is refused, not taken as down", () => {
  const third = { num: 1n, den: 3n };
  expect(() => roundRational(third, "upward")).toThrow("not upward");
  expect(() => formatDecimal(third, 5)).toThrow("rounding must");
});
