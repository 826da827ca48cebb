import { expect, test } from "vitest";
import { runProof } from "./run-proof.js";

test("the Hénon sink of period 15", async () => {
  const printed = await runProof("henon-15");
  expect(printed).toMatch(/1e-4: not proved/);
  expect(
    printed.match(/1e-(5|60): mapped into itself; unique: true; attracting: true/g),
  ).toHaveLength(2);
  expect(printed).toContain(
    "1.1957693650675503360411009839655489352337235594806801053003707350839682",
  );
});

test("the Hénon points of period 11", async () => {
  expect(await runProof("henon-11")).toContain("Iterate 11 fixes exactly 156 points; 154 have");
});

test("the Lorenz orbit", async () => {
  expect(await runProof("lorenz-orbit")).toMatch(
    /period is in \[1\.5586522107161\d+, 1\.5586522107161\d+\]/,
  );
});

test("the tune shift of the stand-in map", async () => {
  expect(await runProof("tune-shift")).toMatch(
    /Stand-in map, not proved.*r = 0\.64.*10 have period 5, 5 of them/s,
  );
});
