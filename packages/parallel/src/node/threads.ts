import { availableParallelism } from "node:os";
import { extname } from "node:path";
import { checkOptions } from "@enclose/core/checks";
import { Piscina } from "piscina";
import { checkSeconds, checkWorkers, type Executor } from "../executor.js";

/** The module that exports `runJob`. A build is one flat folder, so there it is the main entry. */
function threadModule(): { filename: string; execArgv: string[] } {
  const here = import.meta.url;
  const ending = extname(new URL(here).pathname);
  const [path, execArgv] =
    ending === ".ts"
      ? ["from-sources.mjs", ["--conditions=@enclose/source"]]
      : [`index${ending}`, []];
  return { filename: new URL(path, here).href, execArgv };
}

/**
 * Runs jobs on a pool of threads, by default one for each core. A thread that dies is replaced.
 * Idle threads do not keep the process alive.
 */
export function threadExecutor(
  options: { readonly workers?: number; readonly jobSeconds?: number } = {},
): Executor {
  checkOptions(options, ["workers", "jobSeconds"]);
  const workers = checkWorkers(options.workers ?? availableParallelism());
  const jobSeconds = checkSeconds("jobSeconds", options.jobSeconds ?? 0.05);
  const size = { minThreads: workers, maxThreads: workers };
  const pool = new Piscina({ ...threadModule(), ...size, name: "runJob", recordTiming: false });
  // Each job that is out listens for errors. With none out, a thread's death loses nothing.
  pool.setMaxListeners(0).on("error", () => {});
  let isClosed = false;
  return {
    workers,
    jobSeconds,
    async run(job, signal) {
      if (isClosed) throw new Error("the executor is closed");
      // If no thread can start, a job would wait in the pool's queue for ever.
      return new Promise((resolve, reject) => {
        pool.on("error", reject);
        pool
          .run(job, { signal })
          .then(resolve, reject)
          .finally(() => pool.off("error", reject));
      });
    },
    async close() {
      if (isClosed) return;
      isClosed = true;
      await pool.destroy();
    },
  };
}
