import { type Budget, EncloseError, watchBudget } from "@enclose/core";
import { cutPoint, keptVolume } from "./boxes.js";
import { type Cell, CellList, cellsOf, emptyCell, type Order } from "./cell-list.js";
import { checkState, progressOf, type SearchProgress, type SearchState } from "./state.js";

/** The most bytes that the boxes of one state may take. */
const MAX_BYTES = 2 ** 30;
/** The most times that the contractors run on a box before it is split. */
const MAX_ROUNDS = 30;

/** Why a search stopped with boxes still open. */
export type Stop = "time-limit" | "box-limit" | "memory-limit" | "stopped";

export interface SearchBudget extends Budget<SearchProgress> {
  /** The most boxes to examine in this call. Default: no limit. */
  readonly maxBoxes?: number;
  /** Called with each box before it is examined, for pictures. It must not keep or change the array. */
  readonly onBox?: (box: Float64Array) => void;
}

/**
 * Shrinks `cell.box`, and may raise `cell.bound` or change `cell.data`. It must lose no solution.
 * False means that the cell is finished: it holds no solution, or it has been handed to `tree`.
 */
export type Contractor = (cell: Cell, tree: Tree) => boolean;

/** What the driver needs to know about one kind of search. */
export interface Problem<Result> {
  /** Text that differs between problems whose states must not be mixed, such as the model's. */
  readonly signature: string;
  readonly names: readonly string[];
  /** The first box. */
  readonly region: Float64Array;
  /** The first cell's `data`. Default: none. */
  readonly data?: readonly number[];
  /** The first values of the state's `notes`. Default: none. */
  readonly notes?: readonly number[];
  readonly order: Order;
  /** Run in turn on each box. */
  readonly contractors: readonly Contractor[];
  /** They run again while they leave less than this share of the volume. Default 0: never. */
  readonly repeatBelow?: number;
  /** Hands all of a cell that the contractors left to `tree`: split, kept or set aside. */
  branch(cell: Cell, tree: Tree): void;
  /** `stop` is missing just when no box is open. */
  result(state: SearchState, stop: Stop | undefined): Result;
}

/** One protocol for every kind of search. Two that are built from the same data accept the same states. */
export interface Search<Result> {
  readonly names: readonly string[];
  /** The box that is searched. */
  readonly region: Float64Array;
  /** A state with the whole region open. */
  start(): SearchState;
  /** Works on `state`, in place, until no box is open or the budget runs out, and says which ran out. */
  advance(state: SearchState, budget?: SearchBudget): Stop | undefined;
  /**
   * What `state` proves. If boxes are open it is unverified, for the reason `stop`.
   * Requires: all parts that were split off have been merged back.
   */
  result(state: SearchState, stop?: Stop): Result;
}

/** Where contractors and branching rules put boxes and bounds. Every method copies what it is given. */
export class Tree {
  private readonly open: CellList;
  private readonly found: CellList;
  private readonly aside: CellList;

  constructor(private readonly state: SearchState) {
    this.open = new CellList(state, state.open, state.order);
    this.found = new CellList(state, state.found, "depth-first");
    this.aside = new CellList(state, state.aside, "depth-first");
  }

  /** The best proved upper bound on the minimum. */
  get upper(): number {
    return this.state.upper;
  }

  /** The box that gave {@link upper}. Empty if there is none. */
  get incumbent(): Float64Array {
    return this.state.incumbent;
  }

  /** The state's notes, to read and write. */
  get notes(): number[] {
    return this.state.notes;
  }

  /** Records that `box` is proved to hold a feasible point of value at most `upper`. True if better. */
  improve(upper: number, box: Float64Array): boolean {
    if (!(upper < this.state.upper)) return false;
    this.state.upper = upper;
    this.state.incumbent = box.slice(0, 2 * this.state.dimension);
    return true;
  }

  /** Records that points were dropped which may be minimisers, but have values of at least `bound`. */
  waive(bound: number): void {
    this.state.waived = Math.min(this.state.waived, bound);
  }

  /** Opens a child of `cell`, by default with the same box. */
  push(cell: Cell, box: Float64Array = cell.box): void {
    this.open.push({ box, bound: cell.bound, depth: cell.depth + 1, data: cell.data });
  }

  /** Opens two children: variable `k` up to `below`, and from `above`. By default it cuts off centre. */
  bisect(
    cell: Cell,
    k: number,
    below: number = cutPoint(cell.box[2 * k], cell.box[2 * k + 1]),
    above: number = below,
  ): void {
    const { box } = cell;
    const lo = box[2 * k];
    const hi = box[2 * k + 1];
    box[2 * k] = above;
    this.push(cell);
    box[2 * k] = lo;
    box[2 * k + 1] = below;
    this.push(cell);
    box[2 * k + 1] = hi;
  }

  /** Adds the cell to the state's `found`. */
  keep(cell: Cell): void {
    this.found.push(cell);
  }

  /** Adds the cell to the state's `aside`. */
  setAside(cell: Cell): void {
    this.aside.push(cell);
  }

  /** Views of the last `count` cells that were set aside in this state. */
  latestAside(count: number): Cell[] {
    if (this.aside.count === 0) return [];
    return [...cellsOf(this.state, this.aside.records().subarray(-count * this.state.stride))];
  }

  /** The loop of branch and bound. */
  static grow(
    problem: Problem<unknown>,
    state: SearchState,
    budget: SearchBudget,
  ): Stop | undefined {
    const { maxBoxes = Infinity } = budget;
    if (!(maxBoxes === Infinity || (Number.isInteger(maxBoxes) && maxBoxes >= 0))) {
      throw new EncloseError("invalid-argument", `maxBoxes must be 0 or more, not ${maxBoxes}`);
    }
    const watch = watchBudget(budget);
    const tree = new Tree(state);
    const { open, found, aside } = tree;
    const save = (): SearchState =>
      Object.assign(state, {
        open: open.records(),
        found: found.records(),
        aside: aside.records(),
      });
    const progress = (): SearchProgress => progressOf(save());
    const cell = emptyCell(state);
    const before = cell.box.slice();
    const last = state.boxes + maxBoxes;
    let stop: Stop | undefined;
    try {
      while (open.count > 0) {
        const bytes = 8 * state.stride * (open.count + found.count + aside.count);
        stop = bytes > MAX_BYTES ? "memory-limit" : watch.check(progress);
        if (state.boxes >= last) stop ??= "box-limit";
        if (stop) break;
        open.pop(cell);
        // A box whose bound equals the upper bound may hold a minimiser.
        if (cell.bound > state.upper) continue;
        state.boxes++;
        try {
          budget.onBox?.(cell.box);
          if (contract(problem, cell, tree, before)) problem.branch(cell, tree);
        } catch (error) {
          open.push(cell);
          throw error;
        }
      }
    } finally {
      save();
    }
    return stop;
  }
}

function contract(
  { contractors, repeatBelow = 0 }: Problem<unknown>,
  cell: Cell,
  tree: Tree,
  before: Float64Array,
): boolean {
  for (let round = 0; round < MAX_ROUNDS; round++) {
    before.set(cell.box);
    for (const contractor of contractors) {
      if (!contractor(cell, tree) || cell.bound > tree.upper) return false;
    }
    if (!(keptVolume(before, cell.box) < repeatBelow)) break;
  }
  return true;
}

/** Two multiplicative hashes of 32 bits: a guard against accidents, not against forgery. */
function hash(text: string): string {
  return [0x01000193, 0x5bd1e995]
    .map((factor) => {
      let h = text.length;
      for (let i = 0; i < text.length; i++) {
        h = Math.imul(h ^ text.charCodeAt(i), factor);
        h ^= h >>> 15;
      }
      return (h >>> 0).toString(16).padStart(8, "0");
    })
    .join("");
}

/**
 * Branch and bound for a problem.
 *
 * Guarantee: the invariant of {@link SearchState} holds after every call, if the contractors and the
 * branching rule lose no solution. An open box takes 8·(2n + 2 + d) bytes, for n variables and d
 * numbers of data, and up to 2.25 times that while the list is being enlarged.
 */
export function createSearch<Result>(problem: Problem<Result>): Search<Result> {
  const { names, region, order, data = [], notes = [] } = problem;
  const id = hash(problem.signature);
  const start = (): SearchState => ({
    version: 1,
    problem: id,
    dimension: names.length,
    stride: region.length + 2 + data.length,
    order,
    open: Float64Array.from([...region, -Infinity, 0, ...data]),
    found: new Float64Array(),
    aside: new Float64Array(),
    upper: Infinity,
    incumbent: new Float64Array(),
    waived: Infinity,
    boxes: 0,
    notes: [...notes],
  });
  const first = start();
  return {
    names,
    region,
    start,
    advance(state, budget = {}) {
      checkState(state, first);
      return Tree.grow(problem, state, budget);
    },
    result(state, stop = "stopped") {
      checkState(state, first);
      return problem.result(state, state.open.length > 0 ? stop : undefined);
    },
  };
}

/** The options with which a whole search runs. */
export interface RunOptions extends SearchBudget {
  /** The `state` of an earlier unverified result of the same problem, to go on from. */
  readonly resume?: SearchState;
}

/** Runs a search within one budget. */
export function runSearch<Result>(search: Search<Result>, options: RunOptions = {}): Result {
  let state = search.start();
  if (options.resume !== undefined) {
    const { resume } = options;
    checkState(resume, state);
    const [open, found, aside] = [resume.open, resume.found, resume.aside].map((x) => x.slice());
    state = { ...resume, open, found, aside, notes: [...resume.notes] };
  }
  return search.result(state, search.advance(state, options));
}

/** What to tell a person about a search that stopped early. */
export function stopAdvice(stop: Stop, state: SearchState): string {
  const count = state.open.length / state.stride;
  const left = `${count} ${count === 1 ? "box is" : "boxes are"} still open`;
  if (stop === "stopped") return `The search was stopped, and ${left}.`;
  if (stop === "memory-limit") {
    return `The boxes fill 1 GiB, and ${left}. Narrow the ranges, or loosen the tolerance.`;
  }
  const more = stop === "time-limit" ? "time" : "boxes";
  return `The budget ran out, and ${left}. Allow more ${more}, or narrow the ranges.`;
}
