// From the boxes of a search to a list of periodic points, each counted once.
import {
  cellsOf,
  clusterBoxes,
  contains,
  coverBoxes,
  namedBox,
  overlaps,
  type SearchState,
  type Stop,
  stopAdvice,
} from "@enclose/optimize/search";
import type { IntervalArray } from "@enclose/verified-linear/small";
import {
  copyOf,
  fromFlat,
  identity,
  meet,
  minus,
  plus,
  times,
  toFlat,
  widthOf,
} from "../matrices.js";
import { pieceOf } from "../system/index.js";
import type { MapSystem } from "../system/map.js";
import { isContinuous } from "../system/types.js";
import type { Chain } from "./chain.js";
import type { PeriodicSearchResult } from "./finder.js";
import { type Described, describe } from "./local.js";
import { type Isolated, isolate } from "./newton.js";
import { isolateOrbit } from "./shooting.js";

/** The most boxes in which open ones are reported. */
const MAX_OPEN_BOXES = 1000;
/** Undecided boxes this close are always joined, and those farther apart than this never. */
const [LEAST_REACH, MOST_REACH] = [1e-6, 1e-3];

/** A box that holds a periodic point. Unless it is unique, nothing more is said of it. */
export interface PeriodicPoint extends Described {
  readonly unique: boolean;
  /** Whether the box reaches past the ranges, so that the point may lie just outside them. */
  readonly onBoundary: boolean;
}

/** The sign of component `axis` of F(x) − x on a box, or 0. */
function signOfShift(map: MapSystem, box: IntervalArray, period: number, axis: number): number {
  const piece = pieceOf(box);
  const { box: image, derivative, ofCentre } = map.image(piece, period);
  const n = box.lo.length;
  let shift = minus(image, box);
  if (derivative && ofCentre) {
    const change = times(minus(derivative, identity(n)), piece.offsets, n);
    shift = meet(shift, plus(minus(ofCentre, piece.centre), change));
  }
  return +(shift.lo[axis] > 0) - +(shift.hi[axis] < 0);
}

/** Miranda's theorem: F has a fixed point if each component of F(x) − x changes sign across its axis. */
function holdsPoint(map: MapSystem, box: IntervalArray, period: number): boolean {
  if (!isContinuous(map.image(pieceOf(box), period))) return false;
  return map.names.every((_, axis) => {
    const [lower, upper] = [copyOf(box), copyOf(box)];
    lower.hi[axis] = box.lo[axis];
    upper.lo[axis] = box.hi[axis];
    return signOfShift(map, lower, period, axis) * signOfShift(map, upper, period, axis) < 0;
  });
}

/** Rounding leaves gaps between the boxes around one degenerate point. Those no larger than a box are closed. */
function joined(boxes: Float64Array[], reach = LEAST_REACH): Float64Array[] {
  const hulls = clusterBoxes(boxes, reach).map(({ hull }) => hull);
  const widest = hulls.reduce((most, hull) => Math.max(most, widthOf(fromFlat(hull))), 0);
  const next = Math.min(widest, MOST_REACH);
  return next > reach ? joined(hulls, next) : hulls;
}

/** A box three times as wide, and a few doubles more. */
function tripled(box: Float64Array): Float64Array {
  return box.map(
    (end, at) => 2 * end - box[at ^ 1] + (at % 2 ? 1 : -1) * (1e-15 * Math.abs(end) + 1e-150),
  );
}

/** Proves by multiple shooting that a box holds exactly one periodic point. */
function shoot(chain: Chain, box: Float64Array): Isolated | undefined {
  const alone = fromFlat(box);
  const orbit = chain.around(box);
  const found = orbit && isolateOrbit(chain.map, alone, fromFlat(orbit));
  return found && { box: found, alone };
}

/** `inner` lies within the exact ranges, whose ends need not be doubles. */
export function census(
  chain: Chain,
  inner: Float64Array,
  state: SearchState,
  stop: Stop | undefined,
): PeriodicSearchResult {
  const { map, period } = chain;
  const boxesOf = (list: Float64Array): Float64Array[] =>
    Array.from(cellsOf(state, list), ({ box }) => box);
  const proved = new Set(boxesOf(state.found));
  const unsure = joined(boxesOf(state.aside));
  const clusters = clusterBoxes([...proved, ...unsure]);
  const roomy = clusters.map(({ hull }) => tripled(hull));
  const roots: PeriodicPoint[] = [];
  const undecided: Float64Array[] = [];
  const addUnknown = (box: Float64Array): void => {
    const onBoundary = !contains(inner, box);
    roots.push({
      box: namedBox(map.names, box),
      multipliers: [],
      stability: "unknown",
      unique: false,
      onBoundary,
    });
  };
  for (const [k, { hull, members }] of clusters.entries()) {
    const settled = members.every((member) => proved.has(member));
    const isApart = (): boolean => roomy.every((other, j) => j === k || !overlaps(other, roomy[k]));
    // A point on a cut is found from both sides. The hull then holds it, and must hold no other.
    const box = fromFlat(hull);
    const single = settled && (members.length === 1 || isolate(map, box, period));
    const found = single ? { box, alone: box } : shoot(chain, roomy[k]);
    if (found && (single || isApart())) {
      const onBoundary = !contains(inner, toFlat(found.box));
      roots.push({ ...describe(map, found, period), unique: true, onBoundary });
    } else if (settled) addUnknown(hull);
    else if (holdsPoint(map, fromFlat(roomy[k]), period) && isApart()) addUnknown(roomy[k]);
    else undecided.push(hull);
  }
  undecided.push(...coverBoxes(boxesOf(state.open), MAX_OPEN_BOXES));
  const findings = {
    roots,
    undecided: undecided.map((box) => namedBox(map.names, box)),
    boxes: state.boxes,
  };
  if (undecided.length === 0) return { status: "verified", ...findings };
  const advice = stop
    ? stopAdvice(stop, state)
    : "Some boxes could not be decided. A multiplier may be 1 there, or the map may not be smooth.";
  return { status: "unverified", reason: stop ?? "undecided", advice, ...findings, state };
}
