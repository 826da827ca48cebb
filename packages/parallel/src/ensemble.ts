import { EncloseError, watchBudget } from "@enclose/core";
import { checkOptions } from "@enclose/core/checks";
import type { Approximation, Interruption } from "@enclose/ode";
import { type Executor, type ExecutorOptions, pause } from "./executor.js";
import { buildFlow, type Reply, runJob } from "./job.js";
import { Ledger, type WorkersFailed } from "./ledger.js";
import { checkTask, type EnsembleTask } from "./task.js";

export type EnsembleOptions = ExecutorOptions<{ readonly done: number; readonly total: number }>;

type Trajectory<V> = Approximation<V> | (Omit<Interruption<V>, "reason"> & WorkersFailed);

/** The starts from `from` up to `to`. */
interface Chunk {
  readonly from: number;
  readonly to: number;
}

const OUT_OF_TIME = {
  reason: "time-limit",
  advice: "The time ran out before this trajectory came back. Allow more time.",
} as const;

const THIS_THREAD: Executor = {
  workers: 1,
  jobSeconds: 0.1,
  run: (job) => pause().then(() => runJob(job)),
  close: async () => {},
};

/**
 * Integrates a flow from many starts, as its `ensemble` does, and gives the results in their order.
 * No error bound is proved. After a stop, a trajectory that had not come back is unverified, and has
 * `reached` at most its first step.
 */
export function runEnsemble(
  task: EnsembleTask & { readonly options: { digits: number } | { bits: number } },
  options?: EnsembleOptions,
): Promise<Trajectory<string>[]>;
export function runEnsemble(
  task: EnsembleTask,
  options?: EnsembleOptions,
): Promise<Trajectory<number>[]>;
export async function runEnsemble(
  task: EnsembleTask,
  options: EnsembleOptions = {},
): Promise<Trajectory<unknown>[]> {
  checkOptions(options, ["executor", "signal", "onWarning", "timeLimit", "onProgress"]);
  const { executor = THIS_THREAD, signal } = options;
  const watch = watchBudget(options);
  checkTask(task);
  const { starts } = task;
  if (!Array.isArray(starts)) throw new EncloseError("invalid-argument", "starts must be a list");
  if ((task.options as { dense?: boolean } | undefined)?.dense) {
    throw new EncloseError("unsupported", "dense output is a function, which no worker can send");
  }
  const total = starts.length;
  const results: Trajectory<unknown>[] = new Array(total);
  const waiting: Chunk[] = total > 0 ? [{ from: 0, to: total }] : [];
  let done = 0;
  /** Pairs of starts in a job: the integrator runs two at a time. */
  let pairs = 1;
  let refusal: Reply["error"];

  const accept = ({ from, to, sent }: Chunk & { sent: number }, reply: Reply): void => {
    refusal ??= reply.error;
    if (reply.error) return;
    if (reply.trajectories?.length !== to - from) throw new Error("the reply is incomplete");
    for (const [k, result] of reply.trajectories.entries()) results[from + k] = result;
    done += to - from;
    const growth = Math.min(4, executor.jobSeconds / (watch.elapsed() - sent));
    pairs = Math.ceil((growth * (to - from)) / 2);
  };
  const account = { accept, restore: (chunk: Chunk) => void waiting.push(chunk) };
  const ledger = new Ledger<Chunk & { sent: number }>(executor, account, options.onWarning);

  const deal = (): void => {
    while (ledger.size < ledger.workers && waiting.length > 0) {
      const { from, to: end } = waiting.pop() as Chunk;
      // Jobs shrink toward the end, so that the workers finish together.
      const fair = Math.ceil((end - from) / (4 * ledger.workers));
      const to = Math.min(end, from + 2 * Math.min(pairs, fair));
      if (to < end) waiting.push({ from: to, to: end });
      const ensemble = { ...task, starts: starts.slice(from, to) };
      void ledger.send({ from, to, sent: watch.elapsed() }, { ensemble });
    }
  };

  let stop: "time-limit" | "stopped" | undefined;
  try {
    while (done < total) {
      if (refusal) throw new EncloseError(refusal.code, refusal.detail, refusal.place);
      stop = watch.check(() => ({ done, total }));
      if (signal?.aborted || ledger.failure) stop ??= "stopped";
      if (stop) break;
      deal();
      await ledger.change();
    }
  } finally {
    ledger.recall();
  }
  if (!stop) return results;

  // The flow itself, stopped at once, gives the results that are missing.
  const flow = await buildFlow(task);
  const stopped = { ...(task.options as object), signal: { aborted: true } };
  const why = ledger.failure ?? (stop === "time-limit" && OUT_OF_TIME);
  for (const { from, to } of waiting) {
    for (const [k, result] of flow.ensemble(starts.slice(from, to), stopped).entries()) {
      results[from + k] = result.reason === "stopped" ? { ...result, ...why } : result;
    }
  }
  return results;
}
