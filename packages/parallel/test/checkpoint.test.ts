import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { minimumSearch } from "@enclose/optimize";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { runTask } from "../src/index.js";
import { readCheckpoint } from "../src/node/checkpoint-format.js";
import { decode, encode } from "../src/node/encoding.js";
import { checkpointFile } from "../src/node.js";
import {
  EGG_BOX,
  expectSolved,
  expectTruePartial,
  LATTICE,
  simulated,
  tempPath,
} from "./support.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const start = minimumSearch(EGG_BOX.model).start();

async function savedFile(task = EGG_BOX) {
  const file = tempPath("search.checkpoint");
  await runTask(task, { checkpoint: checkpointFile(file), maxBoxes: 40 });
  return file;
}

test("every bit of a state comes back", async () => {
  const odd = [-0, 5e-324, Number.MAX_VALUE, 0.1, -Infinity, 1 / 3];
  const open = Float64Array.from({ length: start.stride }, (_, k) => odd[k % odd.length]);
  const found = Float64Array.of(7, ...open.toReversed()).subarray(1);
  const state = { ...start, open, found, upper: -0, waived: Infinity, boxes: 2 ** 53 - 1 };
  const file = tempPath("state");
  await checkpointFile(file).save(EGG_BOX, state);
  expect(await checkpointFile(file).load(EGG_BOX, start)).toEqual(state);
  expect(readdirSync(dirname(file))).toEqual(["state"]);
});

test("any plain data survives the encoding", () => {
  const key = fc.constantFrom("$", "$$", "$a", "a", "b");
  const leaf = fc.oneof(
    fc.double(),
    fc.bigInt(),
    fc.string(),
    fc.float64Array(),
    fc.constant(null),
  );
  const data = fc.dictionary(key, fc.oneof(leaf, fc.array(leaf), fc.dictionary(key, leaf)));
  fc.assert(
    fc.property(data, (value) => {
      expect(decode(JSON.parse(JSON.stringify(encode(value))))).toEqual(value);
    }),
  );
});

test.each([LATTICE, EGG_BOX])("a $kind search resumes, on other workers", async (task) => {
  const checkpoint = checkpointFile(await savedFile(task));
  const second = await runTask(task, { checkpoint, executor: simulated(3), maxBoxes: 20 });
  expectTruePartial(second, "box-limit");
  expect(second.boxes).toBe(60);
  const last = await runTask(task, { checkpoint });
  expectSolved(last);
  expect(await runTask(task, { checkpoint })).toEqual(last);
});

test.each([LATTICE, EGG_BOX])("a version 1 file of kind $kind opens", async (task) => {
  const file = tempPath("old");
  copyFileSync(here(`fixtures/${task.kind}-v1.checkpoint`), file);
  const checkpoint = checkpointFile(file);
  const opened = await runTask(task, { checkpoint, maxBoxes: 0 });
  expectTruePartial(opened, "box-limit");
  expect(opened.boxes).toBe(60);
  expectSolved(await runTask(task, { checkpoint }));
});

test("a coordinator that is killed with jobs out loses no minimiser", async () => {
  const file = tempPath("search.checkpoint");
  const script = [here("stuck-coordinator.ts"), file, JSON.stringify(EGG_BOX)];
  const child = spawn(
    process.execPath,
    ["--conditions=@enclose/source", "--import=tsx", ...script],
    {
      stdio: ["ignore", "pipe", "inherit"],
    },
  );
  onTestFinished(() => void child.kill("SIGKILL"));
  await once(child.stdout, "data");
  child.kill("SIGKILL");
  await once(child, "exit");
  const checkpoint = checkpointFile(file);
  expect((await checkpoint.load(EGG_BOX, start)).boxes).toBeGreaterThan(12);
  expectSolved(await runTask(EGG_BOX, { checkpoint }));
});

test("a change to any byte, and any cut, is noticed", async () => {
  const bytes = readFileSync(await savedFile());
  const read = (changed) => () => readCheckpoint(changed, EGG_BOX, start, "file");
  for (let at = 0; at < bytes.length; at += at < 64 ? 1 : 13) {
    const changed = Buffer.from(bytes);
    changed[at] ^= 1;
    expect(read(changed)).toThrow(/not a checkpoint|version|damaged/);
    expect(read(bytes.subarray(0, at))).toThrow(/not a checkpoint|damaged/);
  }
});

test("a damaged or mismatched file is refused and left untouched", async () => {
  const file = await savedFile();
  const good = readFileSync(file);
  for (const [bytes, task, message] of [
    [good.subarray(0, -1), EGG_BOX, "is damaged"],
    [Buffer.from(EGG_BOX.model), EGG_BOX, "is not a checkpoint"],
    [Buffer.from("enclose-checkpoint 2\n{}"), EGG_BOX, "has version 2"],
    [good, LATTICE, "another kind of search"],
    [good, { ...EGG_BOX, model: EGG_BOX.model.replace("3 -", "4 -") }, "another model"],
    [good, { ...EGG_BOX, options: { width: 1e-3 } }, "other options"],
  ]) {
    writeFileSync(file, bytes);
    await expect(runTask(task, { checkpoint: checkpointFile(file) })).rejects.toThrow(message);
    expect(readFileSync(file).equals(bytes)).toBe(true);
  }
});

test("a file that cannot be written is refused at once, and later only warned of", async () => {
  const folder = tempPath("folder");
  const run = (checkpoint, onWarning) => runTask(LATTICE, { checkpoint, onWarning });
  await expect(run(checkpointFile(`${folder}/file`))).rejects.toThrow("folder does not exist");
  mkdirSync(folder);
  await expect(run(checkpointFile(folder))).rejects.toThrow("not an ordinary file");
  let saves = 0;
  const save = async () => saves++ > 0 && Promise.reject(new Error("the disk is full"));
  const warnings = [];
  expectSolved(await run({ load: async () => undefined, save }, (text) => warnings.push(text)));
  expect(warnings[0]).toBe("The checkpoint was not saved: the disk is full.");
});

test("a state that a checkpoint was given never changes afterwards", async () => {
  const saves = [];
  const save = async (_, state) => void saves.push([state, structuredClone(state)]);
  const checkpoint = { load: async () => undefined, save };
  await runTask(LATTICE, { checkpoint, checkpointInterval: 1e-3, executor: simulated(3) });
  expect(saves.length).toBeGreaterThan(1);
  for (const [kept, given] of saves) expect(kept).toEqual(given);
});

test("a task that is changed while it runs is saved as it was", async () => {
  const task = { kind: "roots", model: "var x in [-2, 2]; x^2 = -2" };
  const checkpoint = checkpointFile(tempPath("search.checkpoint"));
  const running = runTask(task, { checkpoint });
  task.model = "var x in [-2, 2]; x^2 = 2";
  expect((await running).roots).toEqual([]);
  await expect(runTask(task, { checkpoint })).rejects.toThrow("another model");
});
