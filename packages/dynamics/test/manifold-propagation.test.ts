import { propagateManifold } from "@enclose/dynamics/manifolds";
import { Decimal, exact, reference } from "@enclose/oracle";
import { expect, test } from "vitest";
import { centreOf, KNOWN, LORENZ, meets, near, ORIGIN, valueAt } from "./manifold-systems.js";

const PENDULUM = "param g = 1\nx' = y\ny' = g*sin(x)";
const TOP = { guess: { x: 0, y: 0 }, kind: "unstable" };
const holds = ({ box }, point) =>
  Object.values(box).every(({ lo, hi }, i) => lo <= point[i] && point[i] <= hi);

test.each(["unstable", "stable"])("the pendulum's %s separatrix is swept without a gap", (kind) => {
  const { pieces, error } = propagateManifold(PENDULUM, { ...TOP, kind, to: 6, half: "positive" });
  expect(error).toBeLessThan(1e-9);
  expect(pieces.map(({ span }) => span[0])).toEqual([
    0,
    ...pieces.slice(0, -1).map(({ span }) => span[1]),
  ]);
  expect(pieces.at(-1).span[1]).toBe(6);
  expect(Math.abs(centreOf(pieces.at(-1), [1])[0])).toBeGreaterThan(6.2);
  // On it |y| = 2·|sin(x/2)|.
  const sine = (x) => exact(Decimal.sin(new Decimal(`${x.num}`).div(`${x.den}`)).toFixed());
  const gap = ([x, y]) => y.abs().sub(sine(x.div(2)).abs().mul(2));
  for (const { models } of pieces)
    for (const at of [-1, 1]) expect(meets(models, [at], gap)).toBe(true);
});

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
  ["a stable surface of a flow", { to: 0.75 }],
  ["a spiral surface of a flow", { to: 1 }],
  ["a stable curve of a flow", { to: 2 }],
  ["a flipping unstable curve", { iterates: 3 }],
])("the pieces of %s hold it, though the local tube is thick", (name, end) => {
  const { model, kind, guess, gap } = KNOWN[name];
  const options = { kind, guess, ...end, order: 2, scales: 0.5, modelOrder: 6, tolerance: 1e-2 };
  const { pieces, error } = propagateManifold(model, options);
  expect(error).toBeLessThan(0.2);
  const some = pieces.filter((_, k) => k % Math.ceil(pieces.length / 3) === 0);
  for (const { models } of [...some, pieces.at(-1)]) {
    for (const at of [
      [-1, -1],
      [1, 1],
    ])
      expect(meets(models, at, gap)).toBe(true);
  }
});

test.each([
  ["a box", "x' = 2*x\ny' = y\nz' = -z + 4*x*y", ([x, y]) => x * y],
  ["a disc", "x' = x - 2*y\ny' = 2*x + y\nz' = -z + 3*(x^2 + y^2)", ([x, y]) => x * x + y * y],
])(
  "the rim of %s is split and cropped, and covers the surface in the region",
  (_, model, height) => {
    const options = { guess: ORIGIN, kind: "unstable", order: 4, scales: 1, to: 1, maxLength: 1 };
    const region = { x: [-2, 2], y: "[-2, 2]" };
    const { pieces, dropped, error } = propagateManifold(model, {
      ...options,
      region,
      modelOrder: 8,
      tolerance: 1e-7,
    });
    expect(dropped).toBeGreaterThan(1);
    expect(error).toBeLessThan(1e-6);
    expect(pieces.every(({ box }) => box.x.lo <= 2 && box.x.hi >= -2 && box.y.lo <= 2)).toBe(true);
    for (let angle = 0; angle < 6.3; angle += 0.1) {
      for (const radius of [1.45, 1.95]) {
        const point = [radius * Math.cos(angle), radius * Math.sin(angle)];
        expect(pieces.some((piece) => holds(piece, [...point, height(point)]))).toBe(true);
      }
    }
  },
);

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

test("a manifold that ends in a finite time is not followed past it", () => {
  const blowUp = propagateManifold("x' = x + x^3\ny' = -y", { ...TOP, scales: 1, to: 0.35 });
  expect(blowUp).toMatchObject({ status: "unverified", reason: "stalled" });
  expect(blowUp.partial.pieces.at(-1).span[1]).toBeLessThan(Math.LN2 / 2);
  const map = "var x\nvar y\nnext x = 2*x\nnext y = y/2 + 0.001*x^2*sqrt(3 - x)";
  const options = { ...TOP, scales: 1, iterates: 3, tolerance: 1e-4 };
  expect(propagateManifold(map, options).reason).toBe("domain-error");
  expect(propagateManifold(map, { ...options, region: { x: [-2.5, 2.5] } }).status).toBe(
    "verified",
  );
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
  const run = (name) => () => propagateManifold(KNOWN[name].model, { ...KNOWN[name], iterates: 1 });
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
