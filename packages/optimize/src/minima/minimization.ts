import { reachable } from "@enclose/expression/compiler";
import { range, System } from "../contractors/system.js";
import type { Program } from "../program.js";
import { middle } from "../search/boxes.js";

/** A program with an objective, and what all parts of its search share. */
export interface Minimization {
  readonly program: Program;
  /** The objective, and then the constraints. */
  readonly system: System;
  /** For each constraint, the variables that occur in it. */
  readonly occurrences: readonly (readonly number[])[];
}

export function minimization(program: Program): Minimization {
  const { graph, objective, constraints, parameters, names } = program;
  const inputs = names.map((name) => graph.input(name));
  const occurrences = constraints.map((node) => {
    const needed = reachable(graph, [node]);
    return range(names.length).filter((k) => needed[inputs[k]]);
  });
  const system = new System(graph.formula([objective as number, ...constraints]), parameters);
  return { program, system, occurrences };
}

/** Moves a point into the ranges, with its integers whole. A range with no double gives a near one. */
export function clampPoint({ inner, integers }: Program, point: Float64Array): void {
  for (let k = 0; k < point.length; k++) {
    point[k] = Math.min(Math.max(point[k], inner[2 * k]), inner[2 * k + 1]);
  }
  for (const k of integers) {
    const [least, most] = [Math.ceil(inner[2 * k]), Math.floor(inner[2 * k + 1])];
    point[k] = Math.min(Math.max(Math.round(point[k]), least), most);
  }
}

/** Writes a box that holds a point of the ranges: `point` itself, but where a range holds no double. */
export function pointBox(
  { inner, region }: Program,
  point: Float64Array,
  box: Float64Array,
): Float64Array {
  for (let k = 0; k < point.length; k++) {
    const empty = inner[2 * k] > inner[2 * k + 1];
    box[2 * k] = empty ? region[2 * k] : point[k];
    box[2 * k + 1] = empty ? region[2 * k + 1] : point[k];
  }
  return box;
}

export function midpointOf(box: Float64Array): Float64Array {
  const point = new Float64Array(box.length / 2);
  for (let k = 0; k < point.length; k++) point[k] = middle(box[2 * k], box[2 * k + 1]);
  return point;
}
