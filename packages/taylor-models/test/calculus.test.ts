import { bigFloatArithmetic } from "@enclose/ball";
import { intervalArithmetic } from "@enclose/interval-nearest";
import { exact, seededRandom } from "@enclose/oracle";
import { expect, test } from "vitest";
import { ballTaylorModels, polynomials, taylorModels } from "../src/index.js";
import { holds, model, monomials, valueAt } from "./exact.js";

const factorial = (n: number): bigint => (n === 0 ? 1n : BigInt(n) * factorial(n - 1));
const point = (x: number) => ({ lo: x, hi: x });

test("exp(x + y + z) has the right coefficients to order 21", () => {
  const p = polynomials({ variables: 3, order: 21 });
  const f = p.exp(p.affine(0, [1, 1, 1]));
  expect(p.size).toBe(2024);
  expect(p.terms(f).map(({ powers }) => powers)).toEqual(monomials(3, 21));
  const errors = p
    .terms(f)
    .map(
      ({ powers, coefficient }) =>
        powers.reduce((c, n) => c * Number(factorial(n)), coefficient) - 1,
    );
  expect(Math.max(...errors.map(Math.abs))).toBeLessThan(1e-14);
});

test("coefficients may be intervals or high-precision numbers", () => {
  const p = polynomials({ variables: 2, order: 6, coefficients: intervalArithmetic });
  const f = p.log1p(p.mul(p.variable(0), p.variable(1)));
  expect(
    exact(1)
      .div(3)
      .within(p.coefficient(f, [3, 3])),
  ).toBe(true);
  expect(p.coefficient(f, [3, 3]).hi).toBeCloseTo(1 / 3, 15);
  const floats = bigFloatArithmetic({ digits: 50 });
  const q = polynomials({ variables: 1, order: 7, coefficients: floats });
  const error = exact(floats.toRational(q.coefficient(q.tan(q.variable(0)), [7]))).sub(
    exact(17).div(315),
  );
  expect(error.abs().compare("1e-49")).toBe(-1);
});

test("derivative, integral, composition and evaluation agree with hand calculation", () => {
  const p = polynomials({ variables: 2, order: 4 });
  const f = p.fromTerms([
    { powers: [2, 1], coefficient: 6 },
    { powers: [0, 1], coefficient: 1 },
    { powers: [5, 0], coefficient: 9 },
  ]);
  const show = (x) =>
    p
      .terms(x)
      .map(({ powers, coefficient }) => `${coefficient}:${powers.join("")}`)
      .join(" ");
  expect(show(p.derivative(f, 0))).toBe("12:11");
  expect(show(p.integral(f, 0))).toBe("1:11 2:31");
  expect(show(p.mean(f, 1))).toBe("0.5:01 3:21");
  expect(p.evaluate(f, [2, 3])).toBe(75);
  expect(show(p.compose(f, [p.variable(1, 1), p.variable(0)]))).toBe("7:10 12:11 6:12");
  expect(() => p.compose(f, [f])).toThrow(/must have 2 entries/);
});

test("integrals sweep the top order, and means keep the remainder", () => {
  const tm = taylorModels({ variables: 1, order: 2 });
  const x = model(1, 2, [1, 1, 1], 0.125);
  const [integral, mean] = [tm.integral(x, 0), tm.mean(x, 0)];
  const value = exact(11).div(6).add(0.125);
  expect(holds(integral, [1], value) && holds(mean, [1], value)).toBe(true);
  expect(integral.remainder).toBeCloseTo(1 / 3 + 0.125, 14);
  expect(mean.remainder).toBeCloseTo(0.125, 14);
});

test("evaluation, re-expansion and composition hold the exact values", () => {
  const random = seededRandom(3);
  const signed = () => 2 * random() - 1;
  const tm = taylorModels({ variables: 2, order: 5 });
  const line = taylorModels({ variables: 1, order: 3 });
  for (let run = 0; run < 40; run++) {
    const remainder = run % 2 === 0 ? 0 : 0.01;
    const x = model(2, 5, monomials(2, 5).map(signed), remainder);
    const at = [signed(), signed()];
    const value = tm.evaluate(x, at.map(point));
    expect(valueAt(x, at).add(remainder).within(value)).toBe(true);
    expect(value.hi - value.lo).toBeLessThan(2 * remainder + 1e-14);

    const box = [0, 1].map(() => ({
      lo: -Math.round(999 * random()) / 1024,
      hi: Math.round(999 * random()) / 1024,
    }));
    const part = tm.restrict(x, box);
    expect(holds(part, [-1, 1], valueAt(x, [box[0].lo, box[1].hi]).sub(remainder))).toBe(true);
    expect(part.remainder).toBeLessThan(remainder + 1e-13);

    const t = line.variable(0);
    const curve = line.compose(x, [t, line.mul(line.sqr(t), line.fromNumber(0.5))]);
    expect(
      holds(curve, [at[0]], valueAt(x, [at[0], exact(at[0]).pow(2).div(2)]).add(remainder)),
    ).toBe(true);
    expect(line.isDefined(line.compose(x, [t, line.add(t, t)]))).toBe(remainder === 0);
  }
  expect(() => tm.evaluate(tm.variable(0), [point(1.5), point(0)])).toThrow(/domain/);
  expect(() => tm.restrict(tm.variable(0), [point(0), point(2)])).toThrow(/side 1/);
});

test("a polynomial of higher order is swept into a model", () => {
  const x = taylorModels({ variables: 1, order: 2 }).fromPolynomial(
    model(1, 4, [1, 2, 3, 0.5, -0.25]),
  );
  expect([...(x.coefficients as number[]), x.remainder]).toEqual([1, 2, 3, 0.75]);
});

test("high-precision models re-expand, evaluate and compose to 75 digits", () => {
  const tm = ballTaylorModels({ variables: 2, order: 11, digits: 75 });
  const { balls } = tm;
  const [x, y] = ["1/3", "2/7"].map((c, i) =>
    tm.variable(i, balls.widen(balls.from(c), balls.from("1e-10"))),
  );
  const f = tm.div(x, y);
  const part = tm.restrict(f, [
    { lo: 0, hi: 1 },
    { lo: -1, hi: 0 },
  ]);
  const same = tm.compose(f, [tm.variable(0), tm.variable(1)]);
  const zero = balls.from(0);
  for (const value of [
    tm.evaluate(part, [balls.from(-1), balls.from(1)]),
    tm.evaluate(same, [zero, zero]),
  ]) {
    const centre = exact(balls.toRational(x.coefficients[0])).div(
      balls.toRational(y.coefficients[0]),
    );
    const [lo, hi] = balls.toDecimals(value, { digits: 90 });
    expect(centre.within({ lo, hi })).toBe(true);
    expect(exact(hi).sub(lo).compare("1e-72")).toBe(-1);
  }
});
