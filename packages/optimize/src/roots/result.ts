import type { Unverified } from "@enclose/core";
import { MAX_LISTED, reachOf } from "../common.js";
import type { Narrowing } from "../contractors/shaving.js";
import { simplePoint } from "../exact.js";
import type { Program } from "../program.js";
import { type Box, intersect, namedBox } from "../search/boxes.js";
import { cellsOf } from "../search/cell-list.js";
import { clusterBoxes, compareBoxes, coverBoxes } from "../search/clusters.js";
import { type Stop, stopAdvice } from "../search/driver.js";
import type { SearchState } from "../search/state.js";
import type { RootProver } from "./prover.js";

/** A box that is proved to hold a root: for each value of the parameters, if there are any. */
export interface Root {
  readonly box: Box;
  /** Whether it is proved to hold no other. */
  readonly unique: boolean;
}

/** Every root lies in one of `roots` or of `undecided`. The boxes of `roots` are disjoint. */
interface RootLists {
  readonly roots: Root[];
  readonly undecided: Box[];
  /** The number of boxes examined. */
  readonly boxes: number;
}

/** Why some boxes are undecided. */
export type RootsReason = Stop | "singular" | "boundary" | "underdetermined" | "unbounded";

/** Verified just when nothing is undecided. After a stop, `state` can be passed as `resume`. */
export type RootsResult =
  | (RootLists & { readonly status: "verified" })
  | (RootLists & Unverified<RootsReason> & { readonly state?: SearchState });

/** Undecided boxes this near each other are listed as one: rounding scatters them about a multiple root. */
const REACH = 1e-5;

const ADVICE = {
  singular:
    "Such a box may hold a multiple root, a curve of roots, or points where an equation is not " +
    "smooth or overflows.",
  boundary:
    "Such a box holds at most one root, too near the end of a range, an inequality or an extra equation " +
    "to tell whether it counts. Widen the ranges a little.",
  underdetermined:
    "There are fewer equations than unknowns, so roots may form curves or surfaces. Add an equation.",
  unbounded:
    "Roots may go on for ever along an infinite range, or lie past the largest double. Give finite ranges.",
};

/** A sentence on a point of one of the first boxes that exact arithmetic shows to be a root, if there is one. */
function exactRootAdvice(program: Program, boxes: readonly Float64Array[]): string {
  for (const box of boxes.slice(0, 10)) {
    const point = simplePoint(program, box, 0);
    if (point?.left.length !== 0) continue;
    const values = point.pins.map(
      ({ num, den }, k) => `${program.names[k]} = ${num}${den === 1n ? "" : `/${den}`}`,
    );
    return ` One exact root is ${values.join(", ")}.`;
  }
  return "";
}

/** Joins the finds of a search: one root may have been proved from both sides of a cut. */
export function rootsResult(
  program: Program,
  prover: RootProver,
  narrow: Narrowing,
  state: SearchState,
  stop: Stop | undefined,
): RootsResult {
  const boxesOf = function* (list: Float64Array): Generator<Float64Array> {
    for (const { box } of cellsOf(state, list)) yield box;
  };
  const roots: Float64Array[] = [];
  const unsure = [...boxesOf(state.aside)];
  for (const { hull, members } of clusterBoxes([...boxesOf(state.found)])) {
    if (members.length > 1 && !prover.isolate(hull.slice())) unsure.push(hull);
    else {
      // They all hold the same root.
      for (const member of members) intersect(hull, member);
      roots.push(hull);
    }
  }
  const stuck = clusterBoxes(unsure, reachOf(program, REACH))
    .map(({ hull }) => hull)
    .filter(narrow);
  const undecided = [...stuck, ...coverBoxes(boxesOf(state.open), MAX_LISTED)];
  const lists = {
    roots: roots
      .sort(compareBoxes)
      .map((box) => ({ box: namedBox(program.names, box), unique: true })),
    undecided: undecided.map((box) => namedBox(program.names, box)),
    boxes: state.boxes,
  };
  if (stop)
    return { status: "unverified", reason: stop, advice: stopAdvice(stop, state), ...lists, state };
  if (stuck.length === 0) return { status: "verified", ...lists };
  let reason: keyof typeof ADVICE = "underdetermined";
  if (program.equations >= program.continuous.length) {
    reason = stuck.every((box) => prover.isolate(box.slice())) ? "boundary" : "singular";
    if (stuck.some((box) => !box.every(Number.isFinite))) reason = "unbounded";
  }
  const count = `${stuck.length} ${stuck.length === 1 ? "box is" : "boxes are"} undecided.`;
  const advice = `${count} ${ADVICE[reason]}${exactRootAdvice(program, stuck)}`;
  return { status: "unverified", reason, advice, ...lists };
}
