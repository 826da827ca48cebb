// Source: Lin and Stadtherr, "Deterministic Global Optimization for Parameter Estimation of Dynamic
// Systems" (2006), equations (23) to (25).
import { type NodeId, tangents } from "@enclose/expression/compiler";
import { BoxFlow } from "../flow.js";
import { ModelList } from "../model-list.js";
import type { Readout } from "../readout.js";
import type { Equation } from "../system.js";
import { setResidual } from "./objective.js";
import type { FitProblem } from "./problem.js";

/** The most states, sensitivities included, to integrate. A step costs their number cubed. */
const MAX_STATES = 120;

/** The unknowns that a derivative is taken by, in rising order: none, then one, then two. */
function indicesOf(unknowns: number, degree: number): number[][] {
  const first = Array.from({ length: unknowns }, (_, k) => [k]);
  const second = first.flatMap(([k]) => first.slice(k).map(([l]) => [k, l]));
  return [[], ...first, ...(degree > 1 ? second : [])];
}

/** Whether the sensitivity equations of this degree are few enough to integrate. */
export function canDifferentiate({ system }: FitProblem, degree: number): boolean {
  return system.states.length * indicesOf(system.names.length, degree).length <= MAX_STATES;
}

/** Taylor models of half the gradient of the sum of squares, and of half its Hessian at degree 2. */
export class Derivatives {
  readonly flow: BoxFlow;
  /** Cell `1 + k` is the derivative by unknown `k`. */
  readonly models: ModelList;
  private readonly indices: number[][];
  private readonly readout: Readout;

  constructor(
    private readonly problem: FitProblem,
    degree: number,
    modelOrder: number,
  ) {
    const { system, outputs } = problem;
    const { graph, states, names } = system;
    const indices = indicesOf(names.length, degree);
    const nameOf = (state: string, index: readonly number[]): string =>
      index.length > 0 ? `${state} by ${[...index].sort((a, b) => a - b)}` : state;
    const directions = names.map((unknown, k) => {
      const direction = new Map([[unknown, graph.constant(1)]]);
      for (const index of indices.filter(({ length }) => length < degree)) {
        for (const { name } of states) {
          direction.set(nameOf(name, index), graph.input(nameOf(name, [...index, k])));
        }
      }
      return direction;
    });
    const by = (nodes: readonly NodeId[], index: readonly number[]): readonly NodeId[] =>
      index.reduce((result, k) => tangents(graph, result, directions[k]), nodes);
    const equations = indices.flatMap((index) =>
      states.map((state): Equation => {
        const [derivative, initial] = by([state.derivative, state.initial], index);
        return { name: nameOf(state.name, index), derivative, initial };
      }),
    );
    this.indices = indices;
    this.flow = new BoxFlow({ ...system, states: equations }, modelOrder);
    // The stepper refuses a kink in the states. Reading the right-hand sides finds one in the unknowns.
    this.readout = this.flow.readout([
      ...indices.flatMap((index) => by(outputs, index)),
      ...states.map(({ derivative }) => derivative),
    ]);
    this.models = new ModelList(this.flow.shape, 2 * indices.length);
  }

  /** False unless the sum of squares is proved smooth on the box. */
  run(box: Float64Array, level: number): boolean {
    const { flow, models, readout, indices } = this;
    const { samples, outputs } = this.problem;
    // The residual and its derivatives follow the sums.
    const r = indices.length;
    if (!(flow.start(box, level) && flow.startsSmoothly)) return false;
    for (let cell = 0; cell < r; cell++) models.setConstant(cell, 0, 0);
    for (const { time, readings } of samples) {
      if (!flow.advance(time)) return false;
      flow.read(readout);
      if (readout.regularity !== "smooth") return false;
      for (const reading of readings) {
        setResidual(models, r, readout, reading);
        for (let i = 1; i < r; i++) {
          const output = i * outputs.length + reading.output;
          setResidual(models, r + i, readout, { ...reading, output, value: { lo: 0, hi: 0 } });
          models.addProducts(i, i, r, r + i);
          const [k, l] = indices[i];
          if (l !== undefined) models.addProducts(i, i, r + 1 + k, r + 1 + l);
        }
      }
    }
    return true;
  }

  /** `lo, hi` for each entry of the gradient. */
  gradient(): Float64Array {
    const n = this.flow.shape.variables;
    const ends = new Float64Array(2 * n);
    for (let k = 0; k < n; k++) this.models.bound(ends, 2 * k, 1 + k);
    return ends;
  }

  /** `lo, hi` for each entry of the Hessian, by rows. */
  hessian(): Float64Array {
    const n = this.flow.shape.variables;
    const ends = new Float64Array(2 * n * n);
    this.indices.forEach(([k, l], cell) => {
      if (l === undefined) return;
      for (const at of [k * n + l, l * n + k]) this.models.bound(ends, 2 * at, cell);
    });
    return ends;
  }
}
