import { doubleWithExponent, exact, exactSum, type Fraction } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import { type TaylorModel, taylorModels } from "../src/index.js";
import { cellArithmetic, cellsPerFunction, Registers } from "../src/registers.js";
import { holds, model, monomials, valueAt } from "./exact.js";

const shapes = fc.constantFrom([0, 2], [1, 1], [1, 6], [2, 2], [2, 3], [3, 3], [2, 5], [4, 2]);
const scales = fc.constantFrom(
  [-3, 3],
  [-3, 3],
  [-60, 0],
  [-560, -500],
  [-1074, -1000],
  [490, 515],
);
const models = (variables: number, order: number) =>
  scales.chain(([least, most]) => {
    const number = fc.oneof(
      { arbitrary: doubleWithExponent(least, most), weight: 4 },
      fc.constant(0),
    );
    const maxLength = monomials(variables, order).length;
    return fc
      .tuple(fc.array(number, { maxLength, size: "max" }), fc.oneof(fc.constant(0), number))
      .map(([given, remainder]) => model(variables, order, given, Math.abs(remainder)));
  });
const cases = (count: number) =>
  shapes.chain(([v, order]) => fc.array(models(v, order), { minLength: count, maxLength: count }));
const size = (x: TaylorModel) => exactSum(Array.from(x.coefficients, Math.abs));

/** Σ|coefficient| of what `result` misses of from + Σ w·a·b, plus the operands' remainders' effect. */
function worstError(
  result: TaylorModel,
  from: TaylorModel,
  terms: [Fraction, TaylorModel, TaylorModel][],
) {
  const list = monomials(result.variables, result.order);
  const errors = new Map(
    list.map((powers, m) => [`${powers}`, exact(from.coefficients[m]).sub(result.coefficients[m])]),
  );
  let total = exact(from.remainder);
  for (const [w, a, b] of terms) {
    list.forEach((left, i) => {
      list.forEach((right, j) => {
        if (a.coefficients[i] === 0 || b.coefficients[j] === 0) return;
        const key = `${left.map((power, k) => power + right[k])}`;
        errors.set(
          key,
          w
            .mul(a.coefficients[i])
            .mul(b.coefficients[j])
            .add(errors.get(key) ?? 0),
        );
      });
    });
    const spread = size(b).add(b.remainder).mul(a.remainder).add(size(a).mul(b.remainder));
    total = total.add(w.abs().mul(spread));
  }
  return total.add(exactSum([...errors.values()].map((error) => error.abs())));
}

describeBackends("the kernel", () => {
  const made = new Map<string, Registers>();
  const load = (values: TaylorModel[]) => {
    const key = `${values[0].variables} ${values[0].order}`;
    const registers = made.get(key) ?? new Registers(values[0], 6);
    made.set(key, registers);
    for (const [cell, x] of values.entries()) registers.write(cell, x);
    return registers;
  };

  test("a sum's remainder is its exact error", () => {
    fc.assert(
      fc.property(cases(2), fc.constantFrom(1, -1), ([a, b], sign) => {
        const registers = load([a, b]);
        registers.add(0, 0, 1, sign);
        const sum = registers.read(0);
        const error = worstError(sum, a, [[exact(sign), model(a.variables, a.order, [1]), b]]);
        expect(error.compare(sum.remainder)).toBeLessThanOrEqual(0);
        expect(sum.remainder).toBeLessThanOrEqual(error.up() * (1 + 1e-13));
      }),
      { numRuns: 120 },
    );
  });

  test("weighted sums of products cover rounding, truncation, underflow and overflow", () => {
    const whole = fc.integer({ min: -9, max: 9 });
    fc.assert(
      fc.property(
        cases(5),
        whole,
        whole,
        fc.constantFrom(1, 3, 7),
        (values, weight, step, over) => {
          const [from, a0, a1, b1, b0] = values;
          const registers = load(values);
          registers.addProducts(1, 0, 1, 4, 2, 1, weight, step, over);
          const result = registers.read(1);
          if (result.remainder === Infinity) {
            expect(Math.max(...values.map((x) => size(x).up() + x.remainder))).toBeGreaterThan(
              1e140,
            );
            return;
          }
          const error = worstError(result, from, [
            [exact(weight).div(over), a0, b0],
            [exact(weight + step).div(over), a1, b1],
          ]);
          expect(error.compare(result.remainder)).toBeLessThanOrEqual(0);
        },
      ),
      { numRuns: 100 },
    );
  });

  test("rounding alone is covered, and costs a few units in the last place", () => {
    const linear = fc.array(doubleWithExponent(-1, 1), { minLength: 1, maxLength: 3 });
    const weights = fc.constantFrom([1, 1], [1, 3], [5, 7]);
    fc.assert(
      fc.property(
        linear,
        linear,
        fc.constantFrom(0, 1.1, 1e6 + 0.1),
        weights,
        (x, y, c, [w, over]) => {
          const [from, a, b] = [[c], x, y].map((given) => model(2, 2, given));
          const registers = load([from, a, b]);
          registers.addProducts(3, 0, 1, 2, 1, 0, w, 0, over);
          const result = registers.read(3);
          const error = worstError(result, from, [[exact(w).div(over), a, b]]);
          expect(error.compare(result.remainder)).toBeLessThanOrEqual(0);
          expect(result.remainder).toBeLessThan(8 * 2 ** -53 * (size(a).mul(size(b)).up() + c));
        },
      ),
      { numRuns: 300 },
    );
  });

  test("products that underflow, alone or in their weight, stay enclosed", () => {
    for (const [x, y, over] of [
      [1e-200, 1e-200, 1],
      [5e-324, 1e300, 3],
    ]) {
      const [zero, a, b] = [0, x, y].map((c) => model(1, 1, [c]));
      const registers = load([zero, a, b]);
      registers.addProducts(3, 0, 1, 2, 1, 0, 1, 0, over);
      expect(holds(registers.read(3), [0], exact(x).mul(y).div(over))).toBe(true);
    }
  });

  test("with terms of one sign, the remainder is just what was cut off", () => {
    const a = model(
      3,
      4,
      monomials(3, 4).map((_, m) => 1 / (m + 1)),
      0.25,
    );
    const square = taylorModels(a).sqr(a);
    const largest = valueAt(a, [1, 1, 1]).add(0.25).pow(2);
    expect(holds(square, [1, 1, 1], largest)).toBe(true);
    expect(largest.sub(valueAt(square, [1, 1, 1])).nearest()).toBeCloseTo(square.remainder, 10);
  });

  test("cells serve as an arithmetic, within the stated room", () => {
    const room = cellsPerFunction(4);
    const registers = new Registers({ variables: 2, order: 4 }, 2 + room);
    const cells = cellArithmetic(registers, 2, room);
    const tm = taylorModels({ variables: 2, order: 4 });
    registers.setVariable(0, 0, 1, 1.1);
    registers.setVariable(1, 1, 2, 2.1);
    for (const name of ["pow", "atan2", "div", "min"] as const) {
      cells.reset();
      expect(registers.read(cells[name](0, 1))).toEqual(
        tm[name](registers.read(0), registers.read(1)),
      );
    }
    expect(() => Array.from({ length: room }, () => cells.neg(0))).toThrow(/cells for results/);
  });
});

test("what cannot fit is refused with its size", () => {
  expect(() => taylorModels({ variables: 20, order: 20 })).toThrow(
    /137846528820 coefficients, and its tables need .* MB/,
  );
  expect(() => taylorModels({ variables: 1e9, order: 255 })).toThrow(/limit is 512 MB/);
  expect(() => new Registers({ variables: 6, order: 10 }, 1e5)).toThrow(/need 6\d{3} MB/);
  expect(() => taylorModels({ variables: 2, order: 0 })).toThrow(/order must be/);
  expect(() => taylorModels({ variables: 1.5, order: 2 })).toThrow(/variables must be/);
  const [small, large] = [2, 3].map((order) => taylorModels({ variables: 2, order }));
  expect(() => small.add(small.variable(0), large.variable(0))).toThrow(/not order 3 in 2/);
  expect(() => small.variable(2)).toThrow(/from 0 to 1/);
});
