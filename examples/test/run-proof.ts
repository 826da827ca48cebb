import { readFileSync, rmSync } from "node:fs";
import { expect, vi } from "vitest";

/** Runs a script of examples/proofs, checks that it drew its picture, and gives what it printed. */
export async function runProof(name) {
  const picture = new URL(`../out/${name}.svg`, import.meta.url);
  rmSync(picture, { force: true });
  const lines = [];
  const log = vi.spyOn(console, "log").mockImplementation((line) => lines.push(line));
  await import(`../proofs/${name}.ts`).finally(() => log.mockRestore());
  expect(readFileSync(picture, "utf8")).toMatch(/^<svg/);
  return lines.join("\n");
}
