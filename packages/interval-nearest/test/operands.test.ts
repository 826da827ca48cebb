import { expect, test } from "vitest";
import { pack } from "../src/bulk.js";
import { newDec } from "../src/decorated.js";
import { equal, intervalToExact, intervalToText, isSingleton } from "../src/index.js";

test("a plain number never passes for an interval", () => {
  expect([equal(1, 2), isSingleton(3)]).toEqual([false, false]);
  for (const f of [newDec, intervalToText, intervalToExact, (x) => pack([x])]) {
    expect(() => f(3)).toThrow(/3 is not an interval/);
  }
});
