import { compileFlow } from "@enclose/ode";
import { expect, test } from "vitest";
import { runEnsemble } from "../src/index.js";
import { simulated } from "./support.js";

const model = "x' = -x\nx(0) = 1";
const starts = Array.from({ length: 101 }, (_, k) => ({ initial: { x: k + 1 } }));
const task = { model, starts, options: { to: 1 } };

test("an ensemble equals the flow's own, in order, though jobs are lost or cut short", async () => {
  const executor = simulated(3, (reply, count) => {
    if (count === 2) throw new Error("lost");
    return count === 4 ? { ...reply, trajectories: reply.trajectories.slice(1) } : reply;
  });
  const results = await runEnsemble(task, { executor });
  expect(results).toEqual(compileFlow(model).ensemble(starts, task.options));
  for (const [k, { state }] of results.entries()) expect(state.x * Math.E).toBeCloseTo(k + 1, 12);
  expect(await runEnsemble(task)).toEqual(results);
  expect(await runEnsemble({ ...task, starts: [] })).toEqual([]);
});

test("trajectories that did not come back are unverified, at their starts", async () => {
  const task = { model, starts: starts.slice(1), options: { to: 50 } };
  const executor = simulated(1, (reply, count) => (count < 2 ? reply : Promise.reject("broken")));
  const failed = await runEnsemble(task, { executor });
  expect([failed.length, failed[0].status]).toEqual([100, "approximate"]);
  expect(failed[99]).toMatchObject({
    reason: "workers-failed",
    reached: { t: 0, state: { x: 101 } },
  });
  const reasons = async (options) =>
    new Set((await runEnsemble(task, options)).map((r) => r.reason));
  expect(await reasons({ timeLimit: 0 })).toEqual(new Set(["time-limit"]));
  expect(await reasons({ signal: AbortSignal.abort() })).toEqual(new Set(["stopped"]));
});

test("bad input that a worker finds is thrown as it would be here", async () => {
  const bad = { ...task, starts: [...starts, { initial: { z: 1 } }] };
  await expect(runEnsemble(bad, { executor: simulated(2) })).rejects.toMatchObject({
    name: "EncloseError",
    code: "unknown-name",
  });
  await expect(runEnsemble({ ...task, options: { to: 1, dense: true } })).rejects.toThrow("dense");
});
