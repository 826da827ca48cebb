// Source: Kearfott, "An Interval Branch and Bound Algorithm for Bound Constrained Optimization
// Problems", definitions 3.1 to 3.4 and 4.5.
import { addInto, mulInto } from "@enclose/interval-nearest/endpoints";
import { narrowByRow } from "./forms.js";
import { Simplex } from "./simplex.js";
import type { Expansion } from "./system.js";

/** What a preconditioner row aims at: the least width, the largest left end or the least right end. */
export type Aim = "width" | "left" | "right";

/** The largest multiple of a row of size 1 that the program may take. */
const REACH = 1e4;

/**
 * The combination of `rows` that is best for solving for variable `k`, with one weight a row, or
 * `undefined` if the program fails. Approximate; any combination is sound.
 *
 * With y the weights, t ≥ |y| and vⱼ ≥ |y·Aⱼ| for all members of column j, it minimises Σ rⱼvⱼ over
 * j ≠ k, where r are the box's radii, plus or minus y·f for an end. The pivot's lower end is 1.
 */
export function preconditionerRow(
  { values, matrix }: Expansion,
  box: Float64Array,
  rows: readonly number[],
  columns: readonly number[],
  k: number,
  aim: Aim,
): number[] | undefined {
  const m = rows.length;
  const size = 2 * m + columns.length;
  const simplex = new Simplex(size, 2 * m + 2 * columns.length);
  const cost = new Float64Array(size);
  // In units of the radii, and with rows of size 1, every entry is at most 1.
  const radius = (j: number): number => 0.5 * (box[2 * j + 1] - box[2 * j]);
  const end = (row: number, j: number, side: number): number =>
    matrix[row * box.length + 2 * j + side] * radius(j);
  const scales = rows.map((row) =>
    columns.reduce((most, j) => Math.max(most, -end(row, j, 0), end(row, j, 1)), 1e-300),
  );
  const addRow = (limit: number): number => {
    simplex.table[simplex.rows * (size + 1) + size] = limit;
    return simplex.rows++ * (size + 1);
  };
  simplex.hi.fill(REACH).fill(REACH * m, 2 * m);
  simplex.lo.fill(-REACH, 0, m);
  for (const sign of [1, -1]) {
    for (let i = 0; i < m; i++) {
      const at = addRow(0);
      simplex.table[at + i] = sign;
      simplex.table[at + m + i] = -1;
    }
    for (const [place, j] of columns.entries()) {
      const at = addRow(j === k ? sign : 0);
      for (const [i, row] of rows.entries()) {
        const [lo, hi] = [end(row, j, 0) / scales[i], end(row, j, 1) / scales[i]];
        simplex.table[at + i] = 0.5 * sign * (lo + hi);
        simplex.table[at + m + i] = 0.5 * (j === k ? -sign : 1) * (hi - lo);
      }
      if (j !== k) simplex.table[at + 2 * m + place] = -1;
      cost[2 * m + place] = 1;
    }
  }
  for (const [i, row] of rows.entries()) {
    const value = (0.5 * (values[2 * row] + values[2 * row + 1])) / scales[i];
    cost[i] = aim === "width" ? 0 : aim === "left" ? value : -value;
  }
  if (!simplex.solve(cost)) return undefined;
  const weights = scales.map((scale, i) => (simplex.x[i] * radius(k)) / scale);
  return weights.every(Number.isFinite) ? weights : undefined;
}

/**
 * A Gauss-Seidel sweep on the equations `rows` = 0 with a {@link preconditionerRow} for each variable.
 * A variable that touches just one end of `edges` gets the row that best moves it off that end.
 * False if the box holds no zero. Loses none.
 */
export function sweepWithOptimalRows(
  expansion: Expansion,
  box: Float64Array,
  rows: readonly number[],
  columns: readonly number[],
  edges: Float64Array,
): boolean {
  const term = new Float64Array(2);
  const accumulate = (
    sum: Float64Array,
    at: number,
    y: number,
    from: Float64Array,
    p: number,
  ): void => {
    mulInto(term, 0, y, y, from[p], from[p + 1]);
    addInto(sum, at, sum[at], sum[at + 1], term[0], term[1]);
  };
  for (const k of columns) {
    const [low, high] = [box[2 * k] <= edges[2 * k], box[2 * k + 1] >= edges[2 * k + 1]];
    const aim = low === high ? "width" : low ? "left" : "right";
    const weights = preconditionerRow(expansion, box, rows, columns, k, aim);
    if (!weights) continue;
    const [values, matrix] = [new Float64Array(2), new Float64Array(box.length)];
    for (const [i, row] of rows.entries()) {
      accumulate(values, 0, weights[i], expansion.values, 2 * row);
      for (const j of columns) {
        accumulate(matrix, 2 * j, weights[i], expansion.matrix, row * box.length + 2 * j);
      }
    }
    const combination = { ...expansion, values, matrix };
    if (!narrowByRow(combination, 0, box, columns, new Float64Array(2))) return false;
  }
  return true;
}
