import { exactDot, seededRandom } from "@enclose/oracle";
import { expect, test } from "vitest";
import { dot2, dotK } from "../src/index.js";

const n = 30;
const random = seededRandom(6);
const range = Array.from({ length: n }, (_, i) => i);

/** Reflects the rows in a random plane, and transposes. */
function reflect(rows) {
  const v = range.map(() => random() - 0.5);
  const scales = rows.map((row) => (2 * dot2(row, v)) / dot2(v, v));
  return range.map((j) => range.map((i) => rows[i][j] - scales[i] * v[j]));
}

function eliminate(matrix, b) {
  const rows = matrix.map((row, i) => [...row, b[i]]);
  for (const k of range) {
    rows.push(...rows.splice(k).sort((p, q) => Math.abs(q[k]) - Math.abs(p[k])));
    for (let i = k + 1; i < n; i++) {
      const factor = rows[i][k] / rows[k][k];
      rows[i] = rows[i].map((entry, j) => entry - factor * rows[k][j]);
    }
  }
  const x = range.map(() => 0);
  for (const i of range.toReversed())
    x[i] = (rows[i][n] - dotK(rows[i].slice(0, n), x, 1)) / rows[i][i];
  return x;
}

test.each([1e4, 1e9, 1e13])("Figure 6.5: refinement at condition %d needs Dot2", (condition) => {
  let a = range.map((i) => range.map((j) => (i === j ? condition ** (-i / (n - 1)) : 0)));
  for (let k = 0; k < 20; k++) a = reflect(a);
  const b = a.map((row) =>
    dot2(
      row,
      row.map(() => 1),
    ),
  );
  const correction = (x, product) =>
    eliminate(
      a,
      a.map((row, i) => product([...row, b[i]], [...x, -1])),
    );
  const errorAfterRefining = (product) => {
    let x = eliminate(a, b);
    for (let step = 0; step < 8; step++) x = correction(x, product).map((d, i) => x[i] - d);
    return Math.max(...correction(x, (p, q) => exactDot(p, q).nearest()).map(Math.abs));
  };
  expect(errorAfterRefining(dot2)).toBeLessThan(1.2e-16);
  expect(errorAfterRefining((p, q) => dotK(p, q, 1))).toBeGreaterThan(1e-19 * condition);
});
