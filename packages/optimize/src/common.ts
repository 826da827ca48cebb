// What the searches for roots and for minima share.
import { boundEntropies } from "./contractors/entropy.js";
import { boxConsistency, narrowByRow } from "./contractors/forms.js";
import { growthTest } from "./contractors/growth.js";
import { hullConsistency } from "./contractors/hull-consistency.js";
import type { NewtonMethod } from "./contractors/newton.js";
import { fixpoint, type Narrowing, shaving } from "./contractors/shaving.js";
import { smears } from "./contractors/smear.js";
import { range, type System } from "./contractors/system.js";
import type { MinimumContractor } from "./options.js";
import { type Program, roundIntegers } from "./program.js";
import { cutPoint, isWide, keptVolume } from "./search/boxes.js";
import type { Cell } from "./search/cell-list.js";
import type { Contractor, Tree } from "./search/driver.js";

export type Chosen = ReadonlySet<MinimumContractor>;

/** The most boxes that a result lists for what is still open. */
export const MAX_LISTED = 1000;
/** Past this many variables, the dense linear programs would cost more than they save. */
export const MAX_RELAXED = 60;

const SLICES = 8;

export function newtonMethods(chosen: Chosen): NewtonMethod[] {
  return (["gauss-seidel", "krawczyk", "hansen-bliek-rohn"] as const).filter((m) => chosen.has(m));
}

/** Narrows boxes to where each output of a system lies in its target. */
export interface Filter {
  /** To be written. */
  readonly targets: Float64Array;
  /** What the outputs can be, after `narrow` gave true. */
  readonly ranges: Float64Array;
  readonly narrow: Narrowing;
}

/** Hull consistency with whole integers, or if that is not chosen, a plain test of the ranges. */
export function basicFilter(program: Program, system: System, chosen: Chosen): Filter {
  if (chosen.has("hull-consistency")) {
    const { targets, ranges, narrow } = hullConsistency(
      boundEntropies(system.formula),
      system.parameters,
    );
    const once: Narrowing = (box) => narrow(box) && roundIntegers(program, box);
    return { targets, ranges, narrow: fixpoint(once, system.dimension, 0.9) };
  }
  const targets = new Float64Array(2 * system.size);
  const ranges = targets.slice();
  const narrow: Narrowing = (box) => {
    if (!roundIntegers(program, box)) return false;
    ranges.set(system.evaluate(box));
    return ranges.every((end, p) =>
      p % 2 ? end >= targets[p - 1] : end <= targets[p + 1] && end < Infinity,
    );
  };
  return { targets, ranges, narrow };
}

/** The test of growth and the chosen first-order contractors, on every output. `targets[0]` rises with the first one's bound. */
export function centredForms(
  system: System,
  chosen: Chosen,
): (box: Float64Array, targets: Float64Array) => boolean {
  const columns = range(system.dimension);
  const target = new Float64Array(2);
  const forms = (["mean-value-form", "slope-form"] as const).filter((form) => chosen.has(form));
  const mayReach = growthTest(system);
  return (box, targets) => {
    if (!mayReach(box, targets)) return false;
    for (const form of forms) {
      const expansion =
        form === "slope-form" ? system.expandBySlopes(box, columns) : system.expand(box, columns);
      for (let row = 0; expansion && row < system.size; row++) {
        target[0] = targets[2 * row];
        target[1] = targets[2 * row + 1];
        if (!narrowByRow(expansion, row, box, columns, target)) return false;
        if (row === 0) targets[0] = target[0];
      }
    }
    if (chosen.has("box-consistency"))
      for (const k of columns) boxConsistency(system, targets, box, k);
    return true;
  };
}

/** Shaves variables in the order of their smears, until a few in a row have gained little. */
export function shaveBySmear(system: System, narrow: Narrowing): Narrowing {
  const n = system.dimension;
  const shave = shaving(narrow, n, SLICES);
  const rows = range(system.size);
  const order = range(n);
  const scores = new Float64Array(n);
  const before = new Float64Array(2 * n);
  return (box) => {
    if (smears(system, box, rows, scores)) order.sort((a, b) => scores[b] - scores[a]);
    for (let turn = 0, idle = 0; turn < n && idle < 2; turn++) {
      before.set(box);
      if (!shave(box, order[turn])) return false;
      idle = keptVolume(before, box) < 0.8 ? 0 : idle + 1;
    }
    return true;
  };
}

/** {@link isWide}, where the absolute tolerance shrinks with a range that is narrower than 1. */
export function exceeds(program: Program, box: Float64Array, k: number, width: number): boolean {
  const { region } = program;
  return isWide(box, k, width * Math.min(1, region[2 * k + 1] - region[2 * k]));
}

/** Cuts variable `k`, between two whole numbers if it is an integer. */
export function cut(program: Program, cell: Cell, tree: Tree, k: number): void {
  const below = Math.floor(cutPoint(cell.box[2 * k], cell.box[2 * k + 1]));
  const whole = program.integers.includes(k) && Number.isSafeInteger(below);
  if (whole && below >= cell.box[2 * k] && below + 1 <= cell.box[2 * k + 1]) {
    tree.bisect(cell, k, below, below + 1);
  } else tree.bisect(cell, k);
}

/** The distance within which boxes are listed as one: `width`, or less if a range is narrow. */
export function reachOf({ region, continuous }: Program, width: number): number {
  return (
    width * continuous.reduce((least, k) => Math.min(least, region[2 * k + 1] - region[2 * k]), 1)
  );
}

/**
 * Runs a costly contractor less often while it gains little: after each call that leaves most of the
 * volume, it skips one more box than before, up to a limit.
 */
export function sparingly(contractor: Contractor, dimension: number): Contractor {
  const before = new Float64Array(2 * dimension);
  let pause = 0;
  let waited = 0;
  return (cell, tree) => {
    if (waited++ < pause) return true;
    before.set(cell.box);
    const alive = contractor(cell, tree);
    const gained = !alive || keptVolume(before, cell.box) < 0.5;
    pause = gained ? pause >> 1 : Math.min(pause + 1, 16);
    waited = 0;
    return alive;
  };
}
