import { readFileSync } from "node:fs";
import { exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { enclose, tempFile } from "./run.js";

const model = (text) => tempFile("a.model", text);
const holds = ([lo, hi], x) => exact(x).within({ lo, hi });
/** Far too many roots to finish. */
const ENDLESS = "var x, y in [0, 1e6]; sin(x) = 0.5; sin(y + x) = 0.25";

test("roots lists each root with its proof", async () => {
  const { code, json } = await enclose("roots", model("var x in [-1, 1]; x^2 = 0.01"), "--json");
  expect([code, json.status, json.undecided]).toEqual([0, "verified", []]);
  expect(
    json.roots.map(({ box, unique }, i) => unique && holds(box.x, i ? "0.1" : "-0.1")),
  ).toEqual([true, true]);
});

test("a multiple root is not proved", async () => {
  const { code, stdout } = await enclose("roots", model("var x in [-3, 3]; (x - 1)^2 = 0"));
  expect(code).toBe(1);
  expect(stdout).toMatch(/^Not proved \(singular\)[\s\S]*Undecided\n {2}x = 1/);
});

test("minimize gives the minimum and its places, or a proof of infeasibility", async () => {
  const { json } = await enclose(
    "minimize",
    model("var x in [-2, 2]; minimize x^4 - 2*x^2 + 0.1"),
    "--json",
  );
  expect(holds(json.minimum, "-0.9")).toBe(true);
  expect(json.minimizers.map(({ x }, i) => holds(x, i ? 1 : -1))).toEqual([true, true]);
  const none = await enclose("minimize", model("var x in [0, 1]; minimize x; x^2 >= 2"), "--json");
  expect(none).toMatchObject({ code: 0, json: { feasible: false, minimum: null, minimizers: [] } });
  const most = await enclose("minimize", model("var x in [0, 3]; maximize x"));
  expect(most.stdout).toMatch(/global maximum is 3\./);
});

test("limits give a true partial result", async () => {
  const timed = await enclose("roots", model(ENDLESS), "--time-limit", "0.05", "--json");
  expect([timed.code, timed.json.reason]).toEqual([1, "time-limit"]);
  expect(timed.json.undecided.length).toBeGreaterThan(0);
  const file = model("var x, y in [-2, 2]; minimize x^2 - 2*x*y + y^2 + sin(9*x)");
  const { json } = await enclose("minimize", file, "--max-boxes", "1", "--json");
  expect([json.reason, json.boxes, json.minimum]).toEqual(["box-limit", 1, undefined]);
  expect(holds(json.bounds, -1)).toBe(true);
});

test("Ctrl-C gives a true partial result, and the handler is removed", async () => {
  const before = process.listeners("SIGINT");
  const press = setInterval(() => {
    process.listeners("SIGINT").find((listener) => !before.includes(listener))?.("SIGINT");
  }, 10);
  const { code, json } = await enclose("roots", model(ENDLESS), "--json");
  clearInterval(press);
  expect([code, json.reason]).toEqual([1, "stopped"]);
  expect(json.undecided.length).toBeGreaterThan(0);
  expect(process.listeners("SIGINT")).toEqual(before);
});

test("--plot draws the boxes of two unknowns", async () => {
  const plot = tempFile("boxes.svg");
  const { code } = await enclose(
    "roots",
    model("var x, y in [-2, 2]; x^2 + y^2 = 2; x = y^3"),
    "--plot",
    plot,
  );
  expect(code).toBe(0);
  expect(readFileSync(plot, "utf8")).toMatch(/examined[\s\S]*roots/);
  const one = await enclose("roots", model("var x in [0, 1]; x = 0"), "--plot", plot);
  expect([one.code, one.stderr]).toEqual([2, expect.stringMatching(/two unknowns/)]);
});

test("a model of the wrong kind is bad input, named by file", async () => {
  const { code, stderr } = await enclose("minimize", model("var x in [0, 1]\nx = 1"));
  expect([code, stderr]).toEqual([2, expect.stringMatching(/a\.model.*no objective/)]);
});
