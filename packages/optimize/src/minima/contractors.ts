import {
  basicFilter,
  type Chosen,
  centredForms,
  type Filter,
  MAX_RELAXED,
  shaveBySmear,
  sparingly,
} from "../common.js";
import { LinearRelaxation } from "../contractors/relaxation.js";
import { constraintTargets, roundIntegers } from "../program.js";
import type { Cell } from "../search/cell-list.js";
import type { Contractor, Tree } from "../search/driver.js";
import { JohnConditions } from "./john.js";
import type { Minimization } from "./minimization.js";
import type { Optimality } from "./optimality.js";
import { UpperBounds } from "./upper-bounds.js";

/** The chosen contractors for a minimum, from the cheapest to the dearest. */
export function minimumContractors(
  problem: Minimization,
  optimality: Optimality,
  chosen: Chosen,
): Contractor[] {
  const { program, system } = problem;
  const fixed = Float64Array.from([-Infinity, Infinity, ...constraintTargets(program)]);
  let filter: Filter | undefined;
  const upperBounds = new UpperBounds(problem);
  const isConstrained = system.size > 1;
  const isSmall = system.dimension + system.size <= 2 * MAX_RELAXED;
  let upper = Infinity;
  /** The bound that the last call of `narrow` proved. */
  let bound = -Infinity;
  const narrow = (box: Float64Array): boolean => {
    if (chosen.has("monotonicity") && optimality.free.length > 0) {
      bound = optimality.stationarity(box, upper);
      return bound < Infinity;
    }
    filter ??= basicFilter(program, system, chosen);
    filter.targets.set(fixed);
    filter.targets[1] = upper;
    const alive = filter.narrow(box);
    bound = filter.ranges[0];
    return alive;
  };
  const bounding: Contractor = (cell, tree) => {
    upper = tree.upper;
    if (!narrow(cell.box)) return false;
    cell.bound = Math.max(cell.bound, bound);
    return true;
  };
  const targets = fixed.slice();
  const withTargets = (cell: Cell, tree: Tree, work: () => boolean): boolean => {
    targets.set(fixed);
    targets[0] = cell.bound;
    targets[1] = tree.upper;
    if (!work()) return false;
    cell.bound = targets[0];
    return roundIntegers(program, cell.box);
  };
  const forms = centredForms(system, chosen);
  const shave = shaveBySmear(system, narrow);
  const list: Contractor[] = [
    (cell, tree) => {
      // Narrowing by the constraints first lets the survey find more of them inactive.
      optimality.free = [];
      if (isConstrained && !bounding(cell, tree)) return false;
      optimality.survey(cell.box);
      return !chosen.has("monotonicity") || optimality.monotonicity(cell.box);
    },
    bounding,
    (cell, tree) => {
      upperBounds.probe(cell.box, tree);
      return withTargets(cell, tree, () => forms(cell.box, targets));
    },
    (cell, tree) => optimality.secondOrder(cell, tree.upper),
  ];
  for (const normalization of ["linear", "quadratic"] as const) {
    if (!(isConstrained && isSmall && chosen.has(`john-${normalization}`))) continue;
    const john = new JohnConditions(problem, normalization);
    list.push(({ box }) => {
      const { isSmooth, active } = optimality;
      return !isSmooth || active.length === 0 || john.narrow(box, active);
    });
  }
  if (isConstrained && chosen.has("linear-relaxation") && system.dimension <= MAX_RELAXED) {
    const relaxation = new LinearRelaxation(system, true);
    let seed = 0;
    list.push((cell, tree) =>
      withTargets(cell, tree, () => {
        targets[1] = Math.min(targets[1], system.evaluate(cell.box)[1]);
        if (!(targets[0] <= targets[1] && relaxation.narrow(cell.box, targets, seed++)))
          return false;
        upperBounds.offer(relaxation.point, tree);
        return true;
      }),
    );
  }
  if (chosen.has("shaving")) {
    const shaveAndBound: Contractor = (cell, tree) => {
      upper = tree.upper;
      return shave(cell.box) && bounding(cell, tree);
    };
    list.push(sparingly(shaveAndBound, system.dimension));
  }
  return list;
}
