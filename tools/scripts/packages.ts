import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { root } from "./root.js";

export interface Manifest {
  name: string;
  description: string;
  exports: Record<string, unknown>;
  dependencies?: Record<string, string>;
  peerDependencies?: Record<string, string>;
}

/** A published package of the workspace. */
export interface Package {
  /** Without the scope. */
  name: string;
  folder: string;
  manifest: Manifest;
  /** Each entry point: what users import, and the name of its file without the ending. */
  entries: { specifier: string; file: string }[];
}

export const packages: readonly Package[] = readdirSync(join(root, "packages")).map((name) => {
  const folder = join(root, "packages", name);
  const manifest: Manifest = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const entries = Object.keys(manifest.exports)
    .filter((path) => path !== "./package.json")
    .map((path) => ({ specifier: manifest.name + path.slice(1), file: path.slice(2) || "index" }));
  return { name, folder, manifest, entries };
});
