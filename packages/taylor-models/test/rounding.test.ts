// Inputs made so that one term of a bound is all that keeps it true.
import { exact } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { expect, test } from "vitest";
import { curvature } from "../src/bounders/refine.js";
import { ballTaylorModels, encloseRange, taylorModels } from "../src/index.js";
import { monomialsOf } from "../src/monomials.js";
import { Registers } from "../src/registers.js";
import { holds, model, valueAt } from "./exact.js";

const U = 2 ** -53;
/** Their product is halfway between two doubles, and rounds down. */
const [A, B] = [1 + 2 ** -27, 1 + 2 ** -26];
const line = (given: number[], remainder = 0) => model(1, 4, given, remainder);
const tm = taylorModels({ variables: 1, order: 4 });

describeBackends("sums and products", () => {
  const run = (values, operate: (registers: Registers) => void) => {
    const registers = new Registers(tm, values.length);
    for (const [cell, x] of values.entries()) registers.write(cell, x);
    operate(registers);
    return registers.read(0);
  };
  const product = (a, b) => run([a, b], (registers) => registers.multiply(0, 0, 1));

  test("a coefficient is rounded once for each term that it gathers", () => {
    const [a, b] = [line([2 ** -27, A]), line([0, B, 2 ** -26])];
    expect(holds(product(a, b), [1], valueAt(a, [1]).mul(valueAt(b, [1])))).toBe(true);
  });

  test("a product is rounded again when it is added", () => {
    const result = run([line([U]), line([A]), line([B])], (r) => r.addProducts(0, 0, 1, 2));
    expect(holds(result, [0], exact(A).mul(B).add(U))).toBe(true);
    const small = run([line([1]), line([U]), line([1])], (r) => r.addProducts(0, 0, 1, 2));
    expect(holds(small, [0], exact(1).add(U))).toBe(true);
  });

  test("a weight and a weighted factor are rounded", () => {
    for (let k = 1; k < 40; k++) {
      const [x, y, over] = [1 + k / 997, 1 + k / 1009, 1023 - 2 * k];
      const result = run([line([]), line([x]), line([y])], (r) =>
        r.addProducts(0, 0, 1, 2, 1, 0, 1024, 0, over),
      );
      expect(holds(result, [0], exact(x).mul(y).mul(1024).div(over))).toBe(true);
    }
    const tiny = run([line([]), line([5e-324]), line([1e300])], (r) =>
      r.addProducts(0, 0, 1, 2, 1, 0, 1, 0, 3),
    );
    expect(holds(tiny, [0], exact(5e-324).mul(1e300).div(3))).toBe(true);
  });

  test("remainders multiply polynomials and each other, rounded upward", () => {
    expect(holds(product(line([], A), line([], B)), [0], exact(A).mul(B))).toBe(true);
    expect(holds(product(line([3]), line([], 1)), [0], exact(3))).toBe(true);
    expect(holds(product(line([], 1), line([3])), [0], exact(3))).toBe(true);
    expect(holds(product(line([0, 0, 0, 1]), line([0, 0, 1])), [1], exact(1))).toBe(true);
  });

  test("a sum keeps its rounding error, and an overflow leaves no model", () => {
    const sum = run([line([1]), line([U])], (registers) => registers.add(0, 0, 1));
    expect(holds(sum, [0], exact(1).add(U))).toBe(true);
    expect(run([line([0, Infinity])], () => {}).remainder).toBe(Infinity);
  });

  test("cells may be walked in either direction", () => {
    const values = [0, 2, 3, 5, 7].map((c) => line([c]));
    expect(run(values, (r) => r.addProducts(0, 0, 2, 3, 2, -1)).coefficients[0]).toBe(29);
  });
});

test("bounders round their sums outward", () => {
  for (const sign of [1, -1]) {
    const x = line([0, 0, 0, sign, sign * U]);
    for (const method of ["direct", "quadratic", "refine"] as const) {
      expect(valueAt(x, [1]).within(tm.bounds(x, { method }))).toBe(true);
    }
  }
  // The least value is at the end, where adding 1 and −u/4 rounds upward.
  const x = line([0, -1, -U / 2]);
  expect(valueAt(x, [1]).within(tm.bounds(x, { tolerance: 0 }))).toBe(true);
});

test("the test for a monotone polynomial rounds the slope upward", () => {
  expect(curvature(monomialsOf(tm), [0, 0, 0.5, 0, U / 4], 0)).toBeGreaterThan(1);
});

test("an overflow in refining leaves the plain bound", () => {
  const x = model(1, 10, [0, 5e307, 0, 0, 0, 0, 0, 0, 0, 0, 4e306]);
  const bounds = taylorModels(x).bounds(x, { method: "refine" });
  expect(valueAt(x, [1]).within(bounds) && valueAt(x, [-1]).within(bounds)).toBe(true);
});

test("re-expansion covers a rounded constant, and underflow", () => {
  for (const x of [line([1, 2 * U]), line([0, 5e-324]), line([0, 1, 2 * U])]) {
    expect(holds(tm.restrict(x, [{ lo: 0, hi: 1 }]), [1], valueAt(x, [1]))).toBe(true);
  }
});

test("propagation cuts outside the roots, even near a tangent, where rounding moves them far", () => {
  for (let k = 1; k < 200; k++) {
    const [b, a] = [0.3 + k / 701, 0.7 + k / 997];
    const x = line([0, b, a]);
    const hi = -(b * b) / (4 * a) + 1e-4;
    const [side] = tm.propagate(x, { lo: -Infinity, hi }) ?? [];
    for (const end of [side.lo, side.hi]) expect(valueAt(x, [end]).compare(hi)).not.toBe(-1);
    expect(side.hi - side.lo).toBeLessThan(0.025);
  }
});

test("a reciprocal is never much wider than that of the range", () => {
  for (const sign of [1, -1]) {
    const x = tm.div(tm.fromNumber(1), line([sign * 4, 3.9375]));
    const { lo, hi } = tm.bounds(x);
    expect(holds(x, [-sign], exact(16 * sign)) && holds(x, [sign], exact(sign).div(7.9375))).toBe(
      true,
    );
    expect(hi - lo).toBeLessThan(15.9);
  }
});

test("what is not a radius, or not defined, gives no bound", () => {
  for (const remainder of [null, undefined, -1, Number.NaN, "0"]) {
    const x = { ...tm.variable(0), remainder } as never;
    const unit = [{ lo: 0, hi: 1 }];
    const results = [x, tm.neg(x), tm.restrict(x, unit), tm.mean(x, 0), tm.compose(line([1]), [x])];
    expect(results.map(tm.isDefined)).toEqual(results.map(() => false));
    expect(tm.evaluate(x, unit)).toEqual({ lo: -Infinity, hi: Infinity });
  }
});

test("high-precision models keep the widths of scalars and both remainders", () => {
  const precise = ballTaylorModels({ variables: 1, order: 2, digits: 30 });
  const [three, unit] = [precise.fromNumber(3), precise.fromBounds({ lo: -1, hi: 1 })];
  for (const x of [precise.mul(three, unit), precise.mul(unit, three)]) {
    expect(exact(3).within(precise.bounds(x))).toBe(true);
  }
  const slope = exact(1).add(exact(2).pow(-70));
  const x = precise.affine(precise.balls.from(0), [precise.balls.fromRational(slope)]);
  expect(slope.within(precise.bounds(x))).toBe(true);
});

test("the range of a formula counts the remainder of its models", () => {
  const result = encloseRange("x^6 - x^8", { x: "[-1, 1]" }, { tolerance: 1e-6 });
  expect(result.status === "verified" && exact(27).div(256).within(result.value)).toBe(true);
});
