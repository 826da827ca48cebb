import { tuneShift } from "@enclose/dynamics/normal-form";
import { proveSelfMap } from "@enclose/dynamics/self-map";
import { Decimal } from "@enclose/oracle";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { normBounds } from "../src/self-map/norms.js";
import { expectRefused, expectTight, henon, SINK } from "./systems.js";

const D = Decimal.clone({ precision: 100 });
const fifteen = (options) =>
  proveSelfMap(henon(1.422), { period: 15, guess: { x: 1.1957, y: 0.0505 }, ...options });

describe("the Hénon sink of period 15", () => {
  test.each([
    ["1e-5", 0.95423],
    ["1e-60", 0.94376],
  ])("is proved at half-width %s", (radius, reach) => {
    const found = fifteen({ radius });
    expect(found).toMatchObject({ status: "verified", unique: true, attracting: true, boxes: 1 });
    expect(found.reach).toBeCloseTo(reach, 4);
    expectTight(found.precise.x, SINK.x, 2.28 * radius);
    expectTight(found.precise.y, SINK.y, 2.87 * radius);
    expectTight(found.box.x, SINK.x, 2.28 * radius + 1e-15);
    expect(found.precise.x.hi).not.toBe(found.precise.x.lo);
    expect(found.norms.spectral).toBeGreaterThan(0.9437555);
    expect(found.norms.diagonal).toBeLessThan(0.975);
  });

  test("is not proved at half-width 1e-4, where the claim is false", () => {
    const found = fifteen({ radius: "1e-4" });
    expect(found).toMatchObject({ status: "unverified", reason: "not-inside" });
    expect(found.overreach).toBeCloseTo(1.054, 3);
  });

  test("contracts strongly under C_A, and is out of reach of a few intervals", () => {
    const found = fifteen({ radius: "1e-5", operator: "preconditioned" });
    expect(found).toMatchObject({ status: "verified", unique: true, attracting: false });
    expect(found.norms.spectral).toBeLessThan(0.018);
    expect(fifteen({ radius: "1e-70", method: "subdivision", maxBoxes: 50 }).reason).toBe(
      "box-limit",
    );
  });
});

describe.each(["taylor-model", "subdivision"])("by %s", (method) => {
  test.each(["1e-3", "1e-70"])("a sink is proved at half-width %s", (radius) => {
    const found = proveSelfMap(henon(0.2), { guess: { x: 1, y: 0.3 }, radius, method });
    expect(found).toMatchObject({ status: "verified", method, attracting: true });
    expectTight(found.precise.x, D.sqrt("1.29").sub("0.7").div("0.4"), 3.5 * radius);
    expect(found.reach).toBeGreaterThan(0.807);
  });

  test("a saddle is not taken for a sink, and a missing point is not found", () => {
    expect(
      proveSelfMap(henon(1.4), { guess: { x: 0.6, y: 0.2 }, radius: 1e-6, method }).reason,
    ).toBe("not-inside");
    for (const operator of ["eigen", "preconditioned"]) {
      const options = { guess: { x: 0.1 }, radius: 1e-3, method, operator };
      expect(proveSelfMap("var x\nnext x = x + x^2 + 1e-9", options).status).toBe("unverified");
    }
  });

  test("a set with three fixed points is not called unique, and a jump is not crossed", () => {
    const options = { guess: { x: 0 }, radius: 1, method };
    expect(proveSelfMap("var x\nnext x = 1.1*x - 0.3*x^3", options)).toMatchObject({
      status: "verified",
      unique: false,
      attracting: false,
    });
    expect(proveSelfMap("var x\nnext x = -sign(sign(x - 0.1) + 0.5)/2", options).status).toBe(
      "unverified",
    );
  });
});

test("C_A proves a saddle, and a focus is proved in the plane of its eigenvectors", () => {
  const saddle = proveSelfMap(henon(1.4), {
    guess: { x: 0.6, y: 0.2 },
    radius: "1e-30",
    operator: "preconditioned",
  });
  expectTight(saddle.precise.x, D.sqrt("6.09").sub("0.7").div("2.8"), 2.01e-30);
  expect([saddle.unique, saddle.attracting]).toEqual([true, false]);
  const focus = proveSelfMap("var x, y\nnext x = 0.3*x + 5*y + x^2\nnext y = 0.3*y - 0.05*x", {
    guess: { x: 0, y: 0 },
    radius: 1e-3,
  });
  expect(focus.attracting).toBe(true);
});

test("no vector is stretched by more than a norm bound, and the spectral one is attained", () => {
  const entry = fc.integer({ min: -9, max: 9 });
  fc.assert(
    fc.property(fc.tuple(entry, entry, entry, entry), ([a, b, c, d]) => {
      const bounds = normBounds(
        [a, b, c, d].map((x) => ({ lo: x, hi: x })),
        2,
      );
      const half = (a * a + b * b + c * c + d * d) / 2;
      const norm = D.sqrt(half * half - (a * d - b * c) ** 2)
        .add(half)
        .sqrt();
      for (const bound of Object.values(bounds)) expect(norm.lte(bound.toPrecision(60))).toBe(true);
      expect(bounds.spectral).toBeCloseTo(norm.toNumber(), 12);
    }),
    { examples: [[[1, 0, 1, 0]], [[1, 1, 0, 1]]] },
  );
});

test.each([
  { radius: 0 },
  { radius: "[1, 2]" },
  { radius: 1, method: "guess" },
  { radius: 1, order: 0 },
])("refuses %j", (options) => {
  expectRefused(() => fifteen(options), "invalid-argument", /radius|method|order/);
});

describe("the tune shift", () => {
  const guess = { x: 0.001, y: 0 };
  const kick = (tune) =>
    `var x, y\nconst a = 2*pi*${tune}\nnext x = x*cos(a) + (y + x^2)*sin(a)\nnext y = (y + x^2)*cos(a) - x*sin(a)`;

  test.each([0.31, 0.83])(
    "recovers a twist of tune %f that a change of coordinates hides",
    (linear) => {
      const model = `var x, y
      let u = x/2
      let v = 2*y - x - x^2
      let a = 2*pi*(${linear} + 0.2*(u^2 + v^2) - 0.5*(u^2 + v^2)^2)
      let image = 2*(u*cos(a) + v*sin(a))
      next x = image
      next y = (v*cos(a) - u*sin(a) + image + image^2)/2`;
      const { status, tune } = tuneShift(model, { guess });
      expect(status).toBe("approximate");
      expect(tune).toEqual([linear, 0.2, -0.5, 0].map((x) => expect.closeTo(x, 8)));
    },
  );

  test("says when there is none", () => {
    expect(tuneShift(kick("1/3"), { guess }).reason).toBe("resonance");
    expect(tuneShift(kick("1/5"), { guess, order: 3 }).status).toBe("approximate");
    expect(tuneShift(henon(1.4), { guess: { x: 0.6, y: 0.2 } }).reason).toBe("not-elliptic");
    expectRefused(
      () => tuneShift("var x\nnext x = -x", { guess: { x: 0 } }),
      "dimension-mismatch",
      /2 coordinates/,
    );
  });
});
