// The inner bounds, one by one. Refinement hides a bound that is a little too small, so the tests of
// `solve` alone would not notice one.
import { doubleWithExponent, exact, exactDot, exactSum, finiteDouble } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import { upperProduct } from "../src/dense/upper.js";
import { read } from "../src/input/read.js";
import { matrixSource } from "../src/input/source.js";
import { contractionOf, feedback } from "../src/solver/contraction.js";
import { precondition } from "../src/solver/preconditioner.js";
import { exactProduct } from "../src/staggered/exact-product.js";
import { isFiniteThroughout, plain } from "../src/staggered/matrix.js";
import { accurateProduct, fastProduct } from "../src/staggered/product.js";
import { scaled } from "../src/staggered/scale.js";
import { exactSolve, fraction, grid, signedRandom, times } from "./exact.js";
import { A4, hilbert } from "./matrices.js";

const staggered = (rows, parts = 64) => read(matrixSource("A", rows), parts);
const midpoints = (a) =>
  grid(a.rows, a.columns, (i, j) => exactSum(a.parts.map((part) => part[i * a.columns + j])));
function expectHolds(a, truth) {
  const mid = midpoints(a).flat();
  const misses = truth.flat().filter(
    (x, p) =>
      !mid[p]
        .sub(x)
        .abs()
        .atMost(a.radius?.[p] ?? 0),
  );
  expect(misses).toEqual([]);
}
const matrix = (entry, m, n) =>
  fc.array(fc.array(entry, { minLength: n, maxLength: n }), { minLength: m, maxLength: m });

describeBackends("products", () => {
  test("exact products are exact over the whole range, and say what they round away", () => {
    const entry = fc.oneof(finiteDouble, doubleWithExponent(-500, 500));
    fc.assert(
      fc.property(
        matrix(entry, 2, 3),
        matrix(entry, 3, 2),
        fc.constantFrom(1, 2, 64),
        (a, b, limit) => {
          const product = exactProduct(staggered(a), staggered(b), limit);
          const truth = times(a, b);
          if (!isFiniteThroughout(product)) {
            return void expect(truth.flat().some((x) => !x.abs().atMost(2 ** 1022))).toBe(true);
          }
          expectHolds(product, truth);
          for (const [p, radius] of (product.radius ?? []).entries()) {
            expect(radius).toBeLessThanOrEqual(
              Math.abs(product.parts[0][p]) * 2 ** (-50 * limit) + 1e-321,
            );
          }
        },
      ),
      { numRuns: 150 },
    );
  });

  test("long sums of full digits stay exact", () => {
    const random = signedRandom(1);
    for (const k of [7, 600]) {
      const full = () => 2 - 2 ** -20 * Math.abs(random());
      const [a, b] = [grid(5, k, full), grid(k, 6, full)];
      const product = exactProduct(staggered(a), staggered(b), 64);
      expect(product.radius).toBeUndefined();
      expectHolds(product, times(a, b));
    }
  });

  test.each([1, 5])(
    "rounding bounds hold where every addition loses the same way (%d columns)",
    (n) => {
      const k = 250;
      for (const [head, tail, factor] of [
        [1, 2 ** -53, 1],
        [2 ** -537, 2 ** -537, 0.499 * 2 ** -537],
        [2 ** -537, 2 ** -537, 1.499 * 2 ** -537],
      ]) {
        const a = grid(5, k, (_, t) => (t === 0 ? head : tail));
        const b = grid(k, n, () => factor);
        const [left, right, truth] = [staggered(a), staggered(b), times(a, b)];
        expectHolds(fastProduct(left, right), truth);
        const upper = upperProduct(left.parts[0], right.parts[0], 5, k, n);
        expect(truth.flat().every((x, p) => x.atMost(upper[p]))).toBe(true);
      }
    },
  );
});

test("products carry radii and lower parts", () => {
  const a = staggered([[{ lo: 1, hi: 3 }, "0.1"]], 3);
  const b = staggered([[{ lo: 2, hi: 6 }], ["1/3"]], 3);
  for (const product of [fastProduct, accurateProduct]) {
    expectHolds(product(a, b), [[fraction("1/30").add(18)]]);
    expect(product(a, b).radius[0]).toBeCloseTo(10, 12);
  }
});

test("scaling into the subnormal range widens the radius", () => {
  const shifts = { rows: Int32Array.of(-600), columns: Int32Array.of(-470) };
  const result = scaled(plain(1, 1, Float64Array.of(1 / 3)), shifts);
  expectHolds(result, [[exact(1 / 3).mul(exact(2).pow(-1070))]]);
});

test("decimals are read to the parts asked for, and the radius holds the rest", () => {
  const text = fc
    .tuple(
      fc.constantFrom("", "-", "+"),
      fc.stringMatching(/^\d{0,12}$/),
      fc.stringMatching(/^\d{1,12}$/),
      fc.option(fc.integer({ min: -30, max: 30 })),
    )
    .map(
      ([sign, whole, rest, power]) => `${sign}${whole}.${rest}${power === null ? "" : `e${power}`}`,
    );
  const printed = doubleWithExponent(-20, 70).map(String);
  fc.assert(
    fc.property(fc.oneof(text, printed), fc.integer({ min: 1, max: 10 }), (x, parts) => {
      const a = staggered([[x]], parts);
      expectHolds(a, [[exact(x)]]);
      expect(a.radius?.[0] ?? 0).toBeLessThanOrEqual(Math.abs(Number(x)) * 2 ** (3 - 51 * parts));
    }),
    { numRuns: 1500 },
  );
});

test.each([
  ["fast", hilbert(6)],
  [
    "fast",
    [
      [{ lo: 0.9, hi: 1.1 }, 1],
      [0.3, { lo: 2, hi: 2.5 }],
    ],
  ],
  ["accurate", hilbert(13)],
  ["accurate", hilbert(13).map((row) => row.map((x) => fraction(x).nearest()))],
  ["k-fold", A4],
  ["k-fold", hilbert(22)],
])("the %s majorant bounds |I − CA|", (method, rows) => {
  const n = rows.length;
  const { x, r, contraction, ...proof } = precondition(
    (parts) => staggered(rows, parts),
    () => undefined,
  );
  expect(proof.method).toBe(method);
  const member = rows.map((row) => row.map((entry) => entry.hi ?? entry));
  const image = times(midpoints(x), r ? times(midpoints(r), member) : member);
  const bound = contraction.majorant(
    Float64Array.from(grid(n, n, (i, j) => Number(i === j)).flat()),
    n,
  );
  const holds = grid(n, n, (i, j) =>
    image[i][j]
      .sub(Number(i === j))
      .abs()
      .atMost(bound[i * n + j]),
  );
  expect(holds.flat()).not.toContain(false);
});

test("feedback bounds the fixed point, and converges to it", () => {
  const g = [
    [0.25, 4],
    [0.0625, 0.125],
  ];
  const contraction = contractionOf(Float64Array.from(g.flat()), 2);
  const fixed = exactSolve(
    [
      [0.75, -4],
      [-0.0625, 0.875],
    ],
    [1, 3],
  );
  for (const sweeps of [0, 1, 100]) {
    const bound = feedback(contraction, Float64Array.of(1, 3), 1, sweeps);
    expect(g.every((row, i) => exactDot(row, fixed).atMost(bound[i]))).toBe(true);
    if (sweeps === 100) expect(bound[0] / exactDot(g[0], fixed).up()).toBeLessThan(1.001);
  }
  expect(contractionOf(Float64Array.of(0.5, 0.5, 0.5, 0.5), 2)).toBeUndefined();
});
