// What both searches record about a box, how they split it, and how they report it.
import { EncloseError, type Unverified } from "@enclose/core";
import type { MinimumResult } from "@enclose/optimize";
import {
  type Box,
  type Cell,
  cellsOf,
  clusterBoxes,
  meetsTolerance,
  middle,
  minimumResult,
  namedBox,
  type SearchState,
  type Stop,
  type Tree,
} from "@enclose/optimize/search";
import { type BoxFlow, FINEST } from "./flow.js";
import { type OdeSystem, sharesOf } from "./system.js";

/** A cell's data begin with its level of accuracy, and whether its last run failed. */
export const [LEVEL, FAILED] = [0, 1];
/** A state's notes begin with counts of the boxes whose middle failed, and of the small ones met. */
const [HOPELESS, SMALL] = [0, 1];
/** Contractors run again on a box of which they left less than this share. */
export const WORTH_REPEATING = 0.3;

export function checkOption(name: string, value: number, least: number, most = Infinity): number {
  if (
    value === Infinity ? most === value : Number.isInteger(value) && value >= least && value <= most
  ) {
    return value;
  }
  const range = most === Infinity ? `${least} or more` : `from ${least} to ${most}`;
  throw new EncloseError(
    "invalid-argument",
    `${name} must be a whole number ${range}, not ${value}`,
  );
}

/** The order of the Taylor models: what was asked for, or the highest that is cheap. */
export function modelOrderOf({ names }: OdeSystem, asked?: number): number {
  const cheap = names.length <= 3 ? 4 : names.length <= 10 ? 3 : 2;
  return checkOption("modelOrder", asked ?? cheap, 1, 12);
}

export function middleOf(box: Float64Array): Float64Array {
  return Float64Array.from({ length: box.length / 2 }, (_, k) =>
    middle(box[2 * k], box[2 * k + 1]),
  );
}

/** The `index`th point of a sequence that fills the region evenly, starting in its middle. */
export function samplePoint({ region, names }: OdeSystem, index: number): Float64Array {
  // The powers of the root of x^(d+1) = x + 1 are far from every rational relation.
  let root = 1.5;
  for (let i = 0; i < 30; i++) root = (1 + root) ** (1 / (names.length + 1));
  return Float64Array.from(names, (_, k) => {
    const share = (0.5 + index / root ** (k + 1)) % 1;
    return (1 - share) * region[2 * k] + share * region[2 * k + 1];
  });
}

/** Whether a cell's bound is within the tolerance. One whose run failed must be reported instead. */
export function finishTest(tolerance: number): (cell: Cell, tree: Tree) => boolean {
  return ({ data, bound }, { upper }) =>
    !data[FAILED] && meetsTolerance(Math.min(bound, upper), upper, tolerance);
}

/** Raises a cell's level after a run, if the flow or the width calls for it. True if it rose. */
export function refineLevel(flow: BoxFlow, { box, data }: Cell): boolean {
  const before = data[LEVEL];
  const widest = Math.max(...sharesOf(flow.system, box));
  const byWidth = widest < 1e-5 ? FINEST : Number(widest < 1e-3);
  data[LEVEL] = Math.max(before + Number(!data[FAILED] && flow.needsFinerLevel), byWidth);
  return data[LEVEL] > before;
}

/**
 * Bisects the unknown with the best score among those that span more than `least` of their range.
 * None is left to grow a hundred times wider than the one that is cut. False if there is none.
 */
export function bisect(
  system: OdeSystem,
  cell: Cell,
  tree: Tree,
  scores: Float64Array,
  least: number,
): boolean {
  const shares = sharesOf(system, cell.box);
  const floor = Math.max(least, Math.max(...shares) / 100);
  let best = -1;
  shares.forEach((share, k) => {
    if (!(share > floor)) return;
    if (best < 0 || (scores[k] - scores[best] || share - shares[best]) > 0) best = k;
  });
  if (best >= 0) tree.bisect(cell, best);
  return best >= 0;
}

/**
 * Splits a box that is not finished, or sets it aside. The least width grows with the effort spent on
 * such boxes, so that a region that has no solutions, or stays undecided, cannot be split for ever.
 */
export function splitOrSetAside(
  system: OdeSystem,
  cell: Cell,
  tree: Tree,
  scores: Float64Array,
  failsAt: (point: Float64Array) => boolean,
): void {
  const { notes } = tree;
  const small = cell.data[FAILED] ? 1e-3 : 1e-6;
  let least = 1e-13 * 2 ** (notes[SMALL] / 50);
  if (cell.data[FAILED]) least = Math.min(least, small);
  if (Math.max(...sharesOf(system, cell.box)) <= Math.max(small, least)) notes[SMALL]++;
  if (cell.data[FAILED]) {
    const coarse = Math.min(1e-3 * 2 ** (notes[HOPELESS] / 10), 0.25);
    if (failsAt(middleOf(cell.box))) {
      notes[HOPELESS]++;
      least = coarse;
    } else if (coarse === 0.25) {
      // Boxes along the edge of a region without solutions fail however small they are.
      least = 1 / 128;
    }
  }
  if (!bisect(system, cell, tree, scores, least)) tree.setAside(cell);
}

type Unproved = Extract<MinimumResult, { status: "unverified" }>;

/** As the result of `minimize`, with one more way to fall short. */
export type DynamicResult =
  | Extract<MinimumResult, { status: "verified" }>
  | (Omit<Unproved, "reason"> &
      Unverified<Unproved["reason"] | "integration-failed"> & {
        /** Where no solution was proved to last, as when it blows up. They are among the candidates. */
        readonly unintegrable: Box[];
      });

const ADVICE =
  "For some values of the unknowns no solution could be enclosed up to the final time: it may blow " +
  "up, leave the domain of a function, or be too stiff. Narrow the ranges to leave those values out.";

/** The cells of a list that may hold a minimiser. */
export function liveCells(state: SearchState, list: Float64Array): Cell[] {
  return [...cellsOf(state, list)].filter(({ bound }) => bound <= state.upper);
}

export function dynamicResult(
  { names }: OdeSystem,
  maximizes: boolean,
  tolerance: number,
  state: SearchState,
  stop: Stop | undefined,
): DynamicResult {
  const program = { names, maximizes, parameters: new Float64Array() };
  const result = minimumResult(program, state, stop, { tolerance, reach: 0 });
  const failed = liveCells(state, state.aside).filter(({ data }) => data[FAILED]);
  const unintegrable = clusterBoxes(failed.map(({ box }) => box)).map(({ hull }) =>
    namedBox(names, hull),
  );
  const failure = { reason: "integration-failed", advice: ADVICE, unintegrable } as const;
  if (result.status === "unverified") {
    return stop || failed.length === 0 ? { ...result, unintegrable } : { ...result, ...failure };
  }
  if (failed.length === 0) return result;
  const { feasible: _, minimum: bounds, minimizers: candidates, ...rest } = result;
  return { ...rest, status: "unverified", ...failure, bounds, candidates };
}
