import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { packages } from "../../scripts/packages.js";
import { root } from "../../scripts/root.js";
import { project, run, tarball, tool, workspaceSettings } from "./project.js";

const inspector = (name) => join(root, "tools", "install", "node_modules", ".bin", name);

function typeErrors(files, options) {
  const settings = { strict: true, noEmit: true, types: [], target: "es2022", ...options };
  const program = ts.createProgram(files, ts.convertCompilerOptionsFromJson(settings, ".").options);
  const own = program.getSourceFiles().filter((file) => !program.isSourceFileDefaultLibrary(file));
  return own
    .flatMap((file) => program.getSemanticDiagnostics(file))
    .map(
      ({ file, messageText }) =>
        `${file?.fileName}: ${ts.flattenDiagnosticMessageText(messageText, " ")}`,
    );
}

describe.each(packages.filter(({ entries }) => entries.length > 0))(
  "$name",
  ({ name, folder, manifest, entries }) => {
    const readme = readFileSync(join(folder, "README.md"), "utf8");
    const [, example, output] = /^```ts\n(.*?)^```\s+^```text output\n(.*?)^```/ms.exec(readme);
    // The example may bring in other packages; the entry points must load without them.
    const guests = packages.filter(
      (other) => other.name !== name && example.includes(`"${other.manifest.name}`),
    );
    const imports = entries
      .map(({ specifier }, i) => `export * as entry${i} from "${specifier}";`)
      .join("\n");
    const compiled = (source, module) =>
      ts.transpileModule(source, { compilerOptions: { module, target: "es2022" } }).outputText;
    const awaits = /\bawait\b/.test(example);
    const asCommonJs = compiled(example, "commonjs");
    let user: ReturnType<typeof project>;

    beforeAll(async () => {
      const dependencies = [manifest, ...guests.map((guest) => guest.manifest)].map((used) => [
        used.name,
        "*",
      ]);
      user = project({
        "package.json": { dependencies: Object.fromEntries(dependencies) },
        "pnpm-workspace.yaml": workspaceSettings(),
        "entries.mjs": imports,
        "entries.cjs": compiled(imports, "commonjs"),
        "example.mjs": compiled(example, "es2022"),
        "example.cjs": awaits ? `(async () => {${asCommonJs}})();` : asCommonJs,
        "entries.mts": imports,
        "entries.cts": imports,
        "example.mts": example,
      });
      await user.install();
    });
    afterAll(() => user.remove());

    test.each(["mjs", "cjs"])(
      "installs alone, and runs its README's example as .%s",
      async (ending) => {
        await user.run("node", `entries.${ending}`);
        expect(await user.run("node", `example.${ending}`)).toBe(output);
      },
    );

    test("has types under node16 and bundler resolution", () => {
      const files = ["entries.mts", "example.mts", "entries.cts"].map((file) =>
        join(user.folder, file),
      );
      expect(typeErrors(files, { module: "node16" })).toEqual([]);
      expect(
        typeErrors(files.slice(0, 2), { module: "esnext", moduleResolution: "bundler" }),
      ).toEqual([]);
    });

    test("is clean under publint and attw", async () => {
      expect(await run(root, inspector("publint"), "--strict", tarball(name))).not.toMatch(
        /Warnings|Errors/,
      );
      expect(await run(root, inspector("attw"), tarball(name))).toMatch(/No problems found/);
    });
  },
);

test("the command installs alone and runs", async () => {
  const user = project({
    "package.json": { dependencies: { "@enclose/cli": "*" } },
    "pnpm-workspace.yaml": workspaceSettings(),
    "a.json": "[[2, 0], [0, 4]]",
  });
  try {
    await user.install();
    const result = await user.run(tool("pnpm"), "exec", "enclose", "solve", "a.json", "--json");
    expect(JSON.parse(result).x).toEqual([
      ["0.5", "0.5"],
      ["0.25", "0.25"],
    ]);
    expect(await run(root, inspector("publint"), "--strict", tarball("cli"))).not.toMatch(
      /Warnings|Errors/,
    );
  } finally {
    user.remove();
  }
});
