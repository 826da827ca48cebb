import { Decimal, exact } from "@enclose/oracle";
import { expect, test } from "vitest";
import { enclose } from "./run.js";

const D = Decimal.clone({ precision: 130 });
const RUMP = "333.75*y^6 + x^2*(11*x^2*y^2 - y^6 - 121*y^4 - 2) + 5.5*y^8 + x/(2*y)";

test.each([
  ["Rump's expression", [RUMP, "x=77617", "y=33096"], new D(-54767).div(66192)],
  [
    "Rump's expression, over ranges",
    [RUMP, "x=[77617,77617]", "y=[33096,33096]"],
    new D(-54767).div(66192),
  ],
  ["exp(π√163)", ["exp(pi*sqrt(163))"], D.acos(-1).mul(D.sqrt(163)).exp()],
  ["a deep cancellation", ["(exp(1e-3000) - 1)/3"], new D("1e-3000").div(3)],
])("%s to 100 digits", async (_, args, truth) => {
  const plain = await enclose("eval", ...args, "--digits", "100");
  expect([plain.code, plain.stdout]).toEqual([0, `${truth.toPrecision(100)}\n`]);
  const { json } = await enclose("eval", ...args, "--digits", "100", "--json");
  const [lo, hi] = json.value;
  expect(truth.gte(lo) && truth.lte(hi)).toBe(true);
  expect(new D(hi).sub(lo).lt(truth.abs().mul("1e-100"))).toBe(true);
});

test.each([
  ["0.1*10 - 1", "5", "0"],
  ["sqrt(2)^2", "5", "2.0000"],
  ["0.15*sqrt(2)^2/2", "1", "0.15"],
  ["10^(10^10 + 0.5)", "3", "3.16e+10000000000"],
  ["exp(3e4) + pi - exp(3e4)", "5", "3.1416"],
])("%s to %s digits is %s", async (text, digits, value) => {
  expect((await enclose("eval", text, "--digits", digits)).stdout).toBe(`${value}\n`);
});

test.each([
  ["sin(pi)", "possible-zero", /may be exactly 0/],
  ["1/(2 - sqrt(4))", "pole", /divisor is exactly 0/],
  ["1/(2 - sqrt(2)^2)", "pole", /cannot be told from 0/],
  ["tan(pi/2)", "pole", /tan/],
  ["log(-0.1)", "outside-domain", /must be above 0/],
  ["sqrt(2 - sqrt(2)^2)", "outside-domain", /cannot be proved/],
  ["(-pi)^0.3", "outside-domain", /base/],
  ["exp(1e100)", "out-of-range", /too large/],
  ["exp(-1e100)", "out-of-range", /too near 0/],
  ["sign(2 - sqrt(2)^2)", "too-wide", /jumps/],
])("%s is refused as %s", async (text, reason, advice) => {
  const { code, json } = await enclose("eval", text, "--digits", "20", "--json");
  expect([code, json.status, json.reason, json.value]).toEqual([
    1,
    "unverified",
    reason,
    undefined,
  ]);
  expect(json.advice).toMatch(advice);
});

test("a range too wide for the digits still gives its enclosure", async () => {
  const { json } = await enclose("eval", "x/3", "x=[1,2]", "--digits", "5", "--json");
  const [lo, hi] = json.lastEnclosure;
  expect(json.reason).toBe("too-wide");
  expect([1, 2].every((x) => exact(x).div(3).within({ lo, hi }))).toBe(true);
});

test("the count of digits and the time are limited", async () => {
  for (const digits of ["0", "2.5", "50001"]) {
    expect((await enclose("eval", "pi", "--digits", digits)).code).toBe(2);
  }
  const late = await enclose("eval", "sin(pi)", "--digits", "9", "--time-limit", "1e-9", "--json");
  expect(late.json.reason).toBe("time-limit");
});
