import { checkOptions } from "@enclose/core/checks";
import { checkSeconds, checkWorkers, type Executor } from "./executor.js";
import type { Job, Reply } from "./job.js";

export interface WebOptions {
  /** Default: one for each core. */
  readonly workers?: number;
  /** Default 0.05. */
  readonly jobSeconds?: number;
  /**
   * Starts a worker whose script is `import "@enclose/parallel/web-worker"`. It is needed only if your
   * bundler does not follow `new Worker(new URL(…, import.meta.url))`.
   */
  readonly createWorker?: () => Worker;
}

function defaultWorker(): Worker {
  return new Worker(new URL("./web-worker.js", import.meta.url), { type: "module" });
}

function ask(worker: Worker, job: Job, signals: readonly AbortSignal[]): Promise<Reply> {
  const listening = new AbortController();
  const options = { signal: listening.signal };
  return new Promise<Reply>((resolve, reject) => {
    const fail = (why: string): void => reject(new Error(why));
    worker.onmessage = ({ data }) => (data.reply ? resolve(data.reply) : fail(data.failure));
    worker.onmessageerror = () => fail("a Web Worker's reply could not be read");
    worker.onerror = ({ message }) => fail(message || "a Web Worker's script did not load");
    for (const signal of signals) {
      signal.addEventListener("abort", () => fail("the job was called off"), options);
    }
    worker.postMessage(job);
  }).finally(() => listening.abort());
}

/** Runs jobs in Web Workers, which start when first needed. One that fails is replaced. */
export function webExecutor(options: WebOptions = {}): Executor {
  checkOptions(options, ["workers", "jobSeconds", "createWorker"]);
  const { createWorker = defaultWorker } = options;
  const workers = checkWorkers(options.workers ?? navigator.hardwareConcurrency);
  const jobSeconds = checkSeconds("jobSeconds", options.jobSeconds ?? 0.05);
  const closing = new AbortController();
  const idle: Worker[] = [];
  /** Jobs wait here only when several tasks share the executor. */
  const waiting: (() => void)[] = [];
  let busy = 0;
  return {
    workers,
    jobSeconds,
    async run(job, signal) {
      if (busy < workers) busy++;
      else await new Promise<void>((resolve) => waiting.push(resolve));
      let worker: Worker | undefined;
      try {
        if (closing.signal.aborted) throw new Error("the executor is closed");
        signal.throwIfAborted();
        worker = idle.pop() ?? createWorker();
        const reply = await ask(worker, job, [signal, closing.signal]);
        idle.push(worker);
        return reply;
      } catch (error) {
        worker?.terminate();
        throw error;
      } finally {
        const next = waiting.shift();
        if (next) next();
        else busy--;
      }
    },
    async close() {
      closing.abort();
      for (const worker of idle.splice(0)) worker.terminate();
    },
  };
}
