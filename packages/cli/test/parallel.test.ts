import { existsSync, readFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { enclose, tempFile } from "./run.js";

const WAVES = "var x, y in [-4.4, 4.3]\nsin(pi*x) = 0\nsin(pi*y) = 0";

test("--workers finds the same roots, and --plot still shows the boxes examined", async () => {
  const [model, plot] = [tempFile("waves.model", WAVES), tempFile("boxes.svg")];
  const { code, json } = await enclose("roots", model, "--workers", "2", "--plot", plot, "--json");
  expect([code, json.status, json.roots.length]).toEqual([0, "verified", 81]);
  expect(readFileSync(plot, "utf8")).toContain("examined");
});

test("Ctrl-C on threads prints the partial result, and saves it", async () => {
  const model = tempFile("endless.model", WAVES.replace("-4.4, 4.3", "-1e5, 1e5"));
  const file = tempFile("search.checkpoint");
  const running = enclose("roots", model, "--workers", "2", "--checkpoint", file, "--json");
  await vi.waitUntil(() => existsSync(file), { timeout: 100_000 });
  process.emit("SIGINT");
  const { code, json } = await running;
  expect([code, json.reason, json.undecided.length > 0]).toEqual([1, "stopped", true]);
  const resumed = await enclose("roots", model, "--checkpoint", file, "--max-boxes", "3", "--json");
  expect(resumed.json.boxes).toBe(json.boxes + 3);
});

test.each([
  ["roots", "examples/optimize/circle.model"],
  ["minimize", "examples/optimize/camel.model"],
  ["fit", "examples/fit/predator-prey.model", "examples/fit/predator-prey.csv"],
  ["orbits", "examples/maps/henon.model", "--period", "4"],
])("%s resumes from a checkpoint to the result of one run", async (...args) => {
  const checkpoint = ["--checkpoint", tempFile("search.checkpoint")];
  expect((await enclose(...args, ...checkpoint, "--max-boxes", "1")).code).toBe(1);
  const { code, stdout, stderr } = await enclose(...args, ...checkpoint);
  expect(stderr).toBe(`Resuming from ${checkpoint[1]}, after 1 box.\n`);
  expect([code, stdout.split("\n")[0]]).toEqual([
    0,
    (await enclose(...args)).stdout.split("\n")[0],
  ]);
});

test("bad flags are refused, and the model is never taken for a checkpoint", async () => {
  const model = tempFile("waves.model", WAVES);
  const plot = tempFile("boxes.svg");
  for (const [args, message] of [
    [["roots", model, "--checkpoint", model], "is not a checkpoint"],
    [["roots", model, "--checkpoint", plot, "--plot", plot], "must be different files"],
    [["roots", model, "--checkpoint-interval", "1"], "needs --checkpoint"],
    [["roots", model, "--workers", "0"], "from 1 to 1024"],
    [["roots", model, "--redis", ""], "must have the form redis://"],
    [["worker", "--redis", "no address"], "must have the form redis://"],
    [["worker"], "--redis <url>"],
    [["roots", model, "--reddis=redis://:secret@"], "'--reddis=redis://…@'"],
  ]) {
    expect(await enclose(...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message),
    });
  }
  expect(readFileSync(model, "utf8")).toBe(WAVES);
});
