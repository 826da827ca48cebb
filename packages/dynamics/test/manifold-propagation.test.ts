import { propagateManifold } from "@enclose/dynamics/manifolds";
import { exact, reference } from "@enclose/oracle";
import { expect, test } from "vitest";
import {
  centreOf,
  expectPiecesHold,
  KNOWN,
  LORENZ,
  meets,
  near,
  ORIGIN,
  PENDULUM,
  valueAt,
} from "./manifold-systems.js";

const TOP = { guess: { x: 0, y: 0 }, kind: "unstable" };

test("a piece's variable is the time", () => {
  const model = "x' = x\ny' = -y + 3*x^2";
  const { pieces } = propagateManifold(model, { ...TOP, to: "2.1", half: "negative" });
  expect(exact("2.1").atMost(pieces.at(-1).span[1])).toBe(true);
  for (const { models, span } of pieces) {
    const x = reference.exp(span[1]);
    expect(valueAt(models.x, [1]).add(x).abs().atMost(models.x.remainder)).toBe(true);
    expect(valueAt(models.y, [1]).sub(x.pow(2)).abs().atMost(models.y.remainder)).toBe(true);
  }
});

test.each([
  ["a stable curve of a flow", { to: 2 }],
  ["a flipping unstable curve", { iterates: 3 }],
])("the pieces of %s hold it, though the local tube is thick", expectPiecesHold);

test("a state too small to limit the steps is held by the remainder in time", () => {
  // y = x^24 grows far too fast for a step's Taylor polynomial.
  const options = { ...TOP, order: 24, scales: 1 / 8, to: 0.5, half: "positive" };
  const { pieces } = propagateManifold("x' = x\ny' = 25*x^24 - y", options);
  expect(pieces.length).toBeGreaterThan(1);
  for (const { models, span } of pieces) {
    const y = reference.exp(24 * span[1]).div(exact(8).pow(24));
    expect(valueAt(models.y, [1]).sub(y).abs().atMost(models.y.remainder)).toBe(true);
  }
});

test("cropping drops arcs, and none that reach into the region", () => {
  // The manifold is y = x²/3.5.
  const map = "var x\nvar y\nnext x = 2*x\nnext y = y/2 + x^2";
  const options = { ...TOP, order: 2, scales: 1, iterates: 4, modelOrder: 5, maxLength: 0.5 };
  const { pieces, dropped } = propagateManifold(map, { ...options, region: { x: "[-2.3, 3.1]" } });
  expect(dropped).toBeGreaterThan(1);
  const spans = pieces.map(({ box }) => box.x).sort((a, b) => a.lo - b.lo);
  expect([spans[0].lo, spans.at(-1).hi]).toEqual([
    expect.closeTo(-2.5, 9),
    expect.closeTo(3.25, 9),
  ]);
  expect(spans.slice(1).every(({ lo }, k) => lo <= spans[k].hi)).toBe(true);
  for (const { models } of pieces) {
    expect(meets(models, [1], ([x, y]) => y.mul("3.5").sub(x.pow(2)))).toBe(true);
  }
});

test("a thickness in more directions than there are variables for is carried too", () => {
  // On the manifold each of the others is x², which a graph of order 1 leaves wholly to the thickness.
  const names = ["p", "q", "r", "s"];
  const lines = names.map((name, k) => `${name}' = ${k + 3}*x^2 - ${k + 1}*${name}`);
  const guess = { x: 0, p: 0, q: 0, r: 0, s: 0 };
  const options = { guess, kind: "unstable", order: 1, scales: 0.125, to: 1, half: "negative" };
  const { pieces } = propagateManifold(["x' = x", ...lines].join("\n"), options);
  const square = reference.exp(2).div(64);
  for (const name of names) {
    const model = pieces.at(-1).models[name];
    expect(valueAt(model, [1]).sub(square).abs().atMost(model.remainder)).toBe(true);
    expect(model.remainder).toBeLessThan(0.1);
  }
});

test("the iterated curve of the Hénon map has no gap", () => {
  const henon = "var x\nvar y\nnext x = 1 + y - 1.4*x^2\nnext y = 0.3*x";
  const options = { guess: { x: 0.6, y: 0.2 }, kind: "unstable", iterates: 8, half: "positive" };
  const { pieces, local, error } = propagateManifold(henon, options);
  expect(error).toBeLessThan(1e-10);
  let [x, y] = centreOf(local, [1]);
  for (let k = 0; k < 8; k++) [x, y] = [1 + y - 1.4 * x * x, 0.3 * x];
  const starts = [...pieces.map(({ models }) => near(models.x, [-1])), x];
  const ends = [local.point.x.lo, ...pieces.map(({ models }) => near(models.x, [1]))];
  expect(starts).toEqual(ends.map((end) => expect.closeTo(end, 10)));
});

test("a failed local proof and spent budgets", () => {
  const run = (more) => propagateManifold(PENDULUM, { ...TOP, to: 6, ...more });
  expect(run({ scales: 1, thickness: 1e-30 })).toEqual({
    status: "unverified",
    reason: "tube-fails",
    advice: expect.any(String),
  });
  expect(run({ maxBoxes: 3 })).toMatchObject({
    reason: "box-limit",
    partial: { pieces: { length: 3 } },
  });
  expect(run({ timeLimit: 0 }).reason).toBe("time-limit");
  expect(run({ onProgress: () => false }).reason).toBe("stopped");
});

test.each([
  [{ to: undefined }, /to must be a positive time/],
  [{ to: -1 }, /to must be a positive time/],
  [{ iterates: 2 }, /left out for a flow/],
  [{ half: "left" }, /half must be/],
  [{ region: { w: [0, 1] } }, /region names w/],
  [{ modelOrder: 2 }, /at least 3/],
  [{ maxLength: 0 }, /positive/],
])("refuses %j", (bad, message) => {
  expect(() =>
    propagateManifold(LORENZ, { guess: ORIGIN, kind: "unstable", to: 1, ...bad }),
  ).toThrow(message);
});

test("says what it cannot propagate", () => {
  const run = (name) => () => {
    const { model, guess, kind } = KNOWN[name];
    return propagateManifold(model, { guess, kind, iterates: 1 });
  };
  expect(run("a stable curve of a map")).toThrow(/inverse map/);
  expect(run("a spiral surface of a map")).toThrow(/dimension 2/);
});

test("the pieces hold the manifold of each value in a range of a parameter", () => {
  const model = "param c in [0.999, 1.001]\nx' = x\ny' = -y + 3*c*x^2";
  const { pieces } = propagateManifold(model, { ...TOP, scales: 1, to: 2, half: "positive" });
  const { models, error } = pieces.at(-1);
  expect(error).toBeLessThan(0.1);
  for (const c of ["0.999", "1.001"]) {
    expect(meets(models, [1], ([x, y]) => y.sub(x.pow(2).mul(c)))).toBe(true);
  }
});
