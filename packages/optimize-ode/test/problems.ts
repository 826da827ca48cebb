import { readFileSync } from "node:fs";
import { Decimal } from "@enclose/oracle";
import { expect } from "vitest";

export const D = Decimal.clone({ precision: 50 });

const read = (file) => readFileSync(new URL(`../../../examples/${file}`, import.meta.url), "utf8");

export const controlExample = (name, p) =>
  read(`control/${name}.model`).replace(/const p = \d+/, `const p = ${p}`);

export function fitExample(name) {
  const lines = read(`fit/${name}.csv`).trim().split("\n").slice(1);
  const [header, ...rows] = lines.map((line) => line.split(","));
  const columns = header.map((heading, k) => [heading, rows.map((row) => row[k])]);
  const data = { times: columns[0][1], values: Object.fromEntries(columns.slice(1)) };
  return { model: read(`fit/${name}.model`), data };
}

/** A double's exact value, to the working precision. */
export const exactly = (x) => new D(x.toPrecision(60));

export const holds = ({ lo, hi }, value) => exactly(lo).lte(value) && exactly(hi).gte(value);

export function expectHolds(bounds, value, width) {
  expect(holds(bounds, value), `${value} in [${bounds.lo}, ${bounds.hi}]`).toBe(true);
  expect(bounds.hi - bounds.lo).toBeLessThanOrEqual(width);
}

/** Whether bounds meet the numbers that round to a printed one. */
export function meetsPrinted({ lo, hi }, printed) {
  const [digits, exponent = "0"] = printed.split("e");
  const half = 0.5 * 10 ** (Number(exponent) - (digits.split(".")[1]?.length ?? 0));
  return lo <= Number(printed) + half && hi >= Number(printed) - half;
}

/** The classical Runge–Kutta method in doubles. `visit` sees the state after every step. */
export function rungeKutta(f, start, length, steps, visit) {
  const h = length / steps;
  const along = (x, slope, by) => x.map((value, i) => value + by * slope[i]);
  let x = start;
  for (let step = 0; step < steps; step++) {
    const a = f(x);
    const b = f(along(x, a, h / 2));
    const c = f(along(x, b, h / 2));
    const d = f(along(x, c, h));
    x = x.map((value, i) => value + (h * (a[i] + 2 * b[i] + 2 * c[i] + d[i])) / 6);
    visit(x);
  }
  return x;
}
