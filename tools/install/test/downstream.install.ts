import { readFileSync } from "node:fs";
import { join } from "node:path";
import { openPage } from "@enclose/browser";
import { expect, onTestFinished, test } from "vitest";
import { packages } from "../../scripts/packages.js";
import { root } from "../../scripts/root.js";
import { project, tool, workspaceSettings } from "./project.js";

function temporary(files) {
  const made = project(files);
  onTestFinished(made.remove);
  return made;
}

test("a user's monorepo with a Vite app and a Node service consumes the packages", async () => {
  const usesShared = { type: "module", dependencies: { shared: "workspace:*" } };
  const user = temporary({
    "package.json": {},
    "pnpm-workspace.yaml": workspaceSettings({ packages: ["shared", "app", "service"] }),
    "shared/package.json": {
      name: "shared",
      type: "module",
      exports: "./index.js",
      dependencies: { "@enclose/ode": "*", "@enclose/summation": "*" },
    },
    "shared/index.js": `
      import { compileFlow } from "@enclose/ode";
      import { sum } from "@enclose/summation";
      export function answer() {
        const { status, state } = compileFlow("x' = x\\nx(0) = 1").enclose({ to: 1 });
        return [status, state.x.lo.toFixed(12), sum([1e100, 1, -1e100])].join(" ");
      }`,
    "service/package.json": usesShared,
    "service/main.js": 'import { answer } from "shared"; console.log(answer());',
    "app/package.json": { ...usesShared, devDependencies: { vite: "^7.0.0" } },
    "app/index.html": '<!doctype html><body><script type="module" src="/main.js"></script></body>',
    "app/main.js": 'import { answer } from "shared"; document.title = answer();',
  });
  await user.install();
  const expected = "verified 2.718281828459 1";
  expect(await user.run("node", "service/main.js")).toBe(`${expected}\n`);
  await user.run(tool("pnpm"), "--dir", "app", "exec", "vite", "build");
  const site = await openPage((path) => readFileSync(join(user.folder, "app", "dist", path)));
  onTestFinished(site.close);
  expect(await site.page.title()).toBe(expected);
});

test.each([
  ["patch", () => false],
  // Below 1.0.0 a minor release leaves the caret range, so direct dependents must follow.
  ["minor", ({ manifest }) => "@enclose/summation" in (manifest.dependencies ?? {})],
])("a %s changeset on one package bumps only what it must", async (kind, follows) => {
  const manifests = packages.map(({ name, manifest }) => [
    `packages/${name}/package.json`,
    { ...manifest, version: "0.1.0", devDependencies: {} },
  ]);
  const copy = temporary({
    ...Object.fromEntries(manifests),
    "package.json": { name: "copy", private: true },
    "pnpm-workspace.yaml": { packages: ["packages/*"] },
    ".changeset/config.json": {
      ...JSON.parse(readFileSync(join(root, ".changeset", "config.json"), "utf8")),
      changelog: false,
    },
    ".changeset/change.md": `---\n"@enclose/summation": ${kind}\n---\n\nA change.\n`,
  });
  await copy.run(tool("changeset"), "version");
  const versionOf = ({ name }) =>
    JSON.parse(readFileSync(join(copy.folder, "packages", name, "package.json"), "utf8")).version;
  expect(packages.filter((one) => versionOf(one) !== "0.1.0").map(({ name }) => name)).toEqual(
    packages.filter((one) => one.name === "summation" || follows(one)).map(({ name }) => name),
  );
});
