import { exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { compileFlow } from "../../src/index.js";
import { holds, verified } from "./support.js";

const decay = compileFlow("param k in [1, 3]\ny' = -k*y^2\ny(0) in [1, 2]");
const solution = (y, k, t) => exact(y).div(exact(y).mul(k).mul(t).add(1));
const CORNERS = [
  [1, 1],
  [1, 3],
  [2, 1],
  [2, 3],
];

test("enclose chooses its method, and names it", () => {
  const narrow = { to: 1, parameters: { k: 1 } };
  const methodOf = (options, flow = decay) =>
    flow.enclose({ ...narrow, maxSteps: 1, ...options }).method;
  expect(methodOf({})).toBe("taylor-model");
  expect(methodOf({ initial: { y: "0.1" } })).toBe("lohner");
  expect(methodOf({ initial: { y: "[1, 1.000000001]" } })).toBe("lohner");
  expect(methodOf({ initial: { y: 1 }, modelOrder: 2 })).toBe("taylor-model");
  expect(methodOf({ jacobian: true })).toBe("lohner");
  expect(methodOf({ method: "hermite-obreshkov" })).toBe("hermite-obreshkov");
  const linear = compileFlow("param k in [1, 2]\ny' = sin(t) - k*y\ny(0) in [1, 2]");
  expect(methodOf({}, linear)).toBe("lohner");
  expect(methodOf({ parameters: {} }, linear)).toBe("taylor-model");
  expect(() => methodOf({ method: "taylor-model", digits: 30 })).toThrow(/does not offer digits/);
  expect(() => methodOf({ method: "lohner", maxBoxes: 4 })).toThrow(/maxBoxes is for/);
  expect(() => methodOf({ maxBoxes: 0 })).toThrow(/maxBoxes/);
  expect(() => methodOf({ remainder: "none" })).toThrow(/remainder/);
});

test("splitting carries a set that one piece cannot, and every step holds all of it", () => {
  const options = { to: 2, modelOrder: 4 };
  expect(decay.enclose({ ...options, maxBoxes: 1 })).toMatchObject({ reason: "too-wide" });
  let reached = 0;
  const { state, pieces } = verified(
    decay.enclose({
      ...options,
      onStep({ span, t, tube, at, state }) {
        expect(span.lo).toBe(reached);
        reached = t.lo;
        const within = 0.75 * span.lo + 0.25 * span.hi;
        const boxes = [at(within).y, tube.y, state.y];
        for (const [y, k] of CORNERS) {
          expect(
            [within, within, t.lo].every((time, i) => solution(y, k, time).within(boxes[i])),
          ).toBe(true);
        }
        expect(boxes[0].hi).toBeLessThan(1.05 * solution(2, 1, within).up());
      },
    }),
  );
  expect(reached).toBe(2);
  expect(state.y.lo).toBeGreaterThan(0.98 / 7);
  expect(state.y.hi).toBeLessThan(1.02 * 0.4);
  let area = 0;
  for (const { variables, models } of pieces) {
    expect(variables.map(({ name }) => name)).toEqual(["y", "k"]);
    const [y, k] = variables.map(({ centre, radius }) => exact(centre).add(radius));
    expect(holds(models.y, [1, 1], solution(y, k, 2))).toBe(true);
    area += 4 * variables[0].radius * variables[1].radius;
  }
  expect(pieces.length).toBeGreaterThan(1);
  expect(area).toBeCloseTo(2, 12);
});

test("values within a step include both remainders", () => {
  for (const [order, modelOrder] of [
    [1, 6],
    [12, 1],
  ]) {
    const [initial, parameters] = [{ y: "[1, 1.125]" }, { k: 1 }];
    const onStep = ({ span, at }) => {
      const time = 0.01 * span.lo + 0.99 * span.hi;
      for (const y of [1, 1.125]) expect(solution(y, 1, time).within(at(time).y)).toBe(true);
      expect(() => at(7)).toThrow(/within the step/);
    };
    verified(
      decay.enclose({
        to: 0.5,
        step: 0.125,
        order,
        modelOrder,
        maxBoxes: 1,
        initial,
        parameters,
        onStep,
      }),
    );
  }
});

test("an initial value moves with the parameter that it is made from", () => {
  const flow = compileFlow("param k in [1, 2]\ny' = -k^2\ny(0) = k^2");
  const { state, pieces } = verified(flow.enclose({ to: 1 }));
  expect(pieces.map(({ variables }) => variables.map(({ name }) => name))).toEqual([["k"]]);
  expect(state.y.lo <= 0 && state.y.hi >= 0 && state.y.hi - state.y.lo < 1e-13).toBe(true);
});

test.each([1, 8])("the set of at most %i pieces can be continued", (maxBoxes) => {
  const [initial, parameters] = [{ y: "[1, 1.0625]" }, { k: "[1, 1.0625]" }];
  const { set } = verified(
    decay.enclose({ to: "1/3", initial, parameters, maxBoxes, modelOrder: 1 }),
  );
  for (const method of ["lohner", "taylor-model"] as const) {
    const { state } = verified(decay.enclose({ to: 0.375, set, method }));
    expect(
      solution(1.0625, 1, 0.375).within(state.y) && solution(1, 1.0625, 0.375).within(state.y),
    ).toBe(true);
    expect(state.y.hi - state.y.lo).toBeLessThan(0.06);
  }
});

test("an affine set keeps its shape, backward in time too", () => {
  const flow = compileFlow("x' = (x - y)^2\ny' = 0");
  const set = { centre: [1, 1], matrix: [[1], [1]], box: [{ lo: -1, hi: 1 }] };
  const { state } = verified(flow.enclose({ to: -0.01, set, method: "taylor-model" }));
  expect(state.x.lo <= 0 && state.x.lo > -1e-12 && state.x.hi >= 2).toBe(true);
});

test("a run that stops returns what it has proved", () => {
  const blowUp = compileFlow("y' = y^2\ny(0) in [1, 2]").enclose({ to: 1, maxBoxes: 2 });
  expect(blowUp).toMatchObject({
    status: "unverified",
    reason: "too-wide",
    method: "taylor-model",
  });
  const { t, state } = blowUp.reached;
  expect(t.hi > 0.45 && t.hi < 0.5 && solution(2, -1, t.lo).within(state.y)).toBe(true);
  const reasonOf = (options) => decay.enclose({ to: 2, ...options }).reason;
  expect(reasonOf({ maxSteps: 2 })).toBe("step-limit");
  expect(reasonOf({ timeLimit: 0 })).toBe("time-limit");
  expect(reasonOf({ onProgress: () => false })).toBe("stopped");
  expect(compileFlow("y' = log(y)\ny(0) in [-1, 1]").enclose({ to: 1 }).reason).toBe(
    "domain-error",
  );
});

test("a run of no length gives the initial set", () => {
  const seen = [];
  const { state } = verified(decay.enclose({ to: 0, onStep: ({ at }) => seen.push(at(0).y) }));
  for (const { lo, hi } of [state.y, seen[0]]) {
    expect(lo <= 1 && hi >= 2 && hi - lo < 1 + 1e-12).toBe(true);
  }
});
