import { expect, test } from "vitest";
import { checkOptions, checkWhole, refuseValue } from "../src/checks.js";
import { watchBudget } from "../src/index.js";

const NAMES = ["tolerance", "order"];

test("known options pass, and undefined counts as left out", () => {
  for (const options of [undefined, {}, { order: 0 }, { tolerance: 1, other: undefined }]) {
    expect(() => checkOptions(options, NAMES)).not.toThrow();
  }
});

test("a misspelt option is refused, with the names that would do", () => {
  expect(() => checkOptions({ tolerence: 1e-9 }, NAMES)).toThrow(
    '"tolerence" is not an option here; use order, tolerance',
  );
});

test.each([[null], [1e-9], ["up"], [[]], [() => 1]])("%s cannot stand for options", (options) => {
  expect(() => checkOptions(options, NAMES)).toThrow(/^the options must be an object, not /);
});

test("a whole number must be a number, and in range", () => {
  expect([checkWhole("n", 1, 1, 3), checkWhole("n", 3, 1, 3)]).toEqual([1, 3]);
  for (const value of [0, 4, 1.5, Number.NaN, "2", 2n, null, undefined]) {
    expect(() => checkWhole("n", value, 1, 3)).toThrow(/^n must be a whole number from 1 to 3/);
  }
});

test("any value can be shown, and briefly", () => {
  const loop = {};
  loop.self = loop;
  for (const value of [loop, [1n], Symbol("s"), Object.create(null), "x".repeat(1e4)]) {
    expect(() => refuseValue("a", "b", value)).toThrow(/^a must be b, not .{1,61}$/);
  }
});

test("an aborted signal stops a budget", () => {
  const controller = new AbortController();
  const watch = watchBudget({ signal: controller.signal });
  expect(watch.check(() => 0)).toBeUndefined();
  controller.abort();
  expect(watch.check(() => 0)).toBe("stopped");
});
