import { readFileSync } from "node:fs";
import { exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { enclose, tempFile } from "./run.js";

const line = (image) => tempFile("map.model", `var x in [-1, 1]\nnext x = ${image}`);

test("lists the points of a period in JSON, and draws them", async () => {
  const plot = tempFile("points.svg");
  const { code, json } = await enclose(
    "orbits",
    "examples/maps/henon.model",
    "--period",
    "7",
    "--json",
    "--plot",
    plot,
  );
  expect([code, json.status, json.roots.length, json.undecided]).toEqual([0, "verified", 30, []]);
  expect(json.roots.filter((root) => root.unique && root.leastPeriod === 7)).toHaveLength(28);
  const fixed = json.roots.find((root) => root.leastPeriod === 1);
  const [lo, hi] = fixed.box.x;
  expect(exact("-1.131354477089504717").within({ lo, hi })).toBe(true);
  expect(Number(fixed.multipliers[0].modulus[0])).toBeGreaterThan(1);
  expect(readFileSync(plot, "utf8").match(/<circle/g)).toHaveLength(30);
});

test("says what was proved", async () => {
  expect((await enclose("orbits", line("x/2"))).stdout).toMatch(
    /^Verified: exactly 1 fixed point .*\n\nPoint 1: period 1, attracting/,
  );
  expect((await enclose("orbits", line("x + 1"), "--period", "2")).stdout).toMatch(
    /no fixed point of iterate 2/,
  );
  expect((await enclose("orbits", line("x - x^3"))).stdout).toMatch(
    /at least 1 .*one or more in this box/s,
  );
});

test("does not count a point as within the ranges if it may be outside", async () => {
  const { stdout } = await enclose("orbits", line("x/2 + 0.5 + 1e-20"));
  expect(stdout).toMatch(/^Verified: 1 fixed point, of which 1 may lie just outside the ranges/);
});

test("exits with 1 when something is undecided, and with 2 on bad input", async () => {
  const flat = await enclose("orbits", line("-x"), "--period", "2", "--json");
  expect([flat.code, flat.json.reason, flat.json.undecided]).toEqual([
    1,
    "undecided",
    [{ x: ["-1", "1"] }],
  ]);
  const cut = await enclose(
    "orbits",
    "examples/maps/henon.model",
    "--period",
    "9",
    "--max-boxes",
    "5",
  );
  expect([cut.code, cut.stdout]).toEqual([1, expect.stringMatching(/box-limit/)]);
  const flow = await enclose("orbits", tempFile("flow.model", "x' = -x"));
  expect([flow.code, flow.stderr]).toEqual([
    2,
    expect.stringMatching(/flow.model: the model has no map/),
  ]);
  expect((await enclose("orbits", line("x"), "--period", "0")).code).toBe(2);
});
