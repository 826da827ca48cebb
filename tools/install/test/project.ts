import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { packages } from "../../scripts/packages.js";
import { root } from "../../scripts/root.js";

const tarballs = join(root, "node_modules", ".cache", "enclose", "tarballs");

export const tarball = (name) => join(tarballs, `${name}.tgz`);

/** One of the workspace's own tools. */
export const tool = (name) => join(root, "node_modules", ".bin", name);

// A user's shell has none of the settings that npm and vitest pass to their children.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) =>
      !/^(npm_(lifecycle|package|command|config_(local_prefix|user_agent))|NODE_(PATH|ENV)|VITEST|INIT_CWD)/.test(
        name,
      ),
  ),
);

/** Runs a program and gives its standard output. A failure throws with all it printed. */
export async function run(cwd, program, ...args) {
  try {
    return (await promisify(execFile)(program, args, { cwd, env, maxBuffer: 1e8 })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

/** A folder outside the checkout with these files. An object is written as JSON. */
export function project(files) {
  const folder = mkdtempSync(join(tmpdir(), "enclose-install-"));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(
      join(folder, path),
      typeof content === "string" ? content : JSON.stringify(content),
    );
  }
  return {
    folder,
    run: (program, ...args) => run(folder, program, ...args),
    install: () => run(folder, tool("pnpm"), "install", "--no-frozen-lockfile", "--prefer-offline"),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}

/**
 * pnpm settings under which the tarballs stand in for a registry. Nothing is hoisted, so a package
 * can load only what it declares.
 */
export function workspaceSettings(more = {}) {
  const overrides = packages.map(({ name, manifest }) => [manifest.name, `file:${tarball(name)}`]);
  return { overrides: Object.fromEntries(overrides), hoist: false, ...more };
}
