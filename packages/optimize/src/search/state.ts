import { EncloseError } from "@enclose/core";
import { CellList, type Order } from "./cell-list.js";

/**
 * All that a search knows, as plain data: `structuredClone` copies it.
 *
 * Each list is a run of records of `stride` doubles: `lo, hi` for each variable, a lower bound on
 * the objective, the depth, and then the problem's own data.
 *
 * Invariant: every solution lies in a box of `open`, `found` or `aside`, or in a part that was split
 * off and has not been merged back, or has an objective value of at least `waived`.
 */
export interface SearchState {
  readonly version: 1;
  /** A hash of the problem, which guards against mixing up states. */
  readonly problem: string;
  readonly dimension: number;
  readonly stride: number;
  readonly order: Order;
  /** Boxes still to be examined. */
  open: Float64Array;
  /** Boxes that are finished as asked: roots, or candidates for a minimiser. */
  found: Float64Array;
  /** Boxes that could be neither decided nor split. */
  aside: Float64Array;
  /** A proved upper bound on the minimum. */
  upper: number;
  /** A box that holds a feasible point whose value is at most `upper`. Empty if there is none. */
  incumbent: Float64Array;
  /** The least lower bound of what was dropped for being within tolerance of `upper`. */
  waived: number;
  /** Boxes examined. */
  boxes: number;
  /** The problem's own running figures. Parts inherit them, and a merge keeps the larger of each. */
  notes: number[];
}

/** How far a search has come. */
export interface SearchProgress {
  /** Boxes examined. */
  readonly boxes: number;
  readonly open: number;
  readonly found: number;
  readonly aside: number;
  /** The minimum lies from `lower` to `upper`, if no part is out. Infinite in a root search. */
  readonly lower: number;
  readonly upper: number;
}

/** The least lower bound in one of a state's lists. */
export function leastBound({ dimension, stride }: SearchState, list: Float64Array): number {
  let least = Infinity;
  for (let at = 2 * dimension; at < list.length; at += stride) least = Math.min(least, list[at]);
  return least;
}

export function progressOf(state: SearchState): SearchProgress {
  const { stride, open, found, aside, upper, waived, boxes } = state;
  const front = state.order === "best-first" ? open.subarray(0, stride) : open;
  const bounds = [front, found, aside].map((list) => leastBound(state, list));
  return {
    boxes,
    open: open.length / stride,
    found: found.length / stride,
    aside: aside.length / stride,
    lower: Math.min(upper, waived, ...bounds),
    upper,
  };
}

/** Refuses what is not a well-formed state of the same problem as `like`. */
export function checkState(state: SearchState, like: SearchState): void {
  if (typeof state?.version === "number" && state.version !== like.version) {
    throw new EncloseError("unsupported", `this search state has version ${state.version}, not 1`);
  }
  const wellFormed =
    [state?.open, state?.found, state?.aside].every(
      (list) => list instanceof Float64Array && list.length % state.stride === 0,
    ) &&
    state.incumbent instanceof Float64Array &&
    Array.isArray(state.notes) &&
    [state.upper, state.waived, state.boxes].every((x) => typeof x === "number" && x >= -Infinity);
  if (!wellFormed) throw new EncloseError("invalid-argument", "this is not the state of a search");
  if ((["problem", "dimension", "stride", "order"] as const).some((k) => state[k] !== like[k])) {
    throw new EncloseError(
      "invalid-argument",
      "this search state belongs to another model, or to other options",
    );
  }
}

/**
 * Moves up to `most` open boxes out of `state`, dealt into at most `count` new states, none empty.
 * The most promising boxes go first, or the largest in a depth-first search. A part carries the
 * upper bound but no finds. Until all parts are merged back, `state` does not cover the region.
 */
export function splitState(state: SearchState, count: number, most = Infinity): SearchState[] {
  if (!(Number.isInteger(count) && count >= 1 && most >= 0)) {
    throw new EncloseError("invalid-argument", `cannot deal ${most} boxes into ${count} parts`);
  }
  const open = new CellList(state, state.open, state.order);
  const taken = open.takeFirst(Math.min(open.count, Math.floor(most)));
  state.open = open.records();
  const { stride } = state;
  const total = taken.length / stride;
  const parts = Math.min(count, total);
  return Array.from({ length: parts }, (_, part) => {
    // The boxes come sorted, so each part is a heap.
    const dealt = new Float64Array(Math.ceil((total - part) / parts) * stride);
    for (let from = part * stride, to = 0; to < dealt.length; from += parts * stride) {
      dealt.set(taken.subarray(from, from + stride), to);
      to += stride;
    }
    return {
      ...state,
      open: dealt,
      found: new Float64Array(),
      aside: new Float64Array(),
      incumbent: state.incumbent.slice(),
      boxes: 0,
      notes: [...state.notes],
    };
  });
}

/** Gives `state` the upper bound of another state of the same problem, if that is better. */
export function shareBound(
  state: SearchState,
  { upper, incumbent }: Pick<SearchState, "upper" | "incumbent">,
): void {
  if (!(upper < state.upper)) return;
  state.upper = upper;
  state.incumbent = incumbent.slice();
}

/** Adds all of `part` to `state`. Merging a part twice repeats work, and does no other harm. */
export function mergeState(state: SearchState, part: SearchState): void {
  checkState(part, state);
  shareBound(state, part);
  for (const name of ["open", "found", "aside"] as const) {
    const list = new CellList(state, state[name], name === "open" ? state.order : "depth-first");
    list.addRecords(part[name]);
    state[name] = list.records();
  }
  state.waived = Math.min(state.waived, part.waived);
  state.boxes += part.boxes;
  state.notes = state.notes.map((note, k) => Math.max(note, part.notes[k]));
}
