// Linear problems with exact data, on which every rounding shows.
import { parseFormula } from "@enclose/expression";
import { exact, exactSum, seededRandom } from "@enclose/oracle";
import { expect, test } from "vitest";
import {
  LinearRelaxation,
  linearInequality,
  Newton,
  narrowByRow,
  System,
  taylorForm,
} from "../src/contractors.js";
import { meetsTolerance } from "../src/minima/result.js";

const random = seededRandom(9);
const size = () => (0.5 + random()) * 2 ** Math.floor(12 * random() - 6);
const flat = (...ends) => Float64Array.from(ends);
const point = (x) => ({ lo: x, hi: x });
const expansionOf = (centre, values, matrix) => ({
  centre: flat(...centre),
  values: flat(...values.flatMap((x) => [x, x])),
  matrix: flat(...matrix.flatMap((x) => [x, x])),
  isLipschitz: true,
});

function repeat(property) {
  for (let run = 0; run < 400; run++) expect(property(), `run ${run}`).toBe(true);
}

test("a centred form holds the exact range", () =>
  repeat(() => {
    const [v, a, b, c, d] = [size(), size(), size(), size(), size()];
    const box = flat(-size(), c + size(), -size(), d + size());
    const target = flat(-Infinity, Infinity);
    narrowByRow(expansionOf([c, d], [v], [a, b]), 0, box, [0, 1], target);
    const at = (x, y) => exactSum([v, exact(x).sub(c).mul(a), exact(y).sub(d).mul(b)]);
    return at(box[0], box[2]).compare(target[0]) >= 0 && at(box[1], box[3]).compare(target[1]) <= 0;
  }));

test("a centred form and a Newton step keep the exact zero", () =>
  repeat(() => {
    const [v, a, c] = [size() - size(), size(), size()];
    const zero = exact(c).sub(exact(v).div(a));
    const reach = 1.5 * Math.abs(v / a);
    const [first, second] = [0, 1].map(() => flat(c - reach, c + reach));
    const expansion = expansionOf([c], [v], [a]);
    narrowByRow(expansion, 0, first, [0], flat(0, 0));
    new Newton(1).step(expansion, second, { rows: [0], columns: [0] });
    const { lo, hi } = linearInequality(point(v), point(a), { lo: -Infinity, hi: Infinity })[0];
    const ray = exact(-v).div(a).compare(hi) <= 0 && lo === -Infinity;
    return ray && [first, second].every(([lo, hi]) => zero.within({ lo, hi }));
  }));

test("the Taylor form bounds the exact vertex", () =>
  repeat(() => {
    const [v, g, h] = [size(), size(), size()];
    const bound = taylorForm(point(v), expansionOf([0], [g], [h]), flat(-1e5, 1e5), [0], Infinity);
    return (
      exact(v)
        .sub(
          exact(g)
            .pow(2)
            .div(2 * h),
        )
        .compare(bound) >= 0
    );
  }));

test("a linear relaxation keeps the exact crossing", () => {
  const formula = parseFormula(["a*x + y", "x - b*y"], { inputs: ["x", "y", "a", "b"] });
  const [a, b] = [0.3, 1.7];
  const relaxation = new LinearRelaxation(new System(formula, flat(a, a, b, b)), false);
  repeat(() => {
    const [p, q] = [size(), size()];
    const y = exact(p).sub(exact(a).mul(q)).div(exact(a).mul(b).add(1));
    const box = flat(-200 - size(), 300 + size(), -200 - size(), 300 + size());
    const alive = relaxation.narrow(box, flat(p, p, q, q), Math.floor(99 * random()));
    return alive && y.within({ lo: box[2], hi: box[3] }) && box[3] - box[2] < 1e-7;
  });
});

test("a gap is within the tolerance only if it is so exactly", () => {
  expect(meetsTolerance(0, 0.5, 0.5)).toBe(true);
  expect(meetsTolerance(-1e-30, 0.5, 0.5)).toBe(false);
  expect(meetsTolerance(-Infinity, -Number.MAX_VALUE, 2)).toBe(false);
});
