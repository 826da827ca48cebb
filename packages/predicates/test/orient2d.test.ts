import { finiteDouble, seededRandom, step } from "@enclose/oracle";
import fc from "fast-check";
import { afterAll, expect, test, vi } from "vitest";
import * as integers from "../src/exact.js";
import * as extraction from "../src/extraction.js";
import { orient2d } from "../src/index.js";
import { trueSign } from "./support.js";

const exactSign = vi.spyOn(integers, "exactSign");
const nextPowerOfTwo = vi.spyOn(extraction, "nextPowerOfTwo");
const signByExtraction = vi.spyOn(extraction, "signByExtraction");
afterAll(() => vi.restoreAllMocks());

const random = seededRandom(5);
const whole = (n) => Math.floor(random() * n);
const u = 2 ** -53;

/** The sign, and how far the work went. Stages B and C share a function. */
function traced(points) {
  vi.clearAllMocks();
  const sign = orient2d(...points.flat());
  const called = (f) => f.mock.calls.length > 0;
  if (called(exactSign)) return [sign, "integers"];
  return [sign, called(signByExtraction) ? "D" : called(nextPowerOfTwo) ? "B or C" : "A"];
}

function check([a, b, c]) {
  const wanted = trueSign([a, b, c]);
  const signs = [
    [a, b, c],
    [b, c, a],
    [c, a, b],
    [b, a, c],
  ].map((p) => orient2d(...p.flat()));
  if (signs.some((sign, k) => !Object.is(sign, k < 3 ? wanted : 0 - wanted))) {
    expect.fail(`${JSON.stringify([a, b, c])} gives ${signs}, not ${wanted}`);
  }
}

test.each([
  [
    [
      [0, 0],
      [1, 0],
      [0, 1],
    ],
    1,
    "A",
  ],
  [
    [
      [0.5, 0.5 + u],
      [12, 12],
      [24, 24],
    ],
    1,
    "B or C",
  ],
  [
    [
      [2 ** 27 + 1, 2 ** 27],
      [2 ** 27, 2 ** 27 - 1],
      [0, 0],
    ],
    -1,
    "B or C",
  ],
  [
    [
      [0, 0],
      [1, 1],
      [2, 2],
    ],
    0,
    "B or C",
  ],
  [
    [
      [1, 1],
      [2, 2],
      [0, 2 ** -110],
    ],
    1,
    "D",
  ],
  [
    [
      [1, 3],
      [0, 0],
      [-9e-16, -2.7e-15],
    ],
    0,
    "D",
  ],
  [
    [
      [1e-200, 0],
      [0, 1e-200],
      [0, 0],
    ],
    1,
    "integers",
  ],
  [
    [
      [1e308, -1e308],
      [-1e308, 1e308],
      [5e-324, 0],
    ],
    -1,
    "integers",
  ],
])("%j gives %d at stage %s", (points, sign, stage) => {
  expect(traced(points)).toEqual([sign, stage]);
  check(points);
});

/** Points on or next to a line through the origin, with sizes up to 2^spread apart. */
function nearLine(spread, scale) {
  const [slope, bits] = [[1, 3, -0.75, random()][whole(4)], [10, 30, 50][whole(3)]];
  return [0, 1, 2].map(() => {
    const x = (whole(2 ** bits) / 2 ** bits - 0.5) * 2 ** -whole(spread) * scale;
    return [x, step(x * slope, whole(3) ? 0 : whole(9) - 4)];
  });
}

test("near-collinear points get the exact sign, at every stage and scale", () => {
  const stages = {};
  for (let i = 0; i < 12000; i++) {
    const scale = i % 5 ? 1 : 2 ** [-1000, -520, -395, 400, 512, 1020][whole(6)];
    const points = nearLine([3, 20, 60, 130][i % 4], scale);
    const key = traced(points).join();
    stages[key] = (stages[key] ?? 0) + 1;
    check(points);
  }
  for (const stage of ["B or C", "D", "integers"]) {
    for (const sign of [-1, 0, 1]) expect(stages[`${sign},${stage}`]).toBeGreaterThan(20);
  }
});

test("a grid of neighbouring doubles across a line", () => {
  for (let i = 0; i < 4096; i++) {
    const [x, y] = [0.5 + (i & 63) * 3 * u, 0.5 + (i >> 6) * 3 * u];
    expect(orient2d(12, 12, 24, 24, x, y)).toBe(Math.sign(y - x));
  }
});

test("any finite doubles, repeated ones included", () => {
  const picks = fc.array(fc.nat(3), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(fc.array(finiteDouble, { minLength: 4, maxLength: 4 }), picks, (pool, at) =>
      check([0, 2, 4].map((i) => [pool[at[i]], pool[at[i + 1]]])),
    ),
    { numRuns: 1000 },
  );
});
