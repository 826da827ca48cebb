// Random models, held against plain sampling in JavaScript.
import { evaluate } from "@enclose/expression";
import { seededRandom } from "@enclose/oracle";
import { expect, test } from "vitest";
import { findRoots, minimize } from "../../src/index.js";
import { holdsFraction } from "../check.js";

const random = seededRandom(Number(process.env.ENCLOSE_SEED ?? 1));
const pick = (list) => list[Math.floor(random() * list.length)];
const UNARY = ["sin", "cos", "exp", "abs", "sqrt", "log", "atan", "tanh", "tan", "asin", "cosh"];
const BINARY = [
  [(a, b) => `(${a} + ${b})`, (a, b) => a + b],
  [(a, b) => `(${a} - ${b})`, (a, b) => a - b],
  [(a, b) => `(${a} * ${b})`, (a, b) => a * b],
  [(a, b) => `(${a} + ${b}^2)`, (a, b) => a + b * b],
  [(a, b) => `(${a}^3 - ${b})`, (a, b) => a * a * a - b],
  [(a, b) => `(${a} / ${b})`, (a, b) => a / b],
  [(a, b) => `max(${a}, ${b})`, Math.max],
];
const finite = (x) => (Math.abs(x) < 1e6 ? x : Number.NaN);

/** A random function of x and y, as text and as code that gives NaN where it is undefined or huge. */
function expression(depth) {
  if (depth === 0) {
    const k = pick([0.25, 0.5, 1.5, 2]);
    return pick([
      ["x", (x) => x],
      ["y", (_, y) => y],
      [`(${k}*x)`, (x) => k * x],
      [`(y - ${k})`, (_, y) => y - k],
    ]);
  }
  const [a, f] = expression(depth - 1);
  if (random() < 0.35) {
    const name = pick(UNARY);
    return [`${name}(${a})`, (x, y) => finite(Math[name](f(x, y)))];
  }
  const [[b, g], [write, op]] = [expression(Math.floor(random() * depth)), pick(BINARY)];
  return [write(a, b), (x, y) => finite(op(f(x, y), g(x, y)))];
}

const RANGES = "var x in [-1.9, 2.3]; var y in [-1.7, 2.1]";
const sample = () => [-1.9 + 4.2 * random(), -1.7 + 3.8 * random()];
const near = (box, x, y) =>
  [
    [box.x, x],
    [box.y, y],
  ].every(([{ lo, hi }, t]) => lo - 1e-15 <= t && t <= hi + 1e-15);
const SETS = [
  undefined,
  ["hull-consistency", "slope-form", "box-consistency", "krawczyk"],
  ["mean-value-form", "linear-relaxation", "lp-preconditioner", "hansen-bliek-rohn"],
];

test("no sampled feasible point lies below the minimum, and the contractors agree", () => {
  for (let run = 0; run < 150; run++) {
    const [[objective, f], [constraint, g]] = [expression(3), expression(2)];
    const kind = run % 3;
    // The equation gives y, so that it can be sampled too.
    const extra = ["", `${constraint} <= 0.3`, `y = ${constraint.replace(/\by\b/g, "x")}`][kind];
    const model = `${RANGES}; minimize ${objective}; ${extra}`;
    let best = Infinity;
    for (let i = 0; i < 4000; i++) {
      const [x, free] = sample();
      const y = kind === 2 ? g(x, x) : free;
      const feasible = y > -1.7 && y < 2.1 && (kind !== 1 || g(x, y) < 0.2999);
      if (feasible && f(x, y) < best) best = f(x, y);
    }
    const bounds = [undefined, [...pick(SETS.slice(1)), "monotonicity", "john-quadratic"]]
      .map((contractors) => minimize(model, { contractors, maxBoxes: 300 }))
      .map((result) => result.minimum ?? result.bounds);
    for (const { lo } of bounds)
      expect(lo, model).toBeLessThanOrEqual(best + 1e-7 * (1 + Math.abs(best)));
    if (best < Infinity)
      expect(Math.max(bounds[0].lo, bounds[1].lo), model).toBeLessThanOrEqual(
        Math.min(bounds[0].hi, bounds[1].hi),
      );
  }
});

test("a root planted in a random system is covered", () => {
  for (let run = 0; run < 150; run++) {
    const [x, y] = sample().map((t) => Number(t.toFixed(3)));
    const parts = [expression(3), expression(2)];
    if (parts.some(([, f]) => [-1e-9, 1e-9].some((d) => Number.isNaN(f(x + d, y - d) + f(x, y)))))
      continue;
    const atRoot = (text) => text.replace(/\b[xy]\b/g, (name) => `(${name === "x" ? x : y})`);
    const model = `${RANGES}; ${parts.map(([text]) => `${text} = ${atRoot(text)}`).join("; ")}`;
    const { roots, undecided } = findRoots(model, { contractors: SETS[run % 3], maxBoxes: 400 });
    expect(
      [...roots.map(({ box }) => box), ...undecided].some((box) => near(box, x, y)),
      model,
    ).toBe(true);
  }
});

const FOR_ROOTS = [...new Set(SETS.slice(1).flat()), "shaving", "gauss-seidel"];
const FOR_MINIMA = [
  ...FOR_ROOTS,
  "monotonicity",
  "convexity",
  "taylor-form",
  "john-linear",
  "john-quadratic",
];
const someOf = (names) => (random() < 0.5 ? undefined : names.filter(() => random() < 0.6));

/** A point in tenths, perhaps at the ends of its ranges, and functions that are 0 there. */
function planted(count) {
  const tenths = [0, 1].map(() => pick([-10, -3, 0, 0, 7, 10, 20]));
  const at = { x: `(${tenths[0]}/10)`, y: `(${tenths[1]}/10)` };
  const ranges = Object.entries(at).map(([name, value], k) => {
    const [lo, hi] = [pick([value, "-2.1", "-2.1", "-inf"]), pick([value, "2.3", "2.3", "inf"])];
    return `var ${name} in [${lo}, ${hi}]${tenths[k] % 10 === 0 && random() < 0.15 ? " integer" : ""}`;
  });
  const zeros = [];
  while (zeros.length < count) {
    const [text] = expression(pick([1, 2]));
    const value = text.replace(/\b[xy]\b/g, (name) => at[name]);
    if (evaluate(value).regularity !== "unknown") zeros.push(`(${text} - ${value})`);
  }
  const isIn = ({ x, y }) => holdsFraction(x, tenths[0], 10) && holdsFraction(y, tenths[1], 10);
  return { ranges: ranges.join("; "), zeros, isIn };
}

test("a minimiser planted at kinks, ends and active constraints is covered", () => {
  for (let run = 0; run < 250; run++) {
    const { ranges, zeros, isIn } = planted(3);
    const [f, g, c] = zeros;
    const size = (t) =>
      pick([`abs(${t})`, `${t}^2`, `${t}^2`, `max(${t}, -2*${t})`, `sqrt(abs(${t}))`]);
    const rest = pick(["", ` - ${c}; ${c} <= 0`, ` + 2*${c}; ${c} = 0`, ` - 3*${c}; ${c} = 0`]);
    const model = `${ranges}; minimize ${size(f)} + ${size(g)}${rest}`;
    const result = minimize(model, { contractors: someOf(FOR_MINIMA), maxBoxes: 120 });
    expect(holdsFraction(result.minimum ?? result.bounds, 0), model).toBe(true);
    expect((result.minimizers ?? result.candidates).some(isIn), model).toBe(true);
  }
});

test("a root planted at ends, under an inequality or an extra equation is covered once", () => {
  for (let run = 0; run < 250; run++) {
    const { ranges, zeros, isIn } = planted(3);
    const [f, g, c] = zeros;
    const model = `${ranges}; ${f} = 0; ${g} = 0; ${pick(["", `${c} <= 0`, `${c} = 0`])}`;
    const { roots, undecided } = findRoots(model, {
      contractors: someOf(FOR_ROOTS),
      maxBoxes: 200,
    });
    const proved = roots.filter(({ box }) => isIn(box)).length;
    expect(proved === 1 || (proved === 0 && undecided.some(isIn)), model).toBe(true);
  }
});
