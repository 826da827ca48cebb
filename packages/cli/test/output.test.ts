import { doubleWithExponent, exact, finitePair, step } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import { jsonInterval, showInterval } from "../src/output/interval.js";
import { enclose } from "./run.js";

const enclosure = fc
  .oneof(
    finitePair,
    fc.tuple(doubleWithExponent(-1074, 1000), fc.nat(40)).map(([x, k]) => [x, step(x, 2 ** k - 1)]),
  )
  .map((ends) => ({ lo: Math.min(...ends), hi: Math.max(...ends) }));

function readShown(text) {
  if (text.startsWith("[")) return text.slice(1, -1).split(", ").map(exact);
  const [value, radius = "0"] = text.split(" ± ");
  return [exact(value).sub(radius), exact(value).add(radius)];
}

test("what is printed encloses the interval, and JSON reads back as the same doubles", () => {
  fc.assert(
    fc.property(enclosure, (x) => {
      for (const [lo, hi] of [readShown(showInterval(x)), jsonInterval(x)]) {
        expect(exact(x.lo).within({ lo, hi }) && exact(x.hi).within({ lo, hi })).toBe(true);
      }
      expect(jsonInterval(x).map(Number)).toEqual([x.lo + 0, x.hi + 0]);
    }),
    { numRuns: 500 },
  );
});

test("a person sees proved digits", () => {
  const shown = [
    [2, 2],
    [1 / 3, step(1 / 3, 1)],
    [step(1, -1), 1],
    [-1e-20, 2],
    [0, Infinity],
    [Infinity, -Infinity],
  ].map(([lo, hi]) => showInterval({ lo, hi }));
  expect(shown).toEqual([
    "2",
    "0.333333333333333 ± 3.8e-16",
    "1.00000000000000 ± 1.2e-16",
    "[-1.000000e-20, 2]",
    "[0, Infinity]",
    "empty",
  ]);
});

test("help exits with 0, and a wrong call with 2", async () => {
  expect((await enclose("--help")).code).toBe(0);
  expect(await enclose("--nonsense")).toMatchObject({ code: 2, stdout: "" });
});
