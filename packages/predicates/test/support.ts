import { exact, exactSum } from "@enclose/oracle";

function determinant([first, ...rest]) {
  if (!first) return exact(1);
  const minor = (j) => determinant(rest.map((row) => row.toSpliced(j, 1)));
  return exactSum(first.map((entry, j) => entry.mul(minor(j)).mul(j % 2 ? -1 : 1)));
}

/** The sign of the orientation or, with one point more, of the in-sphere determinant. */
export function trueSign(points) {
  const last = points.at(-1);
  const rows = points.slice(0, -1).map((point) => point.map((x, k) => exact(x).sub(last[k])));
  if (rows.length > last.length)
    for (const row of rows) row.push(exactSum(row.map((x) => x.pow(2))));
  return determinant(rows).sign();
}
