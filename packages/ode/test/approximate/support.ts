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
