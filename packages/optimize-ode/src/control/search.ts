// Source: Zhao and Stadtherr, "Rigorous Global Optimization for Dynamic Systems Subject to Inequality
// Path Constraints" (2011), section 5.
import { checkOptions } from "@enclose/core/checks";
import { subUp } from "@enclose/eft";
import type { Model } from "@enclose/expression";
import {
  type Cell,
  checkPositive,
  createSearch,
  keptVolume,
  meetsTolerance,
  type RunOptions,
  runSearch,
  type Search,
  type Tree,
} from "@enclose/optimize/search";
import {
  type DynamicResult,
  dynamicResult,
  FAILED,
  finishTest,
  LEVEL,
  liveCells,
  modelOrderOf,
  refineLevel,
  samplePoint,
  splitOrSetAside,
  WORTH_REPEATING,
} from "../cells.js";
import { modelOf, signatureOf } from "../system.js";
import { LocalSearch } from "./local.js";
import { readControlProblem } from "./problem.js";
import { Relaxation } from "./relaxation.js";
import { MAX_DIVISIONS, Trial } from "./trial.js";

/** A cell's further data: whether all of it is proved feasible, and the trial's `divisions`. */
const [FEASIBLE, DIVISIONS] = [2, 3];
/** A further note: how many boxes have asked for a local search. */
const REQUESTS = 2;

/** Plain data that says how to search for the best controls. */
export interface ControlSettings {
  /** The widest enclosure of the optimum that will do, absolutely or relatively. Default 1e-6. */
  readonly tolerance?: number;
  /** The order of the Taylor models in the unknowns. Default: from 4 down to 2, by their number. */
  readonly modelOrder?: number;
}

export interface ControlOptions extends ControlSettings, RunOptions {}

export type ControlResult = DynamicResult & {
  /**
   * The most that `point` could be bettered by in the finished boxes whose feasibility was left
   * undecided: Zhao and Stadtherr's ε⁺. The bounds on the optimum allow for it.
   */
  readonly gap: number;
};

/**
 * The search of {@link optimizeControl}, to be run in slices or in parts. Its states and progress are
 * for the negated objective if the model maximises.
 */
export function controlSearch(
  source: string | Model,
  settings: ControlSettings = {},
): Search<ControlResult> {
  const tolerance = checkPositive("tolerance", settings.tolerance ?? 1e-6);
  const problem = readControlProblem(modelOf(source));
  const { system } = problem;
  const trial = new Trial(problem, modelOrderOf(system, settings.modelOrder));
  const relaxation = new Relaxation(trial);
  const local = new LocalSearch(problem, tolerance);
  const isFinished = finishTest(tolerance);

  /** Local searches grow rarer, unless the box's own models promise a better point. */
  const seekBetter = (cell: Cell, tree: Tree): void => {
    const { flow, models } = trial;
    const { point } = relaxation;
    const estimate = (cut: number): number =>
      point.reduce((sum, x, k) => sum + x * models.slope(cut, k), models.centre(cut));
    const promised = Math.max(cell.bound, estimate(0)) + models.curvature(0);
    const requests = ++tree.notes[REQUESTS];
    const isDue = Number.isInteger(Math.log2(requests) / 2);
    const isPromising = !meetsTolerance(Math.min(promised, tree.upper), tree.upper, tolerance / 2);
    if (!(isDue || isPromising)) return;
    const start = point.map((x, k) => flow.valueAt(k, x));
    const before = tree.upper;
    if (!isDue) local.test(start, tree);
    if (isDue || tree.upper < before) {
      local.improve(
        start,
        point.map((_, k) => flow.radius(k) / 2),
        tree,
      );
    }
  };

  const test = (cell: Cell, tree: Tree): boolean => {
    const { box, data } = cell;
    if (cell.depth === 0 && tree.notes[REQUESTS] === 0) {
      tree.notes[REQUESTS]++;
      const reach = Float64Array.from(system.names, (_, k) => (box[2 * k + 1] - box[2 * k]) / 4);
      for (let i = 0; i < 4 && tree.upper === Infinity; i++) {
        local.improve(samplePoint(system, i), reach, tree);
      }
    }
    const before = box.slice();
    const cuts = data[FEASIBLE] ? "none" : "violated";
    const verdict = trial.run(box, { level: data[LEVEL], divisions: data[DIVISIONS], cuts });
    if (verdict === "infeasible" || !relaxation.narrow(box, tree.upper)) return false;
    if (verdict === "feasible") data[FEASIBLE] = 1;
    data[FAILED] = Number(!trial.arrived);
    cell.bound = Math.max(cell.bound, relaxation.bound);
    if (isFinished(cell, tree)) return true;
    if (trial.arrived) seekBetter(cell, tree);
    const divides = trial.arrived && trial.blurred && data[DIVISIONS] < MAX_DIVISIONS;
    if (divides) data[DIVISIONS] *= 2;
    const isFiner = refineLevel(trial.flow, cell);
    return isFiner && keptVolume(before, box) >= WORTH_REPEATING ? test(cell, tree) : true;
  };

  return createSearch({
    signature: signatureOf("control", tolerance, source),
    names: system.names,
    region: system.region,
    data: [0, 0, 0, 4],
    notes: [0, 0, 0],
    order: "best-first",
    contractors: [test],
    repeatBelow: WORTH_REPEATING,
    branch(cell, tree) {
      if (isFinished(cell, tree)) return tree.keep(cell);
      splitOrSetAside(
        system,
        cell,
        tree,
        relaxation.scores,
        (point) => local.test(point, tree) === "undecided" && !local.trial.arrived,
      );
    },
    result(state, stop) {
      const gap = [...liveCells(state, state.found), ...liveCells(state, state.aside)]
        .filter(({ data }) => !data[FEASIBLE])
        .reduce((most, { bound }) => Math.max(most, subUp(state.upper, bound)), 0);
      return { ...dynamicResult(system, problem.maximizes, tolerance, state, stop), gap };
    },
  });
}

const OPTIMIZE_CONTROL_OPTIONS = [
  "tolerance",
  "modelOrder",
  "resume",
  "maxBoxes",
  "onBox",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/**
 * Encloses the global optimum of an objective at the final time, over piecewise-constant controls and
 * other unknowns, subject to constraints at the final time and at all times.
 *
 * Guarantee: `minimum` holds the infimum over the choices whose solution meets every constraint, and
 * each choice that attains it lies in a box of `minimizers`. `point` is proved feasible at every time,
 * on both sides of each switch, and its value lies in `minimum`. `feasible: false` is a proof that no
 * choice is feasible.
 *
 * @example
 * optimizeControl("control u in [0, 1] pieces 2; x' = u - x; x(0) = 0; horizon 2; maximize x");
 */
export function optimizeControl(
  model: string | Model,
  options: ControlOptions = {},
): ControlResult {
  checkOptions(options, OPTIMIZE_CONTROL_OPTIONS);
  return runSearch(controlSearch(model, options), options);
}
