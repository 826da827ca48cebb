import type { Arithmetic } from "@enclose/core";
import { Decimal, exact, type Fraction, seededRandom } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { expect, test } from "vitest";
import { ballTaylorModels, taylorModels } from "../src/index.js";
import { holds, monomials, valueAt } from "./exact.js";

const D = Decimal.clone({ precision: 60 });
const decimal = ({ num, den }: Fraction) => new D(`${num}`).div(`${den}`);

const UNARY: Record<string, (x: Decimal) => Decimal> = {
  ...Object.fromEntries(
    "sqrt exp sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh abs neg"
      .split(" ")
      .map((name) => [name, (x) => x[name]()]),
  ),
  log: (x) => x.ln(),
  expm1: (x) => x.exp().sub(1),
  log1p: (x) => x.add(1).ln(),
  sqr: (x) => x.mul(x),
  sign: (x) => new D(D.sign(x)),
};
const BINARY = ["add", "sub", "mul", "div", "pow", "atan2", "min", "max"];
const reference = { ...UNARY, ...Object.fromEntries(BINARY.map((n) => [n, (x, y) => D[n](x, y)])) };

type Expression = <T>(arithmetic: Arithmetic<T>, inputs: T[]) => T;

function randomExpression(random: () => number, depth: number): Expression {
  const pick = <T>(list: T[]) => list[Math.floor(random() * list.length)];
  if (depth === 0) {
    const input = pick([0, 1]);
    return (_, inputs) => inputs[input];
  }
  const name = pick(random() < 0.5 ? Object.keys(UNARY) : BINARY);
  const operands = (name in UNARY ? [1] : [1, pick([1, depth])]).map((less) =>
    randomExpression(random, depth - less),
  );
  return (arithmetic, inputs) => arithmetic[name](...operands.map((f) => f(arithmetic, inputs)));
}

/** Random expressions on random boxes, each with points of the domain and its values there. */
function* samples(seed: number, count: number, radii: number[]) {
  const random = seededRandom(seed);
  for (let i = 0; i < count; i++) {
    const f = randomExpression(random, 1 + (i % 3));
    const centres = [0, 1].map(() => Math.round(64 * (3 * random() - 0.9)) / 64 + 1 / 128);
    const radius = radii[i % radii.length];
    const points = [
      [1, 1],
      [-1, Math.sign(random() - 0.5)],
      [2 * random() - 1, 2 * random() - 1],
    ];
    const at = (point: number[]) => {
      const inputs = point.map((t, k) => decimal(exact(t).mul(radius).add(centres[k])));
      return exact(f(reference as never, inputs).toFixed(70));
    };
    const box = centres.map((c) => ({ lo: c - radius, hi: c + radius }));
    yield { f, box, points, at };
  }
}

describeBackends("double coefficients", (backend) => {
  test("random expressions lie in their models", () => {
    const algebras = [1, 3, 6].map((order) => taylorModels({ variables: 2, order }));
    let defined = 0;
    for (const { f, box, points, at } of samples(backend.length, 130, [
      0.5,
      2 ** -3,
      2 ** -7,
      2 ** -20,
    ])) {
      const tm = algebras[defined % 3];
      const x = f(
        tm,
        box.map((side, i) => tm.variable(i, side)),
      );
      if (!tm.isDefined(x)) continue;
      defined++;
      for (const point of points) {
        const value = at(point);
        expect(valueAt(x, point).sub(value).abs().sub("1e-55").compare(x.remainder)).toBeLessThan(
          0,
        );
      }
    }
    expect(defined).toBeGreaterThan(70);
  });
});

test("random expressions lie in their high-precision models", () => {
  const tm = ballTaylorModels({ variables: 2, order: 4, digits: 35 });
  const { balls } = tm;
  let [defined, sharp] = [0, 0];
  for (const { f, box, points, at } of samples(7, 100, [2 ** -2, 2 ** -8, 2 ** -26, 2 ** -40])) {
    const exactly = ({ lo, hi }, i) =>
      tm.affine(
        balls.from((lo + hi) / 2),
        [0, 1].map((k) => balls.from(k === i ? (hi - lo) / 2 : 0)),
      );
    const x = f(tm, box.map(exactly));
    if (!tm.isDefined(x)) continue;
    defined++;
    if (balls.toNumber(x.remainder) < 1e-28) sharp++;
    for (const point of points) {
      const value = monomials(2, 4).reduce(
        (sum, [i, j], m) =>
          sum.add(
            exact(point[0])
              .pow(i)
              .mul(exact(point[1]).pow(j))
              .mul(balls.toRational(x.coefficients[m])),
          ),
        exact(0),
      );
      expect(
        value.sub(at(point)).abs().sub("1e-55").compare(balls.toRational(x.remainder)),
      ).toBeLessThan(0);
    }
  }
  expect(defined).toBeGreaterThan(55);
  expect(sharp).toBeGreaterThan(25);
});

test.each([1, 2, 3, 5])("at order %i the remainder shrinks as width^(order + 1)", (order) => {
  const doubles = taylorModels({ variables: 2, order });
  const precise = ballTaylorModels({ variables: 2, order, digits: 80 });
  const f: Expression = (a, [x, y]) =>
    a.div(a.sin(a.mul(x, a.exp(y))), a.sqrt(a.add(x, a.atan(y))));
  const remainder = (tm, radius: number) => {
    const inputs = [1, 0.5].map((c, i) =>
      tm.add(tm.fromNumber(c), tm.mul(tm.fromNumber(radius), tm.variable(i))),
    );
    const { remainder } = f<never>(tm, inputs as never[]);
    return tm.balls ? tm.balls.toNumber(remainder) : remainder;
  };
  const slope = (tm, radius: number) =>
    Math.log2(remainder(tm, radius) / remainder(tm, radius / 2));
  expect(slope(doubles, 2 ** -6)).toBeCloseTo(order + 1, 0);
  expect(slope(precise, 2 ** -30)).toBeCloseTo(order + 1, 4);
});

test("the logistic map from 15/16 is enclosed where doubles have lost every digit", () => {
  const tm = ballTaylorModels({ variables: 1, order: 2, digits: 60 });
  const { balls } = tm;
  const orbit = [tm.affine(balls.from("15/16"), [balls.from("1e-60")])];
  const plain = [15 / 16];
  for (let i = 0; i < 60; i++) {
    orbit.push(tm.mul(tm.mul(tm.fromNumber(4), orbit[i]), tm.sub(tm.fromNumber(1), orbit[i])));
    plain.push(4 * plain[i] * (1 - plain[i]));
  }
  const digits = (i: number) => balls.toDigits(tm.range(orbit[i]), { digits: 20 });
  expect([digits(55), digits(60)]).toEqual(["0.96047526641001021259", "0.014654085013174760169"]);
  expect([plain[55].toFixed(5), plain[60].toFixed(5)]).toEqual(["0.98088", "0.92726"]);
});

test("rounding ends the convergence of doubles, and not that of high precision", () => {
  const remainder = (tm, width: number) => {
    const x = tm.mul(tm.fromNumber(width), tm.variable(0));
    const sum = [1, 2, 3].reduce((total, n) => tm.add(total, tm.pown(x, n)), tm.fromNumber(1));
    return tm.div(sum, tm.fromNumber(3)).remainder;
  };
  const doubles = taylorModels({ variables: 1, order: 2 });
  const precise = ballTaylorModels({ variables: 1, order: 2, digits: 40 });
  expect(remainder(doubles, 2 ** -10) / 3.1e-10).toBeCloseTo(1, 2);
  expect(remainder(doubles, 2 ** -30)).toBeGreaterThan(1e-17);
  expect(remainder(doubles, 2 ** -30)).toBeLessThan(1.5e-16);
  expect(precise.balls.toNumber(remainder(precise, 2 ** -30)) / 2.69e-28).toBeCloseTo(1, 2);
});

test("near a singularity the remainder is the true error, not Lagrange's", () => {
  const tm = taylorModels({ variables: 1, order: 8 });
  for (const name of ["log", "sqrt"] as const) {
    const x = tm[name](tm.variable(0, { lo: 0.25, hi: 1.75 }));
    const value = exact(UNARY[name](new D(0.25)).toFixed(50));
    expect(holds(x, [-1], value)).toBe(true);
    expect(x.remainder).toBeLessThan(1.001 * valueAt(x, [-1]).sub(value).abs().up());
  }
});

test.each([
  ["doubles", taylorModels({ variables: 1, order: 3 })],
  ["balls", ballTaylorModels({ variables: 1, order: 3, digits: 20 })],
])("outside a domain a model of %s is undefined, and stays so", (_, tm) => {
  const x = tm.variable(0);
  const wide = tm.mul(x, tm.fromNumber(2));
  const one = tm.fromNumber(1);
  const results = [
    tm.log(x),
    tm.sqrt(x),
    tm.div(one, x),
    tm.div(one, tm.add(wide, one)),
    tm.pown(x, -2),
    tm.tan(wide),
    tm.asin(wide),
    tm.acosh(wide),
    tm.atanh(x),
    tm.pow(x, one),
    tm.atan2(x, x),
    tm.fromBounds({ lo: 0, hi: Infinity }),
    tm.fromNumber(Number.NaN),
  ];
  for (const bad of results) {
    const later = [tm.sin(bad), tm.sign(bad), tm.pown(bad, 0), tm.mul(bad, tm.fromNumber(0))];
    for (const y of [bad, ...later, tm.atan2(one, bad), tm.min(bad, one), tm.integral(bad, 0)]) {
      expect(tm.isDefined(y)).toBe(false);
      expect(tm.bounds(y)).toEqual({ lo: -Infinity, hi: Infinity });
    }
  }
  const acrossTheCut = tm.bounds(tm.atan2(tm.mul(x, tm.fromNumber(0.1)), tm.neg(one)));
  expect(acrossTheCut.lo < -3.14 && acrossTheCut.hi > 3.14).toBe(true);
});
