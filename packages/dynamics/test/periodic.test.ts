import { provePeriodicOrbit, provePeriodicPoint } from "@enclose/dynamics";
import { Decimal, exact } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pack } from "../src/matrices.js";
import { multipliersOf } from "../src/periodic/multipliers.js";
import { CIRCLE, expectRefused, expectTight, henon, holds, SINK } from "./systems.js";

const D = Decimal.clone({ precision: 40 });
const TWO_PI = D.acos(-1).mul(2);

describeBackends("periodic points", () => {
  test("the Hénon sink of period 15, in doubles and to 70 digits", () => {
    const options = { period: 15, guess: { x: 1.1957, y: 0.0505 } };
    const plain = provePeriodicPoint(henon(1.422), options);
    expect(plain).toMatchObject({ status: "verified", leastPeriod: 15, stability: "attracting" });
    const { precise, multipliers, orbit } = provePeriodicPoint(henon(1.422), {
      period: 15,
      guess: plain.box,
      digits: 70,
    });
    for (const name of ["x", "y"]) {
      expectTight(plain.box[name], SINK[name], 1e-11);
      expectTight(precise[name], SINK[name], 1e-70);
    }
    expect(multipliers[0].re.lo).toBeCloseTo(-0.943755544539, 11);
    expect(multipliers[1].re.hi * 1e8).toBeCloseTo(1.520405, 5);
    for (const boxes of [orbit, plain.orbit]) {
      expect(boxes).toHaveLength(15);
      expect(exact(SINK.x).mul("0.3").within(boxes[1].y)).toBe(true);
    }
  });

  test("a circle's period and multiplier, on a slanted section", () => {
    const found = provePeriodicOrbit(CIRCLE, {
      section: "y = 3*x/4",
      direction: "up",
      guess: { x: 0.7 },
    });
    expect(found).toMatchObject({ status: "verified", stability: "attracting", leastIterates: 1 });
    expectTight(found.state.x, "0.8", 1e-14);
    expectTight(found.state.y, "0.6", 1e-14);
    expectTight(found.period, TWO_PI, 1e-13);
    expectTight(found.multipliers[0].re, TWO_PI.div(-5).exp(), 1e-10);
  });
});

test("what doubles show as period 30 has period 15", () => {
  const guess = { x: -0.0869282203452939, y: 0.2391536750716747 };
  expect(provePeriodicPoint(henon(1.422), { period: 30, guess })).toMatchObject({
    status: "verified",
    leastPeriod: 15,
  });
});

test("an elliptic point is proved, and its stability is left open", () => {
  const found = provePeriodicPoint("var x, y\nnext x = y\nnext y = y - x + y^2", {
    guess: { x: 0.01, y: 0 },
  });
  expect(found).toMatchObject({ status: "verified", stability: "unknown" });
  expect(found.multipliers.map(({ re, modulus }) => holds(re, "0.5") && holds(modulus, 1))).toEqual(
    [true, true],
  );
});

test.each([
  ["x + x^2 + 1e-30", "not-isolated"],
  ["x + x^2", "not-isolated"],
  ["x", "not-isolated"],
  ["x/2 + 0*log(-1 - x^2)", "domain-error"],
  ["x/2 - 1e-40*sign(sign(x) + 0.5)", "not-isolated"],
])("no point is claimed for %s", (image, reason) => {
  const found = provePeriodicPoint(`var x\nnext x = ${image}`, { guess: { x: 0.1 } });
  expect(found).toMatchObject({ status: "unverified", reason });
});

test("digits are not claimed for a range of parameters", () => {
  const options = { guess: { x: 2 }, digits: 20 };
  expect(provePeriodicPoint("param c in [1, 1.001]\nvar x\nnext x = c + x/2", options).reason).toBe(
    "too-wide",
  );
});

test.each([
  ["a centre", "x' = -y\ny' = x", "not-isolated"],
  ["a focus", "x' = -y - x/5\ny' = x", "not-isolated"],
  ["no return", "x' = 1\ny' = 1", "domain-error"],
])("no orbit is claimed for %s", (_, model, reason) => {
  const found = provePeriodicOrbit(model, {
    section: "y = 0",
    direction: "up",
    guess: { x: 1 },
    integrator: { maxSteps: 200 },
  });
  expect(found).toMatchObject({ status: "unverified", reason });
});

test("multipliers hold the eigenvalues of every member of a matrix", () => {
  const entry = fc.integer({ min: -6, max: 6 });
  const offset = fc.constantFrom(-1, 0, 1);
  const four = (x) => fc.tuple(x, x, x, x);
  fc.assert(
    fc.property(
      four(entry),
      four(offset),
      fc.constantFrom(0, 1 / 1024, 1 / 4),
      (middle, offsets, radius) => {
        const found = multipliersOf(
          pack(middle.map((x) => ({ lo: x - radius, hi: x + radius }))),
          2,
        );
        const [a, b, c, d] = middle.map((x, k) => x + offsets[k] * radius);
        const square = ((a - d) / 2) ** 2 + b * c;
        const root = new Decimal(Math.abs(square).toFixed(30)).sqrt();
        const [first, second] = [root, root.neg()].map((r) =>
          square < 0 ? [(a + d) / 2, r] : [r.add((a + d) / 2), 0],
        );
        const has = ({ re, im }, value) => holds(re, value[0]) && holds(im, value[1]);
        expect(
          (has(found[0], first) && has(found[1], second)) ||
            (has(found[1], first) && has(found[0], second)),
        ).toBe(true);
        if (radius === 0 && square !== 0)
          expect(found[0].re.hi - found[0].re.lo).toBeLessThan(1e-11);
      },
    ),
    { numRuns: 200 },
  );
});

test.each([
  [{ guess: { x: 1 } }, "invalid-argument", /section/],
  [{ section: "y = 0", time: 1, guess: { x: 1 } }, "invalid-argument", /either/],
  [{ section: "y = x^2", guess: { x: 1 } }, "invalid-argument", /affine/],
  [{ section: "y = 0", guess: { x: 1, y: 0 } }, "unknown-name", /names y; the coordinates are x/],
  [{ section: "y = 0", guess: { x: Number.NaN } }, "invalid-argument", /guess.x/],
  [{ section: "y = 0", direction: "left", guess: { x: 1 } }, "invalid-argument", /direction/],
  [{ time: "[1, 2]", guess: { x: 1, y: 0 } }, "invalid-argument", /time/],
  [{ time: -1, guess: { x: 1, y: 0 } }, "invalid-argument", /time must be positive/],
  // The equilibrium returns after any time, and is no orbit of that period.
  [{ time: 1, guess: { x: 0, y: 0 } }, "invalid-model", /give a section/],
])("an orbit is refused for %j", (options, code, message) => {
  expectRefused(() => provePeriodicOrbit(CIRCLE, options), code, message);
});

test("a forced flow has no return map", () => {
  expectRefused(
    () => provePeriodicOrbit("x' = y\ny' = cos(t) - x", { section: "y = 0", guess: { x: 1 } }),
    "invalid-model",
    /without t/,
  );
});
