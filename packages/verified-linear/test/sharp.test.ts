// Inputs on which one term of a bound is all that keeps it true.
import { addUp, mulUp } from "@enclose/eft";
import { exact, exactDot, exactSum } from "@enclose/oracle";
import { expect, test } from "vitest";
import { upperProduct } from "../src/dense/upper.js";
import { determinant, eigenpairs, solve, symmetricEigenvalues } from "../src/index.js";
import { defectSums, residualUp } from "../src/published/directed.js";
import * as small from "../src/small.js";
import { expectEncloses, grid, signedRandom, verified } from "./exact.js";

const ends = (...pairs) => ({
  lo: Float64Array.from(pairs, ([lo]) => lo),
  hi: Float64Array.from(pairs, ([, hi]) => hi),
});
const first = ({ lo, hi }) => ({ lo: lo[0], hi: hi[0] });
const expectHoldsAll = (bounds, values) =>
  expectEncloses(
    values.map(() => bounds),
    values,
  );

test.each([
  ["additions that all round down", 2 ** -53, 1, 1],
  ["products that all vanish", 2 ** -538, 2 ** -538, 2 ** -538],
])("dot products allow for %s", (_, tail, head, factor) => {
  const x = new Float64Array(40).fill(tail).fill(head, 0, 1);
  const y = new Float64Array(40).fill(factor);
  const out = small.intervalArray(1);
  small.multiplyIntervals({ lo: x, hi: x }, { lo: y, hi: y }, 1, 40, 1, out);
  expectHoldsAll(first(out), [exactDot(x, y)]);
  expect(exactDot(x, y).atMost(upperProduct(x, y, 1, 40, 1)[0])).toBe(true);
});

test("wide scalars reach the ends of their inverses and solution sets", () => {
  const out = small.intervalArray(1);
  expect(small.encloseInverse(ends([1, 3]), 1, out)).toBe(true);
  expectHoldsAll(first(out), [1, "1/3"]);
  const a = ends([0.75, 1.25], [-0.5, 0.5], [-0.5, 0.5], [0.75, 1.25]);
  const hull = small.intervalArray(2);
  expect(small.hansenBliekRohn(a, ends([1, 1], [1, 1]), 2, hull)).toBe(true);
  expectHoldsAll(first(hull), [4]);
  expectHoldsAll(verified(solve([[{ lo: 1, hi: 3 }]], [1])).x[0], [1, "1/3"]);
  expectHoldsAll(verified(solve([[1]], [{ lo: 1, hi: 3 }])).x[0], [1, 3]);
});

test("Gauss-Seidel rounds its quotients outward and its gaps inward", () => {
  const [x, gaps] = [ends([-9, 9]), small.intervalArray(1)];
  small.gaussSeidel(ends([-10, 10]), ends([1, 1]), 1, x, gaps);
  expect(exact(gaps.hi[0]).atMost("0.1") && exact("-0.1").atMost(gaps.lo[0])).toBe(true);
  small.gaussSeidel(ends([10, 10]), ends([1, 1]), 1, x);
  expectEncloses([first(x)], ["0.1"], 1);
});

test("wide matrices reach their extreme determinants and eigenvalues", () => {
  const e = { lo: -0.25, hi: 0.25 };
  expectHoldsAll(
    verified(
      determinant([
        [1, e],
        [e, 1],
      ]),
    ).value,
    [15 / 16, 17 / 16],
  );
  expectHoldsAll(
    verified(
      symmetricEigenvalues([
        [1, e],
        [e, 1],
      ]),
    ).values[0],
    [0.75, 1],
  );
  // With ±1/4 in both corners the eigenvalues are −1/16 and 1, as (1/4)² = (1/16)·1.
  const apart = [
    [0, e],
    [e, 15 / 16],
  ];
  const { values } = verified(symmetricEigenvalues(apart));
  expectEncloses(values, [-1 / 16, 1]);
  // With opposite signs in the corners, the eigenvalues move further than one Newton step says.
  const narrow = { lo: -1 / 64, hi: 1 / 64 };
  const { pairs } = verified(
    eigenpairs([
      [0, narrow],
      [narrow, 1 + 2 ** -12],
    ]),
  );
  expectEncloses(
    pairs.map(({ value }) => value.re),
    [1, 2 ** -12],
  );
});

test.each([1, 2 ** 500])("emulated rounding equals the scalar operations (scale %d)", (scale) => {
  const [n, random] = [6, signedRandom(3)];
  const [r, a] = [scale, 1 / scale].map((s) => grid(n, n, () => s * random()));
  const entry = (i, j, sign) =>
    addUp(
      r[i].reduce((sum, x, t) => addUp(sum, mulUp(sign * x, a[t][j])), 0),
      -sign * Number(i === j),
    );
  const sums = grid(n, n, (i, j) => Math.max(entry(i, j, 1), entry(i, j, -1))).map((row) =>
    row.reduce((sum, x) => addUp(sum, x)),
  );
  const flat = (rows) => Float64Array.from(rows.flat());
  expect([...defectSums(flat(r), flat(a), n)]).toEqual(sums);
  const [x, b] = [flat(r[0]), flat(grid(1, n, random))];
  expect([...residualUp(flat(a), x, b, 1)]).toEqual(
    a.map((row, i) => exactSum([-b[i]]).add(exactDot(row, x)).up()),
  );
});
