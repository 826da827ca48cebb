// Each bound and cut, against closed forms at sampled points of wide boxes.
import { parseModel } from "@enclose/expression";
import fc from "fast-check";
import { expect, test } from "vitest";
import { bernsteinMaximum } from "../src/control/path.js";
import { readControlProblem } from "../src/control/problem.js";
import { Relaxation } from "../src/control/relaxation.js";
import { optimizeControl } from "../src/control/search.js";
import { Trial } from "../src/control/trial.js";
import { Derivatives } from "../src/fit/derivatives.js";
import { ObjectiveTest } from "../src/fit/objective.js";
import { readFitProblem } from "../src/fit/problem.js";
import { BoxFlow } from "../src/flow.js";
import { ModelList } from "../src/model-list.js";
import { convexBound } from "../src/quadratic.js";
import { boxAt, readSystem } from "../src/system.js";
import { controlExample, D, exactly, holds } from "./problems.js";
import { REACTORS, simulate } from "./reactors.js";

const between = (lo, hi) =>
  fc.integer({ min: 0, max: 4096 }).map((i) => lo + ((hi - lo) * i) / 4096);
/** A point, and a box around it that often ends there. */
const pointInBox = (...ranges) => {
  const reach = fc.oneof(fc.constant(0), between(0, 1), between(0, 0.01));
  return fc
    .tuple(...ranges.map((range) => fc.tuple(between(...range), reach, reach)))
    .map((sides) => ({
      point: sides.map(([x]) => x),
      box: Float64Array.from(sides.flatMap(([x, below, above]) => [x - below, x + above])),
    }));
};
const isInside = (point, box) => point.every((x, k) => box[2 * k] <= x && x <= box[2 * k + 1]);
const above = (x) => x.toNumber() + 3e-16 * Math.abs(x.toNumber());

const DATA = {
  times: ["0.1", "0.7", "1.3"],
  values: { x: ["1.9", "0.8", "0.6"] },
  weights: { x: 3 },
};
const decay = readFitProblem(parseModel("param k in [0, 4]; x' = -k*x; x(0) in [0, 4]"), DATA);
/** Σ weight·term(residual, t, exp(−k·t)), for x = a·exp(−k·t). */
const overData = ([k, a], term) =>
  DATA.times.reduce((sum, t, i) => {
    const e = exactly(-k).mul(t).exp();
    return sum.add(term(e.mul(exactly(a)).sub(DATA.values.x[i]), new D(t), e).mul(3));
  }, new D(0));

test.each([1, 3])(
  "the objective test of order %d keeps a point that meets its ceiling",
  (order) => {
    const objective = new ObjectiveTest(decay, order);
    fc.assert(
      fc.property(pointInBox([0.5, 2], [1, 3]), ({ point, box }) => {
        const value = overData(point, (r) => r.pow(2));
        expect(objective.run(box, 0, above(value))).not.toBe("excluded");
        expect(holds(objective.bounds, value) && isInside(point, box)).toBe(true);
      }),
      { numRuns: 150 },
    );
  },
);

test("the sensitivities enclose half the gradient and Hessian", () => {
  const derivatives = new Derivatives(decay, 2, 2);
  fc.assert(
    fc.property(pointInBox([0.5, 2], [1, 3]), ({ point, box }) => {
      const a = exactly(point[1]);
      const mixed = (r, t, e) =>
        t
          .mul(e)
          .mul(r.add(a.mul(e)))
          .neg();
      const terms = [
        (r, t, e) => r.mul(t).mul(e).mul(a).neg(),
        (r, _, e) => r.mul(e),
        (r, t, e) => mixed(r, t, e).mul(t).mul(a).neg(),
        mixed,
        mixed,
        (_r, _t, e) => e.pow(2),
      ];
      expect(derivatives.run(box, 1)).toBe(true);
      const ends = [...derivatives.gradient(), ...derivatives.hessian()];
      terms.forEach((term, i) => {
        expect(holds({ lo: ends[2 * i], hi: ends[2 * i + 1] }, overData(point, term))).toBe(true);
      });
    }),
    { numRuns: 30 },
  );
});

// x = u·t·exp(−k·t) is greatest at t = 1/k, where it is u/(k·e).
const peak = (constraint) =>
  readControlProblem(
    parseModel(`var u, k in [0, 9]; x' = u*exp(-k*t) - k*x; x(0) = 0; horizon 2.1
      minimize (k - 1)^2 - u + 3; always: ${constraint}`),
  );

test("long steps neither hide a peak nor cut off a feasible point", () => {
  const trial = new Trial(peak("x <= 1"), 3);
  const relaxation = new Relaxation(trial);
  const slack = fc.constantFrom(-1e-2, -1e-5, -1e-9, 1e-9, 1e-5, 1e-2);
  fc.assert(
    fc.property(pointInBox([0, 0], [0.6, 2]), slack, ({ point, box }, excess) => {
      point[0] = point[1] * Math.E * (1 + excess);
      box[0] += point[0];
      box[1] += point[0];
      const [u, k] = point.map(exactly);
      const value = k.sub(1).pow(2).sub(u).add(3);
      const verdict = trial.run(box, { level: 2, divisions: 1, cuts: "violated" });
      expect(verdict).not.toBe(excess > 0 ? "feasible" : "infeasible");
      if (excess > 0) return;
      expect(relaxation.narrow(box, above(value)) && isInside(point, box)).toBe(true);
      expect(exactly(relaxation.bound).lte(value)).toBe(true);
    }),
    { numRuns: 300 },
  );
});

test("no cut loses a feasible feed of the reactor with seven pieces", () => {
  // A local optimum is found at once, so a bound that was too high would not show in the result.
  const model = controlExample("semibatch", 7);
  const best = Object.values(optimizeControl(model, { maxBoxes: 1 }).point).map(({ lo }) => lo);
  const trial = new Trial(readControlProblem(parseModel(model)), 3);
  const relaxation = new Relaxation(trial);
  const offsets = pointInBox(...best.map(() => [0, 1]));
  const size = fc.constantFrom(1e-2, 1e-3, 1e-4);
  fc.assert(
    fc.property(offsets, size, size, ({ point, box }, less, width) => {
      const feed = best.map((u, k) => u * (1 - less * (0.1 + point[k])));
      const { value, worst } = simulate(REACTORS.semibatch, feed, 200);
      fc.pre(worst < -1e-7);
      const around = box.map((end, at) => feed[at >> 1] + width * (end - point[at >> 1]));
      const verdict = trial.run(around, { level: 1, divisions: 4, cuts: "violated" });
      expect(verdict).not.toBe("infeasible");
      expect(relaxation.narrow(around, value + 1e-11) && isInside(feed, around)).toBe(true);
    }),
    { numRuns: 25 },
  );
});

test("a peak inside one step of a quartic is bounded from both sides", () => {
  // The cubic through the ends is 0 here, so all of the peak of 1/16 is the fourth-order term.
  const run = (most) => {
    const model = `var u in [1, 1.5]; x' = 0; x(0) = 0; horizon 1; minimize u`;
    const problem = readControlProblem(parseModel(`${model}; always: t^2*(1 - t)^2 <= ${most}`));
    const settings = { level: 2, divisions: 1, cuts: "violated" };
    return new Trial(problem, 1).run(Float64Array.of(1, 1), settings);
  };
  expect([run("0.06250001"), run("0.06249999")]).toEqual(["feasible", "infeasible"]);
});

test("a constraint that is broken only just after a switch is refuted", () => {
  const model = "control u in [0, 2] pieces 2; x' = u; x(0) = 0; horizon 1; minimize x";
  const trial = new Trial(readControlProblem(parseModel(`${model}; always: u - x <= 1`)), 1);
  const box = Float64Array.of(0, 0, 1 + 1e-9, 1 + 1e-9);
  expect(trial.run(box, { level: 2, divisions: 1, cuts: "violated" })).toBe("infeasible");
});

test("the Bernstein bound is above the polynomial, and close", () => {
  // 4s(1 − s)³ is greatest at s = 1/4, and 3s(1 − s)² at s = 1/3.
  expect(bernsteinMaximum([0, 1, 0, 0, 0])).toBe(27 / 64);
  expect(holds({ lo: 0, hi: bernsteinMaximum([0, 1, 0, 0]) }, D.div(4, 9))).toBe(true);
  expect(bernsteinMaximum([0, 1, 0, 0])).toBeCloseTo(4 / 9, 8);
  expect(bernsteinMaximum([2 ** -60, 1, 2 ** -60])).toBeGreaterThan(0.5);
});

test("the convex bound is below a quadratic, and its cut keeps the level set", () => {
  const models = new ModelList({ variables: 2, order: 2 }, 0);
  const coefficients = fc.array(between(-2, 2), { minLength: 6, maxLength: 6 });
  fc.assert(
    fc.property(coefficients, between(-1, 1), between(-1, 1), (c, x, y) => {
      // Exact, since every factor has few bits.
      const value = [1, x, y, x * x, x * y, y * y].reduce((sum, m, i) => sum + c[i] * m, 0);
      const part = Float64Array.of(-1, 1, -1, 1);
      models.write(models.sum, { variables: 2, order: 2, coefficients: c, remainder: 0 });
      expect(convexBound(models, new Float64Array(2), part, value)).toBeLessThanOrEqual(value);
      expect(isInside([x, y], part)).toBe(true);
    }),
    { numRuns: 1000 },
  );
  models.write(models.sum, {
    variables: 2,
    order: 2,
    coefficients: [0, 0, 0, 1, 1.9, 1],
    remainder: 0,
  });
  expect(convexBound(models, new Float64Array(2))).toBeGreaterThan(-1e-8);
});

test.each([3, -3])("a cut of slope %d rounds outward", (slope) => {
  const models = new ModelList({ variables: 1, order: 1 }, 0);
  const part = Float64Array.of(-1, 1);
  models.write(models.sum, { variables: 1, order: 1, coefficients: [0, slope], remainder: 0 });
  expect(models.cut(part, 0, 1) && holds({ lo: part[0], hi: part[1] }, D.div(1, slope))).toBe(true);
  expect(part[1] - part[0]).toBeCloseTo(4 / 3, 12);
});

test("the best control and the best fit lie within the exact decimal ranges", () => {
  const system = readSystem(parseModel("param k in [0.1, 0.3]; x' = k; x(0) = 0"));
  const [low, high] = [0, 1].map((k) => boxAt(system, [k]));
  expect(exactly(low[0]).gte("0.1") && exactly(high[1]).lte("0.3")).toBe(true);
  expect(
    ["0.1", "0.3"].every((k) => holds({ lo: system.region[0], hi: system.region[1] }, k)),
  ).toBe(true);
});

test("a switch that is no double is enclosed", () => {
  const model = "control u in [0, 1] pieces 3; x' = u; x(0) = 0; horizon 1; minimize x";
  const { stages } = readControlProblem(parseModel(model));
  expect(stages.map(({ end }, i) => holds(end, D.div(i + 1, 3)))).toEqual([true, true, true]);
});

test("a part of the unit box maps back outward", () => {
  const flow = new BoxFlow(readSystem(parseModel("param k in [0, 2]; x' = k; x(0) = 0")), 1);
  const box = Float64Array.of(0, 2);
  flow.start(box, 0);
  flow.restrict(box, Float64Array.of(-1e-20, 1e-20));
  expect([box[0] < 1, box[1] > 1, box[1] - box[0] < 1e-15]).toEqual([true, true, true]);
});
