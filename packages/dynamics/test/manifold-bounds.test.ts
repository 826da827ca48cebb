import { proveManifold } from "@enclose/dynamics/manifolds";
import { polynomials } from "@enclose/taylor-models";
import { expect, test } from "vitest";
import { saddleOf } from "../src/manifolds/saddle.js";
import { Tube } from "../src/manifolds/tube.js";
import { identity } from "../src/matrices.js";

const PLANE = { guess: { x: 0, y: 0 }, kind: "unstable", order: 2 };

/** The tube about y = x² in the model's own coordinates. It need not be near the manifold. */
function aboutParabola(model) {
  const square = polynomials({ variables: 1, order: 2 }).fromTerms([
    { powers: [2], coefficient: 1 },
  ]);
  const inverse = identity(2);
  return new Tube({ ...saddleOf(model, PLANE), basis: inverse.lo, inverse }, [1], [square]);
}

function expectSharp(bound, exact, side) {
  expect(side * (bound - exact)).toBeGreaterThanOrEqual(0);
  expect(bound).toBeCloseTo(exact, 9);
}

test("a flow's bounds allow for the graph's slope and curvature", () => {
  // U = 2u − u²/4 − e/4, and E = −8(u² + e) − 2uU. Each bound is attained at an end.
  const tube = aboutParabola("x' = 2*x - y/4\ny' = -8*y");
  expectSharp(tube.expansion(tube.sample(1, 0)), 1.75, -1);
  expectSharp(tube.contraction(tube.sample(1, 0.5)), 7.5, -1);
  for (const bound of tube.defects(tube.sample(1, 0))) expectSharp(bound, 12.5, 1);
});

test("a map's contraction takes the graph's slope at the image", () => {
  // U = 2u + (u² + e)/64, and ∂E/∂e = 1/4 − U/32.
  const tube = aboutParabola("var x, y\nnext x = 2*x + y/64\nnext y = y/4");
  expectSharp(tube.contraction(tube.sample(1, 0)), 0.75 - (2 - 1 / 64) / 32, -1);
});

test("what is beyond the order still counts against a cone", () => {
  // There is a second equilibrium at x = 1, by a term that the models hold only in their remainders.
  const options = { ...PLANE, order: 1 };
  const run = (scales) => proveManifold("x' = x - x^9\ny' = -y", { ...options, scales });
  expect([run(0.5).status, run(1.001).reason]).toEqual(["verified", "cone-fails"]);
});
