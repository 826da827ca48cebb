import { expect, test } from "vitest";
import { names, survey } from "../samples.js";

const count = Number(process.env.ENCLOSE_SAMPLES ?? 1_000_000);

test.each(names)(`%s: ${count} arguments over the whole range`, { timeout: 1_800_000 }, (name) => {
  const { faults, loose } = survey(name, count, 2);
  console.log(`${name}: ${faults.length} faults; ${loose} of ${count} not the tightest`);
  expect(faults).toEqual([]);
});
