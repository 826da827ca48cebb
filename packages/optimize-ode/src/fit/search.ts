// Source: Lin and Stadtherr, "Deterministic Global Optimization for Parameter Estimation of Dynamic
// Systems" (2006), sections 5.4 and 5.5.

import { EncloseError } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import {
  type Cell,
  checkPositive,
  createSearch,
  keptVolume,
  type RunOptions,
  runSearch,
  type Search,
  type Tree,
} from "@enclose/optimize/search";
import {
  bisect,
  checkOption,
  type DynamicResult,
  dynamicResult,
  FAILED,
  finishTest,
  LEVEL,
  liveCells,
  middleOf,
  modelOrderOf,
  refineLevel,
  samplePoint,
  splitOrSetAside,
  WORTH_REPEATING,
} from "../cells.js";
import { FINEST } from "../flow.js";
import { boxAt, modelOf, sharesOf, signatureOf } from "../system.js";
import type { Measurements } from "./data.js";
import { canDifferentiate } from "./derivatives.js";
import { LocalFit } from "./local.js";
import { ObjectiveTest } from "./objective.js";
import { readFitProblem } from "./problem.js";
import { Stationarity } from "./stationarity.js";

/** A cell's further datum: whether it is proved to hold at most one minimiser. */
const UNIQUE = 2;
/** Further notes: counts of objective tests, of splits for a minimiser's sake, and of failed Newton tests. */
const [TESTS, REFINED, MISSES] = [2, 3, 4];
/** After this many failed Newton tests the minimisers are taken not to be isolated. */
const MAX_MISSES = 16;

/** Plain data that says how to fit. */
export interface FitSettings {
  /** The widest enclosure of the minimum that will do, absolutely or relatively. Default 1e-6. */
  readonly tolerance?: number;
  /**
   * `"epsilon"` stops at the tolerance. `"exact"`, the default, goes on to isolate each minimiser as
   * tightly as rounding allows, unless that would take many boxes.
   */
  readonly mode?: "exact" | "epsilon";
  /** The order of the Taylor models in the unknowns. Default: from 4 down to 2, by their number. */
  readonly modelOrder?: number;
  /**
   * The number of bisections from which every box gets the gradient test, and the Newton test too.
   * By default they run only in exact mode, on boxes that the objective test has finished with.
   */
  readonly gradientDepth?: number;
  readonly newtonDepth?: number;
}

export interface FitOptions extends FitSettings, RunOptions {}

export type FitResult = DynamicResult & {
  /** True is a proof that just one choice of the unknowns attains the minimum. */
  readonly unique: boolean;
};

/** The search of {@link fit}, to be run in slices or in parts. */
export function fitSearch(
  source: string | Model,
  settings: FitSettings & { readonly data: Measurements },
): Search<FitResult> {
  const { mode = "exact" } = settings ?? {};
  if (mode !== "exact" && mode !== "epsilon") {
    throw new EncloseError("invalid-argument", `mode must be "exact" or "epsilon", not ${mode}`);
  }
  const problem = readFitProblem(modelOf(source), settings?.data);
  const { system, observed, samples } = problem;
  const tolerance = checkPositive("tolerance", settings.tolerance ?? 1e-6);
  const newtonDepth = checkOption("newtonDepth", settings.newtonDepth ?? Infinity, 0);
  const gradientDepth = checkOption("gradientDepth", settings.gradientDepth ?? Infinity, 0);
  const objective = new ObjectiveTest(problem, modelOrderOf(system, settings.modelOrder));
  const stationarity = new Stationarity(problem);
  const local = new LocalFit(problem);
  const scores = new Float64Array(system.names.length);
  const [hasGradient, hasHessian] = [1, 2].map((degree) => canDifferentiate(problem, degree));
  const isFinished = finishTest(tolerance);

  /** Only a value that the rigorous flow confirms becomes the upper bound. */
  const prove = (point: Float64Array, tree: Tree): boolean => {
    const box = boxAt(system, point);
    const outcome = objective.run(box.slice(), FINEST, tree.upper);
    if (outcome === "arrived") tree.improve(objective.bounds.hi, box);
    return outcome !== "failed";
  };
  const descend = (point: Float64Array, tree: Tree): void => {
    if (local.descend(point) < tree.upper) prove(point, tree);
  };
  /** The fast integrator settles most points, and may find a better one on the way. */
  const failsAt = (point: Float64Array, tree: Tree): boolean => {
    const value = local.value(point);
    if (value < tree.upper) descend(point, tree);
    return value === Infinity && !prove(point, tree);
  };
  const seed = (tree: Tree): void => {
    const count = Math.min(system.names.length ** 2, 16);
    const starts = Array.from({ length: 4 * count }, (_, i) => samplePoint(system, i))
      .map((point) => ({ point, value: local.value(point) }))
      .filter(({ value }) => value < Infinity)
      .sort((a, b) => a.value - b.value);
    for (const { point } of starts.slice(0, Math.min(count, 2))) descend(point, tree);
  };

  const objectiveTest = (cell: Cell, tree: Tree): boolean => {
    const { box, data } = cell;
    const { flow, tangents } = objective;
    if (tree.notes[TESTS]++ === 0) seed(tree);
    const before = box.slice();
    const outcome = objective.run(box, data[LEVEL], tree.upper);
    if (outcome === "excluded") return false;
    cell.bound = Math.max(cell.bound, objective.bounds.lo);
    if (outcome === "shrunk") return objectiveTest(cell, tree);
    data[FAILED] = Number(outcome === "failed");
    scores.set(objective.scores);
    const isFiner = refineLevel(flow, cell);
    if (outcome === "arrived") {
      const point = tangents.point.map((x, k) => flow.valueAt(k, x));
      const worthwhile = (1 - 1e-9) * tree.upper;
      if (tangents.estimate < worthwhile && local.value(point) < worthwhile) descend(point, tree);
    }
    if (keptVolume(before, box) < WORTH_REPEATING) return true;
    return isFiner ? objectiveTest(cell, tree) : derivativeTests(cell, tree);
  };

  const derivativeTests = (cell: Cell, tree: Tree): boolean => {
    const { box, data, depth, bound } = cell;
    if (data[FAILED] || !hasGradient) return true;
    const isSettled =
      mode === "exact" &&
      tree.notes[MISSES] < MAX_MISSES &&
      (bound >= 0.9999 * tree.upper || Math.max(...sharesOf(system, box)) < 1e-5);
    const withNewton = hasHessian && (isSettled || depth >= newtonDepth);
    if (!(withNewton || isSettled || depth >= gradientDepth)) return true;
    if (!stationarity.gradientTest(box, data[LEVEL])) return false;
    const outcome = withNewton ? stationarity.newtonTest(box, data[LEVEL]) : "undecided";
    if (outcome === "undecided" && isSettled) tree.notes[MISSES]++;
    if (outcome !== "unique") return outcome !== "empty";
    data[UNIQUE] = 1;
    prove(middleOf(box), tree);
    if (objective.run(box, FINEST, tree.upper) === "excluded") return false;
    cell.bound = Math.max(bound, objective.bounds.lo);
    if (!isFinished(cell, tree) || Math.max(...sharesOf(system, box)) > 1e-9) return true;
    tree.keep(cell);
    return false;
  };

  return createSearch({
    signature: signatureOf("fit", tolerance, mode, source, observed, samples),
    names: system.names,
    region: system.region,
    data: [0, 0, 0],
    notes: [0, 0, 0, 0, 0],
    order: "best-first",
    contractors: [objectiveTest],
    repeatBelow: WORTH_REPEATING,
    branch(cell, tree) {
      if (!isFinished(cell, tree)) {
        return splitOrSetAside(system, cell, tree, scores, (point) => failsAt(point, tree));
      }
      // The least width grows with the effort spent, since the minimisers may fill a curve.
      const least = mode === "exact" ? 1e-7 * 2 ** (tree.notes[REFINED]++ / 40) : 1;
      if (!bisect(system, cell, tree, scores, least)) tree.keep(cell);
    },
    result(state, stop) {
      const result = dynamicResult(system, false, tolerance, state, stop);
      const cells = [...liveCells(state, state.found), ...liveCells(state, state.aside)];
      const unique = result.status === "verified" && cells.length === 1 && !!cells[0].data[UNIQUE];
      return { ...result, unique };
    },
  });
}

const FIT_OPTIONS = [
  "tolerance",
  "mode",
  "modelOrder",
  "gradientDepth",
  "newtonDepth",
  "resume",
  "maxBoxes",
  "onBox",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/**
 * Encloses the least weighted sum of squared differences between measurements and the solution of a
 * model's differential equations, over all parameters and initial values that are given a range.
 *
 * Guarantee: `minimum` holds the global minimum, and every choice that attains it lies in a box of
 * `minimizers`. A choice whose solution is not proved to last is ruled out only if its residuals up to
 * then already exceed the minimum. Otherwise the result is unverified, and lists it as `unintegrable`.
 *
 * @example
 * fit("param k in [0, 9]; x' = -k*x; x(0) = 1", { times: [1, 2], values: { x: ["0.37", "0.14"] } });
 */
export function fit(
  model: string | Model,
  data: Measurements,
  options: FitOptions = {},
): FitResult {
  checkOptions(options, FIT_OPTIONS);
  return runSearch(fitSearch(model, { ...options, data }), options);
}
