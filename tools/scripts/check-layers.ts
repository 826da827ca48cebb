import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { layerViolations, type PackageFacts } from "./layers.js";
import { type Manifest, type Package, packages } from "./packages.js";
import { root } from "./root.js";

function readPackage({ name, folder, manifest }: Package): PackageFacts {
  const sources = readdirSync(join(folder, "src"), { recursive: true, encoding: "utf8" })
    .filter((path) => path.endsWith(".ts"))
    .map((path) => [path.replaceAll(sep, "/"), readFileSync(join(folder, "src", path), "utf8")]);
  return {
    name,
    dependencies: { ...manifest.dependencies, ...manifest.peerDependencies },
    sources: Object.fromEntries(sources),
  };
}

const problems = packages.map(readPackage).flatMap(layerViolations);
// The root package holds a copy of every package, so it needs all that they need.
const umbrella: Manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
for (const { name, manifest } of packages) {
  for (const [dependency, range] of Object.entries(manifest.dependencies ?? {})) {
    if (range.startsWith("workspace:") || umbrella.dependencies?.[dependency] === range) continue;
    problems.push(`the root package must depend on ${dependency}@${range}, as ${name} does`);
  }
}
for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exit(1);
console.log("Layering holds.");
