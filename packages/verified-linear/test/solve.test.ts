import { doubleWithExponent, exact, finiteDouble } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as linear from "../src/index.js";
import * as truth from "./exact.js";
import { A4, A6, H21, hilbert, hilbertParts, unimodular } from "./matrices.js";

const { solve, leastSquares } = linear;
const { column, exactSolve, expectEncloses, grid, signedRandom, times, transposed, verified } =
  truth;
const list = (entry, n) => fc.array(entry, { minLength: n, maxLength: n });
const system = (entry, most = 4) =>
  fc.integer({ min: 1, max: most }).chain((n) => fc.tuple(list(list(entry, n), n), list(entry, n)));
const decimal = fc
  .tuple(fc.bigInt(-(10n ** 20n), 10n ** 20n), fc.nat(20), fc.integer({ min: -25, max: 25 }))
  .map(([digits, cut, power]) => `${digits / 10n ** BigInt(cut)}e${power}`);
const thirds = (n) => Array.from({ length: n }, (_, i) => 1 / (i + 3));

describeBackends("solve", () => {
  test.each([
    ["doubles", doubleWithExponent(-40, 40)],
    ["decimals", decimal],
    ["fractions", fc.tuple(fc.integer(), fc.integer({ min: 1 })).map(([p, q]) => `${p}/${q}`)],
  ])("encloses solutions in %s to two ulps", (_, entry) => {
    fc.assert(
      fc.property(system(entry), ([a, b]) => {
        const x = exactSolve(a, b);
        if (x === undefined) return void expect(solve(a, b).reason).toBe("singular");
        for (const [i, bounds] of verified(solve(a, b)).x.entries()) {
          expectEncloses([bounds], [x[i]], x[i].sign() === 0 ? Infinity : 2);
          if (x[i].sign() === 0) expect(bounds.hi - bounds.lo).toBeLessThan(1e-200);
        }
      }),
      { numRuns: 60 },
    );
  });

  test("is never wrong through underflow and overflow", () => {
    let proofs = 0;
    fc.assert(
      fc.property(system(finiteDouble, 3), ([a, b]) => {
        const result = solve(a, b);
        if (result.status !== "verified") return;
        proofs++;
        expectEncloses(result.x, exactSolve(a, b));
      }),
      { numRuns: 150 },
    );
    expect(proofs).toBeGreaterThan(75);
  });

  test("handles sizes that leave partial tiles, and several right-hand sides", () => {
    const random = signedRandom(3);
    const a = grid(53, 53, () => Math.round(1000 * random()));
    const x = grid(53, 5, () => Math.round(9 * random()) || 1);
    const b = times(a, x).map((row) => row.map((y) => y.div(3)));
    const thirdsOfX = x.flat().map((y) => `${y}/3`);
    expectEncloses(verified(solve(a, b)).x.flat(), thirdsOfX, 2);
  });
});

describe("ill-conditioned systems", () => {
  test.each([
    ["H8", hilbert(8), "fast", 3.4e10],
    ["H14", hilbert(14), "accurate", 4.5e19],
    ["A4", A4, "k-fold", 1.4e65],
    ["A6", A6, "k-fold", 1.5e94],
    ["H21", H21, "k-fold", 2.2e30],
    ["H50", hilbert(50), "k-fold", 4.3e74],
    ["the 50×50 matrix of condition 4.6e296", unimodular(50, 2500), "k-fold", 5.3e296],
  ])("%s is solved to two ulps", (_, a, method, condition) => {
    const result = verified(solve(a, thirds(a.length)));
    expectEncloses(result.x, exactSolve(a, thirds(a.length)), 2);
    expect(result.method).toBe(method);
    expect(Math.abs(Math.log2(result.condition / condition))).toBeLessThan(1);
  });

  test("a sum of matrices means its exact sum", () => {
    const sum = hilbertParts(20, 3);
    const a = grid(20, 20, (i, j) => exact(sum[0][i][j]).add(sum[1][i][j]).add(sum[2][i][j]));
    expectEncloses(verified(solve({ sum }, thirds(20))).x, exactSolve(a, thirds(20)), 2);
  });

  test("a difference in the 200th decimal is honoured", () => {
    const a = [
      ["0.1", "0.1"],
      ["0.1", `0.1${"0".repeat(198)}1`],
    ];
    expectEncloses(verified(solve(a, [1, 2])).x, exactSolve(a, [1, 2]), 2);
  });

  test.each([-1000, 900])("scaling by 2^%d changes nothing", (power) => {
    const a = A4.map((row) => row.map((x) => x * 2 ** power));
    const b = [1, 2, 3, 4].map((x) => x * 2 ** power);
    expect(verified(solve(a, b)).x).toEqual(verified(solve(A4, [1, 2, 3, 4])).x);
  });

  test("a solution made of doubles comes out as points", () => {
    for (const a of [
      A6,
      H21,
      hilbert(12),
      [
        ["0.1", "0.2"],
        ["0.3", "0.7"],
      ],
    ]) {
      const x = a.map((_, i) => (i % 3) / 4);
      expectEncloses(verified(solve(a, times(a, column(x)).flat())).x, x, 0);
    }
  });

  test("a solution a hair from doubles does not", () => {
    for (const b of [`1.${"0".repeat(60)}1`, { sum: [[[1]], [[2 ** -300]]] }]) {
      const { x } = verified(solve([[1]], typeof b === "string" ? [[b]] : b));
      expect(x[0][0].hi).toBe(1 + 2 ** -52);
    }
  });

  test("digits refines beyond doubles", () => {
    for (const a of [H21, hilbert(5), [[3, "0.7"]]]) {
      const b = thirds(a.length);
      const x = a.length > 1 ? exactSolve(a, b) : a[0].map((y) => exact(y).mul(b[0]).div("9.49"));
      for (const [i, [lo, hi]] of verified(leastSquares(a, b, { digits: 60 })).decimals.entries()) {
        expect(x[i].within({ lo, hi })).toBe(true);
        expect(exact(hi).sub(lo).atMost(x[i].abs().mul("2e-59"))).toBe(true);
      }
    }
  });

  test("inverses are enclosed", () => {
    for (const a of [A4, hilbert(7)]) {
      const exactInverse = truth.eliminate(a, truth.identity(a.length)).x;
      expectEncloses(verified(linear.inverse(a)).inverse.flat(), exactInverse.flat(), 2);
    }
  });
});

describe("singular matrices", () => {
  test("no rank-deficient integer or decimal matrix is verified", () => {
    const factors = fc.tuple(
      fc.integer({ min: 2, max: 7 }),
      fc.integer({ min: 1, max: 3 }),
      fc.nat(),
      fc.nat(6),
    );
    fc.assert(
      fc.property(factors, fc.constantFrom("", "e-1", "e-7"), ([n, lack, seed, digits], suffix) => {
        const random = signedRandom(seed);
        const draw = () => Math.round(10 ** digits * random());
        const rank = Math.max(1, n - lack);
        const product = times(grid(n, rank, draw), grid(rank, n, draw));
        const a = product.map((row) => row.map(({ num }) => (suffix ? num + suffix : Number(num))));
        const consistent = a.map((row) => row[0]);
        expect(solve(a, consistent)).toMatchObject({ status: "unverified", reason: "singular" });
        expect(leastSquares([...a, a[0]], thirds(n + 1)).reason).toBe("singular");
      }),
      { numRuns: 150 },
    );
  });

  test("a determinant that the first primes divide is not taken for zero", () => {
    const det = 67108859n * 67108837n * 67108819n;
    const a = [
      [10n ** 60n + det, 10n ** 60n],
      [1, 1],
    ];
    expectEncloses(verified(solve(a, [1, 2])).x, exactSolve(a, [1, 2]), 2);
  });

  test("other failures have their reasons", () => {
    expect(solve([[0]], [0]).reason).toBe("singular");
    expect(solve([[1e-300]], [1e300]).reason).toBe("overflow");
    expect(solve([[{ lo: -1, hi: 2 }]], [1]).reason).toBe("too-wide");
    expect(
      solve(
        [
          [1, 1],
          [1, `1.${"0".repeat(400)}1`],
        ],
        [1, 1],
      ).reason,
    ).toBe("ill-conditioned");
  });
});

describe("other shapes", () => {
  const random = signedRandom(4);
  const pseudoSolve = (a, b) => {
    const t = transposed(a);
    if (a.length > t.length) return exactSolve(times(t, a), times(t, column(b)).flat());
    return times(t, column(exactSolve(times(a, t), b))).flat();
  };

  test("least squares and minimum norm are enclosed to two ulps", () => {
    const tall = hilbert(25).map((row) => row.slice(0, 15));
    const huge = grid(5, 3, (_, j) => random() * [1e200, 1, 1e-200][j]);
    for (const a of [
      tall,
      transposed(tall),
      huge,
      transposed(huge),
      grid(2, 7, random),
      [[3, 4]],
    ]) {
      const b = thirds(a.length);
      expectEncloses(verified(leastSquares(a, b)).x, pseudoSolve(a, b), 2);
    }
  });

  test("interval data enclose every member's solution", () => {
    const around = (x) => ({ lo: x - 0.01, hi: `${x + 0.01}` });
    for (const [m, n] of [
      [4, 4],
      [6, 3],
      [3, 6],
    ]) {
      const a = grid(m, n, (i, j) => around(random() + (i === j ? 3 : 0)));
      const b = a.map(() => around(random()));
      const { x } = verified(leastSquares(a, b));
      for (let k = 0; k < 15; k++) {
        const member = a.map((row) => truth.vertex(row, random));
        expectEncloses(x, pseudoSolve(member, truth.vertex(b, random)));
      }
      for (const { lo, hi } of x) expect(hi - lo).toBeLessThan(0.05);
    }
    const [{ lo, hi }] = verified(solve([[{ lo: 1, hi: 2 }]], [{ lo: 1, hi: 2 }])).x;
    expect([lo, hi]).toEqual([expect.closeTo(0.5, 13), expect.closeTo(2, 13)]);
  });

  test("complex systems", () => {
    for (const [m, run] of [
      [3, linear.solveComplex],
      [5, linear.leastSquaresComplex],
    ]) {
      const [re, im] = [grid(m, 3, random), grid(m, 3, random)];
      const [p, q] = [column(["1/3", "0.1", "-1/7"]), column(["2/9", "-0.7", "5/3"])];
      const [reP, imP, reQ, imQ] = [p, q].flatMap((v) => [
        times(re, v).flat(),
        times(im, v).flat(),
      ]);
      const b = { re: reP.map((y, i) => y.sub(imQ[i])), im: imP.map((y, i) => y.add(reQ[i])) };
      const { x } = verified(run({ re, im }, b));
      expectEncloses([...x.map((z) => z.re), ...x.map((z) => z.im)], [...p, ...q].flat(), 2);
    }
  });
});

describe("input", () => {
  test("every form of a matrix gives the same answer, and is left alone", () => {
    const values = Float64Array.of(2, 0, 1, 3);
    const sparse = {
      rowIndex: [1, 0, 1, 1],
      columnIndex: [1, 0, 0, 1],
      values: ["0.1", 2n, 1, "2.9"],
    };
    for (const a of [
      [
        [2, 0],
        [1, 3],
      ],
      values,
      { rows: 2, columns: 2, values },
      { rows: 2, columns: 2, ...sparse },
    ]) {
      expectEncloses(verified(solve(a, Float64Array.of(1, 1))).x, [0.5, "1/6"], 2);
    }
    expect([...values]).toEqual([2, 0, 1, 3]);
  });

  test.each([
    [[[1, 2], [3]], [1, 2], "dimension-mismatch", "A[1] has 1 entries"],
    [[[1, 2]], [1], "dimension-mismatch", "leastSquares"],
    [[[1]], [1, 2], "dimension-mismatch", "b has 2"],
    [
      [
        [1, "x"],
        [1, 2],
      ],
      [1, 2],
      "syntax",
      'A[0][1]: "x"',
    ],
    [[["1/0"]], [1], "syntax", "1/0"],
    [[[1]], [Number.NaN], "non-finite", "b[0]"],
    [[["1e999"]], [1], "non-finite", "A[0][0]"],
    [[[{ lo: 2, hi: 1 }]], [1], "invalid-argument", "lo is above hi"],
    [[[null]], [1], "invalid-argument", "null"],
    [[], [], "invalid-argument", "0×0"],
    [null, [], "invalid-argument", "array of rows"],
    [{ rows: 1e6, columns: 1e6, values: [] }, [], "limit-exceeded", "8000"],
    [
      { rows: 1, columns: 1, values: [1], rowIndex: [1], columnIndex: [0] },
      [1],
      "dimension-mismatch",
      "from 0",
    ],
  ])("%j with %j is refused", (a, b, code, text) => {
    expect(() => solve(a, b)).toThrow(
      expect.objectContaining({ code, message: expect.stringContaining(text) }),
    );
  });

  test("budgets stop the work, and a callback may use the package", () => {
    expect(solve(H21, thirds(21), { timeLimit: 0 }).reason).toBe("time-limit");
    expect(solve(H21, thirds(21), { onProgress: () => false }).reason).toBe("stopped");
    const seen = [];
    const onProgress = (progress) => seen.push({ ...progress, inner: solve(A4, thirds(4)).status });
    expect(solve(H21, thirds(21), { onProgress })).toEqual(solve(H21, thirds(21)));
    expect(seen[0]).toMatchObject({ stage: expect.any(String), fraction: 0, inner: "verified" });
  });
});
