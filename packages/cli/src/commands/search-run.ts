// Every command runs its search from here.
import { resolve } from "node:path";
import { EncloseError } from "@enclose/core";
import type { Search, SearchProgress } from "@enclose/optimize/search";
import { type Checkpoint, type Executor, runTask, type SearchTask } from "@enclose/parallel";
import { withProgress } from "../output/progress.js";
import type { Terminal } from "../terminal.js";
import type { SearchFlags } from "./search-options.js";
import { counted } from "./search-output.js";

function progressLine(
  { boxes, open, found, lower, upper }: SearchProgress,
  seconds: number,
  executor?: Executor,
): string {
  const gap =
    upper - lower < Infinity ? `gap ${(upper - lower).toExponential(1)}` : `${found} found`;
  const workers = executor ? `, workers: ${executor.workers}` : "";
  return `${boxes} boxes, ${open} open, ${gap}, ${seconds.toFixed(1)} s${workers}`;
}

/** The checkpoint that the flags ask for. It tells the person when a search is resumed. */
async function openCheckpoint(
  { checkpoint: file, checkpointInterval, plot }: SearchFlags & { readonly plot?: string },
  terminal: Terminal,
): Promise<Checkpoint | undefined> {
  if (file === undefined) {
    if (checkpointInterval === undefined) return undefined;
    throw new EncloseError("invalid-argument", "--checkpoint-interval needs --checkpoint");
  }
  if (plot !== undefined && resolve(plot) === resolve(file)) {
    throw new EncloseError("invalid-argument", "--checkpoint and --plot must be different files");
  }
  const { load, save } = (await import("@enclose/parallel/node")).checkpointFile(file);
  return {
    save,
    async load(task, start) {
      const state = await load(task, start);
      if (state)
        terminal.note(`Resuming from ${file}, after ${counted(state.boxes, "box", "boxes")}.`);
      return state;
    },
  };
}

/** Runs `work` with the executor that the flags ask for, if any, and then closes it. */
async function withExecutor<T>(
  { workers, redis }: SearchFlags,
  onWarning: (message: string) => void,
  work: (executor?: Executor) => Promise<T>,
): Promise<T> {
  let executor: Executor | undefined;
  let local: { close(): Promise<void> } | undefined;
  try {
    if (redis !== undefined) {
      const { clusterExecutor, startWorker } = await import("@enclose/parallel/cluster");
      if (workers) local = await startWorker(redis, { workers });
      executor = await clusterExecutor(redis, { onWarning });
    } else if (workers !== undefined && workers > 1) {
      executor = (await import("@enclose/parallel/node")).threadExecutor({ workers });
    }
    return await work(executor);
  } finally {
    await Promise.all([executor?.close(), local?.close()]);
  }
}

/**
 * Runs `search`, which was built from `task`, until it ends, a limit is reached or Ctrl-C is pressed.
 * In each case the result is true. A second Ctrl-C ends the process.
 */
export async function runInSlices<Result>(
  task: { readonly kind: string; readonly model: string; readonly options: object },
  search: Search<Result>,
  flags: SearchFlags,
  terminal: Terminal,
  onBox?: (box: Float64Array) => void,
): Promise<Result> {
  const { timeLimit, maxBoxes, checkpointInterval } = flags;
  const checkpoint = await openCheckpoint(flags, terminal);
  const interruption = new AbortController();
  const { signal } = interruption;
  const interrupt = (): void => interruption.abort();
  const onWarning = (message: string): void => terminal.note(message);
  const settings = { timeLimit, maxBoxes, checkpoint, checkpointInterval, signal, onWarning };
  const start = performance.now();
  process.once("SIGINT", interrupt);
  try {
    return await withExecutor(flags, onWarning, (executor) =>
      withProgress(terminal, (show) => {
        const onProgress = (progress: SearchProgress): void =>
          show(progressLine(progress, (performance.now() - start) / 1000, executor));
        const options = { ...settings, search, executor, onBox, onProgress };
        return runTask(task as SearchTask, options) as Promise<Result>;
      }),
    );
  } finally {
    process.off("SIGINT", interrupt);
  }
}
