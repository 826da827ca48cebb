import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openPage } from "@enclose/browser";
import { build } from "esbuild";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { packages } from "../../scripts/packages.js";
import { root } from "../../scripts/root.js";
import { project, run, workspaceSettings } from "./project.js";

const smoke = readFileSync(new URL("smoke.js", import.meta.url), "utf8");
const used = packages
  .map(({ manifest }) => manifest.name)
  .filter((name) => smoke.includes(`"${name}"`));
const user = project({
  "package.json": {
    type: "module",
    dependencies: Object.fromEntries(used.map((name) => [name, "*"])),
  },
  "pnpm-workspace.yaml": workspaceSettings(),
  "smoke.js": smoke,
  "print.js": 'import { smoke } from "./smoke.js"; console.log(JSON.stringify(smoke()));',
  "page.js": 'import { smoke } from "./smoke.js"; document.title = JSON.stringify(smoke());',
});
const engines = project({
  "package.json": {
    dependencies: { node20: "npm:node@20", node24: "npm:node@24", bun: "1" },
    allowScripts: { node: true, bun: true },
  },
});
const engine = (...path) => join(engines.folder, "node_modules", ...path);
const node24 = engine("node24", "bin", "node");

beforeAll(() => Promise.all([user.install(), engines.run("npm", "install", "--no-bin-links")]));
afterAll(() => {
  user.remove();
  engines.remove();
});

test.each([
  ["Node 20", engine("node20", "bin", "node"), /^v20\./],
  ["Node 24", node24, /^v24\./],
  ["Bun", engine("bun", "bin", "bun.exe"), /^1\./],
])("the packages give the known answers on %s", async (_, program, version) => {
  expect(await user.run(program, "--version")).toMatch(version);
  expect(JSON.parse(await user.run(program, "print.js"))).toMatchObject({
    backend: "wasm",
    failed: [],
  });
});

test.each([
  ["script-src 'self' 'wasm-unsafe-eval'", "wasm"],
  ["script-src 'self'", "typescript"],
])("in Chromium under %s they give them from %s", async (policy, backend) => {
  const { outputFiles } = await build({
    entryPoints: [join(user.folder, "page.js")],
    bundle: true,
    format: "esm",
    write: false,
  });
  const html = `<!doctype html><meta http-equiv="content-security-policy" content="${policy}">
    <script type="module" src="/page.js"></script>`;
  const site = await openPage((path) => (path === "/page.js" ? outputFiles[0].text : html));
  onTestFinished(site.close);
  expect(JSON.parse(await site.page.title())).toMatchObject({ backend, failed: [] });
});

// Node 20 has no relaxed SIMD, so this is the only run of the fused kernels against the oracle.
test("the packages with fused kernels pass their own tests on Node 24", async () => {
  const vitest = join(root, "node_modules", "vitest", "vitest.mjs");
  const folders = [
    "summation",
    "interval-nearest",
    "expansions",
    "verified-linear",
    "taylor-models",
    "ode",
  ];
  const report = await run(
    root,
    node24,
    vitest,
    "run",
    ...folders.map((name) => `packages/${name}/`),
  );
  expect(report).toMatch(/Tests.*passed/);
});
