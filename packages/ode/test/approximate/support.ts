import { readFileSync } from "node:fs";
import { exact } from "@enclose/oracle";
import { compileFlow } from "../../src/index.js";

export const EPS = 2 ** -52;

/** A model from lines separated by `;`. */
export const flowOf = (text) => compileFlow(text.replaceAll(";", "\n"));

export const exampleText = (name) =>
  readFileSync(new URL(`../../../../examples/ode/${name}.model`, import.meta.url), "utf8");

export const example = (name) => compileFlow(exampleText(name));

/** The largest difference between two lists or records of numbers or decimals, taken exactly. */
export function distance(a, b) {
  const [x, y] = [Object.values(a), Object.values(b)];
  if (x.length !== y.length || x.length === 0) throw new Error(`cannot compare ${x} with ${y}`);
  return Math.max(...x.map((value, i) => exact(value).sub(y[i]).abs().nearest()));
}

/** An independent solver: the midpoint rule, extrapolated to order 10, in equal steps. */
export function extrapolate(f, start, to, steps) {
  const length = to / steps;
  let y = start;
  for (let step = 0; step < steps; step++) {
    let previous = [];
    for (let level = 1; level <= 5; level++) {
      const h = length / (2 * level);
      // These are changes since the start of the step, which keeps rounding errors small.
      let behind = y.map(() => 0);
      let change = f(y, step * length).map((slope) => h * slope);
      for (let j = 1; j < 2 * level; j++) {
        const slopes = f(
          y.map((value, i) => value + change[i]),
          step * length + j * h,
        );
        [behind, change] = [change, behind.map((value, i) => value + 2 * h * slopes[i])];
      }
      const row = [change];
      previous.forEach((above, k) => {
        const ratio = (level / (level - k - 1)) ** 2 - 1;
        row.push(row[k].map((value, i) => value + (value - above[i]) / ratio));
      });
      previous = row;
    }
    y = y.map((value, i) => value + previous[4][i]);
  }
  return y;
}

export function threeBodyEnergy({ x, y, z, px, py, pz }) {
  const potential = 0.99 / Math.hypot(x - 0.01, y, z) + 0.01 / Math.hypot(x + 0.99, y, z);
  return (px * px + py * py + pz * pz) / 2 + y * px - x * py - potential;
}

/** The energy's total change in units of eps, and its mean change per step in standard errors. */
export function energyDrift(options) {
  let [first, last, squares, count] = [undefined, 0, 0, 0];
  const onSample = ({ state }) => {
    const energy = threeBodyEnergy(state) / EPS;
    if (first === undefined) first = energy;
    else [squares, count] = [squares + (energy - last) ** 2, count + 1];
    last = energy;
  };
  example("three-body").approximate({ ...options, perStep: 1, onSample });
  return { total: last - first, tau: (last - first) / Math.sqrt(squares), count };
}

/** The state at t = 1 in Jorba and Zou's Table 1. */
export const AT_ONE =
  "-0.466544188106231958 0.706818139164164906 0.470137818018178702 -0.801094943954888338 -0.589730359409608160 0.273341892090887844".split(
    " ",
  );

/** How far a flow ends from its start. */
export const closure = (flow, options) =>
  distance(flow.approximate(options).state, flow.approximate({ ...options, to: 0 }).state);

/** A flow that integrates every function, and its field `f` in doubles. */
export function everyFunction() {
  const names =
    "sqrt exp expm1 log log1p sin cos tan asin acos atan sinh cosh tanh asinh atanh".split(" ");
  const terms = [
    ...names.map((name) => [`${name}(x)`, (x) => Math[name](x)]),
    ["acosh(x + 2)", (x) => Math.acosh(x + 2)],
    ["x^1.5 + x^-3/9 + x^0.3", (x) => x ** 1.5 + x ** -3 / 9 + x ** 0.3],
    ["x^t + atan2(t, x)", (x, t) => x ** t + Math.atan2(t, x)],
    ["t^3*x/(1 + t) - sin(pi*t)", (x, t) => (t ** 3 * x) / (1 + t) - Math.sin(Math.PI * t)],
  ];
  const lines = terms.map(([text], i) => `y${i}' = ${text}; y${i}(0) = 0`);
  const flow = flowOf(`x' = (1/2 - x)*x; x(0) = 0.3; ${lines.join(";")}`);
  const f = ([x], t) => [(0.5 - x) * x, ...terms.map(([, g]) => g(x, t))];
  return { flow, f, terms };
}
