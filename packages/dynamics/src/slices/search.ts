// A statement as a search: a cell is a slice of one task, in shares of its set's sides.

import type { Unverified } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import type { Model } from "@enclose/expression";
import {
  type Cell,
  cellsOf,
  createSearch,
  type Search,
  type SearchState,
  type Stop,
  stopAdvice,
  type Tree,
} from "@enclose/optimize/search";
import { byName, MAX_ITERATES } from "../input.js";
import { fromFlat, plus, times, toFlat, unpack } from "../matrices.js";
import { signatureOf, systemOf } from "../system/index.js";
import { type Box, type Image, isContinuous, type SystemOptions } from "../system/types.js";
import { isCovered } from "./coverage.js";
import { planOf, type Statement, type Task } from "./statements.js";

/** A cell's data: its task, the mark of its test or the cause of its failure, then its image. */
const [TASK, MARK, IMAGE] = [0, 1, 2];
/** The task of the first cell, which stands for all tasks. */
const ALL = -1;
const [SKIPPED, FALSE, UNDECIDED, LOST] = [0, 1, 2, 3];

/** No side is halved more often than this. */
const SMALLEST_SHARE = 1 / 0x1_0000_0000;
/** Sides are halved by length, but none counts as shorter than this share of the longest. */
const SHORTEST_SIDE = 1 / 1024;
/** At every so many halvings a slice's middle is tested alone. If it fails, halving cannot help. */
const PROBE_EVERY = 4;

export interface StatementOptions extends SystemOptions {
  /** The statement is about this iterate of the map. Default: 1. */
  readonly iterates?: number;
}

/** A part of a set, or of one of its exit faces, that passed its test. */
export interface Slice {
  /** The position of its set in `region` or `from`. */
  readonly set: number;
  readonly face?: { readonly axis: number; readonly upper: boolean };
  /** A box around the slice. */
  readonly source: Box;
  /** Holds the image of the slice. */
  readonly image: Box;
}

export type ProofStop =
  | Stop
  /** The condition is proved to fail at the points of `where`, or opposite faces land on one side. */
  | "condition-fails"
  /** Neither it nor its opposite could be shown on `where`, which is too small to halve to any gain. */
  | "undecided"
  /** The map is not proved defined and regular enough on `where`. */
  | "domain-error"
  /** Slices that were split off from the search have not come back. */
  | "incomplete";

export type ProofResult =
  | {
      readonly status: "verified";
      /** They cover all the sets and exit faces. */
      readonly slices: Slice[];
      /** How many slices were tested, with those that had to be halved. */
      readonly boxes: number;
    }
  | (Unverified<ProofStop> & {
      readonly where?: Box;
      readonly passed: Slice[];
      readonly boxes: number;
      /** After a budget has run out, pass this as `resume` to go on. */
      readonly state: SearchState;
    });

const FAILURES = {
  [FALSE]: ["condition-fails", "The condition is false at some points. Change the sets."],
  [UNDECIDED]: [
    "undecided",
    "The condition fails or has no room to spare at some point. Change the sets.",
  ],
  [LOST]: [
    "domain-error",
    "The map could not be enclosed at some point. It may be undefined, not smooth, or tangent to the section.",
  ],
} as const;

function wholeOf({ face }: Task, n: number): Float64Array {
  const shares = Float64Array.from({ length: 2 * n }, (_, at) => at % 2);
  return face ? shares.fill(+face.upper, 2 * face.axis, 2 * face.axis + 2) : shares;
}

function middleOf(box: Float64Array): Float64Array {
  return box.map((end, at) => 0.5 * (end + box[at ^ 1]));
}

/** The longest side that may still be halved, or −1. */
function axisToHalve({ source }: Task, box: Float64Array): number {
  const lengths = Array.from({ length: box.length / 2 }, (_, axis) => source.length(axis));
  const least = SHORTEST_SIDE * Math.max(...lengths);
  const sides = lengths.map((length, axis) => {
    const share = box[2 * axis + 1] - box[2 * axis];
    return share > SMALLEST_SHARE ? share * Math.max(length, least) : 0;
  });
  const longest = Math.max(...sides);
  return longest > 0 ? sides.indexOf(longest) : -1;
}

/**
 * A statement as a search of the shared driver, to be run in parts or on other threads. Searches made
 * from the same text and options accept each other's states.
 *
 * Guarantee: `result` is verified only if the slices that passed cover every set and face. It checks
 * that itself, so a part that is lost gives `"incomplete"`, and one merged twice does no harm.
 */
export function statementSearch(
  model: string | Model,
  options: Statement & StatementOptions,
): Search<ProofResult> {
  const system = systemOf(model, options);
  const { names } = system;
  const n = names.length;
  const iterates = checkWhole("iterates", options.iterates ?? 1, 1, MAX_ITERATES);
  const { tasks, needsDerivative, targets } = planOf(options, names);
  const imageOf = (task: Task, shares: Float64Array): Image =>
    system.image(task.source.piece(shares), iterates, needsDerivative);

  const isRegular = (image: Image): boolean =>
    needsDerivative ? image.regularity === "smooth" : isContinuous(image);

  /** Keeps or halves a slice. If neither will do, it gives the cause, and may shrink it to the point at fault. */
  function examine(cell: Cell, tree: Tree): number | undefined {
    const task = tasks[cell.data[TASK]];
    const image = imageOf(task, cell.box);
    const verdict = task.test(image);
    if (typeof verdict === "number") {
      cell.data[MARK] = verdict;
      cell.data.set(toFlat(image.box), IMAGE);
      tree.keep(cell);
      return undefined;
    }
    if (verdict === "false") return FALSE;
    const axis = axisToHalve(task, cell.box);
    const middle = middleOf(cell.box);
    if (axis < 0 || cell.depth % PROBE_EVERY === 1) {
      const probe = imageOf(task, middle);
      const found = task.test(probe);
      if (axis < 0 || typeof found === "string") {
        const cause = isRegular(axis < 0 ? image : probe) ? UNDECIDED : LOST;
        // Halving tends to end where the condition just fails, with plain failures close by.
        const nearby = [
          middle,
          ...Array.from(cell.box, (end, at) => middle.slice().fill(end, at & ~1, (at | 1) + 1)),
        ];
        const refuted = nearby.find((point) => task.test(imageOf(task, point)) === "false");
        cell.box.set(refuted ?? (axis < 0 ? cell.box : middle));
        return refuted ? FALSE : cause;
      }
    }
    tree.bisect(cell, axis, middle[2 * axis]);
    return undefined;
  }

  function branch(cell: Cell, tree: Tree): void {
    if (cell.data[TASK] === ALL) {
      for (const [k, task] of tasks.entries()) {
        cell.data[TASK] = k;
        tree.push(cell, wholeOf(task, n));
      }
      return;
    }
    const cause = tree.notes[0] > 0 ? SKIPPED : examine(cell, tree);
    if (cause === undefined) return;
    cell.data[MARK] = cause;
    tree.setAside(cell);
    tree.notes[0] = 1;
  }

  function boxAround(cell: Cell): Box {
    const { centre, matrix, offsets } = tasks[cell.data[TASK]].source.piece(cell.box);
    return byName(names, unpack(plus(centre, times(matrix, offsets, n))));
  }

  function result(state: SearchState, stop: Stop | undefined): ProofResult {
    const found = [...cellsOf(state, state.found)];
    const slices = found.map((cell): Slice => {
      const { set, face } = tasks[cell.data[TASK]];
      const image = byName(names, unpack(fromFlat(cell.data.subarray(IMAGE))));
      return { set, ...(face && { face }), source: boxAround(cell), image };
    });
    const { boxes } = state;
    const fail = (reason: ProofStop, advice: string, where?: Box): ProofResult => ({
      ...{ status: "unverified", reason, advice },
      ...{ where, passed: slices, boxes, state },
    });
    const failed = [...cellsOf(state, state.aside)].find(({ data }) => data[MARK] !== SKIPPED);
    if (failed) {
      const [reason, advice] = FAILURES[failed.data[MARK] as 1 | 2 | 3];
      return fail(reason, advice, boxAround(failed));
    }
    if (stop) return fail(stop, stopAdvice(stop, state));
    const byTask = tasks.map((_, k) => found.filter(({ data }) => data[TASK] === k));
    if (
      !tasks.every((task, k) =>
        isCovered(
          wholeOf(task, n),
          byTask[k].map(({ box }) => box),
        ),
      )
    ) {
      return fail(
        "incomplete",
        "The slices that passed do not cover the sets. Merge all parts of the search.",
      );
    }
    // A face is connected, so all its slices have one mark. An upper face follows its lower one.
    const differ = (k: number): number => byTask[k][0].data[MARK] ^ byTask[k - 1][0].data[MARK];
    if (tasks.some(({ face }, k) => face?.upper && differ(k) !== (1 << targets) - 1)) {
      return fail(
        "condition-fails",
        "Two opposite exit faces land on the same side of a set. Change the sets.",
      );
    }
    return { status: "verified", slices, boxes };
  }

  const { kind, region, from, to, exit, form, section, direction, time } =
    options as unknown as Record<string, unknown>;
  return createSearch({
    signature: signatureOf([
      kind,
      model,
      iterates,
      region,
      from,
      to,
      exit,
      form,
      section,
      direction,
      time,
    ]),
    names,
    region: Float64Array.from({ length: 2 * n }, (_, at) => at % 2),
    data: [ALL, 0, ...new Array(2 * n).fill(0)],
    // 1 once a slice has failed for good, after which the rest are not worth testing.
    notes: [0],
    order: "depth-first",
    contractors: [],
    branch,
    result,
  });
}
