import { exactSum } from "@enclose/oracle";
import { describe, expect, test } from "vitest";
import { solve, solveComplex } from "../../src/index.js";
import { verifyDirected, verifyNearest } from "../../src/published.js";
import { knownSolution, matrixMarket, sparseTimes } from "../data.js";
import { expectEncloses, verified } from "../exact.js";
import { orthogonal, rowSums, withCondition } from "../matrices.js";

test("nnc1374", ({ skip }) => {
  const a = matrixMarket("nnc1374")?.(2);
  if (!a) return skip();
  const x = knownSolution(a.columns);
  expectEncloses(verified(solve(a, sparseTimes(a, x))).x, x, 2);
});

test("young1c", ({ skip }) => {
  const part = matrixMarket("young1c");
  if (!part) return skip();
  const [re, im, p] = [part(2), part(3), knownSolution(841)];
  // The solution is (1 + i)·p.
  const [u, v] = [sparseTimes(re, p), sparseTimes(im, p)];
  const b = { re: u.map((y, i) => y.sub(v[i])), im: u.map((y, i) => y.add(v[i])) };
  const { x } = verified(solveComplex({ re, im }, b));
  expectEncloses([...x.map((z) => z.re), ...x.map((z) => z.im)], [...p, ...p], 2);
});

describe("n = 1000", () => {
  const n = 1000;
  let factors: Float64Array[][] | undefined;
  const system = (condition) => {
    factors ??= [orthogonal(n, 1), orthogonal(n, 2)];
    return withCondition(factors[0], factors[1], condition);
  };
  const expectNear = (x, target) => expect(Math.abs(Math.log2(x / target))).toBeLessThan(1);

  // Ogita, Rump and Oishi (2005), Tables 5.1 to 5.3, with κ at 1e11 corrected from 12.9.
  test.each([
    [1e3, 1.86e-8, 1.28e-8, 1.28e-8],
    [1e5, 1.31e-6, 8.94e-7, 8.94e-7],
    [1e7, 9.23e-5, 6.33e-5, 6.33e-5],
    [1e9, 8.49e-3, 5.83e-3, 5.88e-3],
    [1e11, 0.652, 0.448, 1.29],
    [1e13, undefined, 37.5, undefined],
    [1e15, undefined, 3.52e3, undefined],
  ])(
    "condition %d: Algorithm 4.5 matches its tables, and solve reaches two ulps",
    (condition, alpha, beta, kappa) => {
      const a = system(condition);
      const result = verifyNearest(a, rowSums(a, n));
      expectNear(result.beta, beta);
      expect(result.status).toBe(alpha ? "verified" : "unverified");
      if (alpha) expectNear(result.alpha, alpha);
      if (kappa) expectNear(result.kappa, kappa);
      const b = Array.from({ length: n }, (_, i) =>
        exactSum(a.subarray(i * n, (i + 1) * n)).div(3),
      );
      expectEncloses(
        verified(solve(a, b)).x,
        b.map(() => "1/3"),
        2,
      );
    },
  );

  test("Algorithm 4.1 at condition 1e13 has the α of its table, and a β and κ no larger", () => {
    const a = system(1e13);
    const b = rowSums(a, n);
    const { alpha, beta, kappa, x } = verified(verifyDirected(a, b));
    expectNear(alpha, 0.225);
    expect(beta).toBeLessThan(4.95e-3);
    expect(kappa).toBeLessThan(6.39e-3);
    // From below, the limit is the true error of x, which is smaller than the table's bound.
    const errors = verified(solve(a, b)).x.map(({ lo, hi }, i) => Math.max(hi - x[i], x[i] - lo));
    expect(kappa).toBeGreaterThan(Math.max(...errors));
    expectNear(beta, Math.max(...errors));
  });
});
