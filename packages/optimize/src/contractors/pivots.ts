import { middle } from "../search/boxes.js";

/** Pivots smaller than this, in rows scaled to size 1, count as zero. */
const NEGLIGIBLE = 1e-13;

/**
 * Picks a square part of a matrix that is far from singular, by complete pivoting.
 * It is as large as the shorter list, or else `undefined`. A heuristic: any choice is sound.
 */
export function choosePivots(
  entry: (row: number, column: number) => number,
  rows: readonly number[],
  columns: readonly number[],
): { rows: number[]; columns: number[] } | undefined {
  const a = rows.map((row) => {
    const line = columns.map((column) => entry(row, column));
    const size = line.reduce((most, x) => Math.max(most, Math.abs(x)), Number.MIN_VALUE);
    return line.map((x) => x / size);
  });
  const chosen = { rows: [] as number[], columns: [] as number[] };
  while (chosen.rows.length < Math.min(rows.length, columns.length)) {
    let [p, q, size] = [-1, -1, NEGLIGIBLE];
    for (let i = 0; i < rows.length; i++) {
      for (let j = 0; j < columns.length; j++) {
        if (Math.abs(a[i][j]) > size) [p, q, size] = [i, j, Math.abs(a[i][j])];
      }
    }
    if (p < 0) return undefined;
    chosen.rows.push(rows[p]);
    chosen.columns.push(columns[q]);
    const pivot = [...a[p]];
    for (const line of a) {
      const factor = line[q] / pivot[q];
      for (let j = 0; j < columns.length; j++) line[j] -= factor * pivot[j];
      line[q] = 0;
    }
  }
  return chosen;
}

/** The midpoints of a matrix of `lo, hi` pairs with `width` columns. */
export function midpoints(
  matrix: Float64Array,
  width: number,
): (row: number, column: number) => number {
  return (row, column) => {
    const at = 2 * (row * width + column);
    return middle(matrix[at], matrix[at + 1]);
  };
}
