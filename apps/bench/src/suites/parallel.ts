// Two threads against one, and the cost of a job. It needs two idle cores, and redis-server for its last rows.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import type { Bounds } from "@enclose/core";
import type { Box } from "@enclose/optimize";
import {
  type Executor,
  runTask,
  type SearchKind,
  type SearchTask,
  type TaskResult,
} from "@enclose/parallel";
import { clusterExecutor, startWorker } from "@enclose/parallel/cluster";
import { threadExecutor } from "@enclose/parallel/node";
import { startRedis } from "../../../../packages/parallel/test/cluster/redis-server.js";
import type { Run, Suite } from "../harness.js";

const SPEED_UP = 1.7;
const ECONOMICS_SIZE = 9;
const MANY_WORKERS = 500;

/** An example model, with its constant `name` set to `size`. */
function example(path: string, name: string, size: number): string {
  const text = readFileSync(new URL(`../../../../examples/${path}.model`, import.meta.url), "utf8");
  return text.replace(new RegExp(`^const ${name} = \\d+`, "m"), `const ${name} = ${size}`);
}

const meet = (a: Bounds, b: Bounds): boolean => a.lo <= b.hi && b.lo <= a.hi;
const boxesMeet = (a: Box, b: Box): boolean => Object.keys(a).every((x) => meet(a[x], b[x]));

function sameRoots(a: TaskResult<"roots">, b: TaskResult<"roots">): boolean {
  const partners = ({ box }: { box: Box }) => b.roots.filter((root) => boxesMeet(box, root.box));
  return a.roots.length === b.roots.length && a.roots.every((root) => partners(root).length === 1);
}

function consistent(a: TaskResult<"control">, b: TaskResult<"control">): boolean {
  if (!(a.status === "verified" && a.feasible && b.status === "verified" && b.feasible))
    return false;
  const sharesBox = a.minimizers.some((box) => b.minimizers.some((other) => boxesMeet(box, other)));
  return meet(a.minimum, b.minimum) && sharesBox;
}

/** The time on two threads includes starting them. The time on one has no coordinator to pay for. */
async function speedUp<Kind extends SearchKind>(
  run: Run,
  name: string,
  task: SearchTask<Kind>,
  agree: (one: TaskResult<Kind>, two: TaskResult<Kind>) => boolean,
): Promise<void> {
  const start = performance.now();
  const one = await runTask(task);
  const middle = performance.now();
  const executor = threadExecutor({ workers: 2 });
  const two = await runTask(task, { executor });
  const end = performance.now();
  await executor.close();
  const verified = [one, two].every(
    (result) => (result as { status: string }).status === "verified",
  );
  if (!(verified && agree(one, two))) throw new Error(`wrong result from ${name}`);
  const [ours, theirs] = [1e6 * (end - middle), 1e6 * (middle - start)];
  const peer = "one thread";
  run.report({ name: `${name}, two threads`, unit: "ns", ours, peer, theirs, goal: 1 / SPEED_UP });
}

/**
 * Nanoseconds from one job of a real search to the next, when each examines a single cheap box: dealing,
 * the way there and back, and merging. The coordinator's own share is a part of that.
 */
async function jobCost(executor: Executor): Promise<number> {
  const names = "a, b, c, d, e, f, g, h";
  const equations = names.split(", ").map((x) => `sin(${x}) = 0.5`);
  const model = [`var ${names} in [-1e3, 1e3]`, ...equations].join("\n");
  const sent: number[] = [];
  const oneBoxEach: Executor = {
    ...executor,
    workers: 1,
    run(job, signal) {
      sent.push(performance.now());
      return executor.run({ ...job, work: { ...job.work, maxBoxes: 1 } }, signal);
    },
  };
  const task = { kind: "roots", model, options: { contractors: [] } } as const;
  const { boxes } = await runTask(task, { executor: oneBoxEach, maxBoxes: 2000 });
  if (boxes !== 2000) throw new Error("the jobs were not done");
  const warm = sent.slice(-1001);
  return (1e6 * (warm[1000] - warm[0])) / 1000;
}

async function reportJobCost(run: Run, where: string, executor: Executor): Promise<number> {
  const ours = await jobCost(executor).finally(() => executor.close());
  const [peer, theirs] = ["the usual length of a job", 1e9 * executor.jobSeconds];
  run.report({ name: `cost of a job ${where}`, unit: "ns", ours, peer, theirs, goal: 0.02 });
  return ours;
}

async function onRedis(run: Run): Promise<void> {
  const server = await startRedis();
  try {
    const worker = await startWorker(server.url, { workers: 1 });
    const executor = await clusterExecutor(server.url);
    const cost = await reportJobCost(run, "on Redis", executor).finally(() => worker.close());
    run.report({
      name: `shortest job that keeps ${MANY_WORKERS} workers busy`,
      unit: "ns",
      ours: MANY_WORKERS * cost,
      peer: "the usual length with so many",
      theirs: MANY_WORKERS * 5e6,
      goal: 1,
    });
  } finally {
    await server.close();
  }
}

export const suite: Suite = async (run) => {
  await reportJobCost(run, "on a thread", threadExecutor({ workers: 1 }));
  if (spawnSync("redis-server", ["--version"]).status === 0) await onRedis(run);
  else console.error("redis-server is not on the PATH, so the rows for Redis are left out.");

  const economics = example("optimize/economics", "n", ECONOMICS_SIZE);
  await speedUp(
    run,
    `Economics, n = ${ECONOMICS_SIZE}`,
    { kind: "roots", model: economics },
    sameRoots,
  );
  for (const [name, file, p] of [
    ["Zhao and Stadtherr's reactor", "semibatch", 5],
    ["singular control", "singular", 4],
  ] as const) {
    const model = example(`control/${file}`, "p", p);
    const task = { kind: "control", model, options: { tolerance: 1e-4 } } as const;
    await speedUp(run, `${name}, p = ${p}`, task, consistent);
  }
};
