import { afterAll, expect, test } from "vitest";
import { runTask } from "../src/index.js";
import { threadExecutor } from "../src/node.js";
import { EGG_BOX, expectSolved, expectTruePartial, LATTICE, small } from "./support.js";

const threads = threadExecutor({ workers: 2 });
afterAll(() => threads.close());

test("two searches share one pool", async () => {
  const running = [LATTICE, EGG_BOX].map((task) => runTask(task, { executor: threads }));
  for (const result of await Promise.all(running)) expectSolved(result);
});

test("a thread that is killed in mid-search loses no root", async () => {
  let count = 0;
  const run = (job, signal) => {
    if (count++ !== 10) return threads.run(small(job), signal);
    // The pool terminates a thread whose job is aborted.
    const killer = new AbortController();
    queueMicrotask(() => killer.abort());
    return threads.run(job, killer.signal);
  };
  const warnings = [];
  const onWarning = (text) => warnings.push(text);
  expectSolved(await runTask(LATTICE, { executor: { ...threads, run }, onWarning }));
  expect(warnings).toHaveLength(1);
});

test("a closed pool proves nothing", async () => {
  await threads.close();
  expectTruePartial(await runTask(LATTICE, { executor: threads }), "workers-failed");
});

test("bad sizes are refused", () => {
  for (const workers of [0, 1.5, 1025, "2", Number.NaN]) {
    expect(() => threadExecutor({ workers })).toThrow("workers must be a whole number");
  }
  expect(() => threadExecutor({ jobSeconds: 0 })).toThrow("jobSeconds");
});
