import type { Bounds } from "@enclose/core";
import { addDown, addUp, mulDown, mulUp } from "@enclose/eft";
import type { Model } from "@enclose/expression";
import { dependsOn, type NodeId } from "@enclose/expression/compiler";
import { type TaylorStepper, taylorStepper } from "@enclose/ode/taylor-model";
import { intersect } from "@enclose/optimize/search";
import type { ModelShape } from "@enclose/taylor-models";
import { separateCoefficients } from "./coefficients.js";
import { ModelList } from "./model-list.js";
import { Readout } from "./readout.js";
import { formulaOf, type OdeSystem, sharesOf } from "./system.js";

/** Wide boxes gain nothing from accuracy in time, so each box is run at the cheapest that will do. */
const LEVELS = [
  { order: 6, tolerance: 1e-6 },
  { order: 10, tolerance: 1e-10 },
  { order: 16, tolerance: 1e-15 },
] as const;
export const FINEST = LEVELS.length - 1;
/** The most steps toward one target. */
const MAX_STEPS = 20_000;

/** The solutions for a box of unknowns, as Taylor models in which variable `k` is unknown `k`. */
export class BoxFlow {
  readonly shape: ModelShape;
  /** The stepper of the present run. */
  stepper!: TaylorStepper;
  private readonly steppers: TaylorStepper[] = [];
  /** The unknowns, then room for a state. */
  private readonly cells: ModelList;
  private readonly initial: Readout;
  private readonly equations: Model;
  private readonly coefficients: Readout | undefined;
  /** For each input, whether each coefficient depends on it. */
  private readonly uses: number[][];
  /** The unknown that each input now stands for. */
  private readonly sources: Int32Array;

  private readonly box: Float64Array;
  /** The largest size of each state so far. */
  private readonly sizes: Float64Array;
  private level = 0;
  private error = 0;
  private stepsBefore = 0;

  constructor(
    readonly system: OdeSystem,
    modelOrder: number,
  ) {
    const { names, states, inputs } = system;
    this.shape = { variables: names.length, order: modelOrder };
    this.cells = new ModelList(this.shape, names.length);
    this.initial = this.readout(states.map(({ initial }) => initial));
    const { equations, coefficients } = separateCoefficients(system);
    this.equations = equations;
    this.coefficients = coefficients.length > 0 ? this.readout(coefficients) : undefined;
    this.uses = inputs.map(({ name }) => {
      const depends = dependsOn(system.graph, [name]);
      return coefficients.map((node) => depends[node]);
    });
    this.sources = new Int32Array(inputs.length);
    this.box = new Float64Array(2 * names.length);
    this.sizes = new Float64Array(states.length);
  }

  /** Prepares functions of the state for {@link read}. */
  readout(outputs: readonly NodeId[], checked?: number): Readout {
    return new Readout(formulaOf(this.system, outputs), this.shape, checked);
  }

  /** Whether the initial values of this run are smooth functions of the unknowns. */
  get startsSmoothly(): boolean {
    return this.initial.regularity === "smooth";
  }

  /** Whether the error of this run may be mostly that of its level. */
  get needsFinerLevel(): boolean {
    const { level, error, stepper } = this;
    return level < FINEST && error < 4 * LEVELS[level].tolerance * stepper.steps;
  }

  /** Begins a run. False if the initial values are not proved to exist. */
  start(box: Float64Array, level: number): boolean {
    const { system, cells, initial, shape } = this;
    this.steppers[level] ??= taylorStepper(this.equations, {
      ...LEVELS[level],
      variables: shape.variables,
      modelOrder: shape.order,
      // The second frame pays for itself only while the cubic cost of each is small.
      ...(system.states.length > 8 && { remainder: "qr" }),
    });
    const stepper = this.steppers[level];
    this.stepper = stepper;
    this.level = level;
    this.error = this.stepsBefore = 0;
    this.box.set(box);
    this.sizes.fill(0);
    for (let k = 0; k < shape.variables; k++) cells.setVariable(k, k, box[2 * k], box[2 * k + 1]);
    stepper.start(system.start.lo, system.start.hi);
    this.assign(system.inputs.map(({ first }) => first));
    this.read(initial);
    for (const [i, cell] of initial.outputs.entries()) stepper.setCell(i, initial.registers, cell);
    return initial.outputs.every((_, i) => initial.isDefined(i));
  }

  /** From now on, the inputs stand for these unknowns. An undefined coefficient fails the next step. */
  assign(unknowns: readonly number[]): void {
    const { stepper, coefficients } = this;
    this.sources.set(unknowns);
    if (!coefficients) return;
    this.read(coefficients);
    for (let input = stepper.stateCount; input < stepper.names.length; input++) {
      const j = this.equations.parameters.findIndex(({ name }) => name === stepper.names[input]);
      const { registers, outputs, ranges } = coefficients;
      const [lo, hi] = ranges.subarray(2 * j);
      const remainder = registers.remainder(outputs[j]);
      // The model of 1/k over a wide range can be far worse than the range itself.
      const isPoor = remainder > hi - lo + 1e-3 * Math.max(-lo, hi) && remainder < Infinity;
      if (isPoor) stepper.setRange(input, lo, hi);
      else stepper.setCell(input, registers, outputs[j]);
    }
  }

  /** One step toward a time. It fails if it is not proved, or if the enclosure has become useless. */
  step({ lo, hi }: Bounds): "stepped" | "arrived" | "failed" {
    const { stepper } = this;
    const outcome = stepper.step(lo, hi);
    if (outcome !== "stepped" && outcome !== "arrived") return "failed";
    if (outcome === "arrived") this.stepsBefore = stepper.steps;
    return stepper.steps - this.stepsBefore < MAX_STEPS && this.isUseful() ? outcome : "failed";
  }

  /** Steps to a time. False on failure. */
  advance(to: Bounds): boolean {
    const { time } = this.stepper;
    if (to.lo === to.hi && time[0] === to.lo && time[1] === to.lo) return true;
    let outcome = this.step(to);
    while (outcome === "stepped") outcome = this.step(to);
    return outcome === "arrived";
  }

  /** Evaluates functions of the present state. */
  read(readout: Readout): void {
    const { stepper, cells, sources } = this;
    const { registers, inputs } = readout;
    const n = stepper.stateCount;
    for (let i = 0; i < inputs.length; i++) {
      if (inputs[i] < 0) continue;
      if (i < n) stepper.copyTo(registers, inputs[i], i);
      else if (i < inputs.length - 1) registers.copy(inputs[i], sources[i - n], cells);
      else registers.setConstant(inputs[i], stepper.time[0], stepper.time[1]);
    }
    this.load(readout.intervals.input, stepper.box, stepper.time[0]);
    readout.run();
  }

  /** Writes the ends of a formula's inputs: these for the states, and times since `from`. */
  load(ends: Float64Array, states: Float64Array, from: number): void {
    const { stepper, sources, box } = this;
    let at = 0;
    for (; at < 2 * stepper.stateCount; at++) ends[at] = states[at];
    for (const unknown of sources) {
      ends[at++] = box[2 * unknown];
      ends[at++] = box[2 * unknown + 1];
    }
    ends[at] = from;
    ends[at + 1] = stepper.time[1];
  }

  /** The change in an unknown when its variable goes from 0 to 1. */
  radius(unknown: number): number {
    return this.cells.slope(unknown, unknown);
  }

  /** About what an unknown is where its variable is `x`. */
  valueAt(unknown: number, x: number): number {
    return this.cells.centre(unknown) + this.radius(unknown) * x;
  }

  /** Shrinks the box of this run to a part of [−1, 1]^v. False if they do not meet. */
  restrict(box: Float64Array, part: Float64Array): boolean {
    const { cells } = this;
    const ends = part.map((x, at) => {
      const [centre, radius] = [cells.centre(at >> 1), this.radius(at >> 1)];
      return at & 1 ? addUp(centre, mulUp(radius, x)) : addDown(centre, mulDown(radius, x));
    });
    return intersect(box, ends);
  }

  /**
   * Scores the unknowns after a failure: by how much the state depends on each, and by its width, since
   * one may stop the very first step. Controls that were not reached score 0.
   */
  blame(scores: Float64Array): void {
    const { system, stepper, cells, sizes } = this;
    scores.fill(0);
    for (let i = 0; i < stepper.stateCount; i++) {
      stepper.copyTo(cells, cells.sum, i);
      cells.addInfluence(scores, cells.sum, 1, 1 / sizes[i]);
    }
    const shares = sharesOf(system, this.box);
    const reached = system.inputs.flatMap(({ first }, i) =>
      Array.from({ length: this.sources[i] - first + 1 }, (_, j) => first + j),
    );
    const [most, widest] = [Math.max(...scores), Math.max(...reached.map((k) => shares[k]))];
    for (const k of reached)
      scores[k] = (scores[k] / most || 0) + ((1.3 * shares[k]) / widest || 0);
  }

  /** Raises the scores of unknowns whose coefficients have poor models, which no polynomial shows. */
  blameCoefficients(scores: Float64Array): void {
    const { coefficients, sources } = this;
    if (!coefficients) return;
    const shares = sharesOf(this.system, this.box);
    const unit = 10 * Math.max(...scores) || 1;
    coefficients.outputs.forEach((cell, j) => {
      const [lo, hi] = coefficients.ranges.subarray(2 * j);
      const error = coefficients.registers.remainder(cell) / Math.max(-lo, hi);
      if (error < 0.02) return;
      const used = sources.filter((_, input) => this.uses[input][j]);
      const widest = Math.max(...Array.from(used, (k) => shares[k]));
      for (const k of used)
        scores[k] += (unit * (Math.min(error, 1) || 1) * shares[k]) / widest || 0;
    });
  }

  /** False once a remainder has outgrown its state: from there the steps only get shorter. */
  private isUseful(): boolean {
    const { stepper, cells, sizes, shape } = this;
    let useful = true;
    for (let i = 0; i < stepper.stateCount; i++) {
      stepper.copyTo(cells, cells.sum, i);
      let size = Math.abs(cells.centre(cells.sum));
      for (let k = 0; k < shape.variables; k++) size += Math.abs(cells.slope(cells.sum, k));
      sizes[i] = Math.max(sizes[i], size);
      const remainder = cells.remainder(cells.sum);
      this.error = Math.max(this.error, remainder / Math.max(sizes[i], 1));
      useful &&= remainder < sizes[i] + 1e3 * LEVELS[this.level].tolerance;
    }
    return useful;
  }
}

/** The whole of [−1, 1]^v. */
export function unitBox(variables: number): Float64Array {
  return Float64Array.from({ length: 2 * variables }, (_, at) => (at & 1 ? 1 : -1));
}
