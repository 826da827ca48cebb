import { provePeriodicOrbit, provePeriodicPoint } from "@enclose/dynamics";
import { Decimal } from "@enclose/oracle";
import { expect, test } from "vitest";
import { CIRCLE, expectTight, holds, LORENZ } from "../systems.js";

const D = Decimal.clone({ precision: 260 });
const TWO_PI = D.acos(-1).mul(2);
const LOGISTIC = "var x\nnext x = 4*x*(1 - x)";

test("the shortest Lorenz orbit has the published point and period", () => {
  const found = provePeriodicOrbit(LORENZ, {
    section: "z = 27",
    direction: "up",
    iterates: 2,
    guess: { x: -13.8, y: -19.6 },
  });
  expect(found).toMatchObject({ status: "verified", stability: "saddle", leastIterates: 2 });
  const period = "1.558652210716174727567870209212696";
  expectTight(found.period, period, 1e-14);
  expectTight(found.state.x, "-13.763610682134200525014401054361653", 1e-13);
  expectTight(found.state.y, "-19.578751942451795538838041446009558", 1e-13);
  // Liouville's formula gives the product of the multipliers.
  const [large, small] = found.multipliers.map(({ re }) => re);
  expect(
    holds({ lo: large.lo * small.lo, hi: large.hi * small.hi }, D.mul(period, -41).div(3).exp()),
  ).toBe(true);
  expect(large.hi - large.lo).toBeLessThan(1e-9);
});

test("a repelling point to 200 digits, and one of period 100 that doubles cannot separate", () => {
  const two = provePeriodicPoint(LOGISTIC, { period: 2, guess: { x: 0.35 }, digits: 200 });
  expectTight(two.precise.x, D.sub(5, D.sqrt(5)).div(8), 1e-200);
  expect([two.stability, holds(two.multipliers[0].re, -4)]).toEqual(["repelling", true]);
  const x = D.acos(-1).mul(D.pow(3, 60)).div(D.pow(2, 100).sub(1)).sin().pow(2);
  const long = provePeriodicPoint(LOGISTIC, { period: 100, guess: { x: x.toPrecision(40) } });
  expect(long.leastPeriod).toBe(100);
  expectTight(long.precise.x, x, 1e-50);
});

test("an orbit gone round twice is known to be, and a forced oscillation is found", () => {
  const twice = provePeriodicOrbit(CIRCLE, {
    section: "y = 0",
    direction: "up",
    iterates: 2,
    guess: { x: 1.1 },
  });
  expect([twice.leastIterates, holds(twice.period, TWO_PI.mul(2))]).toEqual([1, true]);
  // The solution is (cos t + sin t)/2.
  const forced = provePeriodicOrbit("x' = cos(t) - x", {
    time: "2*pi",
    iterates: 2,
    guess: { x: 0 },
  });
  expectTight(forced.state.x, "0.5", 1e-14);
  expectTight(forced.period, TWO_PI.mul(2), 1e-14);
  expectTight(forced.multipliers[0].re, TWO_PI.mul(-2).exp(), 1e-12);
});
