export { type EnsembleOptions, runEnsemble } from "./ensemble.js";
export type { Executor, ExecutorOptions } from "./executor.js";
export { type Job, type Reply, runJob } from "./job.js";
export { type Checkpoint, runTask, type TaskOptions, type TaskResult } from "./run-task.js";
export type { EnsembleTask, SearchKind, SearchTask } from "./task.js";
