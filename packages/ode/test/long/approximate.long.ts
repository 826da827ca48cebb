import { exact, seededRandom } from "@enclose/oracle";
import { expect, test } from "vitest";
import { distance, energyDrift, example } from "../approximate/support.js";

test("the three-body energy does not drift in a million time units", () => {
  const { total, tau, count } = energyDrift({ to: 1e6 });
  expect(count / 3_698_632).toBeCloseTo(1, 3);
  expect(Math.abs(tau)).toBeLessThan(1.96);
  expect(Math.abs(total)).toBeLessThan(500);
});

test("Hénon-Heiles energy errors have mean zero and grow like the root of time", () => {
  const random = seededRandom(1);
  const starts = Array.from({ length: 200 }, () => ({ initial: { y: 0.1 + 0.01 * random() } }));
  const energy = ({ state: { x, y, "x'": u, "y'": v } }) => {
    const squares = [x, y, u, v].reduce((sum, value) => sum.add(exact(value).pow(2)), exact(0));
    return squares.div(2).add(exact(x).pow(2).mul(y)).sub(exact(y).pow(3).div(3));
  };
  const results = example("henon-heiles").ensemble(starts, {
    to: 1e4,
    tolerance: 1e-20,
    times: [0, 1e2, 1e4],
  });
  const [early, late] = [1, 2].map((k) => {
    const errors = results.map(({ samples }) =>
      energy(samples[k]).sub(energy(samples[0])).nearest(),
    );
    const spread = Math.hypot(...errors) / Math.sqrt(errors.length);
    expect(Math.abs(errors.reduce((a, b) => a + b) / errors.length)).toBeLessThan(
      (3 * spread) / Math.sqrt(errors.length),
    );
    return spread;
  });
  expect(late / early).toBeGreaterThan(5);
  expect(late / early).toBeLessThan(15);
});

test("the Lorenz orbit at 500 digits agrees with 100, and returns when run backward", () => {
  const integrator = example("lorenz-orbit").integrator({ digits: 500 });
  const start = integrator.current().state;
  const coarse = example("lorenz-orbit").approximate({ to: "0.15", digits: 100 });
  expect(distance(integrator.advance({ to: "0.15" }).state, coarse.state)).toBeLessThan(1e-97);
  const { state } = integrator.advance({ to: 0 });
  for (const name of ["x", "y", "z"]) {
    expect(exact(state[name]).sub(start[name]).abs().compare("1e-497")).toBe(-1);
  }
});

test("Kepler's partials up to order 9 in four variables leave an error of order 10", () => {
  const flow = example("kepler");
  const direction = { x: 0.01, "x'": -0.008, y: 0.006, "y'": 0.009 };
  const by = Object.keys(direction);
  const start = flow.approximate({ to: 0 }).state;
  const { state, partials } = flow.approximate({ to: 1, partials: { order: 9, by } });
  expect(Object.keys(partials)).toHaveLength(714);
  const error = (size) => {
    const predicted = { ...state };
    for (const [key, values] of Object.entries(partials)) {
      const names = key.split(",");
      const factor = (name, i) => (size * direction[name]) / (i + 1 - names.indexOf(name));
      const weight = names.map(factor).reduce((a, b) => a * b);
      for (const name of by) predicted[name] += weight * values[name];
    }
    const initial = Object.fromEntries(
      by.map((name) => [name, start[name] + size * direction[name]]),
    );
    return distance(predicted, flow.approximate({ to: 1, initial }).state);
  };
  expect(Math.log2(error(2) / error(1))).toBeCloseTo(10, 0);
  expect(error(0.25)).toBeLessThan(1e-14);
});

test("Kepler's second partials to 100 digits", () => {
  const { partials } = example("kepler").approximate({
    to: "2*pi",
    digits: 100,
    partials: [["e", "e"]],
  });
  // After one period they are those of the start, where y′ = √((1 + e)/(1 − e)).
  const { "y'": speed, ...others } = partials["e,e"];
  expect(distance(others, [0, 0, 0])).toBeLessThan(1e-98);
  expect(exact(speed).pow(2).sub(exact(1024).div(27)).abs().nearest()).toBeLessThan(1e-97);
});
