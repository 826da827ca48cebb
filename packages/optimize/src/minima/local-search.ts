// Local minimisation in floating point. Nothing here is rigorous: it only proposes points.
import { middle } from "../search/boxes.js";
import { clampPoint, type Minimization, pointBox } from "./minimization.js";

/** Gives the value at a point, and writes the gradient. */
type Merit = (point: Float64Array, gradient: Float64Array) => number;

const MEMORY = 8;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

function addMultiple(to: Float64Array, factor: number, x: Float64Array): void {
  for (let k = 0; k < to.length; k++) to[k] += factor * x[k];
}

/** Multiplies `v` by the limited-memory BFGS estimate of the inverse Hessian. */
function applyInverse(history: readonly [Float64Array, Float64Array][], v: Float64Array): void {
  const shares = history.map(([s, y]) => {
    const share = dot(s, v) / dot(s, y);
    addMultiple(v, -share, y);
    return share;
  });
  const [newest] = history;
  const scale = newest ? dot(...newest) / dot(newest[1], newest[1]) : 1 / Math.sqrt(1 + dot(v, v));
  addMultiple(v, scale - 1, v);
  for (let i = history.length - 1; i >= 0; i--) {
    const [s, y] = history[i];
    addMultiple(v, shares[i] - dot(y, v) / dot(s, y), s);
  }
}

/** Projected quasi-Newton descent within the ranges, in place. Integers stay as they are. */
function descend({ program }: Minimization, merit: Merit, x: Float64Array, steps: number): void {
  const { inner, continuous } = program;
  const [gradient, next, trial, direction] = [0, 1, 2, 3].map(() => new Float64Array(x.length));
  const history: [Float64Array, Float64Array][] = [];
  let value = merit(x, gradient);
  for (let step = 0; step < steps; step++) {
    const free = continuous.filter((k) =>
      gradient[k] > 0 ? x[k] > inner[2 * k] : x[k] < inner[2 * k + 1],
    );
    const restricted = (v: Float64Array): Float64Array => {
      const part = new Float64Array(x.length);
      for (const k of free) part[k] = v[k];
      return part;
    };
    direction.set(restricted(gradient));
    applyInverse(history, direction);
    let reached = Number.NaN;
    for (let length = 1; length > 1e-9 && !(reached < value); length /= 4) {
      trial.set(x);
      for (const k of free) trial[k] -= length * direction[k];
      clampPoint(program, trial);
      if (!trial.every(Number.isFinite)) return;
      reached = merit(trial, next);
    }
    if (!(reached < value)) return;
    const s = trial.map((end, k) => end - x[k]);
    const y = restricted(next.map((slope, k) => slope - gradient[k]));
    if (dot(s, y) > 0) history.unshift([s, y]);
    history.length = Math.min(history.length, MEMORY);
    x.set(trial);
    gradient.set(next);
    if (value - reached <= 1e-14 * Math.abs(reached)) return;
    value = reached;
  }
}

/** Moves `x` toward a local minimiser, by the method of multipliers if there are constraints. */
export function localSearch(problem: Minimization, x: Float64Array): void {
  const { program, system } = problem;
  const box = new Float64Array(2 * x.length);
  const slopeAt = (matrix: Float64Array, row: number, k: number): number =>
    middle(matrix[row * box.length + 2 * k], matrix[row * box.length + 2 * k + 1]);
  const start = system.differentiate(pointBox(program, x, box));
  const scales = Float64Array.from(
    { length: system.size },
    (_, row) =>
      1 / x.reduce((most, _, k) => Math.max(most, Math.abs(slopeAt(start, row, k))), 1e-3),
  );
  const multipliers = new Float64Array(system.size);
  const pulls = new Float64Array(system.size);
  let penalty = 10;
  const merit: Merit = (point, gradient) => {
    const matrix = system.differentiate(pointBox(program, point, box));
    if (system.regularity === "unknown") return Number.NaN;
    let value = scales[0] * system.ranges[1];
    pulls[0] = 1;
    for (let row = 1; row < system.size; row++) {
      const pull = multipliers[row] + penalty * scales[row] * system.ranges[2 * row + 1];
      pulls[row] = row <= program.equations ? pull : Math.max(pull, 0);
      value += (pulls[row] * pulls[row]) / (2 * penalty);
    }
    gradient.fill(0);
    for (let row = 0; row < system.size; row++) {
      const weight = pulls[row] * scales[row];
      if (weight !== 0)
        for (let k = 0; k < x.length; k++) gradient[k] += weight * slopeAt(matrix, row, k);
    }
    return value;
  };
  if (system.size === 1) {
    descend(problem, merit, x, 60);
    return;
  }
  for (let round = 0; round < 7; round++, penalty *= 4) {
    descend(problem, merit, x, 20);
    merit(x, new Float64Array(x.length));
    multipliers.set(pulls);
  }
}

/** The most evaluations in one pass of {@link scanAxes}. */
const SCAN_EFFORT = 1000;

/** Tries evenly spread values of each variable in turn, which can step over local minima. */
export function scanAxes(
  { program, system }: Minimization,
  within: Float64Array,
  x: Float64Array,
): void {
  const box = pointBox(program, x, within.slice());
  const samples = Math.min(40, Math.floor(SCAN_EFFORT / x.length));
  let best = system.evaluate(box)[1];
  for (const k of program.continuous) {
    const [lo, width] = [within[2 * k], within[2 * k + 1] - within[2 * k]];
    for (let i = 0; i < samples && width < Infinity; i++) {
      box[2 * k] = box[2 * k + 1] = lo + width * ((i + 0.5) / samples);
      const value = system.evaluate(box)[1];
      if (system.regularity !== "unknown" && !(value >= best)) [best, x[k]] = [value, box[2 * k]];
    }
    box[2 * k] = box[2 * k + 1] = x[k];
  }
  clampPoint(program, x);
}
