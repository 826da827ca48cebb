import { EncloseError, type Unverified, watchBudget } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import {
  mergeState,
  progressOf,
  type Search,
  type SearchProgress,
  type SearchState,
  type Stop,
} from "@enclose/optimize/search";
import { Dealer, type Engine } from "./dealer.js";
import { checkSeconds, type ExecutorOptions, messageOf, pause } from "./executor.js";
import { copyState } from "./job.js";
import type { WorkersFailed } from "./ledger.js";
import { buildSearch, checkTask, type ResultOf, type SearchKind, type SearchTask } from "./task.js";

/** Seconds of work on this thread between pauses. */
const TURN = 0.1;

/** Somewhere to keep a search, such as `checkpointFile` of `@enclose/parallel/node`. */
export interface Checkpoint {
  /**
   * The state that was last saved for `task`, if any. `start` is the task's first state.
   * It must throw if what it holds is damaged, or belongs to another task.
   */
  load(task: SearchTask, start: SearchState): Promise<SearchState | undefined>;
  /** Replaces what it holds, whole or not at all. Calls do not overlap, and it may keep `state`. */
  save(task: SearchTask, state: SearchState): Promise<void>;
}

export interface TaskOptions extends ExecutorOptions<SearchProgress> {
  /** The most boxes to examine in this call, by all workers together. */
  readonly maxBoxes?: number;
  /** The `state` of an earlier unverified result. A checkpoint that holds a state comes first. */
  readonly resume?: SearchState;
  /** Resumed from, and saved to at the start, now and then, and at the end. */
  readonly checkpoint?: Checkpoint;
  /** Seconds between saves. Default 10. */
  readonly checkpointInterval?: number;
  /** Called with boxes that were examined, for pictures. From workers, the first 3000 or so. */
  readonly onBox?: (box: Float64Array) => void;
  /** The search that the task describes, if you have built it already. */
  readonly search?: Search<unknown>;
}

type OrFailed<Result> = Result extends Unverified
  ? Result | (Omit<Result, "reason"> & WorkersFailed)
  : Result;

/** The result of the same search on one thread, with one more `reason`: `"workers-failed"`. */
export type TaskResult<Kind extends SearchKind> = OrFailed<ResultOf<Kind>>;

function onThisThread(search: Search<unknown>, state: SearchState, { onBox }: TaskOptions): Engine {
  return {
    async step(seconds, maxBoxes) {
      const stop = search.advance(state, { timeLimit: Math.min(TURN, seconds), maxBoxes, onBox });
      if (stop !== "time-limit") return stop ?? "done";
      await pause();
      return undefined;
    },
    progress: () => progressOf(state),
    snapshot: () => copyState(state),
    finish() {},
  };
}

async function firstState(
  task: SearchTask,
  search: Search<unknown>,
  { checkpoint, resume }: TaskOptions,
): Promise<SearchState> {
  const state = search.start();
  const earlier = (await checkpoint?.load(task, search.start())) ?? resume;
  if (earlier !== undefined) {
    // Merging checks the state, and copies it.
    state.open = new Float64Array();
    mergeState(state, earlier);
  }
  // A checkpoint that cannot be written is better found now than hours later.
  await checkpoint?.save(task, copyState(state));
  return state;
}

const RUN_TASK_OPTIONS = [
  "maxBoxes",
  "resume",
  "checkpoint",
  "checkpointInterval",
  "onBox",
  "search",
  "executor",
  "signal",
  "onWarning",
  "timeLimit",
  "onProgress",
] as const;

/**
 * Runs a search or a proof by slices, on an executor's workers or on this thread.
 *
 * Guarantee: that of the same search on one thread. A box that was handed out stays open until its
 * own reply has come, so a lost job is never part of a proof, and a second or late reply is ignored.
 *
 * Requires: the workers are honest, and run the same release.
 *
 * @example
 * await runTask({ kind: "roots", model: "var x in [-2, 2]; x^2 = 2" }, { executor });
 */
export async function runTask<Kind extends SearchKind>(
  given: SearchTask<Kind>,
  options: TaskOptions = {},
): Promise<TaskResult<Kind>> {
  checkOptions(options, RUN_TASK_OPTIONS);
  const { executor, signal, checkpoint, timeLimit = Infinity, maxBoxes = Infinity } = options;
  if (!(maxBoxes === Infinity || (Number.isInteger(maxBoxes) && maxBoxes >= 0))) {
    throw new EncloseError("invalid-argument", `maxBoxes must be 0 or more, not ${maxBoxes}`);
  }
  const interval = checkSeconds("checkpointInterval", options.checkpointInterval ?? 10);
  const watch = watchBudget(options);
  checkTask(given);
  // If the caller changed it meanwhile, these boxes would be saved as those of another search.
  const task = structuredClone(given);
  const search = options.search ?? (await buildSearch(task));
  const state = await firstState(task, search, options);
  const engine: Engine = executor
    ? new Dealer(task, state, executor, options)
    : onThisThread(search, state, options);

  let saving: Promise<void> | undefined;
  let nextSave = watch.elapsed() + interval;
  const save = async (whole: SearchState): Promise<void> => {
    nextSave = Infinity;
    try {
      await checkpoint?.save(task, whole);
    } catch (error) {
      options.onWarning?.(`The checkpoint was not saved: ${messageOf(error)}.`);
    }
    nextSave = watch.elapsed() + interval;
  };

  const lastBox = state.boxes + maxBoxes;
  let stop: Stop | "done" | undefined;
  try {
    while (!stop) {
      if (checkpoint && watch.elapsed() >= nextSave) saving = save(engine.snapshot());
      stop = watch.check(() => engine.progress()) ?? (signal?.aborted ? "stopped" : undefined);
      stop ??= await engine.step(Math.max(0, timeLimit - watch.elapsed()), lastBox - state.boxes);
    }
  } finally {
    engine.finish();
    await saving;
  }
  if (checkpoint) await save(copyState(state));
  const result = search.result(state, stop === "done" ? undefined : stop) as Partial<Unverified>;
  return { ...result, ...(result.reason === "stopped" && engine.failure) } as TaskResult<Kind>;
}
