import { parseDecimal } from "@enclose/core";
import { expect } from "vitest";

/** Whether the interval holds the exact number `num / den`, by integer arithmetic alone. */
export function holdsFraction({ lo, hi }, num, den = 1) {
  const side = (end) => {
    if (!Number.isFinite(end)) return Math.sign(end);
    let scale = 1n;
    for (; !Number.isInteger(end); end *= 2) scale *= 2n;
    return Math.sign(Number(BigInt(end) * BigInt(den) - BigInt(num) * scale));
  };
  return side(lo) <= 0 && side(hi) >= 0;
}

/** Whether the interval holds a whole number, or meets the numbers that round to a printed decimal. */
export function agrees(x, printed) {
  const { num, den } = parseDecimal(printed);
  if (!printed.includes(".")) return holdsFraction(x, num, den);
  const half = 0.5 / Number(den) + 1e-15 * Math.abs(Number(printed));
  return x.lo <= Number(printed) + half && x.hi >= Number(printed) - half;
}

export const covers = (box, point) => Object.values(box).every((x, k) => agrees(x, point[k]));

export const widest = (box) => Math.max(...Object.values(box).map(({ lo, hi }) => hi - lo));

/** Checks a result against one of the published problems. */
export function expectOptimum(result, { minimum, minimizers }) {
  expect(result.status).toBe("verified");
  expect(agrees(result.minimum, minimum)).toBe(true);
  expect(widest({ f: result.minimum })).toBeLessThan(1e-6 * Math.max(1, Math.abs(minimum)));
  expect(result.minimizers).toHaveLength(minimizers.length);
  for (const point of minimizers) {
    expect(result.minimizers.some((box) => covers(box, point) && widest(box) < 1e-6)).toBe(true);
  }
}
