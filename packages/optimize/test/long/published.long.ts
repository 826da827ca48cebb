import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { findRoots, minimize } from "../../src/index.js";
import { expectOptimum } from "../check.js";
import { constrained } from "../problems.js";

test("kowlk", () => {
  const problem = constrained.find(({ name }) => name === "kowlk");
  expectOptimum(minimize(problem.model), problem);
});

test("the economics system has 16 roots", () => {
  const file = new URL("../../../../examples/optimize/economics.model", import.meta.url);
  const { status, roots } = findRoots(readFileSync(file, "utf8"));
  expect(status).toBe("verified");
  expect(roots.map(({ unique }) => unique)).toEqual(Array(16).fill(true));
});
