import { readFileSync } from "node:fs";
import { exact, sharedData } from "@enclose/oracle";

/** A Matrix Market coordinate file as triplets of text. Field 2 is the real part, 3 the imaginary. */
export function matrixMarket(name) {
  const path = sharedData(`matrixmarket/${name}.mtx`);
  if (!path) return undefined;
  const lines = readFileSync(path, "utf8").trim().split("\n");
  const [size, ...entries] = lines
    .filter((line) => line[0] !== "%")
    .map((line) => line.trim().split(/ +/));
  if (lines[0].includes("symmetric")) {
    entries.push(...entries.filter(([i, j]) => i !== j).map(([i, j, ...rest]) => [j, i, ...rest]));
  }
  return (field) => ({
    rows: Number(size[0]),
    columns: Number(size[1]),
    rowIndex: entries.map(([i]) => Number(i) - 1),
    columnIndex: entries.map(([, j]) => Number(j) - 1),
    values: entries.map((entry) => entry[field]),
  });
}

/** The exact product of triplets and a vector. */
export function sparseTimes({ rows, rowIndex, columnIndex, values }, x) {
  const b = Array.from({ length: rows }, () => exact(0));
  for (const [k, i] of rowIndex.entries()) b[i] = b[i].add(exact(values[k]).mul(x[columnIndex[k]]));
  return b;
}

/** A solution that is not made of doubles. */
export const knownSolution = (n) =>
  Array.from({ length: n }, (_, i) => exact(3 * (i % 11) - 14).div(30));
