import { exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { enclose } from "./run.js";

test("--tolerance narrows a range, and prints enough digits to show it", async () => {
  const args = ["eval", "0.1*x^3 - 0.5*x^2 + c", "x=[0,6]", "c=1", "--tolerance", "1e-10"];
  const { code, json } = await enclose(...args, "--json");
  const printed = (await enclose(...args)).stdout.match(/-?[\d.]+/g);
  expect([code, json.status]).toEqual([0, "verified"]);
  for (const [lo, hi] of [json.value, printed]) {
    expect(exact(-23).div(27).within({ lo, hi }) && exact("4.6").within({ lo, hi })).toBe(true);
    expect(hi - lo).toBeLessThan(4.6 + 23 / 27 + 6e-10);
  }
});

test("a range that cannot be settled exits with 1, and bad options with 2", async () => {
  const { code, json } = await enclose(
    "eval",
    "tan(x)",
    "x=[1,2]",
    "--tolerance",
    "1e-3",
    "--json",
  );
  expect([code, json.reason, json.value]).toEqual([1, "precision-limit", undefined]);
  expect(json.lastEnclosure).toEqual(["-Infinity", "Infinity"]);
  expect((await enclose("eval", "1", "--tolerance", "0")).code).toBe(2);
  expect((await enclose("eval", "1", "--tolerance", "1", "--digits", "5")).code).toBe(2);
});
