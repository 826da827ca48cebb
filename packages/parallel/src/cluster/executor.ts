import { checkOptions } from "@enclose/core/checks";
import { checkSeconds, type Executor } from "../executor.js";
import type { Reply } from "../job.js";
import { decode, encode } from "../node/encoding.js";
import { briefly, connect, QUEUE } from "./connection.js";

export interface ClusterOptions {
  /** Default: 0.005 for each worker, so that the coordinator keeps up, and at least 0.5. */
  readonly jobSeconds?: number;
  /** Seconds for which Redis may be away before the work is given up. Default 120. */
  readonly patience?: number;
  /** Told when the connection breaks or returns, and when there is no worker. */
  readonly onWarning?: (message: string) => void;
}

/** Milliseconds between counts of the workers, and looks for jobs that Redis has forgotten. */
const SURVEY_INTERVAL = 500;
/** Replies travel in the queue's stream of events, so it is kept short. */
const MAX_EVENTS = 4000;

interface Pending {
  resolve(reply: Reply): void;
  reject(error: unknown): void;
  /** How many surveys it has been out for, and in how many Redis did not know it. */
  age: number;
  misses: number;
}

/**
 * Runs jobs on the workers that `startWorker` or `enclose worker` has connected to the Redis at `url`.
 * Workers may come and go, and Redis may restart with or without its data.
 *
 * Requires: whoever can write to that Redis is trusted with the proof.
 *
 * @throws if Redis cannot be reached, or the packages `bullmq` and `ioredis` are not installed.
 */
export async function clusterExecutor(
  url: string,
  options: ClusterOptions = {},
): Promise<Executor> {
  checkOptions(options, ["jobSeconds", "patience", "onWarning"]);
  const { jobSeconds } = options;
  if (jobSeconds !== undefined) checkSeconds("jobSeconds", jobSeconds);
  const patience = checkSeconds("patience", options.patience ?? 120);
  const { bullmq, redis: connection, address, disconnect } = await connect(url, options.onWarning);
  const queue = new bullmq.Queue(QUEUE, {
    connection,
    defaultJobOptions: { removeOnComplete: true, removeOnFail: true },
    streams: { events: { maxLen: MAX_EVENTS } },
  });
  // Reading from the start of the stream leaves no moment in which a reply could be missed.
  const events = new bullmq.QueueEvents(QUEUE, { connection, lastEventId: "0-0" });
  const pending = new Map<string, Pending>();
  let workers = -1;
  let silence = 0;
  let isSurveying = false;
  let isClosed = false;
  let refusal: Error | undefined;

  /** A job is taken once, so a second or late reply finds nothing. */
  const take = (id: string): Pending | undefined => {
    const entry = pending.get(id);
    pending.delete(id);
    return entry;
  };
  const refuseAll = (why: string): void => {
    refusal = new Error(why);
    for (const id of pending.keys()) take(id)?.reject(refusal);
  };
  // The connection reports its own troubles, and the survey notices what they cost.
  queue.on("error", () => {});
  events.on("error", () => {});
  events.on("failed", ({ jobId, failedReason }) => take(jobId)?.reject(new Error(failedReason)));
  events.on("completed", ({ jobId, returnvalue }) => {
    const entry = take(jobId);
    try {
      entry?.resolve(decode(returnvalue) as Reply);
    } catch (error) {
      entry?.reject(error);
    }
  });

  const survey = async (): Promise<void> => {
    // Redis lists the clients of all its databases.
    const own = connection.options.db ?? 0;
    const count = (await queue.getWorkers()).filter(({ db }) => Number(db ?? own) === own).length;
    if (count === 0 && workers !== 0) {
      options.onWarning?.(`No worker is connected to Redis at ${address}. Waiting for one.`);
    }
    workers = count;
    const old = [...pending].filter(([, entry]) => ++entry.age > 2);
    const states = await Promise.all(old.map(([id]) => queue.getJobState(id)));
    for (const [k, [id, entry]] of old.entries()) {
      // A job that has just ended is unknown too, but its reply comes before the next survey.
      if (states[k] === "unknown" && ++entry.misses > 1) {
        take(id)?.reject(new Error("Redis no longer holds it"));
      }
    }
    silence = 0;
    if (!isClosed) refusal = undefined;
  };
  // Silence is counted in ticks, so that time in which this process did not run is no fault of Redis.
  const timer = setInterval(() => {
    silence += SURVEY_INTERVAL / 1000;
    if (silence > patience + 1) refuseAll(`Redis at ${address} has not answered for ${patience} s`);
    if (isSurveying) return;
    isSurveying = true;
    survey()
      .catch(() => {})
      .finally(() => {
        isSurveying = false;
      });
  }, SURVEY_INTERVAL);
  await briefly([survey()], 5);

  const withdrawals = new Set<Promise<unknown>>();
  const withdraw = (id: string): void => {
    take(id)?.reject(new Error("the job was called off"));
    const removal = queue.remove(id).catch(() => {});
    withdrawals.add(removal);
    removal.then(() => withdrawals.delete(removal));
  };

  return {
    get workers() {
      return Math.max(0, workers);
    },
    get jobSeconds() {
      return jobSeconds ?? Math.max(0.5, 0.005 * workers);
    },
    run: (job, signal) =>
      new Promise((resolve, reject) => {
        if (refusal) throw refusal;
        const { id } = job;
        const data = encode(job);
        pending.set(id, { resolve, reject, age: 0, misses: 0 });
        signal.addEventListener("abort", () => withdraw(id), { once: true });
        queue.add("job", data, { jobId: id }).catch((error) => take(id)?.reject(error));
      }),
    async close() {
      if (isClosed) return;
      isClosed = true;
      clearInterval(timer);
      refuseAll("the executor is closed");
      const grace = connection.status === "ready" ? 2 : 0;
      await briefly([...withdrawals], grace);
      await briefly([events.close(), queue.close()], grace);
      disconnect();
    },
  };
}
