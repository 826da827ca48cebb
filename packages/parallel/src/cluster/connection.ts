import { setTimeout } from "node:timers/promises";
import { EncloseError } from "@enclose/core";
import type { Redis } from "ioredis";
import { messageOf } from "../executor.js";

/** All coordinators and workers on one Redis database share this queue. */
export const QUEUE = "enclose";
/** Milliseconds between tries to reach Redis again. */
export const RETRY_DELAY = 500;
const CONNECT_TIMEOUT = 10_000;

export interface Connection {
  readonly bullmq: typeof import("bullmq");
  readonly redis: Redis;
  /** The host and port, for messages. It holds no password. */
  readonly address: string;
  /** Drops this connection at once, with those that BullMQ has made from it. */
  disconnect(): void;
}

function addressOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (parsed?.hostname && /^rediss?:$/.test(parsed.protocol) && /^\/?\d*$/.test(parsed.pathname)) {
    return `${parsed.hostname}:${parsed.port || 6379}`;
  }
  const form = "redis://[user:password@]host[:port][/database], or rediss://… for TLS";
  throw new EncloseError("invalid-argument", `the address of Redis must have the form ${form}`);
}

async function loadPeers(): Promise<[typeof import("bullmq"), typeof Redis]> {
  try {
    const [bullmq, ioredis] = await Promise.all([import("bullmq"), import("ioredis")]);
    return [bullmq, ioredis.Redis];
  } catch (error) {
    if (!/MODULE_NOT_FOUND$/.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
    const detail =
      "a cluster needs two more packages. Install them beside Enclose: npm install bullmq@6 ioredis@5";
    throw new EncloseError("unsupported", detail);
  }
}

/** Connects, or throws. A connection that breaks later is tried again until it is closed. */
export async function connect(url: string, warn?: (message: string) => void): Promise<Connection> {
  const address = addressOf(url);
  const [bullmq, Client] = await loadPeers();
  const redis = new Client(url, {
    maxRetriesPerRequest: null,
    retryStrategy: () => RETRY_DELAY,
    connectTimeout: CONNECT_TIMEOUT,
    disconnectTimeout: 100,
  });
  try {
    await new Promise((resolve, reject) => {
      redis.on("error", reject).once("ready", resolve);
      setTimeout(CONNECT_TIMEOUT, new Error("it does not answer"), { ref: false }).then(reject);
    });
  } catch (error) {
    redis.disconnect();
    const cause = messageOf(error) || (error as NodeJS.ErrnoException).code;
    throw new EncloseError("io", `cannot use Redis at ${address}: ${cause}`);
  }
  let isUp = true;
  redis.on("reconnecting", () => {
    if (isUp) warn?.(`The connection to Redis at ${address} is lost. Trying again.`);
    isUp = false;
  });
  redis.on("ready", () => {
    isUp = true;
    warn?.(`Connected to Redis at ${address} again.`);
  });
  // BullMQ closes its copies politely, which never ends if Redis went away at the wrong moment.
  const clients = [redis];
  const duplicate = redis.duplicate.bind(redis);
  redis.duplicate = (options) => {
    const copy = duplicate(options).on("error", () => {});
    clients.push(copy);
    return copy;
  };
  const disconnect = (): void => {
    for (const client of clients) if (client.status !== "end") client.disconnect();
  };
  return { bullmq, redis, address, disconnect };
}

/** Waits for all of `work`, but not for long: while Redis is away, a command never ends. */
export async function briefly(work: readonly Promise<unknown>[], seconds: number): Promise<void> {
  const timer = new AbortController();
  const limit = setTimeout(1000 * seconds, undefined, { signal: timer.signal });
  await Promise.race([Promise.allSettled(work), limit]);
  timer.abort();
}
