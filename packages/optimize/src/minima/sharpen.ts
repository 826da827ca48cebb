import type { Program } from "../program.js";
import { middle, widestVariable } from "../search/boxes.js";
import { FeasibilityProver } from "./feasible-point.js";
import { localSearch } from "./local-search.js";
import { clampPoint, midpointOf, minimization } from "./minimization.js";

const MAX_SPLITS = 32;

/** A part of the parameters' box, and a bound on the minimum that holds for each value in it. */
interface Slice {
  readonly parameters: Float64Array;
  readonly upper: number;
  readonly point: Float64Array;
}

function improved(program: Program, parent: Slice, parameters: Float64Array): Slice {
  const problem = minimization({ ...program, parameters });
  const point = parent.point.slice();
  clampPoint(program, point);
  localSearch(problem, point);
  const found = new FeasibilityProver(problem).prove(point, parent.upper);
  return found && found.upper < parent.upper
    ? { parameters, upper: found.upper, point }
    : { ...parent, parameters };
}

/**
 * Lowers an upper bound that holds for all values of the interval parameters. One point that serves for
 * them all can be far from the best for each, so the part of their box with the highest bound is halved
 * again and again, and each half gets a point of its own.
 */
export function sharpenUpper(program: Program, upper: number, near: Float64Array): number {
  const slices: Slice[] = [{ parameters: program.parameters, upper, point: midpointOf(near) }];
  for (let splits = 0; splits < MAX_SPLITS; splits++) {
    const { parameters } = slices[0];
    const k = widestVariable(parameters, program.parameters);
    if (k < 0) break;
    const halves = [0, 1].map((end) => {
      const half = parameters.slice();
      half[2 * k + end] = middle(parameters[2 * k], parameters[2 * k + 1]);
      return improved(program, slices[0], half);
    });
    slices.splice(0, 1, ...halves);
    slices.sort((a, b) => b.upper - a.upper || 0);
  }
  return slices[0].upper;
}
