import { proveCones, proveCovering, proveTrapping, statementSearch } from "@enclose/dynamics";
import { mergeState, splitState } from "@enclose/optimize/search";
import { Decimal, exact } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { pack } from "../src/matrices.js";
import { isCovered } from "../src/slices/coverage.js";
import { systemOf } from "../src/system/index.js";
import { CIRCLE, expectRefused, holds } from "./systems.js";

const line = (image) => `var x\nnext x = ${image}`;
const plane = (x, y) => `var x, y\nnext x = ${x}\nnext y = ${y}`;
const SQUARE = { x: "[-1, 1]", y: [-1, 1] };
const outcome = ({ status, reason }) => reason ?? status;

describeBackends("trapping", () => {
  test("each slice's image holds the exact images of its corners and middle", () => {
    const model = plane("0.1 + 0.9*y - 2*x*(0.16 - x^2)", "0.5*x*y - 0.4*x");
    const step = ([x, y]) => [
      y
        .mul("0.9")
        .add("0.1")
        .sub(x.mul(2).mul(exact("0.16").sub(x.mul(x)))),
      x.mul(y.mul("0.5").sub("0.4")),
    ];
    const { slices } = proveTrapping(model, {
      region: { x: "[-0.5, 0.55]", y: "[-0.3, 0.35]" },
      iterates: 3,
    });
    expect(slices.length).toBeGreaterThan(1);
    for (const { source, image } of slices) {
      const samples = ({ lo, hi }) => [lo, (lo + hi) / 2, hi].map(exact);
      for (const start of samples(source.x).flatMap((x) => samples(source.y).map((y) => [x, y]))) {
        const [x, y] = step(step(step(start)));
        expect(x.within(image.x) && y.within(image.y)).toBe(true);
      }
    }
  });

  test("is proved just when it is true, with strict inclusion and exact ends", () => {
    // The logistic map takes [1/20, b] to the interval from min(f(1/20), f(b)) to 0.95.
    const trap = (b) =>
      outcome(proveTrapping(line("3.8*x*(1 - x)"), { region: { x: `[0.05, ${b}]` } }));
    expect(["0.9500001", "0.986"].map(trap)).toEqual(["verified", "verified"]);
    expect(["0.9499", "0.987"].map(trap)).toEqual(["condition-fails", "condition-fails"]);
    expect(trap("0.95")).toBe("undecided");
    for (const [image, x] of [
      ["0.1", "[0.1, 1]"],
      ["0.3", "[0, 0.3]"],
      ["x", "[0, 1]"],
      ["0.1 - 1e-18", "[0.1, 1]"],
    ]) {
      expect(proveTrapping(line(image), { region: { x } }).status).toBe("unverified");
    }
  });
});

test("a narrow spike, a hole or a jump spoils a trap, and its place is given", () => {
  const region = { x: "[0, 1]" };
  const spike = proveTrapping(line("0.5 + exp(-1e12*(x - 0.3)^2)"), { region });
  expect(spike.reason).toBe("condition-fails");
  expect(spike.where.x.lo).toBeCloseTo(0.3, 5);
  for (const image of ["0.5 + 0*log((x - 0.3)^2 - 1e-12)", "0.5 + sign(x - 0.3)/4"]) {
    expect(proveTrapping(line(image), { region }).reason).toBe("domain-error");
  }
});

test("a region may be a union, or slanted, and holds for all parameters", () => {
  const region = [{ x: "[-1.1, -0.9]" }, { x: "[-0.3, 0.2]" }];
  expect(outcome(proveTrapping(line("x^2 - 1"), { region }))).toBe("condition-fails");
  region[1].x = "[-0.3, 0.3]";
  expect(outcome(proveTrapping(line("x^2 - 1"), { region }))).toBe("verified");
  const shear = plane("-0.9*x + 1.8*y", "0.9*y");
  expect(outcome(proveTrapping(shear, { region: SQUARE }))).toBe("condition-fails");
  expect(
    outcome(
      proveTrapping(shear, {
        region: {
          centre: [0, 0],
          matrix: [
            [1, 1],
            [0, 1],
          ],
        },
      }),
    ),
  ).toBe("verified");
  const shifted = (top) =>
    proveTrapping(`param c in [0, ${top}]\n${line("c + x/2")}`, { region: { x: "[-1, 1]" } });
  expect([0.49, 0.51].map((top) => shifted(top).status)).toEqual(["verified", "unverified"]);
});

describe("covering", () => {
  const cover = (x, y, options) =>
    outcome(proveCovering(plane(x, y), { from: SQUARE, exit: ["x"], ...options }));

  test("holds for a stretch either way round, and along any number of axes", () => {
    expect([cover("2*x", "y/2"), cover("-2*x + y/2", "0.9*x*y")]).toEqual(["verified", "verified"]);
    expect([cover("2*x", "-2*y", { exit: [0, 1] }), cover("x/2", "y/2", { exit: [] })]).toEqual([
      "verified",
      "verified",
    ]);
    expect(cover("3*x", "0.9*3*x")).toBe("verified");
  });

  test.each([
    ["too short", "0.99*x", "y/2"],
    ["short at one corner", "2*x + 1.01*y^3", "y/2"],
    ["a fold", "4*x^2 - 2", "y/2"],
    ["an arch over the target", "2*x", "1.1 - x^2"],
    ["a jump over it", "2*sign(x)", "y/2"],
    ["touching", "x", "y/2"],
  ])("is not proved for %s", (_, x, y) => {
    expect(cover(x, y)).not.toBe("verified");
  });

  test("must hold for every target", () => {
    const to = (far) => [SQUARE, { x: `[1.5, ${far}]`, y: "[-1, 1]" }];
    expect([1.9, 2.1].map((far) => cover("2*x", "y/2", { to: to(far) }))).toEqual([
      "verified",
      "condition-fails",
    ]);
    expect(cover("2*x", "y/2", { to: [SQUARE, { x: "[5, 6]", y: "[-1, 1]" }] })).toBe(
      "condition-fails",
    );
  });
});

describe("cones", () => {
  test("agree with Sylvester's test in exact arithmetic", () => {
    const entry = fc.integer({ min: -12, max: 12 });
    fc.assert(
      fc.property(
        fc.tuple(entry, entry, entry, entry),
        fc.integer({ min: 1, max: 5 }),
        ([a, b, c, d], mu) => {
          const [p, q, r] = [
            4 * a * a - mu * c * c - 64,
            2 * a * b - mu * c * d,
            b * b - mu * d * d + 64 * mu,
          ];
          const found = proveCones(plane(`(${2 * a}*x + ${b}*y)/8`, `(${c}*x + ${d}*y)/8`), {
            from: SQUARE,
            form: [1, -mu],
          });
          expect(found.status === "verified").toBe(p > 0 && p * r > q * q);
        },
      ),
      { numRuns: 30, examples: [[[4, 0, 0, 1], 1]] },
    );
  });

  test("are tested at every point, in the sets' coordinates", () => {
    const cones = (x) =>
      outcome(proveCones(plane("x^2", "y/2"), { from: { x, y: "[0, 1]" }, form: [1, -1] }));
    expect(["[0.501, 3]", "[0.499, 3]"].map(cones)).toEqual(["verified", "condition-fails"]);
    const swap = plane("1.25*x + 0.75*y", "0.75*x + 1.25*y");
    const turned = {
      centre: [0, 0],
      matrix: [
        [1, -1],
        [1, 1],
      ],
    };
    expect(
      [SQUARE, turned].map((from) => proveCones(swap, { from, form: [1, -1] }).status),
    ).toEqual(["unverified", "verified"]);
    expect(proveCones(plane("3*x + abs(x)", "y/2"), { from: SQUARE, form: [1, -1] }).reason).toBe(
      "domain-error",
    );
  });
});

describe("for a flow", () => {
  const section = { section: "y = 0", direction: "up" };

  test("images hold the closed form of the return map", () => {
    const { slices } = proveTrapping(CIRCLE, { ...section, region: { x: "[0.9, 1.1]" } });
    const decay = Decimal.acos(-1).mul("-0.4").exp();
    const returned = (r) => Decimal.pow(r, -2).sub(1).mul(decay).add(1).pow(-0.5);
    expect(slices.length).toBeGreaterThan(0);
    for (const { source, image } of slices)
      expect([source.x.lo, source.x.hi].every((r) => holds(image.x, returned(r)))).toBe(true);
  });

  test("false statements fail", () => {
    const near = { x: "[0.99, 1.01]" };
    expect(outcome(proveTrapping(CIRCLE, { ...section, region: { x: "[1.01, 1.1]" } }))).toBe(
      "condition-fails",
    );
    expect(outcome(proveCovering(CIRCLE, { ...section, from: near, exit: ["x"] }))).toBe(
      "condition-fails",
    );
    expect(
      [1, -1].map((q) => outcome(proveCones(CIRCLE, { ...section, from: near, form: [q] }))),
    ).toEqual(["condition-fails", "verified"]);
    expect(
      outcome(proveTrapping("x' = -y\ny' = x", { ...section, region: { x: "[-1, 1]" } })),
    ).toBe("domain-error");
  });

  test("the map may be an advance in time", () => {
    const saddle = (time) =>
      outcome(proveCovering("x' = x + sin(t)/10\ny' = -y", { time, from: SQUARE, exit: ["x"] }));
    expect(["2*pi", -1].map(saddle)).toEqual(["verified", "condition-fails"]);
    const rising = { time: 1, direction: "up", region: SQUARE };
    expectRefused(() => proveTrapping(CIRCLE, rising), "invalid-argument", /direction/);
  });
});

describe("a proof in parts", () => {
  const task = {
    model: line("3.8*x*(1 - x)"),
    options: { kind: "trapping", region: { x: "[0.05, 0.950001]" } },
  };
  const searchOf = ({ model, options }) => statementSearch(model, options);

  test("is verified only when every part has come back", () => {
    const search = searchOf(task);
    const state = search.start();
    expect(search.result(state, search.advance(state, { maxBoxes: 8 })).reason).toBe("box-limit");
    const parts = structuredClone(splitState(state, 2));
    expect(parts).toHaveLength(2);
    for (const part of parts) searchOf(JSON.parse(JSON.stringify(task))).advance(part);
    mergeState(state, parts[0]);
    mergeState(state, parts[0]);
    expect(search.result(state).reason).toBe("incomplete");
    mergeState(state, parts[1]);
    expect(search.result(state).status).toBe("verified");
    const other = { ...task, options: { ...task.options, iterates: 2 } };
    expectRefused(() => searchOf(other).result(state), "invalid-argument", /another model/);
  });

  test("coverage allows overlaps and notices a gap", () => {
    const [whole, left, top, corner] = [
      [0, 1, 0, 1],
      [0, 0.5, 0, 1],
      [0, 1, 0.5, 1],
      [0.5, 1, 0, 0.5],
    ].map((x) => Float64Array.from(x));
    expect([isCovered(whole, [left, top, left]), isCovered(whole, [left, top, corner])]).toEqual([
      false,
      true,
    ]);
  });
});

test.each([
  [proveTrapping, { region: { x: "[0, 1]" } }, "unknown-name", /region lacks y/],
  [
    proveTrapping,
    { region: { x: "[0, 1]", y: 2 } },
    "invalid-argument",
    /region.y must be a range/,
  ],
  [proveTrapping, { region: [] }, "invalid-argument", /from 1 to 30/],
  [proveTrapping, {}, "invalid-argument", /region/],
  [
    proveTrapping,
    {
      region: {
        centre: [0, 0],
        matrix: [
          [1, 2],
          [2, 4],
        ],
      },
    },
    "invalid-argument",
    /invertible/,
  ],
  [proveTrapping, { region: { centre: [0], matrix: [[1]] } }, "dimension-mismatch", /size 2/],
  [proveTrapping, { region: SQUARE, section: "x = 0" }, "invalid-model", /differential/],
  [proveCovering, { from: SQUARE, exit: ["z"] }, "invalid-argument", /exit/],
  [proveCones, { from: SQUARE, form: [1, 0] }, "invalid-argument", /form\[1\]/],
])("bad input %# is refused", (prove, options, code, message) => {
  expectRefused(() => prove(plane("y", "x"), options), code, message);
});

test("the widths of a piece's centre and matrix are part of the set that a flow follows", () => {
  const system = systemOf("x' = 1\ny' = 0", { time: 1 });
  const [centre, matrix] = [
    pack([
      { lo: 0, hi: 0 },
      { lo: 1, hi: 2 },
    ]),
    pack(
      [
        [1, 1],
        [0, 0],
        [3, 5],
        [1, 1],
      ].map(([lo, hi]) => ({ lo, hi })),
    ),
  ];
  const { box } = system.image(
    {
      centre,
      matrix,
      offsets: pack([
        { lo: -1, hi: 1 },
        { lo: 0, hi: 0 },
      ]),
    },
    1,
    false,
  );
  expect([box.lo[1], box.hi[1]]).toEqual([expect.closeTo(-4, 9), expect.closeTo(7, 9)]);
});
