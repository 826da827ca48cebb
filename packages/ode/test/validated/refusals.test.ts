import { exact } from "@enclose/oracle";
import { assert, describe, expect, test } from "vitest";
import { compileFlow } from "../../src/index.js";
import { assertStopsBefore, CIRCLE, LORENZ } from "./models.js";

describe("no flow is verified through a singularity", () => {
  test.each([
    ["x' = x^2", 1, 1, 1],
    ["x' = x^2", 1, 2, 1],
    ["x' = x^2", "[0.5, 1]", 1, 1],
    ["x' = 1/(t - 1)^2", 0, 2, 1],
    ["x' = 0*x + 0/(t - 1)", 0, 2, 1],
    ["x' = -1/x", 1, 1, 0.5],
    ["x' = -sqrt(x)", 1, 3, 2],
    ["x' = log(1 - t)", 0, 2, 1],
    ["x' = asin(t)", 0, 2, 1],
    ["x' = tan(pi*t/2)", 0, 2, 1],
    ["x' = sign(1 - t)", 0, 2, 1],
    ["x' = sqrt((t - 1)^2)", 0, 2, 1],
    ["x' = x^(2/3)", 0, 1, 1e-300],
  ])("%s from %s to t = %s", (text, x, to, singular) => {
    assertStopsBefore(text, { to, initial: { x }, method: "lohner" }, singular);
  });
});

test("x' = x² stops just short of t = 1, with a true enclosure there", () => {
  const flow = compileFlow("x' = x^2\nx(0) = 1");
  for (const options of [{}, { digits: 20 }]) {
    const { reason, reached } = flow.enclose({ to: 1, ...options });
    assert.ok(reason === "blow-up" && reached.t.lo > 1 - 1e-12);
    const { t, state } = reached.precise ?? reached;
    const solution = (time) => exact(1).div(exact(1).sub(time));
    assert.ok(solution(t.lo).atMost(state.x.hi) && exact(state.x.lo).atMost(solution(t.hi)));
  }
});

test("each stop has its reason", () => {
  const lorenz = compileFlow(LORENZ);
  const reasonOf = (options) =>
    lorenz.enclose({ to: 9, initial: { x: 1, y: 1, z: 1 }, ...options }).reason;
  assert.strictEqual(
    reasonOf({ method: "lohner", initial: { x: "[1, 2]", y: 1, z: 1 } }),
    "too-wide",
  );
  assert.strictEqual(reasonOf({ maxSteps: 3 }), "step-limit");
  assert.strictEqual(reasonOf({ timeLimit: 0 }), "time-limit");
  assert.strictEqual(reasonOf({ onProgress: () => false }), "stopped");
  assert.strictEqual(reasonOf({ signal: { aborted: true } }), "stopped");
  const outside = compileFlow("x' = log(x)\nx(0) in [-1, 1]").enclose({ to: 1 });
  assert.ok(outside.reason === "domain-error" && outside.advice.includes("log"));
  assert.strictEqual(compileFlow("x' = x\nx(0) = 1e290").enclose({ to: 99 }).reason, "blow-up");
});

test("a tolerance beyond the precision is no blow-up", () => {
  assert.strictEqual(compileFlow(CIRCLE).enclose({ to: 1, tolerance: 1e-300 }).status, "verified");
});

test("a run that was stopped can be continued", () => {
  const flow = compileFlow(CIRCLE);
  const { reached } = flow.enclose({ to: "pi", maxSteps: 2 });
  const { x } = flow.enclose({ to: "pi", set: reached.set }).state;
  assert.ok(exact(-1).within(x) && x.hi - x.lo < 1e-15);
});

test.each([
  [{ to: undefined }, "invalid-argument", /final time/],
  [{ to: Number.NaN }, "non-finite", /to must be finite/],
  [{ to: "1/0" }, undefined, /to/],
  [{ to: "[1, 2]" }, "invalid-argument", /to must be a number/],
  [{ to: "2*" }, "syntax", /to "2\*"/],
  [{ order: 0 }, "invalid-argument", /order/],
  [{ order: 1, method: "hermite-obreshkov" }, "invalid-argument", /order/],
  [{ step: -1 }, "invalid-argument", /step/],
  [{ step: 1e-300 }, "invalid-argument", /step must be at least/],
  [{ to: 1e305 }, "limit-exceeded", /final time/],
  [{ from: -1e305 }, "limit-exceeded", /initial time/],
  [{ onStep: 3 }, "invalid-argument", /onStep must be a function/],
  [{ set: { snapshot: null } }, "dimension-mismatch", /set needs/],
  [{ tolerance: 1 }, "invalid-argument", /tolerance/],
  [{ digits: 1001 }, "invalid-argument", /digits/],
  [{ digits: 20, centre: "double" }, "invalid-argument", /not both/],
  [{ method: "euler" }, "invalid-argument", /"lohner" or/],
  [{ initial: { w: 1 } }, "unknown-name", /w/],
  [{ parameters: { k: 1 } }, "unknown-name", /k/],
  [{ initial: { x: { lo: 2, hi: 1 } } }, "invalid-argument", /reversed/],
  [{ initial: { x: { lo: 0, hi: Infinity } } }, "non-finite", /initial value of x/],
  [{ initial: { x: "1e400" } }, "non-finite", /initial value of x/],
  [{ initial: { x: null } }, "invalid-argument", /initial value of x/],
  [{ set: { centre: [1], matrix: [[]], box: [] } }, "dimension-mismatch", /2 numbers/],
  [{ set: { centre: [1, Number.NaN], matrix: [[], []], box: [] } }, "non-finite", /centre\[1\]/],
])("refuses %j", (options, code, message) => {
  const run = () => compileFlow(CIRCLE).enclose({ to: 1, ...options });
  expect(run).toThrow(message);
  expect(run).toThrow(expect.objectContaining(code ? { code } : { name: "EncloseError" }));
});

test("refuses what a model or a set cannot give", () => {
  const { set } = compileFlow(CIRCLE).enclose({ to: 1 });
  expect(() => compileFlow("x' = x").enclose({ to: 1 })).toThrow(/line 1: x has no initial value/);
  expect(() => compileFlow("u' = u").enclose({ to: 2, set })).toThrow(/other variables/);
  expect(() => compileFlow(CIRCLE).enclose({ to: 2, set, jacobian: true })).toThrow(
    /without jacobian/,
  );
  const steered = compileFlow("control u in [0, 1] pieces 2\nx' = u\nx(0) = 0");
  expect(() => steered.enclose({ to: 1 })).toThrow(/control u/);
  const large = Array.from({ length: 201 }, (_, i) => `x${i}' = 1\nx${i}(0) = 0`).join("\n");
  expect(() => compileFlow(large).enclose({ to: 1 })).toThrow(/limit is 200/);
});
