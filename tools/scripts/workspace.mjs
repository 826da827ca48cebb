// Plain JavaScript with no imports from npm: it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const stamps = join(root, "node_modules", ".cache", "enclose");
const packages = readdirSync(join(root, "packages")).map((name) => join("packages", name));

/** Runs a command line in the root. Its output goes to standard error, away from results. */
export function run(command) {
  const { status } = spawnSync(command, {
    cwd: root,
    shell: true,
    stdio: ["ignore", 2, 2],
    env: {
      ...process.env,
      PATH: join(root, "node_modules", ".bin") + delimiter + process.env.PATH,
      TURBO_TELEMETRY_DISABLED: "1",
      ENCLOSE_IN_SETUP: "1",
    },
  });
  if (status !== 0) {
    console.error(`Set-up stopped: "${command}" failed.`);
    process.exit(status ?? 1);
  }
}

/** A hash of the given files, and of every file under the given folders. */
function fingerprint(paths, hash = createHash("sha256")) {
  for (const path of paths) {
    const full = join(root, path);
    if (!existsSync(full)) continue;
    if (/\.\w+$/.test(path)) hash.update(path).update(readFileSync(full));
    else {
      const children = readdirSync(full).filter((name) => name !== "generated");
      fingerprint(
        children.sort().map((name) => join(path, name)),
        hash,
      );
    }
  }
  return hash;
}

/** Runs `commands` unless they last succeeded on the same inputs and their outputs still exist. */
function step(name, inputs, outputs, commands) {
  const stamp = join(stamps, name);
  const current = fingerprint(inputs).digest("hex");
  const present = [stamp, ...outputs.map((path) => join(root, path))].every(existsSync);
  if (present && readFileSync(stamp, "utf8") === current) return;
  for (const command of commands) run(command);
  mkdirSync(stamps, { recursive: true });
  writeFileSync(stamp, current);
}

const inEach = (...names) => packages.flatMap((dir) => names.map((name) => join(dir, name)));

/** Installs and builds whatever is missing or out of date. Declarations are built on request. */
export function setUp({ types = false } = {}) {
  const { packageManager } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  const install = "install --frozen-lockfile --config.confirmModulesPurge=false";
  step("install", ["pnpm-lock.yaml"], [], [`npx --yes ${packageManager} ${install}`]);

  const sources = [
    "pnpm-lock.yaml",
    "tools/config",
    ...inEach("src", "kernels", "package.json", "tsup.config.ts"),
  ];
  const turbo = (task) => `turbo run ${task} --output-logs=errors-only --concurrency=100%`;
  const kernels = "tsx tools/scripts/assemble-kernels.ts";
  step("build", sources, inEach("dist"), [kernels, turbo("build")]);
  if (types) step("types", sources, [join("packages", "eft", "types")], [turbo("types")]);
}
