import { readFileSync } from "node:fs";
import type { Options } from "tsup";

interface Manifest {
  exports: Record<string, string | { "@enclose/source": string }>;
}

/** The build of the package in the working folder: one entry for each of its `exports`. */
export function library(overrides: Options = {}): Options {
  const manifest: Manifest = JSON.parse(readFileSync("package.json", "utf8"));
  const entry = Object.values(manifest.exports).flatMap((target) =>
    typeof target === "string" ? [] : [target["@enclose/source"]],
  );
  return {
    entry,
    format: ["esm", "cjs"],
    target: "es2022",
    platform: "neutral",
    // Entry points share chunks in both formats, so a class or cache exists once.
    splitting: true,
    clean: true,
    silent: true,
    ...overrides,
  };
}
