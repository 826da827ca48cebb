import { manifoldPolynomial } from "@enclose/dynamics/manifolds";
import { polynomials } from "@enclose/taylor-models";
import { expect, test } from "vitest";
import { A, B, centreOf, KNOWN, LORENZ, near, ORIGIN } from "./manifold-systems.js";

const termsOf = (x) =>
  Object.fromEntries(
    polynomials({ variables: x.variables, order: x.order })
      .terms(x)
      .filter(({ coefficient }) => Math.abs(coefficient) > 1e-15)
      .map(({ powers, coefficient }) => [powers.join(""), coefficient]),
  );
const close = (terms) =>
  Object.fromEntries(Object.entries(terms).map(([key, x]) => [key, expect.closeTo(x, 14)]));

// The faster axis comes first, so the parameters run along y and then x.
const RESONANT = "var x\nvar y\nvar z\nnext x = 2*x + y*z\nnext y = 4*y + x^2\nnext z = z/2 + x*y";
const options = { guess: ORIGIN, kind: "unstable", order: 3 };

test("a resonant term of a map goes to the dynamics", () => {
  const {
    polynomials: gamma,
    dynamics,
    resonances,
    defect,
  } = manifoldPolynomial(RESONANT, options);
  expect(termsOf(gamma.x)).toEqual(close({ "01": 1, 21: 1 / 225 }));
  expect(termsOf(gamma.y)).toEqual(close({ 10: 1 }));
  expect(termsOf(gamma.z)).toEqual(close({ 11: 2 / 15, "03": -8 / 225 }));
  expect(dynamics.map(termsOf)).toEqual([close({ 10: 4, "02": 1 }), close({ "01": 2 })]);
  expect(resonances).toEqual([{ coordinate: 0, powers: [0, 2] }]);
  expect(defect).toBeLessThan(1e-15);
});

test("the P convention gives a graph", () => {
  const { coordinates, dynamics } = manifoldPolynomial(RESONANT, { ...options, convention: "p" });
  expect(coordinates.slice(0, 2).map(termsOf)).toEqual([{ 10: 1 }, { "01": 1 }]);
  expect(termsOf(dynamics[1])).toEqual(close({ "01": 2, 21: 2 / 15 }));
});

test("resonances of a flow, exact and near", () => {
  const flow = (rate) => `x' = ${rate}*x + y^2\ny' = y\nz' = -z`;
  expect(termsOf(manifoldPolynomial(flow(2), options).dynamics[0])).toEqual({ 10: 2, "02": 1 });
  const nearly = manifoldPolynomial(flow(2.001), options);
  expect(nearly.resonances).toEqual([]);
  expect(termsOf(nearly.polynomials.x)["02"]).toBeCloseTo(-1000, 6);
  const loose = manifoldPolynomial(flow(2.001), { ...options, resonanceTolerance: 0.01 });
  expect(loose.resonances).toHaveLength(1);
});

test("the pendulum's separatrix is 4·atan(u/4) in the gamma convention", () => {
  const given = { guess: { x: 0.1, y: 0 }, kind: "unstable", order: 25 };
  const { polynomials: gamma, dynamics } = manifoldPolynomial("x' = y\ny' = sin(x)", given);
  expect(near(gamma.x, [1])).toBeCloseTo(4 * Math.atan(1 / 4), 14);
  expect(termsOf(dynamics[0])).toEqual(close({ 1: 1 }));
});

test.each(["a spiral surface of a flow", "a spiral surface of a map"])(
  "%s, in both conventions",
  (name) => {
    const { model, kind, guess } = KNOWN[name];
    for (const convention of ["gamma", "p"]) {
      const found = manifoldPolynomial(model, {
        kind,
        guess,
        convention,
        order: 10,
        scales: [0.25, 0.125],
      });
      const [x, y, z] = centreOf({ models: found.polynomials }, [1, -0.7]);
      expect(Math.abs(z)).toBeGreaterThan(1e-3);
      expect(z).toBeCloseTo((x * y) / (8 - x), 13);
      expect(found.defect).toBeLessThan(1e-15);
    }
  },
);

test("the Lorenz series", () => {
  const given = { guess: ORIGIN, convention: "p", order: 21 };
  const unstable = manifoldPolynomial(LORENZ, { ...given, kind: "unstable", scales: A });
  const end = [1.000411148247893, 2.182244935514205, 0.083012416255112];
  expect(centreOf({ models: unstable.polynomials }, [1])).toEqual(
    end.map((x) => expect.closeTo(x, 14)),
  );
  const stable = manifoldPolynomial(LORENZ, { ...given, kind: "stable", scales: [B, 1] });
  const u = termsOf(stable.coordinates[2]);
  const reference = [7.73147340327e-3, 1.11579034982e-4, -1.23491593716e-4];
  expect([u[11] / A, u[12] / A, u[30] / A]).toEqual(reference.map((x) => expect.closeTo(x, 13)));
});

test("a point of period 2 is a saddle of the second iterate", () => {
  const henon = "var x\nvar y\nnext x = 1 + y - 1.4*x^2\nnext y = 0.3*x";
  const given = { guess: { x: 0.98, y: -0.14 }, kind: "unstable", period: 2, scales: 0.1 };
  const { polynomials: models, eigenvalues } = manifoldPolynomial(henon, given);
  const step = ([x, y]) => [1 + y - 1.4 * x * x, 0.3 * x];
  const image = centreOf({ models }, [0.3 * eigenvalues[0].re]);
  expect(step(step(centreOf({ models }, [0.3])))).toEqual(image.map((x) => expect.closeTo(x, 13)));
});

test.each([
  ["x' = y\ny' = -x", "not-hyperbolic"],
  ["x' = x + y\ny' = y", "not-diagonalisable"],
  ["x' = -x\ny' = -y", "no-manifold"],
  ["x' = 1 + x^2\ny' = y", "not-isolated"],
  ["x' = 2*x + abs(x)\ny' = -y", "domain-error"],
  ["x' = x + 1e40*x^2\ny' = -y", "overflow"],
])("%j has no polynomial: %s", (model, reason) => {
  expect(manifoldPolynomial(model, { guess: { x: 0, y: 0 }, kind: "unstable" }).reason).toBe(
    reason,
  );
});

test.each([
  [{ kind: "up" }, /kind must be "stable" or "unstable"/],
  [{ convention: "q" }, /convention must be/],
  [{ order: 0 }, /order must be/],
  [{ scales: [1, 1] }, /dimension 1, but there are 2 scales/],
  [{ scales: 0 }, /scales must be/],
  [{ period: 2 }, /period must be left out/],
  [{ guess: { x: 0 } }, /guess lacks y/],
])("refuses %j", (bad, message) => {
  expect(() => manifoldPolynomial(LORENZ, { ...options, ...bad })).toThrow(message);
});

test("refuses a flow that depends on the time", () => {
  expect(() => manifoldPolynomial("x' = x*t", options)).toThrow(/depends on the time/);
});
