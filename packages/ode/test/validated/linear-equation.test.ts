// The three examples of Goodarzi, Hadizadeh and Ghoreishi. The true ranges were found from
// fundamental solutions in 120-digit series, and are rounded outward at their last digit.
import { assert, expect, test } from "vitest";
import { encloseLinearEquation } from "../../src/index.js";

const near = (middle, radius) => `[${middle} - ${radius}, ${middle} + ${radius}]`;
const start = [near(1, "1e-5"), near(-1, "1e-5")];
const first = { coefficients: ["exp(t)", 0], forcing: "exp(-t) - 1", initial: start };
const third = {
  coefficients: ["-2*t^2 - 4*t + 29.5", "t^2 + 10*t + 25", "-(20*t + 99.5)", "t^2 + 10*t + 26"],
  initial: [5, 4, 3, 2].map((x) => near(x, "1e-4")),
};

test.each([
  [first, "0.1", 0.90482636, 0.90484848, 1e-8],
  [first, 1, 0.36784816, 0.36791072, 1e-8],
  [{ coefficients: [1, 0], initial: start }, 1, 0.36785225, 0.36790663, 1e-8],
  [third, "0.3", 6.3441434, 6.3445294, 1e-7],
  [third, 1, -20087.09, 20108.84, 0.01],
])("example %# gives the true range", (equation, to, lo, hi, digit) => {
  const { y } = encloseLinearEquation(equation, { to }).state;
  assert.ok(y.lo >= lo && y.lo <= lo + digit, `${y.lo}`);
  assert.ok(y.hi <= hi && y.hi >= hi - digit, `${y.hi}`);
});

test("the Jacobian is the fundamental matrix", () => {
  const [row] = encloseLinearEquation(third, { to: 1, jacobian: true }).jacobian;
  [33240665.114, 30325773.217, -112466556.036, 24946630.27].forEach((entry, j) => {
    assert.ok(row[j].lo <= entry + 5e-4 && row[j].hi >= entry - 5e-4 && row[j].hi - row[j].lo < 1);
  });
});

test("y'' = 100y spreads a box by 12114.6, not by the 402 of the paper's formula (14)", () => {
  const equation = { coefficients: [100, 0], initial: ["[-1, 1]", "[-1, 1]"] };
  assert.closeTo(encloseLinearEquation(equation, { to: 1 }).state.y.hi, 12114.556, 1e-3);
});

test("a coefficient may be a range", () => {
  const equation = { coefficients: ["[-1.01, -0.99]"], forcing: { lo: 0, hi: 0 }, initial: [1] };
  const { y } = encloseLinearEquation(equation, { to: 1 }).state;
  assert.ok(y.lo < 0.3642189795 && y.hi > 0.37157669103 && y.hi - y.lo < 0.0077, JSON.stringify(y));
});

test("refuses what is not a linear equation", () => {
  const run = (equation) => () => encloseLinearEquation(equation, { to: 1 });
  expect(run({ coefficients: ["y"], initial: [1] })).toThrow(/coefficient0 "y"/);
  expect(run({ coefficients: [1, 2], initial: [1] })).toThrow(/needs 2 initial values/);
  expect(run({ coefficients: [], initial: [] })).toThrow(/coefficients/);
});
