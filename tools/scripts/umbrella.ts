// Gathers the built packages into the root package, so that installing the repository itself gives
// the command, and each library as `enclose/<package>`.
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { packages } from "./packages.js";
import { root } from "./root.js";

const [lib, bin] = [join(root, "lib"), join(root, "bin")];

function copy(from: string, to: string): void {
  for (const path of readdirSync(from, { recursive: true, encoding: "utf8" })) {
    const stats = statSync(join(from, path));
    if (stats.isDirectory()) continue;
    // The root package reaches its own entry points by its name.
    const text = readFileSync(join(from, path), "utf8").replace(/(["'])@enclose\//g, "$1enclose/");
    mkdirSync(dirname(join(to, path)), { recursive: true });
    writeFileSync(join(to, path), text, { mode: stats.mode });
  }
}

for (const folder of [lib, bin]) rmSync(folder, { recursive: true, force: true });
for (const { name, folder } of packages) {
  if (name === "cli") {
    copy(join(folder, "dist"), bin);
    continue;
  }
  copy(join(folder, "dist"), join(lib, name));
  copy(join(folder, "types"), join(lib, name));
  const stubs = {
    js: `export * from "./${name}/index.js";`,
    cjs: `module.exports = require("./${name}/index.cjs");`,
    "d.ts": `export * from "./${name}/index.js";`,
    "d.cts": `export * from "./${name}/index.cjs";`,
  };
  for (const [ending, text] of Object.entries(stubs)) {
    writeFileSync(join(lib, `${name}.${ending}`), `${text}\n`);
  }
}
