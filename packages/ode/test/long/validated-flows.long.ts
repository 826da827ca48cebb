import { describeBackends } from "@enclose/oracle/backends";
import { test } from "vitest";
import { checkRandomFlows, crude, fine, manyDigits } from "../validated/random-flows.js";

describeBackends("many random flows", () => {
  test.each([false, true])("transcendental: %s", (transcendental) => {
    checkRandomFlows(crude, transcendental, 150);
    checkRandomFlows(fine, transcendental, 80);
    checkRandomFlows(manyDigits, transcendental, 20);
  });
});
