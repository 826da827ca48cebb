import { Decimal, exact } from "@enclose/oracle";
import { assert, describe, test } from "vitest";
import { compileFlow } from "../../src/index.js";
import { CIRCLE, contains, enclose, width } from "./models.js";

const D = Decimal.clone({ precision: 40 });

function stepsOf(text, options) {
  const steps = [];
  enclose(text, { ...options, onStep: (step) => steps.push(step) });
  return steps;
}

describe.each(["lohner", "hermite-obreshkov", "taylor-model"])("the steps of %s", (method) => {
  test.each([
    ["1000", 1003],
    ["1000.1", "999.3"],
    ["0.1", "0.7"],
  ])("hold the solution at the very ends of their spans, from %s to %s", (from, to) => {
    const options = { from, to, method, step: 0.1, initial: { x: 0, y: 0 } };
    const steps = stepsOf("x' = 1\ny' = 2*t", options);
    assert.isAbove(steps.length, 5);
    for (const { span, tube, at } of steps) {
      assert.isBelow(width(tube.x), 0.11);
      for (const t of [span.lo, span.hi]) {
        const [x, y] = [exact(t).sub(from), exact(t).pow(2).sub(exact(from).pow(2))];
        assert.ok(
          [tube, at(t)].every((box) => x.within(box.x) && y.within(box.y)),
          `${t}`,
        );
        assert.isBelow(width(at(t).x), 1e-11);
      }
    }
  });
});

test("a step that is lost in the rounding of the time claims nothing beyond its ends", () => {
  const steps = stepsOf("x' = 1\nx(1e15) = 0", { to: "1e15 + 1", step: 0.3 });
  assert.lengthOf(steps, 4);
  for (const { span, tube, at, state } of steps) {
    assert.isBelow(width(state.x), 1e-14);
    for (const t of [span.lo, span.hi]) {
      for (const { x } of [tube, at(t)]) assert.ok(x.lo <= t - 1e15 && t - 1e15 <= x.hi);
    }
  }
});

test("a range of times in a long step is enclosed about as tightly as it can be", () => {
  const { span, at } = stepsOf(CIRCLE, { to: 4, step: 4, order: 40 })[0];
  const times = { lo: 3, hi: 3.001953125 };
  const { y } = at(times);
  assert.ok(span.hi >= 4 && contains(y, D.sin(times.lo)) && contains(y, D.sin(times.hi)));
  assert.isBelow(width(y), 1.05 * width(times));
});

// The implicit side of the formula is far from linear over so wide a set.
test.each([2, 3, 4, 6])("one corrected step of order %d holds both ends of a range", (order) => {
  const flow = compileFlow("x' = x^2");
  for (const radius of [0.01, 0.05, 0.2]) {
    for (const to of [0.1, 0.2, 0.3, -0.2, -0.4]) {
      const x = { lo: 1 - radius, hi: 1 + radius };
      const options = { to, order, step: 1, method: "hermite-obreshkov", initial: { x } };
      const { state } = flow.enclose(options);
      for (const end of [x.lo, x.hi]) {
        assert.ok(
          exact(end)
            .div(exact(1).sub(exact(end).mul(to)))
            .within(state.x),
          `${radius} ${to}`,
        );
      }
    }
  }
});

test("the remainder counts within a step too", () => {
  const [{ at }] = stepsOf("x' = x\nx(0) = 1", { to: 0.25, step: 0.25, order: 2 });
  assert.ok(contains(at(0.125).x, D.exp(0.125)) && width(at(0.125).x) < 1e-3);
});
