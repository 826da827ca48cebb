import { expect, test } from "vitest";
import { runProof } from "../run-proof.js";

test("the Lorenz manifolds", async () => {
  expect(await runProof("lorenz-manifolds")).toMatch(
    /Up to t = 20, \d+ Taylor.*Back to t = -0\.2, \d+ Taylor/s,
  );
});

test("the Hénon manifolds", async () => {
  expect(await runProof("henon-manifolds")).toMatch(
    /x in \[0\.63135447708950.*its unstable.*its stable/s,
  );
});
