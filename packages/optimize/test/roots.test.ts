import { parseModel } from "@enclose/expression";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import { findRoots } from "../src/index.js";
import { agrees, holdsFraction, widest } from "./check.js";

/** The roots in x, which must all be proved. */
function rootsOf(model, options) {
  const { status, roots, undecided } = findRoots(model, options);
  expect([status, undecided]).toEqual(["verified", []]);
  return roots.map(({ box }) => box.x);
}

function expectRoots(model, printed) {
  const found = rootsOf(model);
  expect(found).toHaveLength(printed.length);
  for (const [i, x] of found.entries()) {
    expect(agrees(x, printed[i]), `${printed[i]} in ${x.lo}, ${x.hi}`).toBe(true);
    expect(x.hi - x.lo).toBeLessThan(1e-13 * Math.max(1, Math.abs(x.lo)));
  }
}

const PI = ["0", "3.14159265358979", "6.28318530717959", "9.42477796076938"];

describeBackends("roots", () => {
  test.each([
    ["across poles", "var x in [0, 10]; tan(x) = 0", PI],
    ["across poles of a quotient", "var x in [0, 10]; sin(x)/cos(x) = 0", PI],
    ["at ends that no double equals", "var x in [0, 3*pi]; sin(x) = 0", PI],
    ["at a decimal end", "var x in [0.1, 1]; x^2 = 0.01", ["0.100000000000000"]],
    ["at a quarter of pi", "var x in [0, pi/4]; tan(x) = 1", ["0.785398163397448"]],
    ["at a square root", "var x in [0, sqrt(2)]; x^2 = 2", ["1.41421356237310"]],
    ["at e", "var x in [1, e]; log(x) = 1", ["2.71828182845905"]],
    ["at the edges of a domain", "var x in [-2, 2]; sqrt(1 - x^2) = 0", ["-1", "1"]],
    ["of a size", "var x in [-2, 2]; abs(x - 1) = 0", ["1"]],
    ["past an exponential's overflow", "var x; 2^x = x^2", ["-0.766664695962123", "2", "4"]],
    ["of a slow function on the whole line", "var x; sqrt(x) - log(x) = x", ["1"]],
    ["just outside", "var x in [0, 1]; x = 1.000000000001", []],
    [
      "on the first cut",
      "var x in [0, 1]; (x - 0.4871)*(x - 2)*(x + 1) = 0",
      ["0.487100000000000"],
    ],
    ["none at a pole", "var x in [-1, 1]; 1/x = 0", []],
    ["none at a jump", "var x in [-1, 1]; sign(x) = 0.5", []],
    ["none outside a domain", "var x in [-3, 3]; x^2 + 0*log(x) = 4", ["2"]],
    ["on the whole line", "var x; x^3 - 2*x = 5", ["2.09455148154233"]],
    [
      "far out",
      "var x; x^5 - 1e40*x^4 + 1 = x/1e40",
      ["-0.0000000001", "0.0000000001", `1${"0".repeat(40)}`],
    ],
    ["with kinks", "var x in [-5, 5]; abs(x - 1) + max(x, 2*x) = 4", ["1.66666666666667"]],
    ["under an inequality", "var x in [-5, 5]; x^3 = x; x >= 0", ["0", "1"]],
    ["close together", "var x in [0, 3]; (x - 1)*(x - 1.000000001) = 0", ["1", "1.00000000100000"]],
    [
      "at a small scale",
      "var x in [0, 1e-20]; (x - 1e-21)*(x - 2e-21) = 0",
      ["0.0000000", "0.0000000"],
    ],
    [
      "on a face",
      "var x, y in [0, 3]; x*(2 - x^2 - y) = 0; y*(1 + x) = 0",
      ["0", "1.41421356237310"],
    ],
    [
      "of extra equations",
      "var x, y in [-3, 3]; x + y = 1; x - y = 1/3; x*y = 2/9",
      ["0.666666666666667"],
    ],
    [
      "in whole numbers",
      "var x, y in [1, 20] integer; 0.1*x^2 + 0.1*y^2 = 6.5",
      ["1", "4", "7", "8"],
    ],
    [
      "mixed",
      "var x in [0, 2]; var n in [1, 9] integer; x*n = 4; n <= 4",
      ["1", "1.33333333333333", "2"],
    ],
    ["with a fixed parameter", "param k = 0.3; var x in [0, 1]; 3*x = k", ["0.100000000000000"]],
  ])("%s", (_, model, printed) => expectRoots(model, printed));

  test.each(["(x - 1)^2", "x^2 - 2*x + 1", "x^3 - 3*x^2 + 3*x - 1"])(
    "%s gives one undecided box",
    (f) => {
      const { status, reason, roots, undecided } = findRoots(`var x in [-3, 3]; ${f} = 0`);
      expect([status, reason, roots, undecided.length]).toEqual(["unverified", "singular", [], 1]);
      expect(holdsFraction(undecided[0].x, 1)).toBe(true);
      expect(widest(undecided[0])).toBeLessThan(1e-3);
    },
  );
});

test("a root too near an end to place is not claimed", () => {
  for (const model of [
    "var x in [0, 1]; x = 1 + 1e-30",
    "var x in [0, 2]; x^2 = 2; x <= 1.41421356237309504880",
    "var x in [0, 2]; x^2 = 2; x^2 = 2 + 1e-30",
    "var x in [0, 3.14159265358979323846]; x >= 1; sin(x) = 0",
  ]) {
    expect(findRoots(model)).toMatchObject({ status: "unverified", reason: "boundary", roots: [] });
  }
});

test("an undecided box that holds a simple root says so", () => {
  expect(findRoots("var x in [0, 4]; sqrt(x) = x").advice).toMatch(/exact root is x = 0\./);
  expect(findRoots("var x in [0, 4]; x*log(x) = 0").advice).not.toMatch(/exact root/);
});

test("endless roots on an infinite range end the search, and those near the origin are proved", () => {
  const { reason, roots, undecided } = findRoots("var x; sin(pi*x) = 0", { maxBoxes: 20_000 });
  expect(reason).toBe("unbounded");
  expect(roots.filter(({ box }) => Math.abs(box.x.lo) < 999.5)).toHaveLength(1999);
  for (const k of [-1e200, -123456, 123456, 1e200])
    expect(undecided.some(({ x }) => holdsFraction(x, k))).toBe(true);
  expect(findRoots("var x, y; x + y = 3", { maxBoxes: 20_000 }).reason).toBe("underdetermined");
});

test.each([
  ["exp(x/1e40) = x", 9.667e41, 9.668e41],
  ["x*exp(-x/1e40) = 1", 9.667e41, 9.668e41],
  ["1e40*log(x) = x", 9.667e41, 9.668e41],
  ["1e20*sqrt(x) = x", 0.999e40, 1.001e40],
  ["0.5^(-x/1e40) = x/1e40 + 5", 2.999e40, 3.001e40],
])("the test of growth keeps the far root of %s", (equation, lo, hi) => {
  const { roots } = findRoots(`var x in [1e35, inf]; ${equation}`);
  expect(roots.map(({ box: { x } }) => x.lo > lo && x.hi < hi)).toEqual([true]);
});

test("no root is claimed where the equation is undefined", () => {
  for (const f of ["x^2/x", "x + 0*log(x^2)", "x + 0*sqrt(x - 1e-300)"]) {
    expect(findRoots(`var x in [-1, 1]; ${f} = 0`).roots).toEqual([]);
  }
});

test("a curve of roots is covered, and a simple root beside it is still proved", () => {
  const circle = findRoots("var x, y in [-2, 2]; x^2 + y^2 = 1");
  expect(circle.reason).toBe("underdetermined");
  for (const [p, q] of [
    [3, 4],
    [-4, 3],
    [0, -5],
    [5, 0],
  ]) {
    expect(
      circle.undecided.some(({ x, y }) => holdsFraction(x, p, 5) && holdsFraction(y, q, 5)),
    ).toBe(true);
  }
  const both = findRoots(
    "var x, y in [-20, 20]; let r = x^2 + y^2 - 1; r*(x - 15) = 0; r*(y - 15) = 0",
  );
  expect(both.roots).toHaveLength(1);
  expect(both.boxes).toBeLessThan(20_000);
});

test("with an interval parameter, one box holds the root for each value", () => {
  const [x, ...others] = rootsOf("param a in [4, 4.41]; var x in [0, 9]; x^2 = a");
  expect(others).toEqual([]);
  expect(holdsFraction(x, 2) && holdsFraction(x, 21, 10) && x.hi - x.lo < 0.11).toBe(true);
  // For some values of a there is no root, so none may be claimed.
  expect(findRoots("param a in [-0.1, 4]; var x in [0, 9]; x^2 = a").roots).toEqual([]);
  expect(findRoots("param a in [0.9, 1.1]; var x in [0, 1]; x = a").roots).toEqual([]);
});

test("a stopped search covers the rest, and resumes to the same roots", () => {
  const model = "var x in [0.5, 60.5]; sin(pi*x) = 0";
  let result = findRoots(model, { maxBoxes: 3 });
  expect(result).toMatchObject({ status: "unverified", reason: "box-limit" });
  while (result.state) {
    const boxes = [...result.roots.map(({ box }) => box), ...result.undecided];
    for (let k = 1; k <= 60; k++) expect(boxes.some(({ x }) => holdsFraction(x, k))).toBe(true);
    result = findRoots(model, { maxBoxes: 25, resume: structuredClone(result.state) });
  }
  expect(result.roots.map(({ box }, i) => holdsFraction(box.x, i + 1))).toEqual(
    Array(60).fill(true),
  );
  expect(findRoots(model, { timeLimit: 0 }).reason).toBe("time-limit");
  expect(findRoots(model, { onProgress: () => false }).reason).toBe("stopped");
});

test.each([
  ["x = 1", /x is not defined|unknown/],
  ["var x in [0, 1]", /no equations/],
  ["var x in [0, 1]; minimize x", /line 1.*no objective/],
  ["x' = x; x(0) = 1", /differential equation/],
  ["var x in [0, log(0)]; x = 1", /range of x/],
  ["var x in [pi, 3.14159265358979323846]; x = pi", /too close/],
  ["param n = 2; var x in [-2, 2]; x^n = 1", /exponent with const/],
  ["var n in [1, 9] integer; (-1)^n = 1", /base is negative/],
  ["var x[1..1001] in [0, 1]; x[1] = 0", /at most 1000/],
])("%s is refused", (model, message) => expect(() => findRoots(model)).toThrow(message));

test("a parsed model serves as its text does", () => {
  const text = "var x in [0, 2]; x^2 = 0.3";
  expect(findRoots(parseModel(text))).toEqual(findRoots(text));
  const { state } = findRoots(parseModel(text), { maxBoxes: 0 });
  expect(() => findRoots(parseModel(`${text}1`), { resume: state })).toThrow(/another model/);
});

test("bad options are refused", () => {
  const model = "var x in [0, 1]; x = 0.5";
  expect(() => findRoots(model, { width: 0 })).toThrow(/width/);
  expect(() => findRoots(model, { maxBoxes: -1 })).toThrow(/maxBoxes/);
  expect(() => findRoots(model, { contractors: ["convexity"] })).toThrow(/not convexity/);
});

const sevenths = fc.uniqueArray(fc.integer({ min: -21, max: 21 }), { minLength: 1, maxLength: 3 });
const SETS = [
  undefined,
  ["gauss-seidel"],
  ["krawczyk", "mean-value-form"],
  ["hansen-bliek-rohn", "slope-form", "box-consistency"],
  ["lp-preconditioner", "gauss-seidel"],
  ["linear-relaxation", "shaving", "gauss-seidel"],
];

test.each(SETS.map((set) => [set]))("planted roots are all found with %j", (contractors) => {
  // With u = x + k·y, the roots are the pairs of planted values of u and y. Some lie on the boundary.
  fc.assert(
    fc.property(
      sevenths,
      sevenths,
      fc.integer({ min: -2, max: 2 }),
      fc.nat(3),
      (us, ys, k, mix) => {
        const product = (name, list) => list.map((r) => `(${name} - (${r})/7)`).join("*");
        const { status, roots } = findRoots(
          `var x, y in [-3, 3]; let u = x + (${k})*y
        let f = ${product("u", us)}; let g = ${product("y", ys)}
        f + ${mix}*g*sin(x) = 0; g*exp(x/3) = 0`,
          { contractors },
        );
        const planted = us
          .flatMap((u) => ys.map((y) => [u - k * y, y]))
          .filter(([x]) => Math.abs(x) <= 21);
        expect([status, roots.length]).toEqual(["verified", planted.length]);
        for (const [x, y] of planted) {
          const [{ box }] = roots.filter(
            ({ box }) => holdsFraction(box.x, x, 7) && holdsFraction(box.y, y, 7),
          );
          expect(widest(box)).toBeLessThan(1e-11);
        }
      },
    ),
    { numRuns: contractors ? 8 : 25 },
  );
});
