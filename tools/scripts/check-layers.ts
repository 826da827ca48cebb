import { readdirSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import { layerViolations, type PackageFacts } from "./layers.js";
import { type Package, packages } from "./packages.js";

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
for (const problem of problems) console.error(problem);
if (problems.length > 0) process.exit(1);
console.log("Layering holds.");
