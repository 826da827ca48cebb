// Local least squares with the fast integrator. Nothing here is rigorous: it only proposes points.
import { type CompiledDoubles, compileDoubles } from "@enclose/expression";
import { compileFlow, type Flow } from "@enclose/ode";
import { middle } from "@enclose/optimize/search";
import { approximateInverse } from "@enclose/verified-linear/small";
import { boxAt, equationsOf, formulaOf } from "../system.js";
import type { FitProblem } from "./problem.js";
import { addToNormalEquations } from "./tangents.js";

const MAX_ITERATIONS = 50;

const sumOfSquares = (r: Float64Array): number => r.reduce((sum, x) => sum + x * x, 0);

export class LocalFit {
  private readonly flow: Flow;
  private readonly initial: CompiledDoubles;
  private readonly outputs: CompiledDoubles;
  private readonly from: number;
  private readonly times: number[];

  constructor(private readonly problem: FitProblem) {
    const { system, outputs, samples } = problem;
    const initial = system.states.map((state) => state.initial);
    this.flow = compileFlow(equationsOf(system));
    this.initial = compileDoubles(formulaOf(system, initial));
    this.outputs = compileDoubles(formulaOf(system, outputs));
    this.from = middle(system.start.lo, system.start.hi);
    this.times = samples.map(({ time }) => Math.max(time.lo, this.from));
  }

  /** The sum of squares at a point. Infinite if there is no solution. */
  value(x: Float64Array): number {
    const r = this.residuals(x);
    return r ? sumOfSquares(r) : Infinity;
  }

  /** Moves `x` toward a local minimiser by the Levenberg–Marquardt method, and gives the value there. */
  descend(x: Float64Array): number {
    const { system } = this.problem;
    const { inner } = system;
    const n = x.length;
    const clamp = (y: Float64Array): Float64Array =>
      boxAt(system, y).filter((_, at) => at % 2 === 0);
    x.set(clamp(x));
    let r = this.residuals(x);
    let value = r ? sumOfSquares(r) : Infinity;
    for (let iteration = 0, damping = 1e-3; r && iteration < MAX_ITERATIONS; iteration++) {
      const [matrix, inverse, linear] = [n * n, n * n, n].map((size) => new Float64Array(size));
      const columns = Array.from(x, (_, k) => this.slopes(x, r as Float64Array, k));
      for (let i = 0; i < r.length; i++) {
        addToNormalEquations(matrix, linear, (k) => columns[k][i], r[i]);
      }
      const isHeld = (k: number): boolean =>
        !(matrix[k * n + k] > 0) ||
        (linear[k] > 0 ? x[k] <= inner[2 * k] : x[k] >= inner[2 * k + 1]);
      const before = value;
      for (let tries = 0; tries < 8 && value === before; tries++, damping *= 10) {
        const damped = matrix.map((entry, at) => {
          const [i, j] = [Math.floor(at / n), at % n];
          if (isHeld(i) || isHeld(j)) return Number(i === j);
          return i === j ? entry * (1 + damping) : entry;
        });
        if (!approximateInverse(damped, n, inverse)) continue;
        const next = clamp(
          x.map((at, k) =>
            isHeld(k) ? at : linear.reduce((sum, b, j) => sum - inverse[k * n + j] * b, at),
          ),
        );
        const there = this.residuals(next);
        if (!(there && sumOfSquares(there) < value)) continue;
        x.set(next);
        [r, value, damping] = [there, sumOfSquares(there), Math.max(damping / 100, 1e-14)];
      }
      if (!(before - value > 1e-13 * value)) break;
    }
    return value;
  }

  /** Difference quotients in one unknown, toward the middle of its range. */
  private slopes(x: Float64Array, r: Float64Array, k: number): Float64Array {
    const [lo, hi] = this.problem.system.region.subarray(2 * k);
    const moved = x.slice();
    moved[k] += (x[k] < middle(lo, hi) ? 1e-8 : -1e-8) * (Math.abs(x[k]) + 1e-3 * (hi - lo));
    const there = this.residuals(moved) ?? r;
    return there.map((y, i) => (y - r[i]) / (moved[k] - x[k]) || 0);
  }

  private residuals(x: Float64Array): Float64Array | undefined {
    const { flow, initial, outputs, from, times } = this;
    const { system, samples, size } = this.problem;
    const { states, names } = system;
    const start = initial.evaluate([...states.map(() => 0), ...x, from]);
    if (!start.every(Number.isFinite)) return undefined;
    const result = flow.approximate({
      from,
      to: times[times.length - 1],
      times,
      initial: Object.fromEntries(states.map(({ name }, i) => [name, start[i]])),
      parameters: Object.fromEntries(names.map((name, k) => [name, x[k]])),
      maxSteps: 20_000,
    });
    if (result.status !== "approximate") return undefined;
    const r = new Float64Array(size);
    let at = 0;
    outputs.input.set(x, states.length);
    result.samples.forEach(({ t, state }, row) => {
      for (let i = 0; i < states.length; i++) outputs.input[i] = state[states[i].name];
      outputs.input[states.length + x.length] = t;
      outputs.run();
      for (const { output, value, scale } of samples[row].readings) {
        r[at++] = scale.lo * (outputs.output[output] - value.lo);
      }
    });
    return at === size && sumOfSquares(r) < Infinity ? r : undefined;
  }
}
