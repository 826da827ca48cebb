import { proveCones, proveCovering, proveTrapping } from "@enclose/dynamics";
import { expect, test } from "vitest";
import { runProof } from "../run-proof.js";

test("the Rössler theorem", async () => {
  expect(await runProof("rossler")).toMatch(/attractor.*any order.*uniformly hyperbolic/s);
});

test("each of its three parts fails when it is made false", () => {
  const model = "x' = -y - z\ny' = x + 0.2*y\nz' = 0.2 + z*(x - 5.7)";
  const P = { section: "x = 0", direction: "up", integrator: { tolerance: 1e-7 } };
  const z = "[0.028, 0.034]";
  const results = [
    // P(B) reaches y = −10.577, P² takes y = −5.7 to −4.54, and P is flat in y at the top of its hump.
    proveTrapping(model, { ...P, region: { y: "[-10.55, -2.3]", z } }),
    proveCovering(model, {
      ...P,
      iterates: 2,
      from: { y: "[-5.7, -4.6]", z },
      to: { y: "[-5.7, -4.5]", z },
      exit: ["y"],
    }),
    proveCones(model, { ...P, iterates: 2, from: { y: "[-8.4, -4.6]", z }, form: [1, -1000] }),
  ];
  expect(results.map(({ reason }) => reason)).toEqual(new Array(3).fill("condition-fails"));
});
