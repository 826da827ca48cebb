import { EncloseError } from "./error.js";

/** Options that all long work takes. A budget that runs out returns a true partial result. */
export interface Budget<Progress> {
  /** Seconds of wall-clock time. Default: no limit. */
  readonly timeLimit?: number;
  /** Called now and then. Returning `false` stops the work, with the reason `"stopped"`. */
  readonly onProgress?: (progress: Progress) => unknown;
  /** An `AbortSignal`. Once it is aborted the work stops, with the reason `"stopped"`. */
  readonly signal?: { readonly aborted: boolean };
}

/** Watches a {@link Budget} from the moment it is made. */
export interface BudgetWatch<Progress> {
  /** Seconds so far. */
  elapsed(): number;
  /** Reports progress, at most ten times a second, and says why the work must stop, if it must. */
  check(progress: () => Progress): "time-limit" | "stopped" | undefined;
}

const REPORT_INTERVAL = 0.1;

/** Starts the clock on a budget. */
export function watchBudget<Progress>(budget: Budget<Progress>): BudgetWatch<Progress> {
  const { timeLimit = Infinity, onProgress, signal } = budget;
  if (!(typeof timeLimit === "number" && timeLimit >= 0)) {
    throw new EncloseError("invalid-argument", `timeLimit must be 0 or more, not ${timeLimit}`);
  }
  const start = performance.now();
  const elapsed = (): number => (performance.now() - start) / 1000;
  let nextReport = 0;
  let stopped = false;
  return {
    elapsed,
    check(progress) {
      const now = elapsed();
      if (onProgress && !stopped && now >= nextReport) {
        nextReport = now + REPORT_INTERVAL;
        stopped = onProgress(progress()) === false;
      }
      if (stopped || signal?.aborted) return "stopped";
      return now >= timeLimit ? "time-limit" : undefined;
    },
  };
}
