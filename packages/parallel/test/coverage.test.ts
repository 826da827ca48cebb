import { findRoots } from "@enclose/optimize";
import { describe, expect, test } from "vitest";
import { runJob, runTask } from "../src/index.js";
import { EGG_BOX, expectSolved, expectTruePartial, LATTICE, simulated } from "./support.js";

const never = () => new Promise(() => {});

describe.each([LATTICE, EGG_BOX])("a search of kind $kind", (task) => {
  test.each([1, 2, 200])("is solved by %i workers", async (workers) => {
    expectSolved(await runTask(task, { executor: simulated(workers) }));
  });

  test("survives lost, failed and garbled jobs", async () => {
    const executor = simulated(4, (reply, count) => {
      if (count % 11 === 3) throw new Error("the worker died");
      if (count % 11 === 6) return { id: reply.id, state: { ...reply.state, problem: "other" } };
      return count % 11 === 9 ? undefined : reply;
    });
    const warnings = [];
    expectSolved(await runTask(task, { executor, onWarning: (text) => warnings.push(text) }));
    expect(warnings[0]).toBe("A job was lost and is sent again: the worker died.");
  });

  test("takes no repeat of an old reply for a new one", async () => {
    let last = null;
    const executor = simulated(3, (reply, count) => {
      if (count % 3 !== 2) last = reply;
      return last;
    });
    expectSolved(await runTask(task, { executor }));
  });

  test("is not verified while one job is out, and ignores its late reply", async () => {
    let release = null;
    let others = 0;
    const executor = simulated(3, (reply, count) => {
      others++;
      return count === 8 ? new Promise((resolve) => (release = () => resolve(reply))) : reply;
    });
    let seen = -1;
    // It stops once the others have nothing left to do.
    const onProgress = () => {
      const isIdle = release && seen === others;
      seen = others;
      return !isIdle;
    };
    const partial = await runTask(task, { executor, onProgress });
    expectTruePartial(partial, "stopped");
    const before = structuredClone(partial.state);
    release();
    expectSolved(await runTask(task, { executor: simulated(2), resume: partial.state }));
    expect(partial.state).toEqual(before);
  });

  test("says so when the workers keep failing", async () => {
    const executor = simulated(3, (reply, count) => {
      if (count > 12) throw new Error("out of memory");
      return reply;
    });
    const result = await runTask(task, { executor });
    expectTruePartial(result, "workers-failed");
    expect(result.advice).toContain("out of memory");
  });

  test("keeps to each budget with a true partial result", async () => {
    const limited = await runTask(task, { executor: simulated(4), maxBoxes: 37 });
    expectTruePartial(limited, "box-limit");
    expect(limited.boxes).toBe(37);
    const silent = simulated(2, never);
    expectTruePartial(await runTask(task, { executor: silent, timeLimit: 0.05 }), "time-limit");
    const controller = new AbortController();
    const executor = simulated(2, (reply, count) =>
      count < 9 ? reply : never(controller.abort()),
    );
    expectTruePartial(await runTask(task, { executor, signal: controller.signal }), "stopped");
    expectTruePartial(await runTask(task, { signal: AbortSignal.abort() }), "stopped");
  });
});

test("with no executor it is the plain search", async () => {
  expect(await runTask(LATTICE)).toEqual(findRoots(LATTICE.model));
});

test("many jobs that fail together count as one failure", async () => {
  const inner = simulated(12);
  const out = new Set();
  let restarts = 0;
  const run = (job) =>
    new Promise((resolve, reject) => {
      out.add(reject);
      inner.run(job).then((reply) => out.delete(reject) && resolve(reply));
      if (out.size === 12 && restarts++ === 0) for (const fail of out) fail(new Error("restart"));
    });
  expectSolved(await runTask(LATTICE, { executor: { ...inner, run } }));
  expect(restarts).toBeGreaterThan(0);
});

test("every job carries the best upper bound so far, and all workers get jobs", async () => {
  let [best, out, most] = [Infinity, 0, 0];
  const inner = simulated(8);
  const stale = [];
  const run = async (job) => {
    if (job.work.state.upper > best) stale.push(job.id);
    most = Math.max(most, ++out);
    const reply = await inner.run(job);
    out--;
    best = Math.min(best, reply.state.upper);
    return reply;
  };
  expectSolved(await runTask(EGG_BOX, { executor: { ...inner, run } }));
  expect([stale, most, best < 1.001]).toEqual([[], 8, true]);
});

test("undecided boxes are kept once, and a double root is not lost", async () => {
  const task = { kind: "roots", model: "var x in [-9, 9]\nsin(x)*(x - 1)^2 = 0" };
  let boxes = 0;
  const result = await runTask(task, { executor: simulated(3), onBox: () => boxes++ });
  expect([result.reason, result.roots.length, boxes]).toEqual(["singular", 5, result.boxes]);
  expect(result.undecided.map(({ x }) => x.lo <= 1 && 1 <= x.hi)).toEqual([true]);
});

test("periodic points and proofs by slices run in parts", async () => {
  const model = "var x in [-0.1, 1.1]\nnext x = 4*x*(1 - x)";
  const executor = simulated(3);
  const orbits = await runTask({ kind: "orbits", model, options: { period: 4 } }, { executor });
  expect([orbits.status, orbits.roots.length]).toEqual(["verified", 16]);
  const trap = (x) => ({
    kind: "statement",
    model: model.replace("4*x", "3.8*x"),
    options: { kind: "trapping", region: { x }, iterates: 3 },
  });
  const proved = await runTask(trap("[0.05, 0.951]"), { executor });
  expect([proved.status, proved.slices.length > 5]).toEqual(["verified", true]);
  expect((await runTask(trap("[0.05, 0.94]"), { executor })).reason).toBe("condition-fails");
});

test("fits and control problems run in parts", async () => {
  const executor = simulated(2);
  const times = [1, 2, 3];
  const data = { times, values: { x: times.map((t) => Math.exp(-t / 2)) } };
  const decay = "param k in [0, 3]\nx' = -k*x\nx(0) = 1";
  const { minimizers } = await runTask(
    { kind: "fit", model: decay, options: { data } },
    { executor },
  );
  expect(minimizers.map(({ k }) => k.lo < 0.5 + 1e-12 && k.hi > 0.5 - 1e-12)).toContain(true);
  const model = "control u in [-1, 2] pieces 2\nx' = u^2 - u\nx(0) = 0\nhorizon 1\nminimize x";
  const { minimum } = await runTask({ kind: "control", model }, { executor });
  expect(minimum.lo <= -0.25 && -0.25 <= minimum.hi && minimum.hi - minimum.lo <= 1e-6).toBe(true);
});

test("bad input is refused before any job is sent", async () => {
  const executor = { ...simulated(1), run: () => expect.unreachable() };
  for (const [task, options, message] of [
    [undefined, {}, "must be an object with a model"],
    [{ ...LATTICE, kind: "toString" }, {}, "must be one of roots, minimum"],
    [{ ...LATTICE, options: { onBox() {} } }, {}, "task.options.onBox must be plain data"],
    [{ kind: "roots", model: "var x in [0, 1]\nx = y" }, {}, "line 2"],
    [LATTICE, { maxBoxes: 0.5 }, "maxBoxes"],
    [LATTICE, { checkpointInterval: 0 }, "checkpointInterval"],
    [LATTICE, { resume: (await runTask(EGG_BOX, { maxBoxes: 1 })).state }, "another model"],
  ]) {
    await expect(runTask(task, { executor, ...options })).rejects.toThrow(message);
  }
  expect((await runJob({ version: 2, id: "a" })).error.code).toBe("unsupported");
});

test("a job that is lost after its arrays were transferred loses no root", async () => {
  const inner = simulated(2);
  let count = 0;
  const run = async (job) => {
    if (count++ !== 4) return inner.run(job);
    structuredClone(job, { transfer: [job.work.state.open.buffer] });
    throw new Error("the worker died");
  };
  expectSolved(await runTask(LATTICE, { executor: { ...inner, run } }));
});

test("progress counts the boxes that are out", async () => {
  let [isOut, last] = [false, undefined];
  const run = () => {
    isOut = true;
    return never();
  };
  const onProgress = (progress) => {
    last = progress;
    return !isOut;
  };
  await runTask(EGG_BOX, { executor: { ...simulated(1), run }, onProgress });
  expect([last.open, last.lower]).toEqual([1, -Infinity]);
});
