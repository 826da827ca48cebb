import { findPeriodicPoints, periodicPointSearch } from "@enclose/dynamics";
import { parseModel } from "@enclose/expression";
import { mergeState, splitState } from "@enclose/optimize/search";
import { Decimal, exact } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { expect, test } from "vitest";
import { expectRefused, expectTight, henon, holds } from "./systems.js";

const D = Decimal.clone({ precision: 40 });
const line = (range, image) => `var x in ${range}\nnext x = ${image}`;

describeBackends("the global search", () => {
  test("finds the logistic map's points, sin²(πk/(2^n ± 1)), with their periods and multipliers", () => {
    const { status, roots } = findPeriodicPoints(line("[0, 1]", "4*x*(1 - x)"), { period: 4 });
    const points = [15, 17].flatMap((q) =>
      Array.from({ length: 8 }, (_, k) =>
        D.acos(-1)
          .mul(k + +(q === 17))
          .div(q)
          .sin()
          .pow(2),
      ),
    );
    points.sort((a, b) => a.cmp(b));
    expect([status, roots.length]).toEqual(["verified", 16]);
    for (const [k, { box, unique, multipliers }] of roots.entries()) {
      expectTight(box.x, points[k].toDecimalPlaces(35), 2e-14);
      expect([unique, holds(multipliers[0].modulus, k === 0 ? 256 : 16)]).toEqual([true, true]);
    }
    expect(roots.map((root) => root.leastPeriod).sort()).toEqual([
      1,
      1,
      2,
      2,
      ...new Array(12).fill(4),
    ]);
    expect(roots.filter((root) => root.onBoundary)).toEqual([roots[0]]);
  });

  test("loses no planted point, and counts each once", () => {
    const planted = fc.uniqueArray(fc.integer({ min: -9999, max: 9999 }), {
      minLength: 1,
      maxLength: 4,
    });
    // −258 is where the first cut falls.
    fc.assert(
      fc.property(planted, (places) => {
        const product = places.map((k) => `(x - ${k}/10000)`).join("*");
        const { status, roots } = findPeriodicPoints(line("[-1, 1]", `x + 50*${product}`));
        expect([status, roots.length]).toEqual(["verified", places.length]);
        for (const [k, place] of places.toSorted((a, b) => a - b).entries()) {
          expect(exact(place).div(10000).within(roots[k].box.x)).toBe(true);
        }
      }),
      { numRuns: 25, examples: [[[-258, 0, 5000]]] },
    );
  });

  test("handles the kink of the Lozi map", () => {
    const { status, roots } = findPeriodicPoints(
      "var x, y in [-2, 2]\nnext x = 1 + y - 1.7*abs(x)\nnext y = x/2",
      { period: 2 },
    );
    const expected = [exact(-5).div(6), exact(-60).div(157), exact(5).div(11), exact(110).div(157)];
    expect([status, roots.length]).toEqual(["verified", 4]);
    expect(expected.every((x, k) => x.within(roots[k].box.x))).toBe(true);
  });
});

test.each([
  [1, 2],
  [2, 4],
  [4, 8],
  [6, 16],
  [7, 30],
  [8, 64],
  [9, 56],
  [10, 104],
  [11, 156],
])("iterate %i of the Hénon map fixes %i points", (period, count) => {
  const { status, roots, undecided, boxes } = findPeriodicPoints(henon(1.4), { period });
  expect([status, roots.length, undecided]).toEqual(["verified", count, []]);
  expect(roots.every(({ unique, stability }) => unique && stability === "saddle")).toBe(true);
  expect(boxes).toBeLessThan(5000);
});

test("a point too unstable for one shot is proved by many", () => {
  const near = henon(1.4)
    .replace("-1.5, 1.5", "-1.1313544771, -1.1313544770")
    .replace("-0.45, 0.45", "-0.35, -0.33");
  const { status, roots } = findPeriodicPoints(near, { period: 16 });
  expect([status, roots.length, roots[0].unique, roots[0].leastPeriod]).toEqual([
    "verified",
    1,
    true,
    1,
  ]);
  expectTight(roots[0].box.x, D.sqrt("6.09").add("0.7").div("-2.8"), 1e-14);
});

test("claims nothing false", () => {
  expect(findPeriodicPoints(line("[-1, 1]", "x + x^2 + 1e-9"))).toMatchObject({
    status: "verified",
    roots: [],
  });
  // A double point, and a whole interval of points.
  for (const [image, period, place] of [
    ["x - (x - 0.3)^2", 1, "0.3"],
    ["-x", 2, 1],
  ]) {
    const result = findPeriodicPoints(line("[-1, 1]", image), { period });
    expect(result).toMatchObject({ status: "unverified", reason: "undecided", roots: [] });
    expect(result.undecided.map(({ x }) => holds(x, place))).toEqual([true]);
  }
  expect(findPeriodicPoints(line("[-1, 1]", "x/2 - sign(sign(x) + 0.5)")).roots).toEqual([]);
  expect(findPeriodicPoints(line("[-2, 2]", "1/x")).roots).toHaveLength(2);
  expect(findPeriodicPoints(line("[-2, 2]", "x/2 + 0*log(x - 1)")).roots).toEqual([]);
});

test.each([
  ["[1 + 1e-20, 2]", true],
  ["[0, 1 - 1e-20]", true],
  ["[1, 2]", false],
])("a point at 1 is held against the exact ends of %s", (range, onBoundary) => {
  expect(findPeriodicPoints(line(range, "1")).roots).toMatchObject([{ onBoundary }]);
});

test("a triple point is shown to exist, and is not called unique", () => {
  const { status, roots } = findPeriodicPoints(line("[-1, 1]", "x - (x - 0.3)^3"));
  expect([status, roots.length, roots[0].unique]).toEqual(["verified", 1, false]);
  expectTight(roots[0].box.x, "0.3", 1e-4);
});

test("a box holds the point for each value of a parameter", () => {
  const { roots } = findPeriodicPoints(`param c in [1, 1.001]\n${line("[0, 3]", "c + x/2")}`);
  expect(roots).toHaveLength(1);
  for (const x of ["2", "2.002"]) expectTight(roots[0].box.x, x, 0.0021);
});

test("a budget leaves a true partial result, which can be resumed or shared out", () => {
  const [model, period] = [henon(1.4), 7];
  const whole = findPeriodicPoints(model, { period });
  const part = findPeriodicPoints(model, { period, maxBoxes: 100 });
  expect(part).toMatchObject({ status: "unverified", reason: "box-limit" });
  const listed = [...part.undecided, ...part.roots.map(({ box }) => box)];
  const meets = (a, b) => ["x", "y"].every((k) => a[k].lo <= b[k].hi && b[k].lo <= a[k].hi);
  expect(whole.roots.every(({ box }) => listed.some((other) => meets(box, other)))).toBe(true);
  expect(findPeriodicPoints(model, { period, resume: part.state }).roots).toEqual(whole.roots);
  for (const share of structuredClone(splitState(part.state, 3))) {
    periodicPointSearch(model, { period }).advance(share);
    mergeState(part.state, share);
    mergeState(part.state, share);
  }
  expect(periodicPointSearch(model, { period }).result(part.state).roots).toEqual(whole.roots);
});

test.each([
  ["var x\nnext x = x/2", {}, "invalid-model", /line 1: x needs a bounded range/],
  ["var x, y in [0, 1]\nnext x = y", {}, "invalid-model", /y has no image/],
  ["x' = -x", {}, "invalid-model", /no map/],
  [`${line("[0, 1]", "x/2")}\nx <= 0.5`, {}, "invalid-model", /line 3/],
  [line("[0, 1]", "x/2"), { period: 0 }, "invalid-argument", /period/],
  [line("[0, 1]", "x/2"), { width: Number.NaN }, "invalid-argument", /width/],
  [5, {}, "invalid-argument", /text/],
])("refuses %j with %j", (model, options, code, message) => {
  expectRefused(() => findPeriodicPoints(model, options), code, message);
});

test("takes a parsed model", () => {
  expect(findPeriodicPoints(parseModel(henon(1.4)), { period: 2 }).roots).toHaveLength(4);
});
