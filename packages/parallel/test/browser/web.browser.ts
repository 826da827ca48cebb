import { openScript } from "@enclose/browser";
import { afterAll, expect, test } from "vitest";
import { EGG_BOX, ENDLESS, expectSolved, expectTruePartial, LATTICE } from "../support.js";

const page = await openScript(new URL("page.ts", import.meta.url), {
  "/web-worker.js": new URL("../../src/web-worker.ts", import.meta.url),
});
afterAll(() => page.close());

test("two searches share two Web Workers", async () => {
  for (const result of await page.call("search", [LATTICE, EGG_BOX])) expectSolved(result);
  expect(page.page.workers()).toHaveLength(2);
});

test("a signal stops a search, and the executor goes on to an ensemble", async () => {
  const { reason, boxes } = await page.call("aborted", ENDLESS);
  expect([reason, boxes > 0]).toEqual(["stopped", true]);
  const starts = [1, 2, 3, 4, 5].map((x) => ({ initial: { x } }));
  const task = { model: "x' = -x\nx(0) = 1", starts, options: { to: 1 } };
  const results = await page.call("ensemble", task);
  expect(results.map(({ state }) => (state.x * Math.E).toFixed(9))).toEqual(
    [1, 2, 3, 4, 5].map((x) => x.toFixed(9)),
  );
});

test("a broken worker is replaced, and if all are broken nothing is proved", async () => {
  expectSolved(await page.call("withBrokenWorkers", { task: LATTICE, broken: 2 }));
  const hopeless = await page.call("withBrokenWorkers", { task: LATTICE, broken: 100 });
  expectTruePartial(hopeless, "workers-failed");
});
