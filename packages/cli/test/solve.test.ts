import { readFileSync } from "node:fs";
import { join } from "node:path";
import { exact, sharedData } from "@enclose/oracle";
import { describe, expect, test } from "vitest";
import { readMatrix } from "../src/input/matrix.js";
import { enclose, tempFile } from "./run.js";

const solve = (a, b, ...flags) =>
  enclose("solve", tempFile("a.txt", a), ...(b ? [tempFile("b.txt", b)] : []), "--json", ...flags);

function expectTight([lo, hi], truth, scale = truth) {
  expect(exact(truth).within({ lo, hi })).toBe(true);
  expect(exact(hi).sub(lo).atMost(exact(scale).abs().mul(1e-15))).toBe(true);
}

test("the proof is about the decimals as written, unless --binary64 is given", async () => {
  // As decimals the solution is exactly (1, 1); the nearest doubles move it by about 1e-3.
  const [a, b] = ["1 1\n1 1.0000000000003", "2\n2.0000000000003"];
  for (const x of (await solve(a, b)).json.x) expectTight(x, 1);
  const moved = exact(2.0000000000003).sub(2).div(exact(1.0000000000003).sub(1));
  expect(moved.equals(1)).toBe(false);
  expectTight((await solve(a, b, "--binary64")).json.x[1], moved);
});

test("the bundled example has the known integer solution", async () => {
  const { code, json } = await enclose("solve", "examples/linear/hilbert.csv", "--json");
  expect([code, json.status, json.version]).toEqual([0, "verified", 1]);
  const truth = [-8, 504, -7560, 46200, -138600, 216216, -168168, 51480];
  for (const [i, x] of truth.entries()) expectTight(json.x[i], x);
});

test("rectangular, complex and interval systems, and several right-hand sides", async () => {
  const tall = (await solve("1\n1\n1", "1 2 4")).json;
  expect(tall.solution).toBe("least-squares");
  expectTight(tall.x[0], exact(7).div(3));
  expectTight((await solve("1 2", "1")).json.x[1], "0.4");
  const [z] = (await solve("1+2i")).json.x;
  expectTight(z.re, "0.2");
  expectTight(z.im, "-0.4");
  const [[lo, hi]] = (await solve("[2,4] 0\n0 1")).json.x;
  expect(Number(lo) <= 0.25 && Number(lo) > 0.16 && Number(hi) >= 0.5 && Number(hi) < 0.51).toBe(
    true,
  );
  expectTight((await solve("3 0\n0 7", "1 2\n3 4")).json.x[1][0], exact(3).div(7));
});

test.each(["1 2 3\n4 5 6\n7 8 9", ".1 .2 .3\n.4 .5 .6\n.7 .8 .9", "0"])(
  "singular %j exits with 1",
  async (a) => {
    const { code, json } = await solve(a);
    expect([code, json.status, json.x]).toEqual([1, "unverified", undefined]);
    expect(json.reason + json.advice).toMatch(/singular/);
  },
);

test.each([
  ["1 0\n0 1", "1\n2\n3", /b\.txt, line 3: the right-hand side has 3 entries/],
  ["1,5;0\n0;1", "1,5\n2,5", /b\.txt, line 2: .*--decimal comma/],
  ["1 0\n0", "", /a\.txt, line 2/],
  ["%%MatrixMarket matrix array real general\n1000000 1000000", "", /line 2: .*limit of 8000/],
])("bad input %j exits with 2", async (a, b, message) => {
  const { code, stdout, stderr } = await solve(a, b);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(message);
});

const shown = async (a, b, ...flags) => {
  const { stdout } = await enclose("solve", tempFile("a.txt", a), tempFile("b.txt", b), ...flags);
  return stdout.trim().split("\n").slice(1);
};

test("--digits gives that many digits, in every layout", async () => {
  expect(await shown("3", "2", "--digits", "3")).toEqual(["x[1] = 0.667 ± 3.4e-4"]);
  expect(await shown("3", "2", "--digits", "240")).toEqual([
    `x[1] = 0.${"6".repeat(239)}7 ± 3.4e-241`,
  ]);
  const { json, stderr } = await solve("3i 0\n0 7", "1 2\n3 4i", "--digits", "50");
  const parts = [json.x[0][0].im, json.x[0][1].im, json.x[1][0].re, json.x[1][1].im];
  const truths = [exact(-1).div(3), exact(-2).div(3), exact(3).div(7), exact(4).div(7)];
  for (const [k, truth] of truths.entries()) expectTight(parts[k], truth, 1e-36);
  expect(stderr).toBe("");
  expect((await solve("[2,3] 0\n0 1", "1 1", "--digits", "20")).stderr).toMatch(/fewer than 20/);
  expect((await solve("3", "1", "--digits", "241")).code).toBe(2);
});

test("a zero among inexact unknowns reads as zero, and a wide interval keeps its ends", async () => {
  const [third, zero] = await shown("0.3 0.7\n0.6 0.1", "0.1\n0.2");
  expect(third).toBe("x[1] = 0.33333333333333333 ± 3.4e-18");
  expect(zero).toMatch(/^x\[2\] = 0 ± \d\.\de-\d{3}$/);
  expect((await shown("1 0\n0 1", "[-1,2]\n1"))[0]).toMatch(/= \[-1[.0-9]*, 2[.0-9]*\]$/);
});

test("a regression may have more rows than the largest square matrix", async () => {
  const rows = Array.from({ length: 9000 }, (_, i) => i);
  const { json } = await solve(
    rows.map((i) => `1 ${i}`).join("\n"),
    rows.map((i) => `${i}.1`).join("\n"),
  );
  expectTight(json.x[0], "0.1");
});

test.for(["Norris", "Longley", "Wampler1", "Filip"])(
  "NIST's %s is printed to every certified digit",
  async (name, { skip }) => {
    const path = sharedData(`nist-strd/${name}.dat`);
    if (!path) return skip();
    const lines = readFileSync(path, "utf8")
      .trim()
      .split("\n")
      .map((line) => line.trim().split(/ +/));
    const certified = lines.filter(([label]) => /^B\d+$/.test(label)).map((cells) => cells[1]);
    const data = lines.slice(60).filter((cells) => cells.length > 1);
    const design = data.map(([, ...x]) =>
      (x.length > 1 ? [1, ...x] : certified.map((_, k) => exact(x[0]).pow(k))).join(" "),
    );
    const files = [design.join("\n"), data.map(([y]) => y).join("\n")];
    const values = async (...flags) =>
      (await shown(...files, ...flags)).map((line) => line.split(/ +/)[2]);
    const rounded = await values("--digits", "15");
    expect(rounded.map((value, k) => exact(value).equals(certified[k]))).toEqual(
      certified.map(() => true),
    );
    for (const [k, value] of (await values()).entries()) {
      const half = exact(10)
        .pow(Math.floor(Math.log10(Math.abs(Number(value)))) - 14)
        .div(2);
      expect(exact(value).sub(certified[k]).abs().atMost(half)).toBe(true);
    }
  },
);

test("a missing file is named", async () => {
  expect((await enclose("solve", "absent.csv")).stderr).toMatch(
    /absent\.csv: there is no such file/,
  );
});

const folder = sharedData("matrixmarket");

describe.skipIf(!folder)("public matrices", () => {
  test.each(["west0067", "west0479", "494_bus", "LFAT5"])(
    "%s encloses a known solution",
    async (name) => {
      const file = join(folder, `${name}.mtx`);
      const { rows, entries, positions } = readMatrix(file, { maxOrder: 1000, note() {} });
      const truth = Array.from({ length: rows }, (_, j) => exact((j % 7) - 3).div(3));
      const b = truth.map(() => exact(0));
      for (const [k, i] of positions.rowIndex.entries()) {
        b[i] = b[i].add(truth[positions.columnIndex[k]].mul(entries[k]));
      }
      const { json } = await enclose("solve", file, tempFile("b.txt", b.join("\n")), "--json");
      for (const [i, x] of truth.entries()) expectTight(json.x[i], x, 1);
    },
  );
});
