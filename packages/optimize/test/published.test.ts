import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findRoots, minimize } from "../src/index.js";
import { agrees, covers, expectOptimum, widest } from "./check.js";
import { book, boundConstrained, camel, constrained, reconciliation } from "./problems.js";

const example = (name) =>
  readFileSync(new URL(`../../../examples/optimize/${name}.model`, import.meta.url), "utf8");

const quick = [...boundConstrained, ...constrained, ...book].filter(({ name }) => name !== "kowlk");

test.each(quick)("$name", (problem) => expectOptimum(minimize(problem.model), problem));

test("the book's two equations in four unknowns, with two of them fixed", () => {
  const { roots } = findRoots(`var x, y in [-2, 2]; var u in [1, 1]; var v in [0.8, 0.8]
    x^3 - y + u^2 = 0; x^2 - y - v^2 = 0`);
  expect(roots.map(({ box }) => covers(box, ["-0.923395", "0.212659", "1", "0.80000000"]))).toEqual(
    [true],
  );
});

test("the book's problem in 18 unknowns with 13 equations", () => {
  const { minimum, minimizers } = minimize(reconciliation, { tolerance: 1e-12 });
  expect(agrees(minimum, "0.00000030735")).toBe(true);
  expect(minimizers.map(widest)).toEqual([expect.closeTo(0, 6)]);
});

test("an interval parameter across which the minimiser jumps", () => {
  const result = minimize(`param c in [0.9, 1]; var x, y in [-10, 10]; minimize ${camel("c")}`);
  expect(result.minimum.lo).toBeLessThanOrEqual(-1.85887);
  expect(result.minimum.lo).toBeGreaterThan(-1.87);
  expect(result.minimum.hi).toBeGreaterThanOrEqual(0);
  expect(result.minimum.hi).toBeLessThan(1e-6);
  expect(result.minimizers).toHaveLength(3);
  // On y = −x/2 the stationary points have x² = (12.6 + √(158.76 − 126c))/6c.
  for (const c of [0.9, 0.92, 0.945]) {
    const x = Math.sqrt((12.6 + Math.sqrt(158.76 - 126 * c)) / (6 * c));
    for (const t of [-x, 0, x]) {
      const point = [t.toFixed(9), (-t / 2).toFixed(9)];
      expect(result.minimizers.some((box) => covers(box, point) && widest(box) < 0.3)).toBe(true);
    }
  }
});

test.each([
  ["brown", 3],
  ["broyden", 1],
  ["trigonometric", 9],
])("%s has %i roots", (name, count) => {
  const { status, roots } = findRoots(example(name));
  expect(status).toBe("verified");
  expect(roots).toHaveLength(count);
  for (const { box, unique } of roots) expect(unique && widest(box) < 1e-11).toBe(true);
});

test.each([
  ["camel", "-1.031628", 2],
  ["levy", "0", 1],
  ["michalewicz", "-9.660152", 1],
  ["hs71", "17.014017", 1],
])("%s has the minimum %s", (name, value, count) => {
  const { minimum, minimizers } = minimize(example(name));
  expect(agrees(minimum, value)).toBe(true);
  expect(minimizers).toHaveLength(count);
});
