import { execFileSync } from "node:child_process";

/** Assembles the fixed kernels, so that tests never run stale ones. */
export function setup(): void {
  execFileSync(process.execPath, ["--import", "tsx", "tools/scripts/assemble-kernels.ts"], {
    stdio: "inherit",
  });
}
