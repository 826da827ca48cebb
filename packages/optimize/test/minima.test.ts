import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import { minimize, minimumSearch } from "../src/index.js";
import { mergeState, shareBound, splitState } from "../src/search.js";
import { expectOptimum, holdsFraction, widest } from "./check.js";
import { constrained } from "./problems.js";

describeBackends("minima", () => {
  test.each([
    [
      "on a cut",
      "var s, a in [-1, 1]; minimize 1 + (s^2 + a^2)*abs(s - a) + abs(a)",
      "1",
      [["0", "0"]],
    ],
    ["with better points outside", "var x in [-1, 1]; minimize x; x <= 0", "-1", [["-1"]]],
    ["on a circle", "var x, y in [-2, 2]; minimize x; x^2 + y^2 = 1", "-1", [["-1", "0"]]],
    [
      "at a decimal end",
      "var x in [0.1, 1]; minimize x",
      "0.100000000000000",
      [["0.100000000000000"]],
    ],
    ["at the edge of a domain", "var x in [-1, 4]; minimize sqrt(x) + x", "0", [["0"]]],
    [
      "at a kink",
      "var x, y in [-3, 3]; minimize max(x^2, (x - 2)^2) + abs(y - 1)",
      "1",
      [["1", "1"]],
    ],
    [
      "in two corners",
      "var x, y in [-1, 1]; minimize x*y",
      "-1",
      [
        ["-1", "1"],
        ["1", "-1"],
      ],
    ],
    ["on the whole plane", "var x, y; minimize x^2 - 2*x + y^4 - 4*y", "-4", [["1", "1"]]],
    [
      "past overflow",
      "var x, y; minimize x^4 + y^4 - 4*x*y",
      "-2",
      [
        ["1", "1"],
        ["-1", "-1"],
      ],
    ],
    [
      "of x·log x",
      "var x in [0, 1]; minimize x*log(x)",
      "-0.367879441171442",
      [["0.367879441171"]],
    ],
    [
      "of an entropy",
      "var p, q in [0, 1]; maximize -p*log(p) - 2*(q/2)*log(q/2); p + q = 1",
      "1.09861228866811",
      [["0.333333333333", "0.666666666667"]],
    ],
    ["of x^x", "var x in [0, 1]; minimize x^x", "0.692200627555346", [["0.367879441171"]]],
    ["with a mixed term", "var x, y; minimize x^2 + x*y + y^2 - 3*x", "-3", [["2", "-1"]]],
    ["in a vast range", "var x in [0, 1e308]; minimize abs(x - 1) + 0*sqrt(x)", "0", [["1"]]],
    ["of a tail", "var x in [0, inf]; maximize x*exp(-x)", "0.367879441171442", [["1"]]],
    [
      "pinned to a decimal end",
      "var x in [0.1, 1]; minimize x; x <= 0.1",
      "0.100000000000000",
      [["0.100000000000000"]],
    ],
    ["a maximum", "var x in [0, 3]; maximize x*exp(-x)", "0.367879441171442", [["1"]]],
    [
      "at the only feasible point",
      "var x, y in [-1, 2]; minimize x + y; x^2 + y^2 <= 0",
      "0",
      [["0", "0"]],
    ],
    ["at a cusp", "var x, y in [-2, 2]; minimize -x; y >= 0; y <= (1 - x)^3", "-1", [["1", "0"]]],
    [
      "in whole numbers",
      "var m, n in [0, 9] integer; maximize 5*m + 4*n; 0.6*m + 0.4*n <= 2.4; m + 2*n <= 6",
      "20",
      [["4", "0"]],
    ],
    [
      "mixed",
      "var x in [0, 9]; var n in [1, 9] integer; minimize x + n; x*n = 6",
      "5",
      [
        ["2", "3"],
        ["3", "2"],
      ],
    ],
    [
      "with a fixed unknown",
      "var x in [-1, 1]; var k in [0.1, 0.1]; minimize (x - k)^2",
      "0",
      [["0.1000000000", "0.1000000000"]],
    ],
  ])("%s", (_, model, minimum, minimizers) =>
    expectOptimum(minimize(model), { minimum, minimizers }),
  );

  test.each([
    "var x, y in [-2, 2]; minimize x; x^2 + y^2 <= 1; x + y >= 1.4143",
    "var x in [0.2, 0.8] integer; minimize x",
    "var x in [-2, -1]; minimize log(x)",
    "var x, y in [-2, 2]; minimize x; x^2 + y^2 = 1; x*y = 0.5000001",
  ])("%s is infeasible", (model) => {
    const { status, feasible, minimum, minimizers } = minimize(model);
    expect([status, feasible, minimum.lo > minimum.hi, minimizers]).toEqual([
      "verified",
      false,
      true,
      [],
    ]);
  });
});

test.each([
  ["var x in [-1, 1]; minimize 1/x", "unbounded"],
  ["var x, y in [-1, 1]; minimize 1/(x - y)", "unbounded"],
  ["var x in [0, 1]; minimize log(x)", "unbounded"],
  ["var x, y; minimize x - y^2", "unbounded"],
  ["var x, y; minimize x^2 + 2.001*x*y + y^2", "unbounded"],
  ["var x in [800, 900]; minimize exp(x)", "precision"],
  ["var x in [0.1 + 1e-30, 1]; minimize x; x <= 0.1", "no-feasible-point"],
  ["var x in [0, 2]; minimize x; x^2 = 2; x^2 = 2 + 1e-30", "no-feasible-point"],
  ["var x in [0, 1]; minimize x; x >= 1 + 1e-30", "no-feasible-point"],
])("%s is not verified: %s", (model, reason) => {
  const result = minimize(model, { maxBoxes: 20_000 });
  expect([result.status, result.reason, result.minimum]).toEqual(["unverified", reason, undefined]);
});

test("a tolerance that rounding rules out is reported, with true bounds", () => {
  const { reason, bounds } = minimize("var x, y in [0, 3]; minimize (x - y)^2 + x^2 - x + 1/3", {
    tolerance: 1e-25,
  });
  expect(reason).toBe("precision");
  expect(holdsFraction(bounds, 1, 12) && bounds.hi - bounds.lo < 1e-14).toBe(true);
});

test("an infimum that is not attained is still enclosed", () => {
  for (const model of [
    "var x in [0, inf]; minimize exp(-x)",
    "var x in [0, 1]; minimize x + 0*log(x)",
  ]) {
    expect(holdsFraction(minimize(model).minimum, 0)).toBe(true);
  }
});

test("with an interval parameter, the minimum for each value is enclosed sharply", () => {
  const moving = minimize("param a in [1, 2]; var x in [-5, 5]; minimize (x - a)^2", {
    width: 0.01,
  });
  expect(holdsFraction(moving.minimum, 0) && moving.minimum.hi < 1e-3).toBe(true);
  const [{ x }] = moving.minimizers;
  expect(holdsFraction(x, 1) && holdsFraction(x, 2) && x.hi - x.lo < 1.01).toBe(true);
  // No one point is feasible for all values. The minimum runs from 1 to 4.
  const { minimum } = minimize(
    "param a in [1, 2]; var x in [-5, 5]; minimize x^2; a <= x <= a + 0.25",
    { width: 0.01 },
  );
  expect(
    holdsFraction(minimum, 1) && holdsFraction(minimum, 4) && minimum.hi - minimum.lo < 3.01,
  ).toBe(true);
  const partly = minimize("param a in [1, 2]; var x in [0, 1.9]; minimize x; x >= a", {
    width: 0.01,
  });
  expect(partly.reason).toBe("no-feasible-point");
});

test("a curve of minimisers is covered", () => {
  const { minimum, minimizers } = minimize("var x, y in [-2, 2]; minimize (x^2 + y^2 - 1)^2");
  expect(holdsFraction(minimum, 0)).toBe(true);
  for (const [p, q] of [
    [3, 4],
    [-4, 3],
    [0, -5],
    [5, 0],
  ]) {
    expect(minimizers.some(({ x, y }) => holdsFraction(x, p, 5) && holdsFraction(y, q, 5))).toBe(
      true,
    );
  }
});

test("a minimum all along the edge of a domain is reached", () => {
  const { minimum } = minimize("var x, y in [-1, 1]; minimize sqrt(1 - x^2 - y^2)", {
    maxBoxes: 20_000,
  });
  expect(holdsFraction(minimum, 0)).toBe(true);
});

test("a stopped search gives true bounds, and parts of it finish the work", () => {
  const problem = constrained.find(({ name }) => name === "fpnlp6");
  const { reason, bounds, candidates, state } = minimize(problem.model, { maxBoxes: 3 });
  expect(reason).toBe("box-limit");
  expect(bounds.lo < -5.5080133 && bounds.hi > -5.5080133).toBe(true);
  expect(candidates.some(({ x, y }) => x.lo < 2.3296 && x.hi > 2.3295 && y.hi > 3.178)).toBe(true);
  expectOptimum(minimize(problem.model, { resume: state }), problem);
  const search = minimumSearch(problem.model);
  while (state.open.length > 0) {
    for (const part of splitState(state, 2).map((x) => structuredClone(x))) {
      shareBound(part, state);
      search.advance(part, { maxBoxes: 2 });
      mergeState(state, part);
    }
  }
  expectOptimum(search.result(state), problem);
});

test("what is not a problem of minimisation is refused", () => {
  expect(() => minimize("var x in [0, 1]; x = 1")).toThrow(/no objective/);
  expect(() => minimize("var x; minimize x", { tolerance: Number.NaN })).toThrow(/tolerance/);
});

const seventh = fc.integer({ min: -14, max: 14 });
const point = fc.tuple(seventh, seventh);
const SETS = [
  undefined,
  ["monotonicity", "mean-value-form", "krawczyk", "john-quadratic"],
  ["hull-consistency", "slope-form", "box-consistency", "hansen-bliek-rohn", "john-linear"],
  ["taylor-form", "convexity", "lp-preconditioner", "linear-relaxation"],
];
const distance = ([p, q]) => `((x - (${p})/7)^2 + (y - (${q})/7)^2)`;

function expectPlanted(model, contractors, [num, den], points) {
  // A weak set of contractors may run out of boxes, and must then still lose nothing.
  const result = minimize(model, { contractors, maxBoxes: contractors ? 300 : 5000 });
  if (!contractors) expect(result.status).toBe("verified");
  expect(holdsFraction(result.minimum ?? result.bounds, num, den)).toBe(true);
  for (const [p, q] of points) {
    const boxes = result.minimizers ?? result.candidates;
    const box = boxes.find(({ x, y }) => holdsFraction(x, p, 7) && holdsFraction(y, q, 7));
    expect(widest(box)).toBeLessThan(contractors ? 5 : 1e-5);
  }
}

test.each(SETS.map((set) => [set]))("planted minimisers are all kept with %j", (contractors) => {
  fc.assert(
    fc.property(fc.array(point, { minLength: 1, maxLength: 3 }), (points) => {
      const model = `var x, y in [-2, 2]; minimize 1/3 + (2 + sin(5*x*y))*${points.map(distance).join("*")}`;
      expectPlanted(model, contractors, [1, 3], points);
    }),
    {
      numRuns: contractors ? 6 : 20,
      examples: [
        [
          [
            [14, -14],
            [0, 14],
          ],
        ],
      ],
    },
  );
});

test.each(SETS.map((set) => [set]))(
  "a planted constrained minimiser is kept with %j",
  (contractors) => {
    // The objective is a distance plus a multiple of the constraint, so it is 0 at the point and else above.
    const multiplier = fc.integer({ min: -6, max: 6 });
    fc.assert(
      fc.property(point, multiplier, fc.integer({ min: -3, max: 3 }), ([p, q], m, k) => {
        const g = `((y - (${q})/7) + (${k})*(x^3 - (${p}/7)^3)/4 + sin(x - (${p})/7))`;
        const model = `var x, y in [-2.5, 2.5]
        minimize ${distance([p, q])} - (${m})/2*${g}; ${g} ${m > 0 && k > 0 ? "<=" : "="} 0`;
        expectPlanted(model, contractors, [0, 1], [[p, q]]);
      }),
      { numRuns: contractors ? 10 : 25 },
    );
  },
);
