import { EncloseError } from "@enclose/core";
import type { periodicPointSearch, statementSearch } from "@enclose/dynamics";
import type { compileFlow, MethodOptions, SpanOptions, TrajectoryStart } from "@enclose/ode";
import type { minimumSearch, rootSearch } from "@enclose/optimize";
import type { Search } from "@enclose/optimize/search";
import type { controlSearch, fitSearch } from "@enclose/optimize-ode";

interface Builders {
  roots: typeof rootSearch;
  minimum: typeof minimumSearch;
  control: typeof controlSearch;
  fit: typeof fitSearch;
  orbits: typeof periodicPointSearch;
  statement: typeof statementSearch;
}

/** Each package is loaded when a task first needs it. */
const BUILDERS: { [Kind in SearchKind]: () => Promise<Builders[Kind]> } = {
  roots: async () => (await import("@enclose/optimize")).rootSearch,
  minimum: async () => (await import("@enclose/optimize")).minimumSearch,
  control: async () => (await import("@enclose/optimize-ode")).controlSearch,
  fit: async () => (await import("@enclose/optimize-ode")).fitSearch,
  orbits: async () => (await import("@enclose/dynamics")).periodicPointSearch,
  statement: async () => (await import("@enclose/dynamics")).statementSearch,
};

/** What can be searched for, or proved slice by slice. */
export type SearchKind = keyof Builders;

/** A search as plain data, from which any thread or machine builds the same one. */
export interface SearchTask<Kind extends SearchKind = SearchKind> {
  readonly kind: Kind;
  readonly model: Parameters<Builders[Kind]>[0];
  readonly options?: Parameters<Builders[Kind]>[1];
}

export type ResultOf<Kind extends SearchKind> = ReturnType<ReturnType<Builders[Kind]>["result"]>;

/** Many trajectories of one flow, as plain data. */
export interface EnsembleTask {
  readonly model: Parameters<typeof compileFlow>[0];
  readonly starts: readonly TrajectoryStart[];
  /** Those of the flow's `ensemble`, but no functions. */
  readonly options?: TrajectoryStart &
    MethodOptions &
    Pick<SpanOptions<never>, "to" | "maxSteps" | "times" | "every" | "points" | "perStep"> & {
      readonly digits?: number;
      readonly bits?: number;
    };
}

export async function buildSearch({ kind, model, options }: SearchTask): Promise<Search<unknown>> {
  if (!Object.hasOwn(BUILDERS, kind)) {
    const known = Object.keys(BUILDERS).join(", ");
    throw new EncloseError("invalid-argument", `task.kind must be one of ${known}; not ${kind}`);
  }
  const build = await BUILDERS[kind]();
  return build(model as never, (options ?? {}) as never);
}

const MAX_DEPTH = 100;

function checkData(value: unknown, path: string, depth: number): void {
  if (depth > MAX_DEPTH) {
    throw new EncloseError("limit-exceeded", `the task is nested over ${MAX_DEPTH} deep`);
  }
  if (value instanceof Float64Array) return;
  if (Object(value) !== value && typeof value !== "symbol") return;
  const prototype = Object.getPrototypeOf(value);
  if (!(Array.isArray(value) || prototype === null || prototype === Object.prototype)) {
    const what = prototype.constructor?.name;
    throw new EncloseError("invalid-argument", `${path} must be plain data, not a ${what}`);
  }
  for (const [key, part] of Object.entries(value as object)) {
    checkData(part, `${path}.${key}`, depth + 1);
  }
}

/** Refuses a task that would not arrive unchanged at a worker. */
export function checkTask(task: SearchTask | EnsembleTask): void {
  if (task?.model === undefined) {
    throw new EncloseError("invalid-argument", "a task must be an object with a model");
  }
  checkData(task, "task", 0);
}
