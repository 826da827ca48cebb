import { parseFormula } from "@enclose/expression";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  boxConsistency,
  hullConsistency,
  LinearRelaxation,
  linearInequality,
  Newton,
  narrowByRow,
  preconditionerRow,
  quadraticEquation,
  quadraticInequality,
  System,
  sweepWithOptimalRows,
  taylorForm,
} from "../src/contractors.js";
import { holdsFraction } from "./check.js";

const formula = (texts, inputs = ["x", "y"]) => parseFormula(texts, { inputs });
const flat = (...ends) => Float64Array.from(ends);
const side = (box, k) => ({ lo: box[2 * k], hi: box[2 * k + 1] });
const exactly = (x) => ({ lo: x, hi: x });

const { sin, cos, tan, exp, log, abs, min, max, sign } = Math;
const named = "sqrt expm1 log1p asin acos atan sinh cosh tanh asinh acosh atanh".split(" ");
const FUNCTIONS = [
  ...Object.entries({ sin, cos, tan, exp, log, abs, sign }).map(([name, f]) => [`${name}(x)`, f]),
  ...named.map((name) => [`${name}(x)`, Math[name]]),
  ...[2, 3, 4, 6, 7, -1, -2, -3].map((n) => [`x^(${n})`, (x) => x ** n]),
  ["min(x, y)", min],
  ["max(x, y)", max],
  ["atan2(x, y)", Math.atan2],
  ["x^y", (x, y) => (x > 0 ? x ** y : Number.NaN)],
  ["-(x*y)/(x - y) + y", (x, y) => -(x * y) / (x - y) + y],
];

describeBackends("hull consistency", () => {
  const value = fc.oneof(
    fc.integer({ min: -64, max: 64 }).map((k) => k / 64),
    fc.integer({ min: -99, max: 99 }).map((k) => k / 8),
  );
  const margin = fc.constantFrom(0, 1e-9, 0.25, 3, 20, Infinity);
  test.each(FUNCTIONS)("keeps a point that meets the target of %s", (text, f) => {
    const { targets, narrow } = hullConsistency(formula([text]));
    fc.assert(
      fc.property(value, value, fc.array(margin, { minLength: 6, maxLength: 6 }), (x, y, m) => {
        const near = f(x, y);
        if (!Number.isFinite(near) || (x === 0 && y === 0)) return true;
        // The engine's functions are good to far more than 12 digits at these arguments.
        const error = 1e-12 * (abs(near) + 1);
        targets.set([near - error - m[4], near + error + m[5]]);
        const box = flat(x - m[0], x + m[1], y - m[2], y + m[3]);
        return narrow(box) && box[0] <= x && x <= box[1] && box[2] <= y && y <= box[3];
      }),
      { numRuns: 120 },
    );
  });

  test.each([
    ["sin(x)", 0.5, [1, 7], [(5 * Math.PI) / 6, (13 * Math.PI) / 6]],
    ["cos(x)", 0.5, [-6, 2], [(-5 * Math.PI) / 3, Math.PI / 3]],
    ["x^6", 64, [-1, 9], [2, 2]],
    ["x^(-3)", -8, [-9, -0.1], [-0.5, -0.5]],
    ["x^4 + x", 2, [-100, 100], [-(102 ** 0.25), 2]],
  ])("solves %s = %d sharply", (text, target, start, ends) => {
    const { targets, narrow } = hullConsistency(formula([text], ["x"]));
    const box = flat(...start);
    targets.fill(target);
    expect(narrow(box)).toBe(true);
    for (const k of [0, 1]) expect(box[k]).toBeCloseTo(ends[k], 12);
  });
});

test("interval quadratics keep exact roots, and are sharp", () => {
  const all = { lo: -Infinity, hi: Infinity };
  const whole = fc.integer({ min: -50, max: 50 });
  const scale = fc.constantFrom(1, -1, 2 ** -500, -(2 ** 400));
  fc.assert(
    fc.property(whole, whole, scale, (p, q, s) => {
      // s(7t − p)(3t − q)
      const [a, b, c] = [p * q, -(3 * p + 7 * q), 21].map((x) => exactly(s * x));
      const pieces = quadraticEquation(a, b, c, all);
      const held = (list) =>
        list.some((x) => holdsFraction(x, p, 7)) && list.some((x) => holdsFraction(x, q, 3));
      return (
        held(pieces) &&
        held(quadraticInequality(a, b, c, all)) &&
        pieces.every(({ lo, hi }) => hi - lo < 1e-12)
      );
    }),
    { numRuns: 300 },
  );
  expect(quadraticEquation(exactly(-1), { lo: 0, hi: 0 }, { lo: -1, hi: 4 }, all)).toEqual([
    { lo: -Infinity, hi: -0.5 },
    { lo: 0.5, hi: Infinity },
  ]);
  expect(quadraticEquation(exactly(1), { lo: 2.5, hi: 3 }, { lo: -1, hi: 1 }, all)).toHaveLength(3);
  expect(quadraticInequality(exactly(1), exactly(1), exactly(1), all)).toEqual([]);
  const [left, right] = linearInequality({ lo: 1, hi: 2 }, { lo: -3, hi: 7 }, all);
  expect(holdsFraction(left, -1, 7) && holdsFraction(right, 1, 3)).toBe(true);
  expect([left.hi, right.lo].map(Math.fround)).toEqual([-1 / 7, 1 / 3].map(Math.fround));
});

test("linear contractors solve linear equations to rounding, and lose nothing to it", () => {
  const whole = fc.integer({ min: -9, max: 9 });
  fc.assert(
    fc.property(whole, whole, fc.constantFrom(1, 1e6), (p, q, reach) => {
      const system = new System(formula([`7*x - (${p})`, `3*y + 7*x - (${p + q})`]));
      const zero = flat(0, 0, 0, 0);
      const both = [0, 1];
      const square = { rows: both, columns: both };
      const ways = [
        ...["gauss-seidel", "krawczyk", "hansen-bliek-rohn"].map(
          (method) => (box) => new Newton(2).step(system.expand(box, both), box, square, method),
        ),
        (box) => new Newton(2).isolate(system, box, square),
        (box) => new LinearRelaxation(system, false).narrow(box, zero, p),
        (box) => sweepWithOptimalRows(system.expand(box, both), box, both, both, box.slice()),
        (box) =>
          both.map((row) =>
            narrowByRow(system.expandBySlopes(box, both), row, box, both, flat(0, 0)),
          ),
      ];
      for (const way of ways) {
        const box = flat(-3.1 * reach, 4 * reach, -4 * reach, 5.3 * reach);
        for (let turn = 0; turn < 4; turn++) way(box);
        expect(holdsFraction(side(box, 0), p, 7) && holdsFraction(side(box, 1), q, 3)).toBe(true);
        expect(box[1] - box[0]).toBeLessThan(1e-7);
      }
    }),
    { numRuns: 30 },
  );
});

test("a system of linear inequalities with interval coefficients is narrowed to its hull", () => {
  // With a in [1, 2], the first two add up to x ≤ 3. No single one of them bounds x below 10.
  const texts = ["a*x + y - z", "a*x - y + z"];
  const system = new System(formula(texts, ["x", "y", "z", "a"]), flat(1, 2));
  const relaxation = new LinearRelaxation(system, false);
  const narrowed = (box) =>
    [0, 1, 2, 3].every((seed) => relaxation.narrow(box, flat(-Infinity, 2, -Infinity, 4), seed));
  const box = flat(0, 10, -99, 99, -99, 99);
  expect(narrowed(box)).toBe(true);
  expect(box[0] === 0 && box[1] >= 3 && box[1] < 3 + 1e-6).toBe(true);
  expect(narrowed(flat(3.001, 10, -99, 99, -99, 99))).toBe(false);
});

test("a zero on a face of the box, or slopes, prove no uniqueness", () => {
  const system = new System(formula(["x - 1"], ["x"]));
  const step = (expand, ends, method) => {
    const box = flat(...ends);
    return new Newton(1).step(system[expand](box, [0]), box, { rows: [0], columns: [0] }, method);
  };
  expect(step("expand", [0, 3])).toBe("unique");
  expect(step("expand", [1, 3])).toBe("undecided");
  expect(step("expand", [1, 3], "hansen-bliek-rohn")).toBe("undecided");
  expect(step("expand", [2, 3])).toBe("empty");
  expect(step("expandBySlopes", [0, 3])).toBe("undecided");
});

test("box consistency and the Taylor form cut what plain evaluation cannot", () => {
  const box = flat(0, 4);
  boxConsistency(new System(formula(["x^2 - 4*x + 3"], ["x"])), flat(0, 0), box, 0);
  expect([...box]).toEqual([expect.closeTo(0.75, 12), expect.closeTo(3.25, 12)]);
  // x² − 4x + 3 about the centre 2.5, below 0.
  const wide = flat(0, 5);
  const expansion = new System(formula(["2*x - 4"], ["x"])).expand(wide, [0]);
  const bound = taylorForm(exactly(-0.75), expansion, wide, [0], 0);
  expect(bound <= -1 && wide[0] <= 1 && wide[1] >= 3).toBe(true);
  expect([bound, ...wide]).toEqual([-1, 1, 3].map((x) => expect.closeTo(x, 12)));
});

test("Kearfott's optimal rows for Brown's function", () => {
  const inputs = ["a", "b", "c", "d", "f"];
  const texts = [...inputs.slice(0, 4).map((x) => `${x} + a + b + c + d + f - 6`), "a*b*c*d*f - 1"];
  const box = flat(0, 2, 0.5, 1.1, 0.8, 1.2, 0.9, 1.5, -2, 2);
  const all = [0, 1, 2, 3, 4];
  const expansion = new System(formula(texts, inputs)).expand(box, all);
  const rows = { width: [1, 0, -1, 0, 0], left: [1, 0, 0, -1, 0], right: [1, -1, 0, 0, 0] };
  for (const [aim, row] of Object.entries(rows)) {
    expect(preconditionerRow(expansion, box, all, all, 0, aim)).toEqual(
      row.map((y) => expect.closeTo(y, 6)),
    );
  }
});
