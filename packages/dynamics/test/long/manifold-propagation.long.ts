import { propagateManifold } from "@enclose/dynamics/manifolds";
import { Decimal, exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { centreOf, expectPiecesHold, meets, ORIGIN, PENDULUM } from "../manifold-systems.js";

const TOP = { guess: { x: 0, y: 0 }, kind: "unstable" };
const holds = ({ box }, point) =>
  Object.values(box).every(({ lo, hi }, i) => lo <= point[i] && point[i] <= hi);

test.each([
  ["a stable surface of a flow", { to: 0.75 }],
  ["a spiral surface of a flow", { to: 1 }],
])("the pieces of %s hold it, though the local tube is thick", expectPiecesHold);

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
