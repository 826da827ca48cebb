import { expect, test } from "vitest";
import { names, survey } from "./samples.js";

test.each(names)("%s contains the reference, within one double of tightest", (name) => {
  const { faults, loose } = survey(name, 1200, 1);
  expect(faults).toEqual([]);
  expect(loose).toBeLessThanOrEqual(name === "pown" || name === "rootn" ? 0 : 120);
});
