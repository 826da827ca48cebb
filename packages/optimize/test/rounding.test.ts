// Linear problems with exact data, on which every rounding shows.
import { parseFormula } from "@enclose/expression";
import { exact, exactSum, seededRandom } from "@enclose/oracle";
import { expect, onTestFinished, test, vi } from "vitest";
import { leastOfRow } from "../src/contractors/relaxation.js";
import { oddRoot, reverseHost } from "../src/contractors/reverse.js";
import {
  boxConsistency,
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
    const [rising] = linearInequality(point(v), point(-a), { lo: -Infinity, hi: Infinity });
    if (exact(v).div(a).compare(rising.lo) < 0) return false;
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

/** A short number, with which sums and products are mostly exact, or a full one. */
const mixed = () => (random() < 0.5 ? Math.ceil(8 * random()) / 4 : size());
const signed = () => (random() < 0.5 ? -mixed() : mixed());

/** v + a·(x − s), whose value is known at s alone, and there exactly. */
const line = (v, a, s) => ({
  dimension: 1,
  size: 1,
  regularity: "smooth",
  differentiate: () => flat(a, a),
  evaluate: ([x]) => (x === s ? flat(v, v) : flat(-Infinity, Infinity)),
});

test("a relaxation from the far corner keeps a crossing near the origin", () =>
  repeat(() => {
    const [v, a, lo, hi] = [signed(), signed(), -mixed(), 4096 * mixed()];
    const target = Math.round(v - a * hi + (a * lo) / 2);
    const crossing = exact(target).sub(v).div(a).add(hi);
    const box = flat(lo, hi);
    const alive = new LinearRelaxation(line(v, a, hi), false).narrow(box, flat(target, target), 0);
    return crossing.compare(lo) < 0 || (alive && crossing.within({ lo: box[0], hi: box[1] }));
  }));

test("each row of a relaxation has a limit that is not below the exact one", () =>
  repeat(() => {
    const [v, a, target, lo, hi] = [signed(), signed(), signed() / 3, -mixed() / 3, 64 * mixed()];
    const relaxation = new LinearRelaxation(line(v, a, hi), false);
    relaxation.narrow(flat(lo, hi), flat(-Infinity, target), 0);
    const [slope, limit] = relaxation.table;
    return slope === a && exact(hi).sub(lo).mul(a).add(target).sub(v).compare(limit) <= 0;
  }));

test("a centred form keeps a crossing near either end of the box", () =>
  repeat(() => {
    const v = random() < 0.5 ? 1 : -1;
    const target = (v * size()) / 3000;
    const box = flat(-1, 1);
    narrowByRow(expansionOf([0], [v], [1]), 0, box, [0], flat(target, target));
    return exact(target).sub(v).within({ lo: box[0], hi: box[1] });
  }));

test("the bound from a combination of rows is below the exact one", () =>
  repeat(() => {
    const [a, b, width, sign] = [-mixed(), signed(), mixed(), -1];
    const row = { lo: flat(a, b - 1), hi: flat(a + 1, b) };
    const least = exact(a).add(sign).mul(width).sub(b);
    return least.compare(leastOfRow(row, flat(width), 0, sign)) >= 0;
  }));

test("box consistency stops short of the exact zero", () =>
  repeat(() => {
    const [v, a, from, end] = [mixed(), 64 * mixed(), signed(), Math.round(random())];
    const [sign, target] = [random() < 0.5 ? 1 : -1, -mixed()];
    // The line starts beyond its target, and comes back to it.
    const slope = sign * (end ? a : -a);
    const box = end ? flat(from - 1e4, from) : flat(from, from + 1e4);
    boxConsistency(line(sign * v, slope, from), flat(sign * target, sign * target), box, 0);
    const zero = exact(sign * target)
      .sub(sign * v)
      .div(slope)
      .add(from);
    return zero.within({ lo: box[0], hi: box[1] }) && Math.abs(box[end] - from) > 0;
  }));

test("a centred form keeps the exact crossing of a target", () =>
  repeat(() => {
    const [v, a, target] = [signed(), signed(), signed()];
    const zero = exact(target).sub(v).div(a);
    const reach = 2 ** Math.ceil(Math.log2(Math.abs((target - v) / a) + 1e-3) + 3 * random());
    const box = flat(-reach, reach);
    const alive = narrowByRow(expansionOf([0], [v], [a]), 0, box, [0], flat(target, target));
    return alive && zero.within({ lo: box[0], hi: box[1] });
  }));

test("a Newton step's gap and an isolating box leave the exact zeros in", () =>
  repeat(() => {
    const [v, a, c] = [size(), 4096 * size(), 1 + size()];
    const [newton, square] = [new Newton(1), { rows: [0], columns: [0] }];
    const [below, above] = [-1, 1].map((sign) =>
      exact(sign * v)
        .div(a)
        .add(c),
    );
    const expansion = { ...expansionOf([c], [v], [a]), matrix: flat(-a, a) };
    newton.step(expansion, flat(c - (2 * v) / a, c + (2 * v) / a), square);
    const { lo, hi } = newton.gap;
    const box = flat(c - (2 * v) / a, c);
    const isolated = newton.isolate({ expand: () => expansionOf([c], [v], [a]) }, box, square);
    const held = isolated && below.within({ lo: box[0], hi: box[1] });
    return held && below.compare(lo) <= 0 && above.compare(hi) >= 0;
  }));

test("a gap is within the tolerance only if it is so exactly", () => {
  expect(meetsTolerance(0, 0.5, 0.5)).toBe(true);
  expect(meetsTolerance(-1e-30, 0.5, 0.5)).toBe(false);
  // The gap is 2 and the product rounds up to 2.
  expect(meetsTolerance(6, 8, 1 / 3)).toBe(false);
  expect(meetsTolerance(-Infinity, -Number.MAX_VALUE, 2)).toBe(false);
});

test("a Newton step that learns nothing keeps both ends of the box", () =>
  repeat(() => {
    const c = size() - size();
    const ends = c > 0 ? [1e-9 * c, 3 * c] : [3 * c, 1e-9 * c];
    const box = flat(...ends);
    // Every point may be a zero: the value at the centre is 0, and so may the slope be.
    const expansion = { ...expansionOf([c], [0], [0]), matrix: flat(-1, 3) };
    new Newton(1).step(expansion, box, { rows: [0], columns: [0] });
    return box[0] === ends[0] && box[1] === ends[1];
  }));

test("a wrong guess from the engine's arcsine loses no solution", () => {
  const asin = Math.asin;
  const wrong = vi.spyOn(Math, "asin").mockImplementation((x) => asin(x) + 0.1);
  onTestFinished(() => wrong.mockRestore());
  const slots = flat(0.5, 0.5, 0, 1, 0, 0.85, 0, 0);
  reverseHost("sin", 0)(slots);
  expect(wrong).toHaveBeenCalled();
  expect(slots[0] < Math.PI / 6 && Math.PI / 6 < slots[1]).toBe(true);
});

test("an odd root keeps the exact one, where the engine's power is poor", () =>
  repeat(() => {
    // At this size, rounding 1/3 alone moves the guess by dozens of ulps.
    const c = size() * (random() < 0.5 ? 1e300 : 1e-250);
    const slots = flat(c, c, -Infinity, Infinity, 0, 0, 0, 0);
    oddRoot(3)(slots);
    return exact(c).within({ lo: exact(slots[0]).pow(3), hi: exact(slots[1]).pow(3) });
  }));

test("the Taylor form keeps every point whose value reaches the upper bound", () => {
  // 1 + x + y ≤ 1 holds at (1e-20, −1e-20), though 1 − 1e-20 rounds to 1.
  const box = flat(-1, 1, -1e-20, 0);
  taylorForm(point(1), expansionOf([0, 0], [1, 1], [0, 0, 0, 0]), box, [0, 1], 1);
  expect(box[1]).toBeGreaterThanOrEqual(1e-20);
  // −1e-20 + x ≤ 1 holds just above x = 1.
  const line = flat(0, 2);
  taylorForm(point(-1e-20), expansionOf([0], [1], [0]), line, [0], 1);
  expect(line[1] > 1 && line[1] < 1.001).toBe(true);
});
