// Random arguments almost never land within an error bound of a double, so these are searched for.
import { exact, seededRandom, ulpsBetween } from "@enclose/oracle";
import { expect, test } from "vitest";
import * as bulk from "../src/bulk.js";
import * as ends from "../src/endpoints.js";
import { interval, pown, sinRev } from "../src/index.js";
import { bound } from "../src/points/bound.js";
import { setLog } from "../src/points/log.js";
import { dividePair, pair } from "../src/points/pair.js";
import { exponentPoint } from "../src/points/power.js";

const power = (out, at, lo, hi) => ends.powInto(out, at, lo, hi, 3.3, 3.3);

test.each([
  ["exp", 0.1, 9, 2 ** -69],
  ["exp2", 100, 101, 2 ** -69 + 69 * 2 ** -68],
  ["expm1", 0.1, 9, 2 ** -59],
  ["log", 2, 9, 2 ** -68],
  ["log2", 2, 9, 2 ** -68],
  ["log10", 2, 9, 2 ** -68],
  ["log1p", 2, 9, 2 ** -67],
  ["log1p", 1e-12, 1e-10, 2 ** -61],
  ["sin", 0.1, 1, 2 ** -64],
  ["cos", 0.1, 1, 2 ** -64],
  ["tan", 0.1, 1, 2 ** -63],
  ["atan", 0.1, 9, 2 ** -66],
  ["sinh", 0.1, 9, 2 ** -59],
  ["sinh", 50, 60, 2 ** -69],
  ["cosh", 0.1, 9, 2 ** -69],
  ["tanh", 0.1, 2, 2 ** -59],
  ["asinh", 1e20, 1e21, 2 ** -68],
  ["pow", 1e10, 2e10, 2 ** -69 + 75 * 2 ** -68],
])("%s from %d to %d allows for the whole of its error bound", (name, from, to, error) => {
  const f = name === "pow" ? power : ends[`${name}Into`];
  const random = seededRandom(1);
  const out = new Float64Array(2);
  let x = from;
  let share = 0;
  for (let tries = 0; !(share > 0.7 && share < 1) && tries < 1e7; tries++) {
    x = from + (to - from) * random();
    f(out, 0, x, x);
    share = Math.abs(pair[1] / pair[0]) / error;
  }
  expect(ulpsBetween(out[0], out[1])).toBe(2);
  if (name in bulk) expect(bulk[name](Float64Array.of(x, x))).toEqual(out);
});

test("an exponent allows for the errors of both logarithms", () => {
  const random = seededRandom(1);
  let found = 0;
  for (let tries = 0; found < 3 && tries < 1e7; tries++) {
    const c = 5 + 90 * random();
    setLog(3, 0);
    const [head, tail] = [pair[0], pair[1]];
    setLog(c, 0);
    dividePair(head, tail);
    const share = Math.abs(pair[1] / pair[0]) / 2 ** -67;
    if (!(share > 0.7 && share < 1)) continue;
    exponentPoint(3, c);
    expect(ulpsBetween(bound[0], bound[1])).toBe(2);
    found++;
  }
  expect(found).toBe(3);
});

test("an angle moved by whole turns keeps its error bound", () => {
  // The last end that sinRev works out is the upper one, so the accumulator still holds it.
  const random = seededRandom(1);
  let share = 0;
  let result = interval(0);
  for (let tries = 0; !(share > 0.7 && share < 1) && tries < 1e6; tries++) {
    result = sinRev(interval(0.1 + 0.8 * random()), interval(6, 7.5));
    share = Math.abs(pair[1] / pair[0]) / 2 ** -66;
  }
  expect(ulpsBetween(result.lo, result.hi)).toBe(2);
});

test("an integer power that two doubles cannot tell from a double is still tightest", () => {
  for (const x of [1 + 2 ** -52, 1 - 2 ** -53, 1 - 2 ** -52, 1 + 2 ** -51]) {
    for (let n = -40; n <= 40; n++) {
      const power = exact(x).pow(n);
      expect(pown(interval(x), n)).toEqual({ lo: power.down(), hi: power.up() });
    }
  }
});
