import { Decimal } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { expect, test } from "vitest";
import { distance, example, exampleText, flowOf } from "./support.js";

/** Lorenz's variational equations by hand: `p` for x₀, `s` for sigma, `b` for beta, and second ones. */
function explicitLorenz() {
  const block = (v, start, [f, g, h]) => `
    x${v}' = sigma*(y${v} - x${v}) + ${f}; x${v}(0) = ${start}
    y${v}' = x${v}*(rho - z) - x*z${v} - y${v} + ${g}; y${v}(0) = 0
    z${v}' = x${v}*y + x*y${v} - beta*z${v} + ${h}; z${v}(0) = 0`;
  return flowOf(
    exampleText("lorenz-orbit") +
      block("p", 1, [0, 0, 0]) +
      block("s", 0, ["y - x", 0, 0]) +
      block("b", 0, [0, 0, "-z"]) +
      block("pp", 0, [0, "-2*xp*zp", "2*xp*yp"]) +
      block("sb", 0, ["yb - xb", "-xs*zb - xb*zs", "xs*yb + xb*ys - zs"]),
  );
}
const SUFFIXES = { x: "p", sigma: "s", beta: "b", "x,x": "pp", "sigma,beta": "sb" };

describeBackends("partials", () => {
  test.each([
    [{ partials: { order: 2 } }, 27, 1e-11],
    [
      { partials: Object.keys(SUFFIXES).map((key) => key.split(",")), bits: 106, to: 0.3 },
      5,
      1e-28,
    ],
  ])("agree with explicit variational equations: %j", (options, count, most) => {
    const { partials } = example("lorenz-orbit").approximate(options);
    const { state } = explicitLorenz().approximate({ ...options, partials: undefined });
    expect(Object.keys(partials)).toHaveLength(count);
    for (const [key, suffix] of Object.entries(SUFFIXES)) {
      expect(
        distance(
          partials[key],
          ["x", "y", "z"].map((name) => state[name + suffix]),
        ),
      ).toBeLessThan(most);
    }
  });

  test("of order 9 match a closed form", () => {
    // x = 1/(1/x₀ + a·t), whose k-th derivative in a is k!·(−t)ᵏ·xᵏ⁺¹.
    const flow = flowOf("param a = 1; x' = -a*x^2; x(0) = 1");
    const { partials } = flow.approximate({ to: 3, partials: { order: 9, by: ["a"] } });
    let wanted = 0.25;
    Object.values(partials).forEach(({ x }, k) => {
      wanted *= -0.75 * (k + 1);
      expect(x / wanted).toBeCloseTo(1, 13);
    });
    expect(Object.keys(partials)).toHaveLength(9);
  });

  test("stay accurate at and near an equilibrium, and when they grow", () => {
    for (const x of [0, 1e-200]) {
      const { partials } = flowOf("x' = sin(x); x(0) = 0").approximate({
        to: 100,
        initial: { x },
        partials: [["x"]],
      });
      expect(partials.x.x / Math.exp(100)).toBeCloseTo(1, 12);
    }
  });

  test("follow a parameter through the initial values", () => {
    // Every eccentricity has the same period, so after one the partials are those of the start.
    const { partials } = example("kepler").approximate({ to: "2*pi", partials: [["e"]] });
    expect(distance(partials.e, [-1, 0, 0, 4 / Math.sqrt(3)])).toBeLessThan(1e-12);
  });
});

test("a second partial to 100 digits", () => {
  const flow = flowOf("param a = 2; x' = a*x; x(0) = 1");
  const { partials } = flow.approximate({ to: 3, digits: 100, partials: [["a", "x", "a"]] });
  expect(partials["a,x,a"].x).toBe(
    Decimal.clone({ precision: 120 }).exp(6).mul(9).toPrecision(100),
  );
});

test("partials across a jump are refused", () => {
  expect(() =>
    flowOf("x' = 2 + sign(x); x(0) = -1").approximate({ to: 2, partials: [["x"]] }),
  ).toThrow(/jump/);
});
