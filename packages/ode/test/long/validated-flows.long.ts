import { describeBackends } from "@enclose/oracle/backends";
import { test } from "vitest";
import {
  checkRandomCrossings,
  checkRandomFlows,
  crude,
  fine,
  manyDigits,
} from "../validated/random-flows.js";

describeBackends("many random flows", () => {
  test.each([false, true])("transcendental: %s", (transcendental) => {
    checkRandomFlows(crude, transcendental, 150);
    checkRandomFlows(fine, transcendental, 80);
    checkRandomFlows(manyDigits, transcendental, 20);
  });

  test.each([false, true])("crossings, transcendental: %s", (transcendental) => {
    checkRandomCrossings(crude, transcendental, 100);
    checkRandomCrossings(fine, transcendental, 50);
  });
});
