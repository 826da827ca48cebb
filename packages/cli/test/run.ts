import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Writable } from "node:stream";
import { onTestFinished } from "vitest";
import { run } from "../src/program.js";

/** Runs the command in this process. `json` is standard output, parsed. */
export async function enclose(...args) {
  const text = { stdout: "", stderr: "" };
  const sink = (name) =>
    new Writable({
      write(chunk, _, done) {
        text[name] += chunk;
        done();
      },
    });
  const code = await run(args, { stdout: sink("stdout"), stderr: sink("stderr") });
  const json = args.includes("--json") && text.stdout ? JSON.parse(text.stdout) : undefined;
  return { code, ...text, json };
}

/** The path of a file that lasts for the current test. Without content it is not created. */
export function tempFile(name, content) {
  const folder = mkdtempSync(join(tmpdir(), "enclose-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  if (content !== undefined) writeFileSync(join(folder, name), content);
  return join(folder, name);
}
