// Runs the examples in every Markdown file. CONTRIBUTING.md says how to write one.
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { format } from "node:util";
import { describe, expect, test, vi } from "vitest";
import { enclose } from "../../packages/cli/test/run.js";
import { root } from "../scripts/root.js";

const list = (folder, recursive) =>
  readdirSync(join(root, folder), { recursive }).map((name) => `${folder}/${name}`);
const pages = [
  "README.md",
  ...list("docs", true).filter((path) => path.endsWith(".md") && !path.startsWith("docs/api/")),
  ...list("packages", false).map((folder) => `${folder}/README.md`),
].filter((page) => existsSync(join(root, page)));

// Inside examples/, where every package resolves.
const scratch = join(root, "examples", ".scratch", "docs");
mkdirSync(scratch, { recursive: true });

async function printedBy(name, code) {
  const file = join(scratch, `${name.replace(/\W/g, "-")}.ts`);
  writeFileSync(file, code);
  let printed = "";
  const log = vi.spyOn(console, "log").mockImplementation((...values) => {
    printed += `${format(...values)}\n`;
  });
  try {
    await import(file);
  } finally {
    log.mockRestore();
  }
  return printed;
}

async function checkSession(session) {
  for (const step of session.split(/^\$ /m).slice(1)) {
    const [line, ...expected] = step.trimEnd().split("\n");
    const [command, ...args] = line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    expect(command).toBe("enclose");
    const { stdout, stderr } = await enclose(...args);
    const pattern = expected.map((text) =>
      text === "…" ? "(?:.*\n)*" : `${text.replace(/[^\w\s]/g, "\\$&")}\n`,
    );
    expect(stderr + stdout).toMatch(new RegExp(`^${pattern.join("")}$`));
  }
}

describe.each(pages.map((page) => [page]))("%s", (page) => {
  const text = readFileSync(join(root, page), "utf8");
  const blocks = [...text.matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)];
  blocks.forEach(([, kind, body], i) => {
    if (kind === "console") test(`block ${i + 1}`, () => checkSession(body));
    if (kind !== "ts") return;
    test(`block ${i + 1}`, async () => {
      const printed = await printedBy(`${page}-${i}`, body);
      const [, nextKind, output] = blocks[i + 1] ?? [];
      if (nextKind === "text output") expect(printed).toBe(output);
    });
  });

  test("links lead to files", () => {
    const prose = text.replace(/^```[\s\S]*?^```$|`[^`\n]*`/gm, "");
    const targets = [...prose.matchAll(/\]\((?!\w+:|#)([^)#\s]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(root, page, "..", target)))).toEqual([]);
  });
});
