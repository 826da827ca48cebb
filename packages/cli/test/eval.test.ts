import { exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { enclose } from "./run.js";

test("prints an exact result alone", async () => {
  expect(await enclose("eval", "0.1 + 0.2 - x", "x=0.05")).toMatchObject({
    code: 0,
    stdout: "0.25\n",
  });
});

test("encloses a decimal in JSON", async () => {
  const { code, json } = await enclose("eval", "x/3", "x=0.1", "--json");
  expect([code, json.status, json.regularity]).toEqual([0, "verified", "smooth"]);
  const [lo, hi] = json.value;
  expect(exact(1).div(30).within({ lo, hi })).toBe(true);
  expect(exact(hi).sub(lo).compare("1e-17")).toBe(-1);
});

test.each([
  [
    ["-x^n", "x=[-2, 1]", "n=3"],
    ["-1", "8"],
  ],
  [["-1"], ["-1", "-1"]],
  [
    ["a[1,2]", "a[01, 2] = 5"],
    ["5", "5"],
  ],
  [
    ["1/x", "x=[0,inf]"],
    ["0", "Infinity"],
  ],
  [
    ["sum(i = 1..n, v[i])", "n=2", "v[1]=1", "v[2]=[2,3]"],
    ["3", "4"],
  ],
  [["x^0.5", "x=-4"], null],
])("evaluates %j", async (args, value) => {
  expect((await enclose("eval", ...args, "--json")).json.value).toEqual(value);
});

test("says when the expression may be undefined", async () => {
  expect((await enclose("eval", "sqrt(x)", "x=[-1,4]")).stdout).toMatch(
    /^\[0, 2\]\n.*may be undefined/,
  );
  expect((await enclose("eval", "1/0")).stdout).toMatch(/^empty/);
});

test.each([
  [["2x", "x=1"], "column 2"],
  [["x + y", "x=1"], "y is not defined"],
  [["1", "+", "2"], "expected NAME=VALUE"],
  [["x", "x=[2,1]"], "the value of x"],
  [["x", "x=1,5"], "with a point"],
  [["x", "x=1", "x=2"], "given twice"],
  [["1", "--jsno"], "unknown option"],
  [[""], "expected a number"],
])("refuses %j", async (args, message) => {
  const { code, stdout, stderr } = await enclose("eval", ...args);
  expect([code, stdout]).toEqual([2, ""]);
  expect(stderr).toContain(message);
});

test("its help shows examples that run", async () => {
  const examples = (await enclose("eval", "--help")).stdout.match(/^ +enclose eval .*/gm);
  expect(examples.length).toBeGreaterThan(2);
  for (const line of examples) {
    const args = line.match(/'[^']*'|\S+/g).map((word) => word.replaceAll("'", ""));
    expect((await enclose(...args.slice(1))).code, line).toBe(0);
  }
});
