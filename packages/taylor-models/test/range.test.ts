import { exact, reference } from "@enclose/oracle";
import { expect, test } from "vitest";
import { encloseRange } from "../src/index.js";

test.each([
  ["x - x^2", { x: "[0, 1]" }, exact(0), exact(0.25), 1e-12],
  ["0.1*x^3 - 0.5*x^2 + 1", { x: "[0, 6]" }, exact(-23).div(27), exact("4.6"), 1e-12],
  ["x*exp(-x)", { x: "[-1, 50]" }, reference.exp(1).neg(), reference.exp(-1), 1e-10],
  ["x/(1 + x^2) + y", { x: "[-9, 9]", y: "0.1" }, exact("-0.4"), exact("0.6"), 1e-9],
  ["sin(x)^2 + cos(x)^2", { x: "[0, 3]" }, exact(1), exact(1), 1e-6],
  ["abs(x) - x/2", { x: "[-1, 0.3]" }, exact(0), exact(1.5), 1e-6],
  ["sqrt(x^2 + y^2) - x", { x: "[-3, 1]", y: "[-4, 1]" }, exact(0), exact(8), 1e-4],
  ["1e20*(x*y - x)", { x: { lo: 1, hi: 2 }, y: "[2, 4]" }, exact("1e20"), exact("6e20"), 1e-9],
  ["exp(-x) + 1/x", { x: "[1, inf]" }, exact(0), reference.exp(-1).add(1), 1e-3],
  ["sqrt(x) - x", { x: "[-1, 4]" }, exact(-2), exact(0.25), 1e-6],
])("the range of %s", (text, values, least, most, tolerance) => {
  const result = encloseRange(text, values, { tolerance });
  if (result.status !== "verified") throw new Error(result.advice);
  const { value, attained } = result;
  expect(least.within({ lo: value.lo, hi: attained.lo })).toBe(true);
  expect(most.within({ lo: attained.hi, hi: value.hi })).toBe(true);
  expect(attained.lo - value.lo).toBeLessThanOrEqual(tolerance * Math.max(1, least.abs().down()));
  expect(value.hi - attained.hi).toBeLessThanOrEqual(tolerance * Math.max(1, most.abs().down()));
});

test("what cannot be settled is not called verified", () => {
  const outcome = (text: string, x: string, options = {}) => encloseRange(text, { x }, options);
  expect(outcome("1/(x - 1/3)", "[0, 1]")).toMatchObject({
    reason: "precision-limit",
    lastEnclosure: { lo: -Infinity, hi: Infinity },
  });
  expect(outcome("x - x^2", "[0.1, 0.3]", { tolerance: 1e-30 })).toMatchObject({
    reason: "precision-limit",
  });
  // The doubles around 0.1 reach past the step; the true range does not.
  expect(outcome("sign(x - 0.1)", "0.1")).toMatchObject({ status: "unverified" });
  expect(outcome("sin(x)*cos(3*x)", "[0, 9]", { maxBoxes: 3 })).toMatchObject({
    reason: "box-limit",
  });
  expect(outcome("sin(x)*cos(3*x)", "[0, 9]", { timeLimit: 0 })).toMatchObject({
    reason: "time-limit",
  });
  expect(outcome("log(x)", "[-2, -1]")).toMatchObject({
    value: { lo: Infinity },
    regularity: "unknown",
  });
  expect(() => outcome("x + y", "[0, 1]")).toThrow(/y/);
  expect(() => outcome("x", "[0, 1]", { tolerance: -1 })).toThrow(/tolerance/);
});
