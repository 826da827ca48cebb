import { exact, exactDot, finiteDouble } from "@enclose/oracle";
import fc from "fast-check";
import { expect, test } from "vitest";
import * as small from "../src/small.js";
import * as truth from "./exact.js";

const { expectEncloses, grid, signedRandom, vertex } = truth;
const pack = (list) => ({
  lo: Float64Array.from(list.flat(), (x) => x.lo),
  hi: Float64Array.from(list.flat(), (x) => x.hi),
});
const unpack = ({ lo, hi }) => Array.from(lo, (x, i) => ({ lo: x, hi: hi[i] }));
const ends = (...pairs) => pack(pairs.map(([lo, hi]) => ({ lo, hi })));
const around = (x, radius) => ({ lo: x - radius, hi: x + radius });

test("products contain the exact value, through underflow and overflow", () => {
  const pairs = fc.array(fc.tuple(finiteDouble, finiteDouble), { minLength: 1, maxLength: 5 });
  fc.assert(
    fc.property(pairs, (list) => {
      const [x, y] = [0, 1].map((side) => Float64Array.from(list, (pair) => pair[side]));
      const out = small.intervalArray(1);
      small.multiplyIntervals({ lo: x, hi: x }, { lo: y, hi: y }, 1, x.length, 1, out);
      expectEncloses(unpack(out), [exactDot(x, y)]);
    }),
    { numRuns: 1000 },
  );
});

test("products allow for a sum in which every addition rounds the same way", () => {
  const x = new Float64Array(40).fill(2 ** -53).fill(1, 0, 1);
  const ones = new Float64Array(40).fill(1);
  const out = small.intervalArray(1);
  small.multiplyIntervals({ lo: x, hi: x }, { lo: ones, hi: ones }, 1, 40, 1, out);
  expectEncloses(unpack(out), [exactDot(x, ones)], 64);
});

test("inverses and solution sets are enclosed, and closely", () => {
  const random = signedRandom(1);
  for (let trial = 0; trial < 120; trial++) {
    const n = 1 + (trial % 5);
    const radius = [0, 1e-9, 0.05][trial % 3];
    const a = grid(n, n, (i, j) => around(random() + (i === (j + 1) % n ? 4 : 0), radius));
    const b = Array.from({ length: n }, () => around(random(), radius));
    const member = a.map((row) => vertex(row, random));
    const x = truth.exactSolve(member, vertex(b, random));
    const [m, inverse, r, hull] = [n * n, n * n, n, n].map(small.intervalArray);
    expect(small.encloseInverse(pack(a), n, inverse)).toBe(true);
    expectEncloses(unpack(inverse), truth.eliminate(member, truth.identity(n)).x.flat());
    expect(small.precondition(pack(a), pack(b), n, m, r)).toBe(true);
    expect(small.hansenBliekRohn(m, r, n, hull)).toBe(true);
    const boxes = [small.gaussSeidel, small.krawczyk].map((step) => {
      const box = pack(b.map(() => around(0, 9)));
      expect(step(m, r, n, box)).toBe("interior");
      for (let k = 0; k < 9; k++) step(m, r, n, box);
      expect(step(m, r, n, pack(b.map(() => around(50, 1))))).toBe("empty");
      return box;
    });
    for (const box of [hull, ...boxes]) expectEncloses(unpack(box), x);
    for (const { lo, hi } of [hull, inverse, ...boxes].flatMap(unpack)) {
      expect(hi - lo).toBeLessThan(4 * radius + 1e-14);
    }
  }
});

test("the hull of a system centred on the identity is attained", () => {
  const a = ends([0.75, 1.25], [-0.25, 0.25], [-0.5, 0.5], [0.875, 1.125]);
  const b = ends([1, 2], [-3, 0.5]);
  const out = small.intervalArray(2);
  expect(small.hansenBliekRohn(a, b, 2, out)).toBe(true);
  const corners = Array.from({ length: 64 }, (_, bits) => {
    const v = [...unpack(a), ...unpack(b)].map((x, k) => ((bits >> k) & 1 ? x.lo : x.hi));
    return truth.exactSolve([v.slice(0, 2), v.slice(2, 4)], v.slice(4));
  });
  for (const x of corners) expectEncloses(unpack(out), x);
  for (const i of [0, 1]) {
    expect(out.lo[i]).toBeCloseTo(Math.min(...corners.map((x) => x[i].down())), 12);
    expect(out.hi[i]).toBeCloseTo(Math.max(...corners.map((x) => x[i].up())), 12);
  }
});

test("matrices that hold a singular one are refused, and touching is not interior", () => {
  const a = ends([1, 1], [-2, 2], [-2, 2], [1, 1]);
  expect(small.encloseInverse(a, 2, small.intervalArray(4))).toBe(false);
  expect(small.hansenBliekRohn(a, ends([1, 1], [1, 1]), 2, small.intervalArray(2))).toBe(false);
  for (const step of [small.gaussSeidel, small.krawczyk]) {
    expect(step(ends([1, 1]), ends([0, 1]), 1, ends([0, 2]))).toBe("undecided");
  }
});

test("Gauss-Seidel divides by intervals that hold zero", () => {
  const gaps = small.intervalArray(1);
  const run = (a, b, box) => {
    const x = ends(box);
    return [small.gaussSeidel(ends(a), ends(b), 1, x, gaps), x.lo[0], x.hi[0]];
  };
  expect(run([-1, 2], [4, 5], [-9, 9])).toEqual(["undecided", -9, 9]);
  expect(unpack(gaps)).toEqual([{ lo: -4, hi: 2 }]);
  expect(run([-1, 2], [-5, -4], [-9, 3])).toEqual(["undecided", -9, -2]);
  expect(run([0, 2], [4, 5], [-9, 9])).toEqual(["undecided", 2, 9]);
  expect(run([-1, 2], [-1, 5], [-9, 9])).toEqual(["undecided", -9, 9]);
  expect(run([-1, 2], [4, 5], [-3, 1])[0]).toBe("empty");
  expect(run([-1, 0], [4, 5], [0, Infinity])[0]).toBe("empty");
  expect(run([0, 1], [4, 5], [-Infinity, 0])[0]).toBe("empty");
  expect(run([0, 0], [4, 5], [-Infinity, Infinity])[0]).toBe("empty");
});

test("QR, LU and the eigensystems have small residuals", () => {
  const random = signedRandom(2);
  const near = (x, y) => expect(Math.abs(exact(x).sub(y).down())).toBeLessThan(1e-12);
  const cycle = grid(4, 4, (i, j) => Number(i === (j + 1) % 4));
  for (const rows of [cycle, ...[1, 2, 3, 7].map((n) => grid(n, n, random))]) {
    const n = rows.length;
    const flat = () => Float64Array.from(rows.flat());
    const square = (a) => grid(n, n, (i, j) => a[i * n + j]);
    const [r, q, lu, x] = [flat(), flat(), flat(), flat()];
    small.qrFactor(r, n, q);
    const pivots = new Int32Array(n);
    expect(small.luFactor(lu, n, pivots)).toBe(true);
    small.luSolve(lu, n, pivots, x, n);
    const product = truth.times(square(q), square(r));
    const gram = truth.times(square(q), truth.transposed(square(q)));
    const { values, vectors } = small.approximateEigen(flat(), n);
    const [re, im] = [vectors.re, vectors.im].map(square);
    const symmetric = grid(n, n, (i, j) => rows[i][j] + rows[j][i]);
    const real = small.approximateSymmetricEigen(Float64Array.from(symmetric.flat()), n);
    grid(n, n, (i, j) => {
      near(product[i][j], rows[i][j]);
      near(gram[i][j], Number(i === j));
      near(x[i * n + j], Number(i === j));
      near(exactDot(rows[j], re[i]), values.re[i] * re[i][j] - values.im[i] * im[i][j]);
      near(exactDot(rows[j], im[i]), values.re[i] * im[i][j] + values.im[i] * re[i][j]);
      const v = square(real.vectors)[i];
      near(exactDot(symmetric[j], v), real.values[i] * v[j]);
    });
  }
});
