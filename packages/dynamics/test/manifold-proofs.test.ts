import { proveManifold } from "@enclose/dynamics/manifolds";
import { exact } from "@enclose/oracle";
import { describe, expect, test } from "vitest";
import {
  A,
  ENDS,
  KNOWN,
  LORENZ,
  meets,
  ORIGIN,
  samplesOf,
  tubeHolds,
  valueAt,
} from "./manifold-systems.js";

describe.each(Object.entries(KNOWN))("%s", (_, known) => {
  const { model, gap, domain, ...given } = known;
  const samples = samplesOf(known);
  const holds = (local, thickness) => tubeHolds(known, local, thickness);

  test("lies in a tube that is not much too thick, and a tube that misses it is not proved", () => {
    const options = { ...given, order: 4, scales: 0.5 };
    const local = proveManifold(model, options);
    expect(local).toMatchObject({ status: "verified", domain });
    expect(holds(local, local.thickness)).toBe(true);
    expect(samples.every((u) => meets(local.models, u, gap))).toBe(true);
    let thickness = local.thickness;
    while (holds(local, thickness)) thickness *= 0.9;
    expect(local.thickness / thickness).toBeLessThan(samples === ENDS ? 12 : 60);
    expect(proveManifold(model, { ...options, thickness }).reason).toBe("tube-fails");
  });
});

const PLANE = { guess: { x: 0, y: 0 }, kind: "unstable", scales: 1 };

test.each([
  // Each manifold is a parabola, so at order 1 the least thickness is known.
  ["x' = x/2\ny' = -100*y + x^2", "unstable", 1 / 101],
  ["var x\nvar y\nnext x = 10*x\nnext y = y/100 + x^2", "unstable", 1 / 99.99],
  ["var x\nvar y\nnext x = x/100\nnext y = 100*y + x^2", "stable", 1 / 99.9999],
])("the thickness for %j is nearly sharp", (model, kind, least) => {
  const { thickness } = proveManifold(model, { ...PLANE, kind, order: 1 });
  expect(thickness).toBeGreaterThan(least);
  expect(thickness).toBeLessThan(1.1 * least);
  const thin = { ...PLANE, kind, order: 1, thickness: 0.999 * least };
  expect(proveManifold(model, thin).reason).toBe("tube-fails");
});

test("a curve that runs through a second equilibrium or fixed point is not proved", () => {
  // The x-axis is invariant, but beyond x = ±1 it is no part of the origin's manifold.
  for (const [model, kind] of [
    ["x' = x - x^3\ny' = -y", "unstable"],
    ["var x\nvar y\nnext x = 1.2*x - 0.2*x^3\nnext y = y/2", "unstable"],
    ["var x\nvar y\nnext x = (x + x^3)/2\nnext y = 2*y", "stable"],
  ]) {
    expect(proveManifold(model, { ...PLANE, kind, scales: 0.99 }).status).toBe("verified");
    expect(proveManifold(model, { ...PLANE, kind, scales: 1.001 }).reason).toBe("cone-fails");
  }
});

test("a surface that runs past a cycle, or a saddle on its diagonal, is not proved", () => {
  const cycle = "let r = x^2 + y^2\nx' = x*(1 - r) - y\ny' = y*(1 - r) + x\nz' = -z";
  const diagonal = "x' = x - y^3\ny' = 1.1*y - 1.1*x^3\nz' = -z";
  for (const model of [cycle, diagonal]) {
    const options = { guess: ORIGIN, kind: "unstable", order: 4 };
    expect(proveManifold(model, { ...options, scales: 0.5 }).status).toBe("verified");
    expect(proveManifold(model, { ...options, scales: 1.01 }).reason).toBe("cone-fails");
  }
});

test("a cone must be steep enough to hold the manifold, and flat enough to expand", () => {
  const model = "x' = x + y^2\ny' = -y + x^4";
  const options = { ...PLANE, scales: 0.5, order: 3, thickness: 0.2 };
  expect(proveManifold(model, { ...options, slope: 0.5 })).toMatchObject({
    slope: 0.5,
    thickness: 0.2,
  });
  expect(proveManifold(model, { ...options, slope: 5 }).reason).toBe("cone-fails");
  // The manifold y = x²/99.99 is mapped from |x| ≤ 0.1, where the defect's slope is 0.1.
  const map = "var x\nvar y\nnext x = 10*x\nnext y = y/100 + x^2";
  const flat = { ...PLANE, order: 1, thickness: 0.02 };
  expect(proveManifold(map, flat).slope).toBeCloseTo(0.106, 3);
  expect(proveManifold(map, { ...flat, slope: 0.09 }).reason).toBe("cone-fails");
  expect(() => proveManifold(model, { ...options, slope: 0.1 })).toThrow(/at least the thickness/);
  expect(() => proveManifold(model, { ...options, thickness: -1 })).toThrow(/positive/);
});

test("a tube that orbits leave through its sides is not proved", () => {
  expect(proveManifold("x' = x\ny' = -y + y^3", { ...PLANE, thickness: 1.1 }).reason).toBe(
    "tube-fails",
  );
  expect(proveManifold("x' = x\ny' = (x - 0.9)*y", PLANE).reason).toBe("tube-fails");
});

test("a pole, a kink, a source and an overflow are not proved", () => {
  expect(
    proveManifold("x' = x\ny' = -y + 0.001*x^2/(0.9 - x)", { ...PLANE, order: 3 }).reason,
  ).toBe("domain-error");
  expect(proveManifold("x' = x\ny' = -y + abs(x - 0.5) - 0.5", PLANE).reason).toBe("domain-error");
  expect(proveManifold("x' = x\ny' = y", PLANE).reason).toBe("not-a-saddle");
  const map = "var x\nvar y\nnext x = x/2 + x^9\nnext y = 2*y + x^2";
  expect(proveManifold(map, { ...PLANE, kind: "stable", scales: 1e9, order: 3 }).status).toBe(
    "unverified",
  );
});

test("a range of a parameter moves the saddle and bends the manifold", () => {
  const model = "param c in [0.999, 1.001]\nx' = x - c\ny' = -y + 3*c*(x - c)^2";
  const { models, point, error } = proveManifold(model, { ...PLANE, guess: { x: 1, y: 0 } });
  expect(error).toBeLessThan(0.05);
  for (const c of ["0.999", "1.001"]) {
    expect(exact(c).within(point.x)).toBe(true);
    expect(valueAt(models.x, [1]).sub(exact(c).add(1)).abs().atMost(models.x.remainder)).toBe(true);
    expect(valueAt(models.y, [1]).sub(c).abs().atMost(models.y.remainder)).toBe(true);
  }
});

test("a curve with a spiral across it, in four dimensions", () => {
  // The manifold is (y, z, w) = (1/10, −3/10, 1/4)·x² exactly.
  const model = "x' = x\ny' = -y + z + 0.6*x^2\nz' = -y - z - 0.8*x^2\nw' = -2*w + x^2";
  const { models, error } = proveManifold(model, { ...PLANE, guess: { ...ORIGIN, w: 0 } });
  expect(error).toBeLessThan(1e-13);
  for (const [name, value] of Object.entries({ y: "0.1", z: "-0.3", w: "0.25" })) {
    expect(valueAt(models[name], [-1]).sub(value).abs().atMost(models[name].remainder)).toBe(true);
  }
});

describe("Wittig's Lorenz enclosures", () => {
  const options = { guess: ORIGIN, order: 21 };

  test("the unstable curve", () => {
    const { thickness, error, models } = proveManifold(LORENZ, {
      ...options,
      kind: "unstable",
      scales: A,
    });
    expect(thickness).toBeLessThan(2e-13);
    expect(error).toBeLessThan(5.7e-13);
    const end = { x: "1.0004111482478934", y: "2.1822449355142049", z: "0.083012416255111704" };
    for (const [name, value] of Object.entries(end)) {
      expect(valueAt(models[name], [1]).sub(value).abs().atMost(models[name].remainder)).toBe(true);
    }
  });
});
