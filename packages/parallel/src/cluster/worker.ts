import { checkOptions } from "@enclose/core/checks";
import { checkSeconds, messageOf } from "../executor.js";
import type { Job } from "../job.js";
import { decode, encode } from "../node/encoding.js";
import { threadExecutor } from "../node/threads.js";
import { briefly, connect, QUEUE, RETRY_DELAY } from "./connection.js";

export interface WorkerOptions {
  /** How many jobs to run at once, each on its own thread. Default: one for each core. */
  readonly workers?: number;
  /** A job goes to another worker when this one has been silent for so many seconds. Default 10. */
  readonly lease?: number;
  /** Told when the connection breaks or returns, and when a job fails. */
  readonly onWarning?: (message: string) => void;
}

/** This machine's share of a cluster. */
export interface ClusterWorker {
  readonly workers: number;
  /** How many jobs it has done. */
  readonly jobs: number;
  /** Takes no more jobs, gives those in hand a few seconds to end, and disconnects. */
  close(): Promise<void>;
}

/**
 * Serves the jobs of every coordinator on the Redis at `url`, until it is closed. A job is data: a
 * model, boxes and options. No code is ever sent.
 *
 * @throws if Redis cannot be reached, or the packages `bullmq` and `ioredis` are not installed.
 */
export async function startWorker(
  url: string,
  options: WorkerOptions = {},
): Promise<ClusterWorker> {
  checkOptions(options, ["workers", "lease", "onWarning"]);
  const lease = Math.ceil(1000 * checkSeconds("lease", options.lease ?? 10));
  // Jobs run on threads, which leaves this one free to renew their leases.
  const threads = threadExecutor({ workers: options.workers });
  const { bullmq, redis, disconnect } = await connect(url, options.onWarning).catch(
    async (error) => {
      await threads.close();
      throw error;
    },
  );
  let jobs = 0;
  const serve = async ({ data }: { data: unknown }): Promise<unknown> => {
    const reply = await threads.run(decode(data) as Job, new AbortController().signal);
    jobs++;
    return encode(reply);
  };
  const settings = {
    connection: redis.setMaxListeners(0),
    lockDuration: lease,
    stalledInterval: Math.ceil(lease / 2),
    runRetryDelay: RETRY_DELAY,
  };
  // One consumer for each thread, because a coordinator counts consumers.
  const consumers = Array.from({ length: threads.workers }, () =>
    new bullmq.Worker(QUEUE, serve, settings)
      // These are a broken connection, which reports itself, or a late reply that Redis turned down.
      .on("error", () => {})
      .on("failed", (_, error) => options.onWarning?.(`A job failed: ${messageOf(error)}.`)),
  );
  await briefly(
    consumers.map((consumer) => consumer.waitUntilReady()),
    5,
  );
  return {
    workers: threads.workers,
    get jobs() {
      return jobs;
    },
    async close() {
      const isUp = redis.status === "ready";
      await briefly(
        consumers.map((consumer) => consumer.close(!isUp)),
        isUp ? 5 : 0,
      );
      disconnect();
      await threads.close();
    },
  };
}
