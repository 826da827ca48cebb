// Exact linear algebra for the tests, on the oracle's fractions.
import { exact, exactDot, type Fraction, seededRandom, ulpsBetween } from "@enclose/oracle";
import { expect } from "vitest";

export function fraction(x): Fraction {
  if (typeof x !== "string" || !x.includes("/")) return exact(x);
  const [num, den] = x.split("/");
  return exact(num).div(den);
}

export const grid = (m, n, entry) =>
  Array.from({ length: m }, (_, i) => Array.from({ length: n }, (_, j) => entry(i, j)));
export const transposed = (a) => grid(a[0].length, a.length, (i, j) => a[j][i]);
export const identity = (n) => grid(n, n, (i, j) => Number(i === j));
export const column = (b) => b.map((x) => [x]);

export function times(a, b): Fraction[][] {
  const columns = transposed(b).map((line) => line.map(fraction));
  return a.map((row) => columns.map((line) => exactDot(row.map(fraction), line)));
}

/** Fraction-free Gauss-Jordan elimination: the determinant, and A⁻¹B unless that is zero. */
export function eliminate(a, b = a.map(() => [])): { determinant: Fraction; x?: Fraction[][] } {
  const n = a.length;
  let scale = 1n;
  const rows = a.map((row, i) => {
    const entries = [...row, ...b[i]].map((x) => fraction(x).reduce());
    const common = entries.reduce((d, x) => d * exact({ num: d, den: x.den }).reduce().den, 1n);
    scale *= common;
    return entries.map((x) => x.num * (common / x.den));
  });
  let previous = 1n;
  for (let k = 0; k < n; k++) {
    const p = rows.findIndex((row, i) => i >= k && row[k] !== 0n);
    if (p < 0) return { determinant: exact(0) };
    if (p !== k) [rows[k], rows[p], scale] = [rows[p], rows[k], -scale];
    const top = rows[k];
    for (const [i, row] of rows.entries()) {
      if (i !== k) rows[i] = row.map((x, j) => (x * top[k] - row[k] * top[j]) / previous);
    }
    previous = top[k];
  }
  const x = rows.map((row) => row.slice(n).map((y) => exact(y).div(previous)));
  return { determinant: exact(previous).div(scale), x };
}

export const exactSolve = (a, b) => eliminate(a, column(b)).x?.flat();

/** Each enclosure holds its true value, and is at most `ulps` wide. */
export function expectEncloses(enclosures, truths, ulps = Infinity) {
  expect(enclosures.length).toBe(truths.length);
  for (const [i, bounds] of enclosures.entries()) {
    const good = fraction(truths[i]).within(bounds) && ulpsBetween(bounds.lo, bounds.hi) <= ulps;
    if (!good) expect.fail(`${i}: [${bounds.lo}, ${bounds.hi}] for ${fraction(truths[i]).down()}`);
  }
}

/** The result, which must be verified. */
export function verified<T extends { status: string }>(result: T) {
  expect(result).toMatchObject({ status: "verified" });
  return result as Extract<T, { status: "verified" }>;
}

/** Uniform doubles in [−1, 1). */
export function signedRandom(seed) {
  const random = seededRandom(seed);
  return () => 2 * random() - 1;
}

/** A random vertex of an array of intervals. */
export const vertex = (intervals, random) => intervals.map((x) => (random() < 0 ? x.lo : x.hi));
