import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { readMeasurements } from "../src/input/measurements.js";
import { enclose, tempFile } from "./run.js";

const example = (file) => fileURLToPath(new URL(`../../../examples/${file}`, import.meta.url));
const holds = ([lo, hi], x, slack = 1e-15) => Number(lo) <= x + slack && Number(hi) >= x - slack;
const DECAY = "param k in [0, 5]\nx' = -k*x\nx(0) = 1\n";
const fit = (model, data, ...args) =>
  enclose("fit", tempFile("m.model", model), tempFile("d.csv", data), ...args);

test.each([
  ["plain", "t,x,v[1]\n0.5,1.25,\n2,-3,4\n"],
  ["other cases", "TIME,X,V[1]\n0.5,1.25,\n2,-3,4\n"],
  ["decimal commas", "T;x;v[1]\n0,5;1,25;\n2;-3;4\n"],
  ["titles with numbers", "Run 7, 2.5 bar\n2024-05-01;3\n\nt;x;v[1]\n0,5;1,25;\n2;-3;4\n"],
  ["a title that names the columns", "x against t\nt,x,v[1]\n0.5,1.25,\n2,-3,4\n"],
  ["units", "t (s),x [mol/L],v[1] / m\n0.5,1.25,\n2,-3,4\n"],
  ["a row of units", "t,x,v[1]\ns,mol,m\n0.5,1.25,\n2,-3,4\n"],
  ["a header in a comment", "# t x v[1]\n0.5 1.25 nan\n2 -3 4\n"],
  ["margins, NA and empty rows", ",t,x,v[1],\n,0.5,1.25,NA,\n,,,,\n,1,,,\n,2,-3,4,\n"],
  ["tabs and another order", "v[1]\tt\tx\n\t0.5\t1.25\n4\t2\t-3\n"],
])("measurements: %s", (_, text) => {
  expect(readMeasurements(text, ["x", "v[1]", "hidden"])).toEqual({
    times: ["0.5", "2"],
    values: { x: ["1.25", "-3"], "v[1]": [null, "4"] },
    weights: {},
  });
});

test("a state named T is not the time, and a column's own weight comes before the row's", () => {
  expect(readMeasurements("t,T,y,weight,y_sigma\n1,2,3,4,0.5\n", ["T", "y"])).toEqual({
    times: ["1"],
    values: { T: ["2"], y: ["3"] },
    weights: { T: ["4"], y: ["1/(0.5)^2"] },
  });
});

test.each([
  ["t,x,z\n1,2,3\n", /line 1.*"z" is not t or one of the model's x, ab, AB/],
  ["t,x/ab\n1,2\n", /"x\/ab" is not t/],
  ["t,x/1000\n1,2\n", /"x\/1000" is not t/],
  ["t,x (SD)\n1,2\n", /"x \(SD\)", but none for x/],
  [",t,x\n0,1,2\n", /column 1 has no heading/],
  ["t,Ab\n1,2\n", /could be ab or AB/],
  ["t,x,X\n1,2,3\n", /"X" repeats/],
  ["t;x\n1;1,234\n", /line 2.*"1,234" could be/],
  ["t,x\n1,2,5\n", /line 2.*3 cells, but the header has 2/],
  ["t x ab\n1 2\n", /write NA/],
  ["t,x\n1,2\n2,<0.1\n", /line 3.*"<0.1" in the column "x"/],
  ["t,x\n1,1e999\n", /not a finite number/],
  ["t,x\n,2\n", /no time/],
  ["hours,x\n1,2\n", /no column t.*"hours"/],
  ["1,2\n", /no column t/],
  ["t,x\n1,\n", /no measurements/],
  ["t,x,x_sd\n1,2,0\n", /"x_sd" needs a number above 0/],
  ["t,x,ab_weight\n1,2,1\n", /none for ab/],
])("refuses %j", (text, message) => {
  expect(() => readMeasurements(text, ["x", "ab", "AB"])).toThrow(message);
});

test("fit gives the minimum, the minimiser and a plot", async () => {
  const plot = tempFile("fit.svg");
  const data = "Notes;T;X;x_sigma\nlate;1;0,3;0,5\n;0;1;1\n;1;0,5;0,5\n;2;;\n";
  const { code, json } = await fit(DECAY, data, "--ignore", "notes", "--json", "--plot", plot);
  expect([code, json.status, json.unique]).toEqual([0, "verified", true]);
  expect(holds(json.minimum, 0.08)).toBe(true);
  expect(holds(json.minimizers[0].k, -Math.log(0.4))).toBe(true);
  expect(readFileSync(plot, "utf8")).toMatch(/best fit.*measured/s);
});

test("a blow-up is reported, and is not a proof", async () => {
  const model = "param k in [0, 3]\nx' = k*x^2\nx(0) = 1\n";
  const { code, json } = await fit(model, "t,x\n1,2\n", "--json");
  expect([code, json.reason, json.minimum]).toEqual([1, "integration-failed", undefined]);
  expect(holds(json.unintegrable[0].k, 2)).toBe(true);
});

test.each([
  [DECAY, "t,y\n1,2\n", /d\.csv.*"y"/],
  [DECAY, "t,x\n-1,2\n", /d\.csv.*comes before/],
  ["x' = -x\nx(0) = 1", "t,x\n1,2\n", /m\.model.*nothing to fit/],
  ["var x in [0, 1]", "t,x\n1,2\n", /m\.model.*no differential equation/],
])("bad input names its file: %j, %j", async (model, data, message) => {
  const { code, stderr } = await fit(model, data);
  expect([code, stderr]).toEqual([2, expect.stringMatching(message)]);
});

test("minimize runs a control problem", async () => {
  const { code, json } = await enclose("minimize", example("control/semibatch.model"), "--json");
  expect([code, holds(json.minimum, -0.60939, 5e-7)]).toEqual([0, true]);
  expect(Object.keys(json.point)).toEqual(["u[1]", "u[2]", "u[3]"]);
  expect(Number(json.gap)).toBeLessThan(1e-6);
});

test("minimize proves a control problem infeasible", async () => {
  const model = "control u in [0, 1] pieces 2; x' = u; x(0) = 0; horizon 1; minimize x; x >= 2";
  const { code, stdout } = await enclose("minimize", tempFile("m.model", model));
  expect([code, stdout]).toEqual([0, expect.stringContaining("infeasible")]);
});
