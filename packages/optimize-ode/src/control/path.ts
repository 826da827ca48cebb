// One path constraint g ≤ 0 over one step, between the times at which the stepper stops.
import type { Bounds } from "@enclose/core";
import { addUp, mulUp } from "@enclose/eft";
import { type CompiledIntervals, compile } from "@enclose/expression";
import { type NodeId, tangents } from "@enclose/expression/compiler";
import { add, div, type Interval, interval, mul, sqr, sub } from "@enclose/interval-nearest";
import type { BoxFlow } from "../flow.js";
import { ModelList } from "../model-list.js";
import type { Readout } from "../readout.js";
import { formulaOf, TIME } from "../system.js";

/** The cells of g and its rate at the start of the step, and at its end. */
const [VALUE_0, RATE_0, RATE_1] = [0, 1, 3];
export const VALUE_1 = 2;
/** Times within a step are multiples of 1/GRID of it, so that the weights below are exact. */
const GRID = 4096;

/** The weights of g₀, h·g₀′, g₁ and h·g₁′ in the cubic, and of the fourth-order term, at s. */
function hermiteWeights(s: number): number[] {
  const r = 1 - s;
  return [r * r * (1 + 2 * s), s * r * r, s * s * (1 + 2 * r), -s * s * r, s * s * r * r];
}

/**
 * An upper bound over [0, 1] on the polynomial with these Bernstein coefficients. Halving averages
 * them with positive weights, so rounding upward keeps the bound. A half that cannot exceed
 * `reached` is not refined.
 */
export function bernsteinMaximum(b: readonly number[], reached = -Infinity, depth = 14): number {
  const most = Math.max(...b);
  const ends = Math.max(reached, b[0], b[b.length - 1]);
  if (depth === 0 || !(most > ends && most < Infinity)) return most;
  const [left, right] = [[...b], [...b]];
  for (let round = 1; round < b.length; round++) {
    for (let i = 0; i + round < b.length; i++) right[i] = mulUp(addUp(right[i], right[i + 1]), 0.5);
    left[round] = right[0];
  }
  return Math.max(
    bernsteinMaximum(left, ends, depth - 1),
    bernsteinMaximum(right, ends, depth - 1),
  );
}

/**
 * Where g is smooth along the solution, Hermite's formula gives, for s in [0, 1] and a step h,
 * g(t₀ + s·h) = cubic(s) + s²(1 − s)²·h⁴·g⁗(ξ)/24 with ξ in the step. The cubic matches g and g′ at
 * both ends, where they are Taylor models; g⁗ is bounded over the step's tube.
 */
export class PathConstraint {
  /** Holds g at the end of the step in {@link VALUE_1}, and after {@link findPeak} in its sum. */
  readonly models: ModelList;
  /** `lo, hi` of g and then of g′ at the present time. */
  readonly ends: Float64Array = new Float64Array(4);
  /** After {@link cover}: how much of its bound a shorter step could save. */
  blur = 0;
  private readonly before = new Float64Array(4);
  private readonly readout: Readout;
  /** g, the right-hand sides, g′ and g⁗. */
  private readonly overTube: CompiledIntervals;
  /** Whether g ≤ 0 at the initial time by exact arithmetic, as for x(0) = 0.1 and x ≥ 0.1. */
  private readonly holdsAtStart: boolean;
  private length: Interval = interval(0);
  /** h⁴·g⁗/24, if the step may hold a maximum and the formula applies. */
  private fourth: Interval | undefined;

  constructor(
    private readonly flow: BoxFlow,
    node: NodeId,
  ) {
    const { graph, states } = flow.system;
    const initial = new Map(states.map((state) => [state.name, state.initial]));
    const [atStart] = graph.include(
      graph,
      [node],
      (name) => initial.get(name) ?? graph.input(name),
    );
    this.holdsAtStart = (graph.rational(atStart)?.num ?? 1n) <= 0n;
    const field = new Map(states.map(({ name, derivative }) => [name, derivative]));
    const checked = [node, ...field.values()];
    field.set(TIME, graph.constant(1));
    const rates = [node];
    for (let k = 0; k < 4; k++) rates.push(tangents(graph, [rates[k]], field)[0]);
    this.readout = flow.readout([node, rates[1]], 1);
    this.models = new ModelList(flow.shape, 4);
    this.overTube = compile(formulaOf(flow.system, [...checked, rates[1], rates[4]]), {
      checkedOutputs: checked.length,
    });
  }

  /** Takes the present state as the end of a step, and the former end as its start. */
  read(): void {
    const { models, readout } = this;
    this.flow.read(readout);
    for (const i of [0, 1]) {
      models.copy(VALUE_0 + i, VALUE_1 + i);
      models.copy(VALUE_1 + i, readout.outputs[i], readout.registers);
    }
    this.before.set(this.ends);
    this.ends.set(readout.ranges);
    if (this.holdsAtStart && this.flow.stepper.steps === 0)
      this.ends[1] = Math.min(this.ends[1], 0);
  }

  /**
   * An upper bound on g over the step that began at a time in `from`, for every solution. Infinite if
   * g is not proved to be defined. Requires {@link read} at both ends.
   */
  cover(from: Bounds): number {
    const { flow, overTube, before, ends } = this;
    const { output } = overTube;
    const { tube, time } = flow.stepper;
    flow.load(overTube.input, tube, from.lo);
    const regularity = overTube.run();
    const atEnds = Math.max(before[1], ends[1]);
    const [rateLo, rateHi, lo, hi] = output.subarray(-4);
    const direct = regularity === "unknown" ? Infinity : output[1];
    this.fourth = undefined;
    this.blur = direct - atEnds;
    if (regularity !== "smooth") return direct;
    if (rateLo >= 0 || rateHi <= 0) {
      this.blur = 0;
      return Math.min(direct, rateLo >= 0 ? ends[1] : before[1]);
    }
    if (![lo, hi, ...before, ...ends].every(Number.isFinite)) return direct;

    const h = sub(interval(time[0], time[1]), interval(from.lo, from.hi));
    const share = (x: Interval, n: number): Interval => div(x, interval(n));
    const [g0, g1] = [interval(before[1]), interval(ends[1])];
    const [d0, d1] = [before, ends].map((x) => mul(h, interval(x[2], x[3])));
    this.length = h;
    this.fourth = share(mul(sqr(sqr(h)), interval(lo, hi)), 24);
    this.blur = (this.fourth.hi - this.fourth.lo) / 16;
    // The cubic raised to degree 4, where s²(1 − s)² is a sixth of the middle basis polynomial.
    const middle = add(share(add(g0, g1), 2), share(add(sub(d0, d1), this.fourth), 6));
    const bernstein = [g0, add(g0, share(d0, 4)), middle, sub(g1, share(d1, 4)), g1];
    return Math.min(direct, bernsteinMaximum(bernstein.map((x) => x.hi)));
  }

  /**
   * If g has a maximum inside the step for the middle of the box, makes the sum of {@link models} a
   * model of g at about that time. Requires {@link cover}.
   */
  findPeak(): boolean {
    const { models, fourth, length } = this;
    if (!fourth) return false;
    const terms = [VALUE_0, RATE_0, VALUE_1, RATE_1].map(
      (cell) => models.centre(cell) * (cell & 1 ? length.hi : 1),
    );
    terms.push(0.5 * fourth.lo + 0.5 * fourth.hi);
    const height = (i: number): number =>
      hermiteWeights(i / GRID).reduce((sum, weight, k) => sum + weight * terms[k], 0);
    let [best, most] = [0, terms[0]];
    for (let stride = GRID / 8; stride >= 1; stride /= 8) {
      const last = Math.min(best + 8 * stride, GRID);
      for (let i = Math.max(best - 8 * stride, 0); i <= last; i += stride) {
        const value = height(i);
        if (value > most) [best, most] = [i, value];
      }
    }
    if (best === 0 || best === GRID) return false;
    const weights = hermiteWeights(best / GRID);
    const error = mul(fourth, interval(weights[4]));
    models.setConstant(models.sum, error.lo, error.hi);
    for (let cell = 0; cell < 4; cell++) {
      const weight = cell & 1 ? mul(length, interval(weights[cell])) : interval(weights[cell]);
      models.addScaled(models.sum, cell, weight.lo, weight.hi);
    }
    return true;
  }
}
