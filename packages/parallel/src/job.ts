// The worker's side: all that runs away from the coordinator starts here.
import { EncloseError, isEncloseError } from "@enclose/core";
import type { Approximation, Flow } from "@enclose/ode";
import type { Search, SearchState } from "@enclose/optimize/search";
import { buildSearch, type EnsembleTask, type SearchTask } from "./task.js";

/** Some boxes of a search, and how long to work on them. */
export interface SearchWork {
  readonly task: SearchTask;
  readonly state: SearchState;
  readonly seconds: number;
  readonly maxBoxes: number;
  /** How many of the examined boxes to send back, for pictures. */
  readonly trace: number;
}

export type Work = SearchWork | { readonly ensemble: EnsembleTask };

/** A piece of a task. It is plain data, and an executor need only read its `id`. */
export interface Job {
  readonly version: 1;
  /** Unique among all jobs. */
  readonly id: string;
  /** The same for all jobs of one run of a task, so that a worker compiles its model once. */
  readonly run: string;
  readonly work: Work;
}

/** What became of a job. It is plain data. */
export interface Reply {
  readonly id: string;
  readonly state?: SearchState;
  readonly trace?: Float64Array[];
  readonly trajectories?: Approximation<unknown>[];
  /** Bad input, which another try would not mend. */
  readonly error?: Pick<EncloseError, "code" | "detail" | "place">;
}

/** A worker on a cluster may serve several runs by turns. */
const MAX_COMPILED = 8;
const compiled = /* @__PURE__ */ new Map<string, unknown>();

async function compiledFor<T>(run: string, build: () => Promise<T>): Promise<T> {
  const value = (compiled.get(run) as T | undefined) ?? (await build());
  compiled.delete(run);
  compiled.set(run, value);
  if (compiled.size > MAX_COMPILED) compiled.delete(compiled.keys().next().value as string);
  return value;
}

/** A copy that shares nothing that a search changes in place. */
export function copyState(state: SearchState): SearchState {
  const [open, found, aside] = [state.open, state.found, state.aside].map((list) => list.slice());
  return { ...state, open, found, aside, notes: [...state.notes] };
}

function advance(search: Search<unknown>, work: SearchWork): Omit<Reply, "id"> {
  const state = copyState(work.state);
  const trace: Float64Array[] = [];
  const onBox = (box: Float64Array): void => {
    if (trace.length < work.trace) trace.push(box.slice());
  };
  search.advance(state, { timeLimit: work.seconds, maxBoxes: work.maxBoxes, onBox });
  return { state, trace };
}

export async function buildFlow({ model }: EnsembleTask): Promise<Flow> {
  return (await import("@enclose/ode")).compileFlow(model);
}

/** Does a job on this thread, and leaves it unchanged. An executor of your own calls this. */
export async function runJob({ version, id, run, work }: Job): Promise<Reply> {
  try {
    if (version !== 1) {
      throw new EncloseError("unsupported", `this worker reads jobs of version 1, not ${version}`);
    }
    if ("task" in work) {
      return { id, ...advance(await compiledFor(run, () => buildSearch(work.task)), work) };
    }
    const flow = await compiledFor(run, () => buildFlow(work.ensemble));
    const { starts, options = {} } = work.ensemble;
    return { id, trajectories: flow.ensemble(starts, options as object) };
  } catch (error) {
    if (!isEncloseError(error)) throw error;
    return { id, error: { code: error.code, detail: error.detail, place: error.place } };
  }
}
