import { readFileSync } from "node:fs";
import { exact, exactSum } from "@enclose/oracle";
import { taylorModels } from "@enclose/taylor-models";
import { expect } from "vitest";

export const example = (name: string) =>
  readFileSync(new URL(`../../../../examples/ode/${name}.model`, import.meta.url), "utf8");

export function verified(result) {
  expect(result.status, result.advice).toBe("verified");
  return result;
}

/** The classical Runge-Kutta method in `steps` steps, with compensated sums. */
export function rungeKutta(
  f: (y: number[]) => number[],
  start: number[],
  span: number,
  steps: number,
) {
  const h = span / steps;
  const y = [...start];
  const lost = y.map(() => 0);
  const ahead = (slope: number[], share: number) => f(y.map((x, i) => x + share * h * slope[i]));
  for (let step = 0; step < steps; step++) {
    const a = f(y);
    const b = ahead(a, 0.5);
    const c = ahead(b, 0.5);
    const d = ahead(c, 1);
    y.forEach((x, i) => {
      const change = (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]) + lost[i];
      y[i] = x + change;
      lost[i] = change - (y[i] - x);
    });
  }
  return y;
}

/** The corners of a box, and its centre. */
export function samples(ranges: number[][]): number[][] {
  const corners = ranges.reduce<number[][]>(
    (points, ends) => points.flatMap((point) => ends.map((end) => [...point, end])),
    [[]],
  );
  return [...corners, ranges.map(([lo, hi]) => (lo + hi) / 2)];
}

const algebras = new Map();

/** How far a value lies from a model's polynomial at a point, exactly. */
export function distance(model, point, value) {
  const key = `${model.variables} ${model.order}`;
  if (!algebras.has(key)) algebras.set(key, taylorModels(model));
  const terms = algebras
    .get(key)
    .terms(model)
    .map(({ powers, coefficient }) =>
      powers.reduce((term, power, i) => term.mul(exact(point[i]).pow(power)), exact(coefficient)),
    );
  return exactSum(terms).sub(value).abs();
}

export const holds = (model, point, value) =>
  distance(model, point, value).compare(model.remainder) <= 0;
