// Every command runs its search from here.
import { setImmediate } from "node:timers/promises";
import { progressOf, type Search, type SearchProgress, type Stop } from "@enclose/optimize/search";
import { withProgress } from "../output/progress.js";
import type { Terminal } from "../terminal.js";
import type { SearchFlags } from "./search-options.js";

/** A search as plain data, from which another thread or machine can build the same one. */
export interface SearchTask {
  /** Such as `"roots"` or `"minimum"`. */
  readonly kind: string;
  readonly model: string;
  readonly options: object;
}

/** Seconds of work between looks at Ctrl-C. */
const SLICE = 0.1;

function progressLine(
  { boxes, open, found, lower, upper }: SearchProgress,
  seconds: number,
): string {
  const gap =
    upper - lower < Infinity ? `gap ${(upper - lower).toExponential(1)}` : `${found} found`;
  return `${boxes} boxes, ${open} open, ${gap}, ${seconds.toFixed(1)} s`;
}

/**
 * Runs `search`, which was built from `task`, until it ends, a limit is reached or Ctrl-C is pressed.
 * In each case the result is true. A second Ctrl-C ends the process.
 */
export async function runInSlices<Result>(
  _task: SearchTask,
  search: Search<Result>,
  { timeLimit = Infinity, maxBoxes = Infinity }: SearchFlags,
  terminal: Terminal,
  onBox?: (box: Float64Array) => void,
): Promise<Result> {
  const state = search.start();
  const start = performance.now();
  const seconds = (): number => (performance.now() - start) / 1000;
  let interrupted = false;
  const interrupt = (): void => {
    interrupted = true;
  };
  process.once("SIGINT", interrupt);
  const stop = await withProgress(terminal, async (show): Promise<Stop | undefined> => {
    for (;;) {
      const slice = Math.min(SLICE, Math.max(timeLimit - seconds(), 0));
      const budget = { timeLimit: slice, maxBoxes: maxBoxes - state.boxes, onBox };
      const reason = search.advance(state, budget);
      if (reason !== "time-limit" || seconds() >= timeLimit) return reason;
      show(progressLine(progressOf(state), seconds()));
      await setImmediate();
      if (interrupted) return "stopped";
    }
  }).finally(() => process.off("SIGINT", interrupt));
  return search.result(state, stop);
}
