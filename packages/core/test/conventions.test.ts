import { expect, test } from "vitest";
import { EncloseError, isEncloseError, watchBudget } from "../src/index.js";

test("an error names its place", () => {
  const error = new EncloseError("syntax", "expected a number", { file: "a.csv", line: 3 });
  expect([error.code, error.message]).toEqual(["syntax", "a.csv, line 3: expected a number"]);
  expect([error, new Error("other")].map(isEncloseError)).toEqual([true, false]);
});

test("a budget ends by time or on request, and stays ended", () => {
  const progress = () => 7;
  expect(watchBudget({}).check(progress)).toBeUndefined();
  expect(watchBudget({ timeLimit: 0 }).check(progress)).toBe("time-limit");
  const watch = watchBudget({ onProgress: (seen) => seen !== 7 });
  expect([watch.check(progress), watch.check(progress)]).toEqual(["stopped", "stopped"]);
  expect(() => watchBudget({ timeLimit: Number.NaN })).toThrow(/timeLimit/);
});
