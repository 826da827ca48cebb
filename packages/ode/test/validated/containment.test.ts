import { Decimal } from "@enclose/oracle";
import { describeBackends } from "@enclose/oracle/backends";
import { assert, test } from "vitest";
import { checkRandomCrossings, checkRandomFlows, crude, fine, manyDigits } from "./random-flows.js";
import { fixed, holds, trajectory } from "./reference.js";

test("the reference is good to 60 digits", () => {
  const { x } = trajectory({ x: ["exp", ["-", "0", "x"]] }, { t: 0n, x: 0n }, fixed(2));
  const truth = Decimal.clone({ precision: 70 }).ln(3).toString();
  assert.ok(holds({ lo: truth, hi: truth }, x, "1e-60"));
  assert.notOk(holds({ lo: truth, hi: truth }, x + fixed("1e-57")));
});

test("a crossing of a section is listed, with its point and derivative", () => {
  checkRandomCrossings(crude, false, 12);
});

describeBackends("trajectories and their derivatives lie in the enclosures", (backend) => {
  const runs = backend === "wasm" ? 24 : 8;
  test.each([
    ["polynomial", "low orders and long steps", false, crude],
    ["transcendental", "low orders and long steps", true, crude],
    ["polynomial", "full accuracy", false, fine],
    ["transcendental", "full accuracy", true, fine],
  ])("%s fields, at %s", (_, __, transcendental, settings) => {
    checkRandomFlows(settings, transcendental, transcendental ? runs / 2 : runs);
  });

  test("over balls", () => checkRandomFlows(manyDigits, true, runs / 4));
});
