// The facts on which the elementary functions' proofs rest.
import { exact, reference, seededRandom, step } from "@enclose/oracle";
import { expect, test } from "vitest";
import { atan2Point, atanPoint } from "../src/points/arc.js";
import { bound, settle } from "../src/points/bound.js";
import * as C from "../src/points/constants.js";
import { setExp, setExpm1 } from "../src/points/exp.js";
import { fixedPi } from "../src/points/fixed-point.js";
import { setLog } from "../src/points/log.js";
import {
  addToPair,
  dividePair,
  multiplyPair,
  pair,
  rootOfPair,
  setPair,
} from "../src/points/pair.js";
import { settleSmallPower } from "../src/points/power.js";
import { loadAngle, settleSine } from "../src/points/sine.js";
import { pi } from "../src/value.js";

const two = (k) => exact(2).pow(k);
const PI = reference.pi(1400);
const LN2 = reference.log(2);
const held = () => exact(pair[0]).add(pair[1]);

test.each([
  ["π", PI, [C.PI, C.PI_TAIL], []],
  ["ln 2", LN2, [C.LN2, C.LN2_TAIL], []],
  ["ln 10", reference.log(10), [C.LN10, C.LN10_TAIL], []],
  ["short ln 2", LN2, [C.LN2_SHORT, C.LN2_REST], [42]],
  ["ln 2 / 256", LN2.div(256), [C.EXP_STEP, C.EXP_STEP_REST], [42]],
  ["π / 256", PI.div(256), [C.ARC_1, C.ARC_2, C.ARC_3, C.ARC_REST], [32, 59, 86]],
])("each part of %s is the nearest to what is left", (_, value, parts, places) => {
  let rest = value;
  parts.forEach((part, i) => {
    const unit = places[i] && two(-places[i]).down();
    expect(part).toBe(unit ? Math.round(rest.div(unit).nearest()) * unit : rest.nearest());
    if (places.length === 3 && unit) expect(Math.abs(part / unit)).toBeLessThanOrEqual(2 ** 26);
    rest = rest.sub(part);
  });
});

test("the powers of two and π are what they are called", () => {
  for (const [name, value] of Object.entries(C).filter(([key]) => key.startsWith("TWO_"))) {
    expect(value).toBe(two(Number(name.slice(4).replace("MINUS_", "-"))).down());
  }
  expect(pi()).toEqual({ lo: PI.down(), hi: PI.up() });
  expect(PI.mul(two(1320)).sub(fixedPi(1320n)).abs().atMost(2)).toBe(true);
});

test("no double is within 2^-62 of a nonzero multiple of π/2", () => {
  // Among all m < 2^53, m·α is nearest to an integer at a convergent of α's continued fraction.
  const modulus = 1n << 256n;
  let least = modulus;
  for (let e = -52; e <= 971; e++) {
    const { num, den } = two(e + 257).div(PI);
    let [previous, distance, before, m] = [modulus, (num / den) % modulus, 0n, 1n];
    while (m < 1n << 53n) {
      if (distance < least) least = distance;
      const q = previous / distance;
      [previous, distance, before, m] = [distance, previous - q * distance, m, q * m + before];
    }
  }
  // The bound is for doubles from 1 up. The known worst case is at 4.69e-19.
  expect((Number(least) / Number(modulus)) * (Math.PI / 2)).toBeCloseTo(4.687e-19, 21);
});

const random = seededRandom(5);
/** Points near the edges of a table's cells, where the reduced argument and the errors are largest. */
const edge = (cell, cells) => (Math.floor(random() * cells) + 0.5 + (random() - 0.5) / 50) * cell;

test.each([
  ["exp", setExp, 20 * 2 ** -74, () => edge(Math.LN2 / 256, 400_000) - 200_000 * (Math.LN2 / 256)],
  ["expm1", setExpm1, 0.91 * 2 ** -59, () => (random() - 0.5) * 0.004],
  ["log", (x) => setLog(x, 0), 0.95 * 2 ** -68, () => 1 + (random() - 0.5) / 64],
  ["log", (x) => setLog(x, 0), 0.95 * 2 ** -68, () => 0.5 + 1.5 * random()],
  ["sin", (x) => settleSine(loadAngle(x), 0), 0.85 * 2 ** -64, () => edge(Math.PI / 256, 4)],
  ["sin", (x) => settleSine(loadAngle(x), 0), 0.85 * 2 ** -64, () => edge(Math.PI / 256, 2e8)],
  [
    "sin",
    (x) => settleSine(loadAngle(x), 0),
    0.85 * 2 ** -64,
    () => Math.ceil(random() * 1e6) * Math.PI,
  ],
  ["atan", atanPoint, 0.6 * 2 ** -66, () => edge(1 / 128, 3)],
  ["atan", atanPoint, 0.6 * 2 ** -66, () => Math.tan(random() * 1.57)],
])("the %s kernel keeps its stated error (%#)", (name, kernel, stated, draw) => {
  let worst = 0;
  for (let i = 0; i < 1500; i++) {
    const x = draw();
    kernel(x);
    worst = Math.max(worst, Math.abs(held().div(reference[name](x)).sub(1).nearest()));
  }
  expect(worst).toBeLessThan(stated);
});

test("operations on pairs keep their stated errors", () => {
  const draw = () => {
    setPair(1 + random(), (random() - 0.5) * Number.EPSILON);
    return [pair[0], pair[1], held()];
  };
  const within = (units, value, truth) =>
    value.div(truth).sub(1).abs().atMost(two(-106).mul(units));
  for (let i = 0; i < 500; i++) {
    for (const [operate, name, units] of [
      [addToPair, "add", 3],
      [multiplyPair, "mul", 8],
      [dividePair, "div", 12],
    ]) {
      const [[head, tail, b], [, , a]] = [draw(), draw()];
      operate(head, tail);
      expect(within(units, held(), a[name](b))).toBe(true);
    }
    const [, , a] = draw();
    rootOfPair();
    expect(within(9, held().pow(2), a)).toBe(true);
  }
});

test("an end stays at the head only if the tail outweighs the error", () => {
  const settled = (head, tail) => {
    setPair(head, tail);
    settle(2 ** -60);
    return [...bound];
  };
  for (const head of [1, -1]) {
    expect(settled(head, 2 ** -59)).toEqual([head, step(head, 1)]);
    expect(settled(head, -(2 ** -59))).toEqual([step(head, -1), head]);
    for (const tail of [0.99, -0.99])
      expect(settled(head, tail * 2 ** -60)).toEqual([step(head, -1), step(head, 1)]);
  }
});

test("a power whose tail is within its error bound is left to exact arithmetic", () => {
  // (1 + ε)^-2 is 1 − 2ε + 3ε² − …, and the bound is 8ε².
  expect(settleSmallPower(1 + Number.EPSILON, -2)).toBe(false);
  expect(settleSmallPower(1.1, -2)).toBe(true);
});

test("a tiny angle lies below its slope, even if that is a double", () => {
  atan2Point(2 ** -70, 1);
  expect([...bound]).toEqual([step(2 ** -70, -1), 2 ** -70]);
});
