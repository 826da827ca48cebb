// Spreads one search over an executor. A job is a few boxes and a time; its reply is what it found
// and the boxes it left open. So no job is long, whatever its boxes hold, and between jobs the work
// is evened out and the best upper bound is passed on.
import {
  mergeState,
  progressOf,
  type SearchProgress,
  type SearchState,
  type Stop,
  splitState,
} from "@enclose/optimize/search";
import type { Executor } from "./executor.js";
import { copyState, type Reply } from "./job.js";
import { Ledger, type WorkersFailed } from "./ledger.js";
import type { SearchTask } from "./task.js";

/** The most bytes of boxes that the coordinator holds, as for a search on one thread. */
const MAX_BYTES = 2 ** 30;
const MIN_BATCH = 16;
const MAX_BATCH_BYTES = 2 ** 19;
/** While boxes are too few to go round, jobs last this share of their usual time. */
const SHORT_JOB = 1 / 16;
/** A job is shown this many of the latest undecided boxes, which a root search steers around. */
const ASIDE_SHOWN = 12;
/** `onBox` is told of about this many boxes. */
const MAX_TRACED = 3000;

/** Moves a search forward, here or elsewhere. */
export interface Engine {
  readonly failure?: WorkersFailed;
  /** Works for a short while within what is left of the budget, and says if it must end. */
  step(seconds: number, boxes: number): Promise<Stop | "done" | undefined>;
  progress(): SearchProgress;
  /** A copy of the state that covers the whole region. */
  snapshot(): SearchState;
  /** Makes the state itself cover the whole region. No step may follow. */
  finish(): void;
}

interface Part {
  readonly state: SearchState;
  readonly maxBoxes: number;
  /** How many numbers at the start of the job's `aside` are the coordinator's own. */
  readonly shown: number;
}

interface Listeners {
  readonly onBox?: (box: Float64Array) => void;
  readonly onWarning?: (message: string) => void;
}

/** Invariant: `state` and the parts in the ledger together keep the invariant of a search state. */
export class Dealer implements Engine {
  private readonly ledger: Ledger<Part>;
  /** The most boxes in a job. It grows when jobs run out of boxes early, and otherwise shrinks. */
  private batch = MIN_BATCH;
  private traced = 0;
  private readonly untold: Float64Array[] = [];

  constructor(
    private readonly task: SearchTask,
    private readonly state: SearchState,
    private readonly executor: Executor,
    private readonly listeners: Listeners,
  ) {
    const account = {
      accept: (part: Part, reply: Reply) => this.accept(part, reply),
      restore: (part: Part) => mergeState(state, part.state),
    };
    this.ledger = new Ledger(executor, account, listeners.onWarning);
  }

  get failure(): WorkersFailed | undefined {
    return this.ledger.failure;
  }

  async step(seconds: number, boxes: number): Promise<Stop | "done" | undefined> {
    const { state, ledger } = this;
    for (const box of this.untold.splice(0)) this.listeners.onBox?.(box);
    if (state.open.length === 0 && ledger.size === 0) return "done";
    if (ledger.failure) return "stopped";
    if (boxes <= 0) return "box-limit";
    const numbers = state.open.length + state.found.length + state.aside.length;
    if (8 * numbers > MAX_BYTES) return "memory-limit";
    this.deal(seconds, boxes);
    await ledger.change();
    return undefined;
  }

  private deal(secondsLeft: number, boxesLeft: number): void {
    const { task, state, ledger } = this;
    const { workers } = ledger;
    let unpromised = boxesLeft;
    if (boxesLeft < Infinity) for (const part of ledger.pieces()) unpromised -= part.maxBoxes;
    const idle = Math.min(workers - ledger.size, unpromised);
    if (idle <= 0 || state.open.length === 0) return;
    // One hand more than is needed stays here, for whichever worker next runs out.
    const hands = this.split(workers > 1 ? idle + 1 : 1);
    for (const spare of hands.splice(idle)) mergeState(state, spare);
    const usual = this.executor.jobSeconds;
    const isScarce = workers > 1 && state.open.length === 0;
    const seconds = Math.max(SHORT_JOB * usual, isScarce ? 0 : Math.min(usual, secondsLeft / 2));
    const maxBoxes = Math.min(Math.ceil(boxesLeft / workers), Math.floor(unpromised / idle));
    const aside = state.aside.slice(-ASIDE_SHOWN * state.stride);
    const trace = this.listeners.onBox ? Math.max(0, MAX_TRACED - this.traced) : 0;
    for (const hand of hands) {
      const part = { state: hand, maxBoxes, shown: aside.length };
      // An executor may transfer or change the job's arrays, so the ledger keeps its own.
      const copy = copyState({ ...hand, aside });
      void ledger.send(part, { task, state: copy, seconds, maxBoxes, trace });
    }
  }

  /** Deals the boxes that one thread would take next, so that the order of the search is kept. */
  private split(hands: number): SearchState[] {
    const { state } = this;
    const most = hands * Math.floor(this.batch);
    if (state.order === "best-first") return splitState(state, hands, most);
    const cut = Math.max(0, state.open.length - most * state.stride);
    const newest = { ...state, open: state.open.slice(cut) };
    state.open = state.open.subarray(0, cut);
    return splitState(newest, hands);
  }

  private accept({ shown }: Part, { state, trace = [], error }: Reply): void {
    // The same task was accepted here, so it is the worker that is at fault.
    if (!state) throw new Error(error?.detail ?? "the reply holds no state");
    mergeState(this.state, { ...state, aside: state.aside.subarray(shown) });
    const wanted = this.batch * (state.open.length === 0 ? 2 : 0.9);
    const most = MAX_BATCH_BYTES / (8 * state.stride);
    this.batch = Math.max(MIN_BATCH, Math.min(most, Math.max(wanted, state.boxes / 8)));
    this.traced += trace.length;
    this.untold.push(...trace);
  }

  progress(): SearchProgress {
    const own = progressOf(this.state);
    let { open, lower } = own;
    for (const part of this.ledger.pieces()) {
      const out = progressOf(part.state);
      open += out.open;
      lower = Math.min(lower, out.lower);
    }
    return { ...own, open, lower };
  }

  snapshot(): SearchState {
    const whole = copyState(this.state);
    for (const part of this.ledger.pieces()) mergeState(whole, part.state);
    return whole;
  }

  finish(): void {
    this.ledger.recall();
  }
}
