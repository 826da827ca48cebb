import { Decimal } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { describe, expect, test } from "vitest";
import {
  AT_ONE,
  closure,
  distance,
  energyDrift,
  everyFunction,
  example,
  flowOf,
} from "../approximate/support.js";

describe("Jorba and Zou's three-body problem", () => {
  const flow = example("three-body");

  test("the 10,000th upward crossing", () => {
    const events = [{ when: "z", direction: "up", stopAfter: 10_000 }];
    const result = flow.approximate({ to: 1e5, events });
    expect([result.reason, result.events.length]).toEqual(["event", 10_000]);
    expect(result.t.toFixed(6)).toBe("62837.969279");
  });

  test("the 256-bit run", () => {
    const result = flow.approximate({ to: 1, bits: 256, tolerance: "1e-80" });
    const finer = flow.approximate({ to: 1, bits: 320 });
    // The paper reports steps near 0.2. Four of them reach 0.82, and a short fifth one lands.
    expect([result.order, result.steps]).toEqual([94, 5]);
    expect(distance(result.state, finer.state)).toBeLessThan(6.5 * 2 ** -256);
    expect(distance(result.state, AT_ONE)).toBeLessThan(1e-18);
  });

  test("the energy does not drift, unless the tolerance is loose", () => {
    const { total, tau } = energyDrift({ to: 1e4 });
    expect(Math.abs(tau)).toBeLessThan(1.96);
    expect(Math.abs(total)).toBeLessThan(50);
    expect(Math.abs(energyDrift({ to: 1e4, tolerance: 1e-11 }).tau)).toBeGreaterThan(1.96);
  });

  test.each([106, 212, 250])("%i bits keep the energy", (bits) => {
    const D = Decimal.clone({ precision: 90 });
    const energy = (state) => {
      const [x, y, z, px, py, pz] = Object.values(state).map((value) => new D(value));
      const sun = D.div("0.99", D.hypot(x.sub("0.01"), y, z));
      const planet = D.div("0.01", D.hypot(x.add("0.99"), y, z));
      return D.hypot(px, py, pz).pow(2).div(2).add(y.mul(px)).sub(x.mul(py)).sub(sun).sub(planet);
    };
    const [before, after] = [0, 2].map((to) => energy(flow.approximate({ to, bits }).state));
    expect(after.sub(before).abs().toNumber()).toBeLessThan(50 * 2 ** -bits);
  });
});

describe("TIDES's problems", () => {
  test("the Lorenz orbit closes to 95 digits", () => {
    expect(closure(example("lorenz-orbit"), { digits: 100 })).toBeLessThan(1e-95);
  });

  test("500 digits of a closed form", () => {
    const D = Decimal.clone({ precision: 520 });
    const { state } = flowOf("y' = -y^2; y(0) = 3").approximate({ to: "0.1", digits: 500 });
    expect(state.y).toBe(D.div(30, 13).toPrecision(500));
  });
});

describeBackends("every function", () => {
  test("double-doubles agree with quad-doubles", () => {
    const { flow } = everyFunction();
    const [short, long] = [106, 212].map((bits) => flow.approximate({ to: 0.2, bits }).state);
    expect(distance(short, long)).toBeLessThan(1e-30);
  });
});
