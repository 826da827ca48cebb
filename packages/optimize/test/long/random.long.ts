// Random models, held against plain sampling in JavaScript.
import { seededRandom } from "@enclose/oracle";
import { expect, test } from "vitest";
import { findRoots, minimize } from "../../src/index.js";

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
