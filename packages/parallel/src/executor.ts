import { type Budget, EncloseError } from "@enclose/core";
import { checkWhole } from "@enclose/core/checks";
import type { Job, Reply } from "./job.js";

/** Something that calls `runJob` elsewhere: on threads, in Web Workers or on a cluster. */
export interface Executor {
  /** How many jobs it can run at once. This may change, and be 0 for a while. */
  readonly workers: number;
  /** How long a job should last, for the cost of sending it not to matter. */
  readonly jobSeconds: number;
  /**
   * Gives the reply to `job`, or rejects if it is lost. It may run the job more than once.
   * When `signal` aborts, the reply is no longer wanted.
   */
  run(job: Job, signal: AbortSignal): Promise<Reply>;
  /** Frees its threads or connections. Jobs that are still out are lost. */
  close(): Promise<void>;
}

/** What all work on an executor takes. */
export interface ExecutorOptions<Progress> extends Budget<Progress> {
  /** Where to run. It stays open for further tasks. Default: this thread, with pauses for events. */
  readonly executor?: Executor;
  /** Stops the work. The promise still resolves, with a true partial result. */
  readonly signal?: AbortSignal;
  /** Told of trouble that the work survives, such as a lost job. */
  readonly onWarning?: (message: string) => void;
}

const MAX_WORKERS = 1024;

export function checkWorkers(workers: number): number {
  return checkWhole("workers", workers, 1, MAX_WORKERS);
}

export function checkSeconds(name: string, seconds: number): number {
  if (typeof seconds === "number" && seconds > 0 && seconds <= 1e6) return seconds;
  const detail = `${name} must be above 0 and at most 1e6 seconds, not ${seconds}`;
  throw new EncloseError("invalid-argument", detail);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Lets timers, signals and input be handled. */
export function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 0));
}
