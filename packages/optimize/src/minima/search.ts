import { checkOptions } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import { cut, exceeds, reachOf } from "../common.js";
import { smearRule } from "../contractors/smear.js";
import {
  checkContractors,
  checkPositive,
  type MinimumContractor,
  type MinimumSettings,
} from "../options.js";
import { readProgram } from "../program.js";
import type { Cell } from "../search/cell-list.js";
import {
  createSearch,
  type RunOptions,
  runSearch,
  type Search,
  type Tree,
} from "../search/driver.js";
import { minimumContractors } from "./contractors.js";
import { type Minimization, minimization } from "./minimization.js";
import { Optimality, peeledEdges, touches } from "./optimality.js";
import { type MinimumResult, meetsTolerance, minimumResult } from "./result.js";
import { sharpenUpper } from "./sharpen.js";

const DEFAULT: readonly MinimumContractor[] = [
  "hull-consistency",
  "monotonicity",
  "mean-value-form",
  "convexity",
  "taylor-form",
  "gauss-seidel",
  "john-linear",
  "linear-relaxation",
  "shaving",
];

/** The state's notes: how many boxes were split only to place a minimiser, and how many set aside. */
const [REFINED, ABANDONED] = [0, 1];
/** A variable that spans less than this share of its range has the face peeled off before it is cut. */
const PEEL_SHARE = 1 / 64;
/** Boxes further apart than this are never listed as one. */
const MAX_REACH = 0.01;

/**
 * Splits a box that touches an end of variable `k` into a thin face and the rest, which the tests for
 * interior points then apply to. False if that is not due.
 */
function peel(
  { program }: Minimization,
  edges: Float64Array,
  cell: Cell,
  tree: Tree,
  k: number,
): boolean {
  const { box } = cell;
  const { region, integers } = program;
  const share = (box[2 * k + 1] - box[2 * k]) / (region[2 * k + 1] - region[2 * k]);
  if (!(share < PEEL_SHARE) || integers.includes(k)) return false;
  for (const end of [2 * k, 2 * k + 1]) {
    if (!(touches(program, box, end) && edges[end] > box[2 * k] && edges[end] < box[2 * k + 1]))
      continue;
    tree.bisect(cell, k, edges[end]);
    return true;
  }
  return false;
}

/**
 * The search for the global minimum of a model, to be run in slices or in parts. The guarantee is that
 * of {@link minimize}. Its states and progress are for the negated objective if the model maximises.
 */
export function minimumSearch(
  model: string | Model,
  settings: MinimumSettings = {},
): Search<MinimumResult> {
  const tolerance = checkPositive("tolerance", settings.tolerance ?? 1e-6);
  const chosen = checkContractors(settings.contractors ?? DEFAULT, "minimum");
  const program = readProgram(model, "minimum");
  const isUncertain = program.parameters.length > 0;
  const width = checkPositive("width", settings.width ?? (isUncertain ? 1e-4 : 1e-8));
  const problem = minimization(program);
  const { system } = problem;
  const optimality = new Optimality(problem, chosen);
  const choose = smearRule(system, program.region);
  const edges = peeledEdges(program);

  /** Whether splitting can still be expected to bring the bounds on the minimum closer. */
  const isOpen = ({ bound }: Cell, { upper, incumbent }: Tree): boolean => {
    if (isUncertain) return bound === -Infinity;
    if (upper === Infinity) return true;
    const [lo, hi] = system.evaluate(incumbent);
    return !(meetsTolerance(bound, upper, tolerance) || bound >= upper - 4 * (hi - lo));
  };

  const refinedWidth = (notes: readonly number[]): number =>
    width * 2 ** (notes[REFINED] / (isUncertain ? 800 : 100));

  const branch = (cell: Cell, tree: Tree): void => {
    const { box } = cell;
    const { notes } = tree;
    const open = isOpen(cell, tree);
    // Both least widths grow with the effort spent, so that a curve of such boxes cannot go on for ever.
    const least = open ? 1e-40 * 2 ** (notes[ABANDONED] / 4) : refinedWidth(notes);
    const rows = [0, ...optimality.active.map((row) => row + 1)];
    const k = least < 1e3 ? choose(box, rows, (j) => exceeds(program, box, j, least)) : -1;
    if (k >= 0) {
      if (!open) notes[REFINED]++;
      if (!peel(problem, edges, cell, tree, k)) cut(program, cell, tree, k);
    } else if (open) {
      notes[ABANDONED]++;
      tree.setAside(cell);
    } else tree.keep(cell);
  };

  return createSearch({
    signature: `minimum ${tolerance} ${program.signature}`,
    names: program.names,
    region: program.region,
    notes: [0, 0],
    order: "best-first",
    contractors: minimumContractors(problem, optimality, chosen),
    repeatBelow: 0.2,
    branch,
    result(state, stop) {
      const reach = reachOf(program, Math.min(4 * refinedWidth(state.notes), MAX_REACH));
      const sharpen = (upper: number, near: Float64Array): number =>
        sharpenUpper(program, upper, near);
      return minimumResult(program, state, stop, { tolerance, reach, sharpen });
    },
  });
}

export interface MinimumOptions extends MinimumSettings, RunOptions {}

const MINIMIZE_OPTIONS = [
  "tolerance",
  "width",
  "contractors",
  "resume",
  "maxBoxes",
  "onBox",
  "timeLimit",
  "onProgress",
  "signal",
] as const;

/**
 * Encloses the global minimum of a model's objective, or its maximum, under the constraints and within
 * the ranges of the unknowns.
 *
 * Guarantee: `minimum` holds the infimum over the points that meet every constraint exactly, and each
 * point that attains it lies in a box of `minimizers`. With interval parameters this holds for each of
 * their values, and the tolerance does not apply. A point at which the objective or a constraint is
 * undefined is not feasible.
 *
 * @example
 * minimize("var x in [-3, 3]; minimize x^4 - 2*x^2"); // minimum about -1, at x = -1 and x = 1
 */
export function minimize(model: string | Model, options: MinimumOptions = {}): MinimumResult {
  checkOptions(options, MINIMIZE_OPTIONS);
  return runSearch(minimumSearch(model, options), options);
}
