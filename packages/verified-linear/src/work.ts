// Budgets. The kernels report their operations here, so no function between them and the caller
// has to pass a budget along. All work is synchronous, so one current job is enough.
import { type Budget, type BudgetWatch, type Unverified, watchBudget } from "@enclose/core";

export interface LinearProgress {
  /** What is being done, in a few words for a person, such as `"inverting"`. */
  readonly stage: string;
  /** About how much of that stage is done, from 0 to 1. */
  readonly fraction: number;
}

/** The budget that the functions of this package take. */
export type LinearOptions = Budget<LinearProgress>;

/** Why there is no proof. */
export type LinearReason =
  "singular" | "ill-conditioned" | "too-wide" | "overflow" | "time-limit" | "stopped";

export type LinearFailure = Unverified<LinearReason>;

const ADVICE = {
  "ill-conditioned":
    "The matrix is singular, or too close to singular for the range of doubles (a condition number near 1e300).",
  "too-wide":
    "The intervals are too wide for a proof, and may hold a singular matrix. Narrow them.",
  overflow:
    "The result, or a bound on the way to it, is beyond the largest double. Rescale the data.",
  "time-limit": "The time limit ran out before the proof was complete. Raise it.",
  stopped: "The work was stopped before the proof was complete.",
} as const;

export function failure(reason: keyof typeof ADVICE): LinearFailure {
  return { status: "unverified", reason, advice: ADVICE[reason] };
}

export function failed(result: object): result is LinearFailure {
  return "reason" in result;
}

class Interruption {
  constructor(readonly reason: "time-limit" | "stopped") {}
}

interface Job {
  readonly watch: BudgetWatch<LinearProgress>;
  stage: string;
  done: number;
  total: number;
  /** What to report in place of the stages of an inner task. */
  cover?: LinearProgress;
}

let job: Job | undefined;

/** Runs `body` under a budget. */
export function supervise<T>(options: LinearOptions, body: () => T): T | LinearFailure {
  const outer = job;
  const limited = (options.timeLimit ?? options.onProgress ?? options.signal) !== undefined;
  job = limited ? { watch: watchBudget(options), stage: "reading", done: 0, total: 1 } : undefined;
  try {
    return body();
  } catch (error) {
    if (error instanceof Interruption) return failure(error.reason);
    throw error;
  } finally {
    job = outer;
  }
}

/** Starts a stage of about `total` multiply-adds. */
export function beginStage(stage: string, total: number): void {
  if (job) Object.assign(job, { stage, done: 0, total });
  advance(0);
}

/** Runs one of many inner tasks, reporting the given progress in place of its own. */
export function asOneStage<T>(stage: string, fraction: number, body: () => T): T {
  if (job) job.cover = { stage, fraction };
  const result = body();
  if (job) job.cover = undefined;
  return result;
}

/**
 * Counts multiply-adds, and leaves the job if its budget has run out. The caller's `onProgress` may
 * run here and use this package, so no shared buffer may hold live data.
 */
export function advance(operations: number): void {
  if (!job) return;
  job.done += operations;
  const { watch, stage, done, total, cover } = job;
  const reason = watch.check(() => cover ?? { stage, fraction: done < total ? done / total : 1 });
  if (reason) throw new Interruption(reason);
}
