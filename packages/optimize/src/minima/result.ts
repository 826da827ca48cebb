import type { Bounds, Unverified } from "@enclose/core";
import { mulDown, subUp } from "@enclose/eft";
import { MAX_LISTED } from "../common.js";
import type { Program } from "../program.js";
import { type Box, namedBox } from "../search/boxes.js";
import { cellsOf } from "../search/cell-list.js";
import { clusterBoxes, coverBoxes } from "../search/clusters.js";
import { type Stop, stopAdvice } from "../search/driver.js";
import { progressOf, type SearchState } from "../search/state.js";

interface Outcome {
  readonly sense: "minimize" | "maximize";
  /**
   * A tight box that is proved to hold a feasible point. Unless there are interval parameters, its value
   * is within the bounds.
   */
  readonly point?: Box;
  /** The number of boxes examined. */
  readonly boxes: number;
}

/** Why a minimum was not enclosed to the tolerance. */
export type MinimumReason = Stop | "no-feasible-point" | "unbounded" | "precision";

export type MinimumResult =
  | (Outcome & {
      readonly status: "verified";
      /** False is a proof that no point meets the constraints. */
      readonly feasible: boolean;
      /** Holds the least value, or for `maximize` the greatest. Empty, with `lo > hi`, if infeasible. */
      readonly minimum: Bounds;
      /** Disjoint boxes that hold every point at which it is attained. */
      readonly minimizers: Box[];
    })
  | (Outcome &
      Unverified<MinimumReason> & {
        /** True bounds on the optimum, if there is a feasible point, but wider than asked. */
        readonly bounds: Bounds;
        /** Boxes that hold every point at which it is attained. */
        readonly candidates: Box[];
        /** After a stop, this can be passed as `resume`. */
        readonly state?: SearchState;
      });

/** Whether bounds on a minimum are within `tolerance` of each other, absolutely or relatively. */
export function meetsTolerance(lower: number, upper: number, tolerance: number): boolean {
  const gap = subUp(upper, lower);
  return gap < Infinity && gap <= mulDown(tolerance, Math.max(1, lower, -upper));
}

const ADVICE = {
  "no-feasible-point":
    "No point was proved to meet the constraints, nor were they refuted. They may touch without " +
    "crossing, or repeat each other: remove equations that follow from the others.",
  unbounded:
    "The objective has no proved bound: it may have a pole or a 0/0, or go on improving along an " +
    "infinite range. Narrow the ranges, or add a constraint.",
  precision:
    "The bounds cannot be brought closer, because of rounding, overflow, a jump in the objective " +
    "or constraints that barely meet. Loosen the tolerance.",
};

interface ResultSettings {
  readonly tolerance: number;
  /** Boxes within this distance of each other are joined. */
  readonly reach: number;
  /** With interval parameters: a better upper bound, from points near a box. */
  readonly sharpen?: (upper: number, near: Float64Array) => number;
}

/** What the state of a search for a minimum proves. */
export function minimumResult(
  program: Pick<Program, "names" | "maximizes" | "parameters">,
  state: SearchState,
  stop: Stop | undefined,
  { tolerance, reach, sharpen }: ResultSettings,
): MinimumResult {
  const { names, maximizes } = program;
  const isUncertain = program.parameters.length > 0;
  const { lower } = progressOf(state);
  const [first] = cellsOf(state, state.found);
  const near = state.incumbent.length > 0 ? state.incumbent : first?.box;
  const upper = sharpen && isUncertain && near && !stop ? sharpen(state.upper, near) : state.upper;
  const live = function* (list: Float64Array): Generator<Float64Array> {
    for (const { box, bound } of cellsOf(state, list)) if (bound <= upper) yield box;
  };
  const clusters = clusterBoxes([...live(state.found), ...live(state.aside)], reach);
  const finished = clusters.map(({ hull }) => namedBox(names, hull));
  const oriented = (lo: number, hi: number): Bounds =>
    maximizes ? { lo: 0 - hi, hi: 0 - lo } : { lo: lo + 0, hi: hi + 0 };
  const outcome: Outcome = {
    sense: maximizes ? "maximize" : "minimize",
    ...(state.incumbent.length > 0 && { point: namedBox(names, state.incumbent) }),
    boxes: state.boxes,
  };
  if (!stop && upper === Infinity && finished.length === 0) {
    const minimum = { lo: Infinity, hi: -Infinity };
    return { status: "verified", feasible: false, minimum, minimizers: [], ...outcome };
  }
  const bounds = oriented(lower, upper);
  if (!stop && (isUncertain ? upper - lower < Infinity : meetsTolerance(lower, upper, tolerance))) {
    return {
      status: "verified",
      feasible: true,
      minimum: bounds,
      minimizers: finished,
      ...outcome,
    };
  }
  const open = coverBoxes(live(state.open), MAX_LISTED).map((box) => namedBox(names, box));
  const partial = { bounds, candidates: [...finished, ...open], ...outcome };
  if (stop)
    return {
      status: "unverified",
      reason: stop,
      advice: stopAdvice(stop, state),
      ...partial,
      state,
    };
  let reason: keyof typeof ADVICE = lower === -Infinity ? "unbounded" : "precision";
  if (upper === Infinity && lower < Number.MAX_VALUE) reason = "no-feasible-point";
  return { status: "unverified", reason, advice: ADVICE[reason], ...partial };
}
