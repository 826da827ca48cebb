import { openScript } from "@enclose/browser";
import { doubleWithExponent, seededRandom } from "@enclose/oracle";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { df64, fft, packComplex, qf128 } from "../../src/binary32.js";
import { pairs } from "../support.js";

const page = await openScript(new URL("page.ts", import.meta.url));
afterAll(() => page.close());

const unsigned = (terms) => Array.from(terms, (term) => term + 0);

test("the device passes the probe", async () => {
  const { passed, checks } = await page.call("probe");
  expect(checks.filter((check) => !check.passed)).toEqual([]);
  expect([passed, checks.length]).toEqual([true, 10]);
  for (const { worstError } of checks) expect(worstError).toBeLessThan(2 ** -44);
});

test("the probe fails where the compiler cancels an error term", async () => {
  const folded = [
    "fn df64_two_sum[^}]*}",
    "fn df64_two_sum(a: f32, b: f32) -> vec2f { return vec2f(a + b, 0); }",
  ];
  const { passed, checks } = await page.call("probe", folded);
  expect(passed).toBe(false);
  expect(checks.find(({ name }) => name === "qf128_add").worstError).toBeGreaterThan(1e-9);
});

test.each([
  ["df64", df64],
  ["qf128", qf128],
])("%s gives the processor's results, through ties and cancellation", async (type, A) => {
  // Terms stay far above the subnormals, which a device may flush.
  const safe = (pair) => pair.flat().every((term) => term === 0 || Math.abs(term) > 2 ** -38);
  const samples = fc.sample(pairs(A, doubleWithExponent(40, 55)).filter(safe), 512);
  samples[0] = [A.from(0), A.from(0)];
  samples[1][1] = samples[1][0];
  const [a, b] = type === "df64" ? ["a.xy", "b.xy"] : ["a", "b"];
  const snake = (name) => `${type}_${name.replace(/[A-Z]/g, (c) => `_${c.toLowerCase()}`)}`;
  const value = (text) => (type === "df64" ? `vec4f(${text}, 0, 0)` : text);
  const binary = ["add", "sub", "mul", "addFast"].filter((name) => A[name]);
  const comparisons = ["equal", "notEqual", "less", "lessOrEqual", "greater", "greaterOrEqual"];
  const cases = [
    ...binary.map((name) => [value(`${snake(name)}(${a}, ${b})`), A[name]]),
    ...comparisons.map((name) => [
      `vec4f(f32(${snake(name)}(${a}, ${b})), 0, 0, 0)`,
      (x, y) => [Number(A[name](x, y))],
    ]),
    [value(`${type}_scale(${type}_abs(${a}), -3)`), (x) => A.scale(A.abs(x), -3)],
    [value(`${type}_sqr(${type}_from(a.x))`), (x) => A.sqr(A.from(x[0]))],
    [value(`${type}_sqrt(${type}_from(a.x - a.x))`), () => [0]],
  ];
  const four = (terms) => unsigned([...terms, 0, 0, 0].slice(0, 4));
  const results = await page.call("evaluate", {
    expressions: cases.map(([text]) => text),
    operands: samples.flat().flatMap(four),
  });
  cases.forEach(([text, reference], k) => {
    const expected = samples.flatMap(([x, y]) => four(reference(x, y)));
    expect(unsigned(results.slice(2048 * k, 2048 * (k + 1))), text).toEqual(expected);
  });
});

test.each([1, 2, 16, 2048])("the FFT of %i points is the processor's", async (n) => {
  const random = seededRandom(n);
  const data = packComplex(...[0, 1].map(() => Array.from({ length: n }, () => 2 * random() - 1)));
  for (const inverse of [false, true]) {
    const result = await page.call("transform", { data: [...data], inverse });
    expect(unsigned(result)).toEqual(unsigned(fft(data, { inverse })));
  }
});
