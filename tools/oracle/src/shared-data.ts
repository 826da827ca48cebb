import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

/**
 * The path of a public data set in `../shared/data`, which the repository does not include.
 * Where it is absent this says so and gives `undefined`, and the tests that need it skip.
 */
export function sharedData(name: string): string | undefined {
  const path = fileURLToPath(new URL(`../../../../shared/data/${name}`, import.meta.url));
  if (existsSync(path)) return path;
  console.warn(`Skipping the tests that read ../shared/data/${name}: it is absent.`);
  return undefined;
}
