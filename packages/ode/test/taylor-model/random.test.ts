import fc from "fast-check";
import { test } from "vitest";
import { checkRandomFlows } from "../validated/random-flows.js";

const settings = fc.record({
  jacobian: fc.constant(false),
  modelOrder: fc.constantFrom(1, 2, 4),
  remainder: fc.constantFrom("both", "qr", "parallelepiped", "naive"),
  maxBoxes: fc.constantFrom(1, 1, 3),
  order: fc.constantFrom(2, 5, 16),
  step: fc.constantFrom(0.05, 0.125),
});

test.each([
  ["polynomial", false, 30],
  ["transcendental", true, 15],
])("trajectories of random %s fields lie in the enclosures", (_, transcendental, runs) => {
  checkRandomFlows(settings, transcendental, runs);
});
