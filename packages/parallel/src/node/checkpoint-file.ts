import { randomBytes } from "node:crypto";
import { open, readFile, realpath, rename, rm, stat, writeFile } from "node:fs/promises";
import { EncloseError } from "@enclose/core";
import type { Checkpoint } from "../run-task.js";
import { readCheckpoint, writeCheckpoint } from "./checkpoint-format.js";

const CAUSES: Record<string, string> = {
  ENOENT: "its folder does not exist",
  EACCES: "permission is denied",
  ENOSPC: "the disk is full",
};

function failure(verb: string, error: unknown, file: string): EncloseError {
  const { code = "", message } = error as NodeJS.ErrnoException;
  const detail = `the checkpoint cannot be ${verb}: ${CAUSES[code] ?? message}`;
  return new EncloseError("io", detail, { file });
}

async function readIfThere(file: string): Promise<Buffer | undefined> {
  try {
    if (!(await stat(file)).isFile()) throw new Error("it is not an ordinary file");
    return await readFile(file);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ENOENT") return undefined;
    throw failure("read", error, file);
  }
}

/** The new bytes reach the disk under another name first, so a crash leaves the old or the new. */
async function replace(file: string, chunks: readonly Buffer[]): Promise<void> {
  const target = await realpath(file).catch(() => file);
  const draft = `${target}.${randomBytes(4).toString("hex")}.tmp`;
  try {
    const handle = await open(draft, "wx");
    try {
      await writeFile(handle, chunks);
      await handle.sync();
    } finally {
      await handle.close();
    }
    await rename(draft, target);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => {});
    throw failure("written", error, file);
  }
}

/**
 * Keeps a search in a file. If the file exists, the search goes on from it.
 *
 * Guarantee: every bound comes back bit for bit, and a save replaces the file whole or not at all.
 * A file that is damaged, or was made for another task, is refused and left untouched.
 */
export function checkpointFile(file: string): Checkpoint {
  if (typeof file !== "string" || file === "") {
    throw new EncloseError("invalid-argument", "a checkpoint needs the name of a file");
  }
  return {
    async load(task, start) {
      const bytes = await readIfThere(file);
      return bytes && readCheckpoint(bytes, task, start, file);
    },
    save: (task, state) => replace(file, writeCheckpoint(task, state)),
  };
}
