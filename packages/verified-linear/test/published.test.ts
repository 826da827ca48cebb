import { doubleWithExponent, exact, exactSum } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as published from "../src/published.js";
import { exactSolve, grid, signedRandom, times, verified } from "./exact.js";
import * as matrices from "./matrices.js";

const { invIllCo, residualBound, verifyDirected, verifyNearest } = published;
const { A4, A6, H21, orthogonal, rowSums, withCondition } = matrices;
const total = ({ sum }) =>
  grid(sum[0].rows, sum[0].columns, (i, j) =>
    exactSum(sum.map(({ values, columns }) => values[i * columns + j])),
  );
const expectNear = (x, target) => expect(Math.abs(Math.log2(x / target))).toBeLessThan(1);

test("SumKK and SumKL meet their bounds on sums that cancel", () => {
  const terms = fc.array(doubleWithExponent(-150, 150), { maxLength: 8 });
  fc.assert(
    fc.property(terms, terms, fc.integer({ min: 1, max: 6 }), (large, rest, k) => {
      const p = [...large, ...rest.map((x) => x * 2 ** -100), ...large.map((x) => -x)];
      const gamma = exact(Math.max(p.length - 1, 0)).div(exact(2 ** 53).sub(p.length));
      const bound = gamma.pow(k).mul(exactSum(p.map(Math.abs)));
      const error = (parts) => exactSum(parts).sub(exactSum(p)).abs();
      expect(published.sumKK(p, k).length).toBe(k);
      expect(error(published.sumKK(p, k)).atMost(bound)).toBe(true);
      const one = exactSum(p)
        .abs()
        .mul(2 ** -52)
        .add(bound.mul(2 ** k));
      expect(error(published.sumKL(p, k, 1)).atMost(one)).toBe(true);
    }),
  );
  expect(() => published.sumKL([1], 2, 3)).toThrow(/l must be/);
});

test.each(["splitting", "dot"])("ProdKL by %s is K-fold, for sums of matrices too", (method) => {
  const { inverse } = invIllCo(A4);
  const truth = times(total(inverse), A4).flat();
  const product = total(published.productKL(inverse, A4, 8, 2, { method })).flat();
  for (const [p, x] of product.entries()) expect(x.sub(truth[p]).abs().up()).toBeLessThan(1e-29);
});

describe("InvIllCo", () => {
  test.each([
    ["A4", A4, 6],
    ["A6", A6, 8],
    ["H21", H21, 4],
    ["H50 in five parts", { sum: matrices.hilbertParts(50, 5) }, 7],
    ["a 20×20 matrix of condition 7.2e227", matrices.unimodular(20, 1e6), 17],
    ["a 50×50 matrix of condition 4.6e296", matrices.unimodular(50, 2500), 21],
  ])("inverts %s", (_, a, passes) => {
    const result = invIllCo(a);
    expect(Math.abs(result.passes - passes)).toBeLessThanOrEqual(2);
    expect(residualBound(result.inverse, a)).toBeLessThan(1e-15);
  });

  test.each(["splitting", "dot"])(
    "the residual bound is the exact norm, rounded up (%s)",
    (method) => {
      const { inverse } = invIllCo(A6, { method });
      const defect = times(total(inverse), A6).flatMap((row, i) =>
        row.map((x, j) => x.sub(Number(i === j))),
      );
      const squares = exactSum(defect.map((x) => x.pow(2)));
      const bound = exact(residualBound(inverse, A6));
      expect(squares.atMost(bound.pow(2))).toBe(true);
      expect(bound.pow(2).atMost(squares.mul(1 + 1e-12))).toBe(true);
      expect(bound.up()).toBeLessThan(1e-15);
    },
  );

  const history = (a, options) => {
    const residuals = [];
    invIllCo(a, { ...options, onPass: ({ inverse }) => residuals.push(residualBound(inverse, a)) });
    return residuals;
  };

  test("the variants behave as in the paper's tables", () => {
    const preliminary = published.invIllCoPrel(A4);
    expect(preliminary.passes).toBe(invIllCo(A4).passes - 1);
    expect(residualBound(preliminary.inverse, A4)).toBeLessThan(0.01);
    const eightFold = history(A4, { precision: 8, method: "dot" });
    expect(eightFold.length).toBeLessThanOrEqual(7);
    expect(eightFold.at(-1)).toBeLessThan(1e-15);
    expect(Math.min(...history(A4, { precision: 4, method: "dot", maxSteps: 8 }))).toBeGreaterThan(
      0.1,
    );
    const perturbed = history(H21, { perturbation: 2 ** -26.5 });
    expect(Math.abs(perturbed.length - 7)).toBeLessThanOrEqual(2);
    expectNear(perturbed.at(-1), 3.17e-8);
  });

  test("singular matrices end with a reason", () => {
    for (const a of [
      grid(3, 3, (i, j) => 3 * i + j + 1),
      [
        [1, 2],
        [0, 0],
      ],
      [[0]],
    ]) {
      expect(invIllCo(a).reason).toBe("singular");
    }
  });
});

describeBackends("Algorithms 4.1 and 4.5", () => {
  test("κ bounds the true error at every scale", () => {
    const scale = fc.integer({ min: -960, max: 1000 });
    let proofs = 0;
    fc.assert(
      fc.property(fc.nat(), scale, fc.integer({ min: -110, max: 0 }), (seed, power, lower) => {
        const [random, n] = [signedRandom(seed), 1 + (seed % 4)];
        const a = grid(n, n, () => random() * 2 ** power);
        const b = a.map(() => random() * 2 ** (power + lower));
        const x = exactSolve(a, b);
        const guess = seed % 3 === 0 ? x.map((y) => y.down() * 1.01) : undefined;
        for (const result of [verifyNearest(a, b, guess), verifyDirected(a, b, guess)]) {
          if (result.status !== "verified") continue;
          proofs++;
          expect(x.every((y, i) => y.sub(result.x[i]).abs().atMost(result.kappa))).toBe(true);
        }
      }),
      { numRuns: 60 },
    );
    expect(proofs).toBeGreaterThan(110);
  });

  test("α and β at n = 100", () => {
    const [u, v] = [orthogonal(100, 1), orthogonal(100, 2)];
    for (const [condition, alpha, beta] of [
      [1e3, 2.6e-10, 2e-10],
      [1e7, 1.6e-6, 1.2e-6],
      [1e11, 1.2e-2, 9.3e-3],
    ]) {
      const a = withCondition(u, v, condition);
      const result = verified(verifyNearest(a, rowSums(a, 100)));
      expectNear(result.alpha, alpha);
      expectNear(result.beta, beta);
    }
    const hard = withCondition(u, v, 1e14);
    expect(verifyNearest(hard, rowSums(hard, 100)).status).toBe("unverified");
  });
});

test("the norm bounds refuse singular matrices and inexact data", () => {
  const a = grid(3, 3, (i, j) => 3 * i + j + 1);
  for (const verify of [verifyNearest, verifyDirected]) {
    expect(verify(a, [1, 1, 1]).status).toBe("unverified");
    expect(() => verify([["0.1"]], [1])).toThrow(/doubles only/);
  }
  const beta = published.imageBound(
    [
      [1, -2],
      [0, 1],
    ],
    [1, 1],
    [0.5, 0.25],
  );
  expect(beta).toBeGreaterThanOrEqual(2);
  expect(beta).toBeLessThan(2 + 1e-14);
});
