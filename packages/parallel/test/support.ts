import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { runJob } from "../src/index.js";

/** Its roots are the 81 points with whole coordinates from −4 to 4. */
export const LATTICE = {
  kind: "roots",
  model: "var x, y in [-4.4, 4.3]\nsin(pi*(x + 2*y))*3 = sin(pi*x)\nsin(pi*y) = 0",
};
/** Far too many roots to finish. */
export const ENDLESS = {
  kind: "roots",
  model: "var x, y in [-1e5, 1e5]\nsin(x*y) = 0\nsin(x) = 0.5",
};
const WHOLE = [-4, -3, -2, -1, 0, 1, 2, 3, 4];
const POINTS = WHOLE.flatMap((x) => WHOLE.map((y) => ({ x, y })));

/** Its minimum is 1, at the same 81 points. */
export const EGG_BOX = {
  kind: "minimum",
  model: "var x, y in [-4.4, 4.3]\nminimize 3 - cos(2*pi*x) - cos(2*pi*y)",
};

const holds = (box, { x, y }) => box.x.lo <= x && x <= box.x.hi && box.y.lo <= y && y <= box.y.hi;
const uncovered = (boxes) => POINTS.filter((point) => !boxes.some((box) => holds(box, point)));

/** The result of `LATTICE` or `EGG_BOX` is verified, with one narrow box for each point. */
export function expectSolved(result) {
  expect(result.status, result.advice).toBe("verified");
  const boxes = result.minimizers ?? result.roots.map(({ box }) => box);
  expect([boxes.length, uncovered(boxes)]).toEqual([81, []]);
  for (const { x, y } of boxes) expect(x.hi - x.lo + (y.hi - y.lo)).toBeLessThan(1e-3);
  if (!result.minimum) return;
  const { lo, hi } = result.minimum;
  expect(lo <= 1 && 1 <= hi && hi - lo <= 1e-6).toBe(true);
}

/** It is not verified, for this reason, and it has lost no point. */
export function expectTruePartial(result, reason) {
  expect([result.status, result.reason]).toEqual(["unverified", reason]);
  const boxes = result.candidates ?? [...result.roots.map(({ box }) => box), ...result.undecided];
  expect(uncovered(boxes)).toEqual([]);
  if (result.bounds) expect(result.bounds.lo <= 1 && 1 <= result.bounds.hi).toBe(true);
}

/** The job cut down to a few boxes, so that a search takes many jobs on any machine. */
export function small(job, boxes = 5) {
  if (!job.work.state) return job;
  return {
    ...job,
    work: { ...job.work, seconds: 100, maxBoxes: Math.min(boxes, job.work.maxBoxes) },
  };
}

/** An executor on this thread. `deliver(reply, count, job)` stands for the way back. */
export function simulated(workers, deliver = (reply) => reply) {
  let count = 0;
  return {
    workers,
    jobSeconds: 0.05,
    async run(job) {
      const number = count++;
      const reply = structuredClone(await runJob(structuredClone(small(job))));
      await new Promise((resolve) => setImmediate(resolve));
      return deliver(reply, number, job);
    },
    close: async () => {},
  };
}

export function tempPath(name) {
  const folder = mkdtempSync(join(tmpdir(), "enclose-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return join(folder, name);
}
