// Inputs made so that one term of the method is all that keeps an enclosure true.
import { exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { compileFlow } from "../../src/index.js";
import { Remainder } from "../../src/taylor-model/remainder.js";
import { taylorStepper } from "../../src/taylor-model.js";
import { zeros } from "../../src/validated/midrad.js";
import { holds, verified } from "./support.js";

const stepMap = (mid: number[], rad: number[], error: number[]) => ({
  matrix: { mid: Float64Array.from(mid), rad: Float64Array.from(rad) },
  error: { ...zeros(2), rad: Float64Array.from(error) },
  derivative: zeros(0),
});

test.each(["both", "qr", "parallelepiped"] as const)("%s counts the Jacobian's width", (method) => {
  const remainder = new Remainder(2, method);
  for (const i of [0, 1]) remainder.replace(i, 1);
  expect(remainder.prepare(stepMap([1, 0, 0, 1], [0.5, 0.25, 0, 0], [0.125, 0]))).toBe(true);
  remainder.accept();
  expect(remainder.radius(0)).toBeGreaterThanOrEqual(1.875);
  expect(remainder.radius(0)).toBeLessThan(1.875001);
});

test("a flat parallelepiped counts the error of its computed inverse", () => {
  for (let k = 1; k < 12; k++) {
    const [a, b, c, d] = [0.3, 0.7, 0.9, 2.1 + k * 1e-12];
    const remainder = new Remainder(2, "parallelepiped");
    expect(remainder.prepare(stepMap([a, b, c, d], [0, 0, 0, 0], [1, 0]))).toBe(true);
    const needed = exact(d).div(exact(a).mul(d).sub(exact(b).mul(c)));
    expect(needed.compare(remainder.tracks[0].next.radii.rad[0])).toBe(-1);
  }
});

test("the Jacobian's box holds the polynomial, even where no solution is", () => {
  const flow = taylorStepper("x' = x^2", { variables: 1, modelOrder: 1, step: 0.125 });
  flow.setRange(0, 0.5, 1.5, 0);
  flow.start(0);
  flow.step(1);
  const [centre, slope] = Array.from(flow.model(0).coefficients);
  expect(centre - slope).toBeLessThan(flow.box[0]);
  expect(flow.inputs.mid[0] - flow.inputs.rad[0]).toBeLessThanOrEqual(centre - slope);
});

test("a start and an end that are known only roughly hold every choice of both", () => {
  const flow = taylorStepper("x' = t", { variables: 0 });
  flow.setRange(0, 0, 0);
  flow.start(1, 1.5);
  expect(flow.advance(3, 3.25)).toBe("arrived");
  for (const value of [(9 - 1.5 ** 2) / 2, (3.25 ** 2 - 1) / 2]) {
    expect(holds(flow.model(0), [], exact(value))).toBe(true);
  }
});

test.each([
  ["1000.1", "1001"],
  ["1000.1", "999"],
  ["1000.1", "1000.1"],
  ["1000.3", "1000.3"],
  ["1000.1", 1000.1],
  ["1000.3", 1000.3],
])("the steps from %s to %s hold the solution at both ends of their spans", (from, to) => {
  const onStep = ({ span, tube, at }) => {
    for (const time of [span.lo, span.hi]) {
      const value = exact(time).sub(from);
      expect(value.within(tube.x) && value.within(at(time).x)).toBe(true);
    }
  };
  verified(compileFlow("x' = 1\nx(0) = 0").enclose({ from, to, method: "taylor-model", onStep }));
});

test("an initial value at the edge of its formula's domain is still enclosed", () => {
  const flow = compileFlow("param k in [0, 0.25]\nx' = -x^2\nx(0) = k^1.5");
  const { state, method } = verified(flow.enclose({ to: 1 }));
  expect(method).toBe("taylor-model");
  expect(exact(0).within(state.x) && exact(1).div(9).within(state.x)).toBe(true);
  expect(state.x.hi - state.x.lo).toBeLessThan(0.115);
});

test("a returned set keeps the curved terms and the remainder, and a later run reads them", () => {
  const flow = compileFlow("x' = 0\ny' = x^2\nx(0) in [-1, 1]\ny(0) = 0");
  for (const modelOrder of [1, 2]) {
    const { set } = verified(flow.enclose({ to: 1, modelOrder, maxBoxes: 1 }));
    const { state } = verified(flow.enclose({ to: 2, set, modelOrder: 2, maxBoxes: 1 }));
    expect(exact(2).within(state.y)).toBe(true);
  }
});

test("a step to a time within a rough start has a tube for all of that start", () => {
  const flow = taylorStepper("x' = 1", { variables: 0 });
  flow.setRange(0, 0, 0);
  flow.start(0, 1);
  expect(flow.step(0.625)).toBe("arrived");
  expect(flow.tube[0] <= -1 && flow.tube[1] >= 1).toBe(true);
});
