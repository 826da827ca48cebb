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

function parseAddress(text: string): URL | undefined {
  try {
    const url = new URL(text);
    decodeURIComponent(`${url.username}:${url.password}`);
    // After a bare ? or # in a password, the user and its first part would pass for host and port.
    const isWhole = /^\/?\d*$/.test(url.pathname) && !`${url.search}${url.hash}`.includes("@");
    return url.hostname && /^rediss?:$/.test(url.protocol) && isWhole ? url : undefined;
  } catch {
    return undefined;
  }
}

/** The message never repeats the text, which may hold a password. */
function checkAddress(text: string): URL {
  const url = parseAddress(text);
  if (url) return url;
  const form = "redis://[user:password@]host[:port][/database], or rediss://… for TLS";
  const escapes = "In a password, write % / ? # as %25 %2F %3F %23";
  const detail = `the address of Redis must have the form ${form}. ${escapes}`;
  throw new EncloseError("invalid-argument", detail);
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
  const { href, hostname, port } = checkAddress(url);
  const address = `${hostname}:${port || 6379}`;
  const [bullmq, Client] = await loadPeers();
  // The client would take REDISS:// for a plain connection, so it gets the normal form.
  const redis = new Client(href, {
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
