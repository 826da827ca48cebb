import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { inspect } from "node:util";
import { Redis } from "ioredis";
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from "vitest";
import { clusterExecutor, startWorker } from "../../src/cluster.js";
import { runEnsemble, runTask } from "../../src/index.js";
import { checkpointFile } from "../../src/node.js";
import {
  EGG_BOX,
  ENDLESS,
  expectSolved,
  expectTruePartial,
  LATTICE,
  small,
  tempPath,
} from "../support.js";
import { kill, printed, type RedisServer, startRedis } from "./redis-server.js";

const BIN = fileURLToPath(new URL("../../../cli/src/bin.ts", import.meta.url));
const until = (condition) => vi.waitUntil(condition, { timeout: 100_000, interval: 10 });

let server: RedisServer;
let redis: Redis;
let toClose = [];
beforeEach(async () => {
  server = await startRedis();
  redis = new Redis(server.url, { maxRetriesPerRequest: null }).on("error", () => {});
  toClose = [];
});
afterEach(async () => {
  await Promise.all(toClose.map((thing) => thing.close()));
  redis.disconnect();
  await server.close();
});

async function kept(opening) {
  toClose.push(await opening);
  return opening;
}

/** Runs the command on this test's Redis. `ended` gives its exit code and output. */
function enclose(...args) {
  const node = ["--conditions=@enclose/source", "--import=tsx"];
  const child = spawn(process.execPath, [...node, BIN, ...args, "--redis", server.url]);
  onTestFinished(() => kill(child));
  const text = { stdout: "", stderr: "" };
  for (const name in text) child[name].on("data", (chunk) => (text[name] += chunk));
  return Object.assign(child, {
    ended: once(child, "close").then(([code]) => ({ code, ...text })),
  });
}

async function workerProcess() {
  const child = enclose("worker", "--workers", "1", "--lease", "2");
  await printed(child, "Ready for jobs");
  return child;
}

/**
 * Starts a search that gets a little way and then treads water: jobs still go round, but their work
 * is thrown away until `finish` is called. So a fault always comes in mid-search, however slow the machine.
 */
async function heldSearch(task, options) {
  const cluster = await kept(clusterExecutor(server.url, options));
  let [replies, isHeld] = [0, true];
  const run = async (job, signal) => {
    const reply = await cluster.run(small(job, 10), signal);
    return ++replies > 6 && isHeld ? { id: job.id, state: job.work.state } : reply;
  };
  const warnings = [];
  const executor = { workers: 2, jobSeconds: 1, run };
  const result = runTask(task, { executor, onWarning: (text) => warnings.push(text) });
  await until(() => replies > 8);
  const finish = () => {
    isHeld = false;
    return result;
  };
  return { finish, warnings };
}

/** Suspends the only worker at a moment when it holds a job. */
function freezeWithJob(worker) {
  return until(async () => {
    worker.kill("SIGSTOP");
    await setTimeout(100);
    if ((await redis.llen("bull:enclose:active")) > 0) return true;
    worker.kill("SIGCONT");
    return false;
  });
}

test("searches and an ensemble share a cluster, whose workers may come late", async () => {
  const warnings = [];
  const executor = await kept(clusterExecutor(server.url, { onWarning: (w) => warnings.push(w) }));
  const running = [LATTICE, EGG_BOX].map((task) => runTask(task, { executor }));
  await until(() => warnings.some((text) => text.startsWith("No worker is connected")));
  await kept(startWorker(server.url, { workers: 2 }));
  for (const result of await Promise.all(running)) expectSolved(result);
  await until(() => executor.workers === 2);
  const starts = [1, -0, 5e-324].map((x) => ({ initial: { x } }));
  const task = { model: "x' = -x\nx(0) = 1", starts, options: { to: 1 } };
  expect(await runEnsemble(task, { executor })).toEqual(await runEnsemble(task));
});

test("a killed worker loses no root", async () => {
  const worker = await workerProcess();
  const { finish } = await heldSearch(LATTICE);
  await freezeWithJob(worker);
  await kill(worker);
  await kept(startWorker(server.url, { workers: 1, lease: 2 }));
  expectSolved(await finish());
});

test("the late reply of a worker that was given up, and repeated replies, do no harm", async () => {
  const worker = await workerProcess();
  const { finish } = await heldSearch(EGG_BOX);
  await freezeWithJob(worker);
  const [late] = await redis.lrange("bull:enclose:active", 0, 0);
  await kept(startWorker(server.url, { workers: 1, lease: 2 }));
  await until(async () => (await redis.exists(`bull:enclose:${late}`)) === 0);
  worker.kill("SIGCONT");
  const events = await redis.xrevrange("bull:enclose:events", "+", "-", "COUNT", 200);
  const replies = events.filter(([, fields]) => fields.includes("completed"));
  expect(replies.length).toBeGreaterThan(0);
  for (const [, fields] of replies) await redis.xadd("bull:enclose:events", "*", ...fields);
  expectSolved(await finish());
  worker.kill("SIGTERM");
  expect(await worker.ended).toMatchObject({ code: 0, stderr: expect.stringMatching(/Jobs done/) });
});

test.each([
  ["empty", LATTICE],
  ["from an old snapshot", EGG_BOX],
])("Redis may restart %s", async (how, task) => {
  const worker = await workerProcess();
  const { finish, warnings } = await heldSearch(task);
  if (how !== "empty") await redis.save();
  await freezeWithJob(worker);
  await server.kill();
  await server.start();
  worker.kill("SIGCONT");
  expectSolved(await finish());
  if (how === "empty") expect(warnings.join()).toContain("Redis no longer holds it");
  const executor = await kept(clusterExecutor(server.url));
  await until(() => executor.workers === 1);
});

test("if Redis stays away, the search says so and proves nothing", async () => {
  const worker = await workerProcess();
  const { finish } = await heldSearch(LATTICE, { patience: 3 });
  await server.kill();
  const result = await finish();
  expectTruePartial(result, "workers-failed");
  expect(result.advice).toContain("has not answered for 3 s");
  expectSolved(await runTask(LATTICE, { resume: result.state }));
  worker.kill("SIGINT");
  expect((await worker.ended).code).toBe(0);
  const secret = server.url.replace("//", "//user:secret@");
  await expect(clusterExecutor(secret)).rejects.toThrow(/^cannot use Redis at 127.0.0.1:\d+: /);
});

test("the command resumes after it is killed, and Ctrl-C prints a result with Redis away", async () => {
  const [model, file] = [tempPath("endless.model"), tempPath("search.checkpoint")];
  writeFileSync(model, ENDLESS.model);
  const args = ["roots", model, "--checkpoint", file, "--checkpoint-interval", "0.1", "--json"];
  const saved = () => Number(/"boxes":(\d+)/.exec(readFileSync(file, "latin1"))[1]);
  await runTask(ENDLESS, { checkpoint: checkpointFile(file), maxBoxes: 1 });
  const first = enclose(...args, "--workers", "1");
  await until(() => saved() > 1);
  await kill(first);
  const second = enclose(...args);
  await printed(second, `Resuming from ${file}, after ${saved()} boxes.`);
  await Promise.all([printed(second, "is lost"), server.kill()]);
  second.kill("SIGINT");
  const { code, stdout } = await second.ended;
  expect([code, JSON.parse(stdout)]).toMatchObject([1, { reason: "stopped", boxes: saved() }]);
});

test("workers on another database are not counted", async () => {
  await kept(startWorker(`${server.url}/1`, { workers: 1 }));
  const same = await kept(clusterExecutor(`${server.url}/1`));
  await until(() => same.workers === 1);
  const warnings = [];
  const other = await kept(clusterExecutor(server.url, { onWarning: (w) => warnings.push(w) }));
  await until(() => other.workers > 0 || warnings.length > 0);
  expect([other.workers, warnings[0]]).toEqual([0, expect.stringContaining("No worker")]);
});

test("a password may hold any character, and is in no message", async () => {
  const { host } = new URL(server.url);
  await redis.config("SET", "requirepass", "secret#%");
  await kept(clusterExecutor(`redis://:secret%23%25@${host}`));
  for (const [url, message] of [
    [`redis://:secret@${host}`, "WRONGPASS"],
    [`redis://:secret%@${host}`, "%25"],
    [`redis://${host}#secret@${host}`, "%23"],
    [`redis://${host}?secret@${host}`, "%3F"],
  ]) {
    const error = await clusterExecutor(url).catch((error) => error);
    expect(error.message).toContain(message);
    expect(inspect(error)).not.toContain("secret");
  }
});
