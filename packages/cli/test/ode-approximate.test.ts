import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { Thinned } from "../src/plot/figure.js";
import { csvFile } from "../src/plot/files.js";
import { renderFigure } from "../src/plot/render.js";
import { enclose, tempFile } from "./run.js";

const SPRING = "param w = 1\nx'' = -w^2*x\nx(0) = 0\nx'(0) = 1\n";
const approximate = (model, ...args) =>
  enclose("ode", tempFile("m.model", model), "--approximate", ...args);

test("gives each value as one decimal string", async () => {
  const { code, json } = await approximate(
    SPRING,
    "--to",
    "pi/12",
    "--set",
    "w=2",
    "--jacobian",
    "--json",
  );
  expect(code).toBe(0);
  expect(json).toMatchObject({ status: "approximate", reason: "horizon", t: `${Math.PI / 12}` });
  expect(Number(json.state.x)).toBeCloseTo(0.25, 15);
  expect(Number(json.jacobian[1][0])).toBeCloseTo(-1, 14);
});

test("works to the digits asked for", async () => {
  const { stdout } = await approximate("x' = x\nx(0) = 1", "--to", "1", "--digits", "40");
  expect(stdout).toContain("no error bound");
  expect(stdout).toContain("x = 2.718281828459045235360287471352662497757\n");
});

test("takes the end from the model, and stops at an event", async () => {
  const file = fileURLToPath(new URL("../../../examples/ode/kepler.model", import.meta.url));
  const { json } = await enclose(
    "ode",
    file,
    "--approximate",
    "--until",
    "y = 0",
    "--event",
    "x",
    "--json",
  );
  expect(json.reason).toBe("event");
  expect(Number(json.t)).toBeCloseTo(Math.PI, 13);
  expect(json.events.map(({ when }) => when)).toEqual(["x", "y = 0"]);
});

test("a run that stops short exits with 1 and has no state", async () => {
  const { code, json } = await approximate("x' = x^2\nx(0) = 1", "--to", "2", "--json");
  expect([code, json.reason, json.state]).toEqual([1, "blow-up", undefined]);
  expect(Number(json.reached.t)).toBeCloseTo(1, 12);
});

test("writes a table and a plot", async () => {
  const [csv, svg] = [tempFile("out.csv"), tempFile("out.svg")];
  await approximate(SPRING, "--to", "-2", "--every", "0.5", "--csv", csv, "--plot", svg);
  const [header, ...rows] = readFileSync(csv, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));
  expect(header).toEqual(["t", "x", "x'"]);
  expect(rows.map(([t]) => t)).toEqual(["0", "-0.5", "-1", "-1.5", "-2"]);
  for (const [t, x] of rows) expect(Number(x)).toBeCloseTo(Math.sin(Number(t)), 15);
  expect(readFileSync(svg, "utf8").match(/aria-label="line"/g)).toHaveLength(3);
});

test.each([
  [[], /give the end time/],
  [["--to", "1 +"], /to "1 \+"/],
  [["--to", "1", "--set", "q=1"], /no parameter q; it has w/],
  [["--to", "1", "--set", "q"], /NAME=VALUE/],
  [["--to", "1", "--phase", "x,q"], /two states/],
  [["--to", "1", "--plot", "a.png"], /\.svg/],
  [["--to", "1", "--tolerance", "0"], /between 0 and 1/],
  [["--to", "1", "--event", "q"], /event "q"/],
])("refuses %j before it writes anything", async (args, message) => {
  const csv = tempFile("out.csv");
  const { code, stderr } = await approximate(SPRING, ...args, "--csv", csv);
  expect([code, existsSync(csv)]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

test("never writes over the model, and names a file that it cannot write", async () => {
  const model = tempFile("m.model", SPRING);
  const run = (csv) => enclose("ode", model, "--approximate", "--to", "1", "--csv", csv);
  expect((await run(model)).stderr).toMatch(/different files/);
  expect((await run(`${tempFile("absent")}/out.csv`)).stderr).toMatch(/out\.csv: there is no such/);
});

test("text stays text in plots and tables", async () => {
  const label = "<script>&\x01";
  const marks = [
    {
      kind: "band",
      label,
      x: [0, 1],
      y: [
        { lo: 0, hi: 1 },
        { lo: 1, hi: Infinity },
      ],
    },
    { kind: "boxes", x: [{ lo: 1, hi: 1 }], y: [{ lo: 1, hi: 1 }] },
  ];
  const svg = renderFigure({ title: label, panels: [{ xLabel: label, yLabel: label, marks }] });
  expect(svg.match(/&lt;script&gt;&amp;\ufffd/g)).toHaveLength(4);
  expect(svg).not.toMatch(/<script|NaN|Infinity/);

  const file = tempFile("out.csv");
  const csv = await csvFile(file, ["=1+1", "a[1,2]"]);
  csv.write(["-1.5e-7", -2]);
  csv.close();
  expect(readFileSync(file, "utf8")).toBe(`'=1+1,"a[1,2]"\n-1.5e-7,-2\n`);
});

test("a long stream is thinned evenly and keeps its ends", () => {
  const thinned = new Thinned(4);
  for (let i = 0; i < 15; i++) thinned.add(i);
  expect(thinned.items()).toEqual([0, 4, 8, 12, 14]);
});
