import { exact, exactSum, finiteDouble, seededRandom } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import { interpolateEquidistant } from "../src/index.js";
import { interpolateBySplitting } from "../src/published.js";

/** The coefficients of Lagrange's basis polynomials on k/(n − 1). */
function lagrangeBasis(n) {
  return Array.from({ length: n }, (_, k) => {
    let p = [exact(1)];
    for (let j = 0; j < n; j++) {
      if (j === k) continue;
      p = [...p, exact(0)].map((a, i) =>
        exact(p[i - 1] ?? 0)
          .mul(n - 1)
          .sub(a.mul(j))
          .div(k - j)
          .reduce(),
      );
    }
    return p;
  });
}
const combine = (basis, values) =>
  values.map((_, i) => exactSum(values.map((value, k) => basis[k][i].mul(value))));

test("every coefficient is correctly rounded", () => {
  fc.assert(
    fc.property(fc.array(finiteDouble, { minLength: 1, maxLength: 14 }), (values) => {
      const truth = combine(lagrangeBasis(values.length), values);
      expect(interpolateEquidistant(values)).toEqual(truth.map((c) => c.nearest()));
    }),
    { numRuns: 60 },
  );
  const parabola = interpolateEquidistant(Array.from({ length: 65 }, (_, k) => k * k));
  expect(parabola).toEqual(new Array(65).fill(0).with(2, 4096));
});

test.each([0.07, 0.32, 1.05, 1.14, 1.04, 1.25, 1.25, 1.16, 1.84].map((mean, i) => [i + 2, mean]))(
  "Table 8: with %d nodes the worst error averages %d·u",
  (n, mean) => {
    const [random, basis] = [seededRandom(n), lagrangeBasis(n)];
    const errors = Array.from({ length: 500 }, () => {
      const values = Array.from({ length: n }, () => 2 * random() - 1 + random() * 2 ** -52);
      const found = interpolateBySplitting(values);
      const relative = combine(basis, values).map((c, i) => c.sub(found[i]).div(c).abs().nearest());
      return Math.max(...relative) * 2 ** 53;
    });
    expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length - mean)).toBeLessThan(0.35);
    expect(Math.max(...errors)).toBeLessThan(4.02);
  },
);

test("sizes and values are checked", () => {
  expect(() => interpolateEquidistant([])).toThrow("1 to 500");
  expect(() => interpolateEquidistant(new Float64Array(501))).toThrow("not 501");
  expect(() => interpolateBySplitting(new Float64Array(11))).toThrow("1 to 10");
  expect(() => interpolateEquidistant([1, Infinity])).toThrow("values[1]");
});
