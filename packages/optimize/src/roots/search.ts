import { checkOptions } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import {
  basicFilter,
  type Chosen,
  centredForms,
  cut,
  exceeds,
  MAX_RELAXED,
  newtonMethods,
  shaveBySmear,
  sparingly,
} from "../common.js";
import { sweepWithOptimalRows } from "../contractors/lp-preconditioner.js";
import { LinearRelaxation } from "../contractors/relaxation.js";
import { smearRule } from "../contractors/smear.js";
import { range } from "../contractors/system.js";
import {
  checkContractors,
  checkPositive,
  type RootContractor,
  type RootSettings,
} from "../options.js";
import { constraintTargets, type Program, readProgram, roundIntegers } from "../program.js";
import { keptVolume, overlaps } from "../search/boxes.js";
import type { Cell } from "../search/cell-list.js";
import {
  type Contractor,
  createSearch,
  type RunOptions,
  runSearch,
  type Search,
  type Tree,
} from "../search/driver.js";
import { avoidHoles, countFind, digHole, stopAtHorizon } from "./holes.js";
import { RootProver } from "./prover.js";
import { type RootsResult, rootsResult } from "./result.js";

const DEFAULT: readonly RootContractor[] = [
  "hull-consistency",
  "shaving",
  "gauss-seidel",
  "linear-relaxation",
];

/** Files the one zero that `box` holds, which is the only one that the cell can hold. */
function settle(prover: RootProver, box: Float64Array, cell: Cell, tree: Tree): void {
  // A zero outside the cell is left to the cell that holds it.
  const verdict = overlaps(box, cell.box) ? prover.judge(box) : "excluded";
  if (verdict !== "excluded") countFind(prover.program, box, tree);
  if (verdict === "root") tree.keep({ ...cell, box });
  else if (verdict === "unclear") tree.setAside({ ...cell, box });
}

/** Tries to finish the cell by a proof on a slightly larger box. */
function isolate(prover: RootProver, cell: Cell, tree: Tree): boolean {
  const box = cell.box.slice();
  if (!prover.isolate(box)) return false;
  settle(prover, box, cell, tree);
  return true;
}

function newtonContractor(program: Program, prover: RootProver, chosen: Chosen): Contractor {
  const { newton, equations } = prover;
  const methods = newtonMethods(chosen);
  const before = program.region.slice();
  return (cell, tree) => {
    const { box } = cell;
    const square = prover.square(box);
    if (!square?.columns.length) return true;
    if (chosen.has("lp-preconditioner")) {
      const expansion = equations.expand(box, square.columns);
      const { rows, columns } = square;
      if (expansion && !sweepWithOptimalRows(expansion, box, rows, columns, program.inner))
        return false;
    }
    for (const method of methods) {
      do {
        before.set(box);
        const expansion = equations.expand(box, square.columns);
        if (!expansion) return true;
        const outcome = newton.step(expansion, box, square, method);
        if (outcome === "empty") return false;
        if (outcome === "unique" && prover.isWhole(box)) {
          newton.refine(equations, box, square);
          settle(prover, box.slice(), cell, tree);
          return false;
        }
      } while (keptVolume(before, box) < 0.25 && !newton.promising);
      const { gap, promising } = newton;
      if (promising && isolate(prover, cell, tree)) return false;
      if (gap) {
        tree.bisect(cell, gap.variable, gap.lo, gap.hi);
        return false;
      }
    }
    return true;
  };
}

/**
 * The search for all roots of a model, to be run in slices or in parts. The guarantee is that of
 * {@link findRoots}.
 */
export function rootSearch(
  model: string | Model,
  settings: RootSettings = {},
): Search<RootsResult> {
  const width = checkPositive("width", settings.width ?? 1e-12);
  const chosen = checkContractors(settings.contractors ?? DEFAULT, "roots");
  const program = readProgram(model, "roots");
  const prover = new RootProver(program);
  const { system } = prover;
  const { targets, narrow } = basicFilter(program, system, chosen);
  targets.set(constraintTargets(program));
  const shave = shaveBySmear(system, narrow);
  const forms = centredForms(system, chosen);
  const contractors: Contractor[] = [({ box }) => narrow(box), avoidHoles, stopAtHorizon(program)];
  if (chosen.has("shaving")) contractors.push(({ box }) => shave(box));
  contractors.push(({ box }) => forms(box, targets.slice()) && roundIntegers(program, box));
  contractors.push(newtonContractor(program, prover, chosen));
  if (chosen.has("linear-relaxation") && system.dimension <= MAX_RELAXED) {
    const relaxation = new LinearRelaxation(system, false);
    let seed = 0;
    const relax: Contractor = ({ box }) =>
      relaxation.narrow(box, targets, seed++) && roundIntegers(program, box);
    contractors.push(sparingly(relax, system.dimension));
  }
  const choose = smearRule(system, program.region);
  const rows = range(system.size);
  return createSearch({
    signature: `roots ${program.signature}`,
    names: program.names,
    region: program.region,
    notes: [0],
    order: "depth-first",
    contractors,
    repeatBelow: 0.2,
    branch(cell, tree) {
      const { box } = cell;
      const canCut = (k: number): boolean =>
        exceeds(program, box, k, program.integers.includes(k) ? 0 : width);
      const k = choose(box, rows, canCut);
      if (k >= 0) cut(program, cell, tree, k);
      else if (!isolate(prover, cell, tree)) digHole(program, cell, tree, width);
    },
    result: (state, stop) =>
      rootsResult(program, prover, (box) => narrow(box) && shave(box), state, stop),
  });
}

export interface RootOptions extends RootSettings, RunOptions {}

const FIND_ROOTS_OPTIONS = [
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
 * Finds every solution of a model's equations and inequalities within the ranges of its unknowns.
 *
 * Guarantee: every solution lies in a box of `roots` or of `undecided`, and each box of `roots` holds
 * exactly one. With interval parameters this holds for each of their values. A point at which some
 * constraint is undefined is no solution.
 *
 * @example
 * findRoots("var x in [-2, 2]; x^2 = 2").roots.length; // 2
 */
export function findRoots(model: string | Model, options: RootOptions = {}): RootsResult {
  checkOptions(options, FIND_ROOTS_OPTIONS);
  return runSearch(rootSearch(model, options), options);
}
