import { Decimal, doubleWithExponent, exact, exactSum, finiteDouble } from "@enclose/oracle";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as linear from "../src/index.js";
import * as truth from "./exact.js";
import { A6, H21, hilbert, unimodular } from "./matrices.js";

const { determinant, eigenpairs, multiply, positiveDefinite, symmetricEigenvalues } = linear;
const { eliminate, expectEncloses, fraction, grid, signedRandom, times, verified, vertex } = truth;
const list = (entry, n) => fc.array(entry, { minLength: n, maxLength: n });
const square = (entry, max = 4) =>
  fc.integer({ min: 1, max }).chain((n) => list(list(entry, n), n));
const span = (lo, hi) => ({ lo, hi });
const symmetric = (a) => grid(a.length, a.length, (i, j) => a[Math.min(i, j)][Math.max(i, j)]);
const shifted = (a, x) => a.map((row, i) => row.map((y, j) => (i === j ? fraction(y).sub(x) : y)));
const minors = (a) =>
  a.map((_, k) => eliminate(grid(k + 1, k + 1, (i, j) => a[i][j])).determinant.sign());

describe("multiply", () => {
  test("wide intervals", () => {
    const a = [
      [span(2, 4), span(-2, 1)],
      [span(-1, 2), span(2, 4)],
    ];
    expect(multiply(a, a)[0][0]).toEqual(span(0, 18));
    const { lo, hi } = multiply(a, a, { method: "fast" })[0][0];
    expect(lo <= 0 && hi >= 18 && hi - lo <= 27).toBe(true);
    expect(multiply([["0.1", "0.2"]], [[1], [2]])[0][0].hi).toBeLessThanOrEqual(0.5 + 2 ** -53);
    expect(() => multiply(a, [[1]])).toThrow(/cannot multiply/);
  });

  test("tight is the narrowest enclosure, and fast contains it", () => {
    const end = fc.oneof(finiteDouble, fc.integer({ min: -3, max: 3 }));
    const interval = fc.tuple(end, end).map(([x, y]) => span(Math.min(x, y), Math.max(x, y)));
    fc.assert(
      fc.property(list(interval, 3), list(interval, 3), (x, y) => {
        const corners = x.map((p, t) =>
          [p.lo, p.hi]
            .flatMap((u) => [exact(u).mul(y[t].lo), exact(u).mul(y[t].hi)])
            .sort((u, v) => u.compare(v)),
        );
        const [lo, hi] = [0, 3].map((k) => exactSum(corners.map((products) => products[k])));
        expect(multiply([x], truth.column(y))[0][0]).toEqual(span(lo.down(), hi.up()));
        const [[fast]] = multiply([x], truth.column(y), { method: "fast" });
        expectEncloses([fast, fast], [lo, hi]);
      }),
      { numRuns: 200 },
    );
  });
});

describe.each(["hull", "gauss-seidel", "krawczyk", "elimination"])(
  "solveInterval by %s",
  (method) => {
    test("contains the solutions of members, closely", () => {
      const random = signedRandom(5);
      const around = (x) => span(x - 0.02, x + 0.02);
      const a = grid(4, 4, (i, j) => around(random() + (i + j === 3 ? 4 : 0)));
      const b = a.map(() => around(random()));
      const { x } = verified(linear.solveInterval(a, b, { method }));
      for (let k = 0; k < 20; k++) {
        expectEncloses(
          x,
          truth.exactSolve(
            a.map((row) => vertex(row, random)),
            vertex(b, random),
          ),
        );
      }
      for (const { lo, hi } of x) expect(hi - lo).toBeLessThan(0.04);
      const singular = [
        [span(1, 3), 2],
        [2, 2.5],
      ];
      expect(linear.solveInterval(singular, [1, 1], { method }).reason).toBe("too-wide");
    });

    test("takes an M-matrix without preconditioning", () => {
      const a = [
        [span(0.5, 1), span(-0.25, 0)],
        [span(-0.25, 0), span(0.5, 1)],
      ];
      const { x } = verified(
        linear.solveInterval(a, [span(-1, 1), span(-1, 1)], { method, precondition: false }),
      );
      expectEncloses(x, [-4, 4]);
      expect(x[0].hi).toBeCloseTo(4, 2);
    });
  },
);

describe("determinant", () => {
  const expectDeterminant = (a, ulps) => {
    const { value, significand, exponent } = verified(determinant(a));
    const det = eliminate(a).determinant;
    expectEncloses([value, significand], [det, det.mul(exact(2).pow(-exponent))], ulps);
  };

  test("is within two ulps", () => {
    const entry = fc.oneof(
      doubleWithExponent(-300, 300),
      fc.integer({ min: -9, max: 9 }).map((k) => `${k}/7`),
    );
    fc.assert(
      fc.property(square(entry), (a) => expectDeterminant(a, 2)),
      { numRuns: 80 },
    );
    for (const a of [
      H21,
      hilbert(16),
      [
        [1e300, 1],
        [1, -1e300],
      ],
    ])
      expectDeterminant(a, 2);
  });

  test("is exact for integer matrices, singular or ill-conditioned", () => {
    fc.assert(fc.property(square(fc.integer({ min: -2, max: 2 })), (a) => expectDeterminant(a, 0)));
    for (const a of [A6, unimodular(12, 1e6)]) expectDeterminant(a, 0);
  });

  test("covers every vertex of an interval matrix", () => {
    const a = [
      [1, span(-0.3, 0.3)],
      [span(-0.3, 0.3), span("0.99", "1.01")],
    ];
    const { value } = verified(determinant(a));
    expectEncloses([value, value], ["0.9", "1.1"]);
    expect(value.hi - value.lo).toBeLessThan(0.45);
  });
});

describe("positiveDefinite", () => {
  test("agrees with the leading minors", () => {
    fc.assert(
      fc.property(
        square(fc.integer({ min: -3, max: 3 })),
        fc.integer({ min: -1, max: 1 }),
        (g, nudge) => {
          const gram = times(g, truth.transposed(g)).map((row) => row.map((x) => x.div(10)));
          const a = shifted(gram, exact("1e-40").mul(nudge));
          expect(verified(positiveDefinite(a)).positiveDefinite).toBe(
            minors(a).every((sign) => sign > 0),
          );
        },
      ),
    );
  });

  test("resolves the least eigenvalue of H21, and intervals", () => {
    const answer = (a) => positiveDefinite(a).positiveDefinite;
    for (const x of ["5e-30", "6e-30", "2e-30", "3e-30"]) {
      const a = shifted(hilbert(21), x);
      expect(answer(a)).toBe(eliminate(a).determinant.sign() > 0);
    }
    expect([0, "1e-28"].map((x) => answer(shifted(hilbert(21), x)))).toEqual([true, false]);
    const withCorner = (x) => [
      [1, x],
      [x, 1],
    ];
    expect(
      [span(0, 0.9), span(1.1, 1.2), span(0.9, 1.1)].map((x) => answer(withCorner(x))),
    ).toEqual([true, false, undefined]);
    expect(() =>
      positiveDefinite([
        [1, "0.1"],
        [0.1, 1],
      ]),
    ).toThrow(/A\[0\]\[1\] differs/);
  });
});

describe("eigenvalues", () => {
  test("of symmetric matrices agree with Sylvester's count", () => {
    // The number of eigenvalues below x is the number of sign changes in the minors of A − x.
    const below = (a, x) =>
      minors(shifted(a, x)).filter((sign, k, all) => sign !== (all[k - 1] ?? 1)).length;
    const hair = exact(2).pow(-1100).div(3);
    const entry = fc.oneof(doubleWithExponent(-8, 8), fc.constantFrom(0, 1, "0.1"));
    fc.assert(
      fc.property(square(entry).map(symmetric), (a) => {
        const { values } = verified(symmetricEigenvalues(a));
        for (const [k, { lo, hi }] of values.entries()) {
          expect(below(a, exact(lo).sub(hair))).toBeLessThanOrEqual(k);
          expect(below(a, exact(hi).add(hair))).toBeGreaterThan(k);
          expect(hi - lo).toBeLessThan(1e-11);
        }
      }),
      { numRuns: 40 },
    );
  });

  test.each([1, 2 ** 1000, 2 ** -1000])(
    "of the second difference times %d are within two ulps",
    (scale) => {
      const n = 30;
      const Precise = Decimal.clone({ precision: 50 });
      const angle = Precise.acos(-1).div(n + 1);
      const a = grid(n, n, (i, j) => scale * (i === j ? 2 : -Number(Math.abs(i - j) === 1)));
      const truths = a.map((_, k) =>
        exact(
          angle
            .mul(k + 1)
            .cos()
            .mul(-2)
            .add(2)
            .toString(),
        ).mul(scale),
      );
      expectEncloses(verified(symmetricEigenvalues(a)).values, truths, 2);
    },
  );

  test("of an interval matrix cover its members", () => {
    const x = span(-0.25, 0.25);
    const { values } = verified(
      symmetricEigenvalues([
        [0, x],
        [x, 0.375],
      ]),
    );
    expectEncloses([...values, ...values], [0, 0.375, -0.125, 0.5]);
    const [top] = verified(
      eigenpairs([
        [0, span(-0.05, 0.05)],
        [span(-0.05, 0.05), 1],
      ]),
    ).pairs;
    const root = (y) => new Decimal(y).sqrt().add(0.5).toString();
    expectEncloses([top.value.re, top.value.re], [root("0.2525"), root("0.2475")]);
  });

  test("simple pairs of a general matrix, real and complex", () => {
    // S·B·S⁻¹ has the eigenvalues 7/3, 0.1 ± 1.1i and −1/7.
    const s = [
      [9, 1, 2, 1],
      [1, 3, -1, 2],
      [2, 1, 1, 11],
      [-1, 2, 5, 3],
    ];
    const b = [
      ["7/3", 0, 0, 0],
      [0, "0.1", "1.1", 0],
      [0, "-1.1", "0.1", 0],
      [0, 0, 0, "-1/7"],
    ];
    const a = times(times(s, b), eliminate(s, truth.identity(4)).x);
    const { pairs } = verified(eigenpairs(a));
    expectEncloses(
      pairs.map(({ value }) => value.re),
      ["7/3", "0.1", "0.1", "-1/7"],
      2,
    );
    expectEncloses([pairs[0].value.im, pairs[3].value.im], [0, 0], 0);
    expectEncloses(
      pairs[0].vector.map((z) => z.re),
      [1, "1/9", "2/9", "-1/9"],
      2,
    );
    const { value, vector } = verified(linear.eigenpair(a, { re: 0, im: 1 }));
    expectEncloses([value.im], ["1.1"], 2);
    // The second column of S plus i times the third, divided by its last entry, 2 + 5i.
    expectEncloses(
      vector.map((z) => z.re),
      ["12/29", "1/29", "7/29", 1],
      2,
    );
    expectEncloses(
      vector.map((z) => z.im),
      ["-1/29", "-17/29", "-3/29", 0],
      2,
    );
  });

  test("a multiple eigenvalue is never called simple", () => {
    const s = [
      [2, 1, 1],
      [1, 3, 2],
      [1, 0, 7],
    ];
    for (const link of [0, 1]) {
      const a = times(
        times(s, [
          [1, link, 0],
          [0, 1, 0],
          [0, 0, 3],
        ]),
        eliminate(s, truth.identity(3)).x,
      );
      const result = eigenpairs(a);
      expect(result.reason).toBe("not-simple");
      expectEncloses(
        result.proved.map(({ value }) => value.re),
        [3],
        2,
      );
    }
  });
});
