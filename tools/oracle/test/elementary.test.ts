import { expect, test } from "vitest";
import { Decimal, exact, type Fraction, reference } from "../src/index.js";

const Precise = Decimal.clone({ precision: 70 });
const precise = (x: number) => new Precise(String(exact(x).num)).div(String(exact(x).den));
const agrees = (value: Fraction, other: Decimal) =>
  value.div(other.toExponential()).sub(1).abs().atMost("1e-45");

const own = {
  exp2: (x) => Precise.pow(2, x),
  exp10: (x) => Precise.pow(10, x),
  expm1: (x) => x.exp().sub(1),
  log: (x) => x.ln(),
  log2: (x) => x.log(2),
  log10: (x) => x.log(10),
  log1p: (x) => x.add(1).ln(),
};
const shared = "exp sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh".split(" ");

test.each([...Object.keys(own), ...shared])("%s agrees with decimal.js", (name) => {
  for (const x of [1e-9, 0.3, -0.77, 1.25, 41.5]) {
    const other = own[name]?.(precise(x)) ?? precise(x)[name]();
    if (other.isFinite()) expect(agrees(reference[name](x), other)).toBe(true);
  }
});

test("huge angles and functions of two arguments agree with decimal.js", () => {
  expect(agrees(reference.sin(1e22), precise(1e22).sin())).toBe(true);
  expect(agrees(reference.atan2(-3, -0.1), Precise.atan2(-3, precise(-0.1)))).toBe(true);
  expect(agrees(reference.pow(0.1, -7.3), precise(0.1).pow(precise(-7.3)))).toBe(true);
  expect(agrees(reference.root(5, 3), precise(5).cbrt())).toBe(true);
});
