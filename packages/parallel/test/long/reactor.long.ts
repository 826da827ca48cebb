// Zhao and Stadtherr, "Rigorous Global Optimization for Dynamic Systems Subject to Inequality Path
// Constraints" (2011), example 1, at the sizes that took them up to eleven hours.
import { readFileSync } from "node:fs";
import { afterAll, expect, test } from "vitest";
import { runTask } from "../../src/index.js";
import { threadExecutor } from "../../src/node.js";

const executor = threadExecutor({ workers: 2 });
afterAll(() => executor.close());

// `published` is the value of their best feasible point, to five decimals. It is within 1e-4 of the
// optimum, plus what their undecided boxes leave open, which is under 1e-6.
test.each([
  ["semibatch", 5, -0.61128],
  ["semibatch", 6, -0.61128],
  ["semibatch", 7, -0.61176],
  ["semibatch-volume", 5, -0.5946],
  ["semibatch-volume", 6, -0.59536],
  ["semibatch-volume", 7, -0.59633],
])("%s with %i pieces is solved on two threads", async (name, p, published) => {
  const file = new URL(`../../../../examples/control/${name}.model`, import.meta.url);
  const model = readFileSync(file, "utf8").replace(/^const p = \d+/m, `const p = ${p}`);
  const task = { kind: "control", model, options: { tolerance: 1e-5 } };
  const { status, minimum, point } = await runTask(task, { executor });
  expect([status, Object.keys(point).length]).toEqual(["verified", p]);
  expect(minimum.hi - minimum.lo).toBeLessThanOrEqual(1e-5);
  expect(minimum.lo).toBeLessThanOrEqual(published + 5e-6);
  expect(minimum.hi).toBeGreaterThanOrEqual(published - 1.06e-4);
  const alone = (await runTask(task)).minimum;
  expect(alone.lo <= minimum.hi && minimum.lo <= alone.hi).toBe(true);
});
