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
