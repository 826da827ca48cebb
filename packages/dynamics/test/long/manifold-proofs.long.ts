import { proveManifold } from "@enclose/dynamics/manifolds";
import { expect, test } from "vitest";
import { KNOWN, tubeHolds } from "../manifold-systems.js";

test.each(Object.entries(KNOWN))(
  "%s is enclosed to rounding at a size of the prover's choice",
  (_, known) => {
    const { model, guess, kind } = known;
    const local = proveManifold(model, { guess, kind, order: 10 });
    expect(local.thickness).toBeLessThan(1e-12);
    expect(local.scales[0]).toBeGreaterThanOrEqual(1 / 8);
    expect(tubeHolds(known, local, local.thickness)).toBe(true);
  },
);
